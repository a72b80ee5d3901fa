// A part of R5RS Scheme, which Gerald Sussman and Guy Steele designed: closures, pairs, quotation,
// proper tail calls and unbounded integers. course-notes/templates.md explains the notation.
//
// A pair is a value with the tag `:pair` and two parts, and the empty list is `nil`.
// Every expression leaves one value. Where Scheme does not say which, it is `:unspecified`.

%start forms
%token BadHash Quasiquote BadEscape OpenString
%expect-unused "BadHash" "Quasiquote" "BadEscape" "OpenString"

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp Integer "a number"
%epp Boolean "a boolean"
%epp String "a string"

%%

forms: | forms form ;
form: definition | expression { $1 drop } ;

definition
    : "LParen" "Define" "Name" expression "RParen"
        { $4 bind($3) }
    | "LParen" "Define" "LParen" "Name" parameters "RParen" body "RParen"
        { lambda($4)[ $5 $7 ] bind($4) }
    ;

formals: "LParen" "RParen" | "LParen" parameter parameters "RParen" | rest ;
parameters: | parameter parameters | "Dot" rest ;
parameter: "Name" { parameter($1) } ;
// The machine hands over the remaining arguments in a row, of which the prelude makes pairs.
rest: "Name" { parameter($1, rest) library(pairs) $1 1 apply $1 into } ;

// The definitions of a body see one another, and may hide a parameter.
body: sequence | definitions sequence { scope[ group[ $1 ] $2 ] } ;
definitions: definition | definitions definition ;
sequence: expression | effects expression { $1[ $ drop ] $2 } ;
effects: expression | effects expression ;

// No template marks a tail call: it is any call after which the code leads straight to the end.
expression
    : literal
    | "Name"
    | "Tick" quoted
    | "LParen" "Quote" quoted "RParen"
    | "LParen" expression arguments "RParen"              { apply($2, $3) }
    | "LParen" "Lambda" formals body "RParen"             { lambda[ $3 $4 ] }
    | "LParen" "Set" "Name" expression "RParen"           { $4 $3 into :unspecified }
    | "LParen" "Begin" sequence "RParen"
    | "LParen" "If" expression expression orElse "RParen" { $3 @else JF $4 @end Jump @else: $5 @end: }
    | "LParen" "Cond" clauses "RParen"
    | "LParen" "And" "RParen"                             { true }
    | "LParen" "And" conjunction "RParen"
    | "LParen" "Or" "RParen"                              { false }
    | "LParen" "Or" disjunction "RParen"
    | "LParen" let "RParen"
    ;
literal: "Integer" | "Boolean" | "String" ;
arguments: | arguments expression ;
orElse: { :unspecified } | expression ;

// Each of these rules tries its first part, and leaves the others to itself.
clauses
    :                                               { :unspecified }
    | "LParen" "Else" sequence "RParen"
    | "LParen" expression sequence "RParen" clauses { $2 @next JF $3 @end Jump @next: $5 @end: }
    | "LParen" expression "RParen" clauses          { $2 dup @next JF @end Jump @next: drop $4 @end: }
    ;
conjunction: expression | expression conjunction { $1 @no JF $2 @end Jump @no: false @end: } ;
disjunction: expression | expression disjunction { $1 dup @next JF @end Jump @next: drop $2 @end: } ;

// `letrec` is a `let` whose values see its names. A named `let` calls a procedure that sees itself.
let
    : "Let" "LParen" bindings "RParen" body    { scope[ $3 $5 ] }
    | "Letrec" "LParen" bindings "RParen" body { scope[ group[ $3 ] $5 ] }
    | "LetStar" "LParen" nestedBindings
    | "Let" "Name" "LParen" loopBindings "RParen" body
        { scope[ group[ lambda($2)[ $4[ parameter($.2) ] $6 ] bind($2) ] $2 ] $4[ $.3 ] count($4) apply }
    ;
// All the values are on the stack before any name is bound.
bindings: | "LParen" "Name" expression "RParen" bindings { $3 $5 bind($2) } ;
nestedBindings: "RParen" body | "LParen" "Name" expression "RParen" nestedBindings { $3 scope[ bind($2) $5 ] } ;
loopBindings: | loopBindings loopBinding ;
loopBinding: "LParen" "Name" expression "RParen" ;

// A quotation gives the same pairs each time that it runs.
quoted: atom | list { once[ $1 ] } ;
datum: atom | list ;
atom: literal | symbol { symbol($1) } | "LParen" "RParen" { nil } ;
list
    : "LParen" datum tail "RParen" { $2 $3 :pair 2 make }
    | "Tick" datum                 { :quote $2 nil :pair 2 make :pair 2 make }
    ;
tail: { nil } | datum tail { $1 $2 :pair 2 make } | "Dot" datum ;
symbol
    : "Name" | "And" | "Begin" | "Cond" | "Define" | "Else" | "If" | "Lambda"
    | "Let" | "LetStar" | "Letrec" | "Or" | "Quote" | "Set"
    ;

%%

// A call of a builtin is just its words. Where the prelude has the name too, that definition
// serves any other number of arguments, and is the procedure as a value.

// `+` and the comparisons would take two strings, so one operand is held to be an integer.
%builtin "+" (any, any)         { :int expect + }
%builtin "-" (any, any)         { - }
%builtin "-" (any)              { u- }
%builtin "*" (any, any)         { * }
%builtin "=" (any, any)         { :int expect == }
%builtin "<" (any, any)         { :int expect < }
%builtin ">" (any, any)         { :int expect > }
%builtin "<=" (any, any)        { :int expect <= }
%builtin ">=" (any, any)        { :int expect >= }
%builtin "quotient" (any, any)  { div }
%builtin "remainder" (any, any) { mod }
%builtin "modulo" (any, any)    { #divisor into #divisor mod #divisor + #divisor mod }
%builtin "abs" (any)            { :int expect dup 0 < @end JF u- @end: }
%builtin "zero?" (any)          { :int expect 0 == }
%builtin "positive?" (any)      { :int expect 0 > }
%builtin "negative?" (any)      { :int expect 0 < }
%builtin "even?" (any)          { :int expect 2 mod 0 == }
%builtin "odd?" (any)           { :int expect 2 mod 0 != }

%builtin "not" (any)        { false identical }
%builtin "eq?" (any, any)   { identical }
%builtin "eqv?" (any, any)  { identical }
%builtin "null?" (any)      { :nil is }
%builtin "pair?" (any)      { :pair is }
%builtin "number?" (any)    { :int is }
%builtin "symbol?" (any)    { :symbol is }
%builtin "string?" (any)    { :string is }
%builtin "boolean?" (any)   { :bool is }
%builtin "procedure?" (any) { :function is }

%builtin "cons" (any, any)     { :pair 2 make }
%builtin "car" (any)           { :pair expect 0 [] }
%builtin "cdr" (any)           { :pair expect 1 [] }
%builtin "caar" (any)          { :pair expect 0 [] :pair expect 0 [] }
%builtin "cadr" (any)          { :pair expect 1 [] :pair expect 0 [] }
%builtin "cdar" (any)          { :pair expect 0 [] :pair expect 1 [] }
%builtin "cddr" (any)          { :pair expect 1 [] :pair expect 1 [] }
%builtin "caddr" (any)         { :pair expect 1 [] :pair expect 1 [] :pair expect 0 [] }
%builtin "cdddr" (any)         { :pair expect 1 [] :pair expect 1 [] :pair expect 1 [] }
%builtin "cadddr" (any)        { :pair expect 1 [] :pair expect 1 [] :pair expect 1 [] :pair expect 0 [] }
%builtin "set-car!" (any, any) { #value into :pair expect 0 [] #value = :unspecified }
%builtin "set-cdr!" (any, any) { #value into :pair expect 1 [] #value = :unspecified }

%builtin "string-length" (any)      { :string expect utf8.length }
%builtin "string-append" (any, any) { $1 :string expect $2 :string expect concat }
%builtin "string=?" (any, any)      { $1 :string expect $2 :string expect == }
%builtin "string<?" (any, any)      { $1 :string expect $2 :string expect < }
%builtin "number->string" (any)     { :int expect string }
%builtin "symbol->string" (any)     { :symbol expect string }
%builtin "string->symbol" (any)     { :string expect symbol }
%builtin "newline" ()               { '' write :unspecified }

// The words that the prelude needs.
%private "print" "text" "slice" "digit" "same?" "power" "fail" "size" "part" "spread"
%builtin "print" (any)           { print :unspecified }
%builtin "text" (any)            { string }
%builtin "slice" (any, any, any) { utf8.copy }
%builtin "digit" (any)           { '0123456789' system.pos 1 - }
%builtin "same?" (any, any)      { equals }
%builtin "power" (any, any)      { ^ }
%builtin "fail" (any)            { fail :unspecified }
%builtin "size" (any)            { length }
%builtin "part" (any, any)       { [] }
%builtin "spread" (any, any)
    { #items into list @next: #items :pair is @end JF #items 0 [] list.add #items #items 1 [] = @next Jump @end: spread }

%private "pairs" "fold" "reverse-onto" "chain?" "measure" "search" "associate" "rows" "skip"
%private "emit" "escape" "render" "reject" "need-integer" "need-string" "need-list"
%prelude definition

; Lists are walked by loops, so that one of any length takes no stack.

(define (pairs row)
  (let loop ((i (size row)) (items '()))
    (if (= i 0) items (loop (- i 1) (cons (part row (- i 1)) items)))))

(define (fold f result items)
  (if (null? items) result (fold f (f result (car items)) (cdr items))))

; Errors

(define (error . parts)
  (fail (if (null? parts)
            "the program called `error`"
            (fold (lambda (message x) (string-append message " " (render x #t)))
                  (render (car parts) #f)
                  (cdr parts)))))

; A list is not shown, since it may be long or circular.
(define (reject who wanted x)
  (fail (string-append "`" who "` needs " wanted ", found "
                       (cond ((not (pair? x)) (render x #t))
                             ((list? x) "a list")
                             (else "pairs that do not end in `()`")))))

(define (need-integer who x) (if (number? x) x (reject who "an integer" x)))
(define (need-string who x) (if (string? x) x (reject who "a string" x)))
(define (need-list who x) (if (measure x) x (reject who "a list" x)))

; Numbers

(define (+ . numbers) (fold (lambda (a b) (+ a b)) 0 numbers))
(define (* . numbers) (fold (lambda (a b) (* a b)) 1 numbers))
(define (- n . numbers) (if (null? numbers) (- n) (fold (lambda (a b) (- a b)) n numbers)))

(define (chain? holds? numbers)
  (or (null? numbers)
      (null? (cdr numbers))
      (and (holds? (car numbers) (cadr numbers)) (chain? holds? (cdr numbers)))))
(define (= . numbers) (chain? (lambda (a b) (= a b)) numbers))
(define (< . numbers) (chain? (lambda (a b) (< a b)) numbers))
(define (> . numbers) (chain? (lambda (a b) (> a b)) numbers))
(define (<= . numbers) (chain? (lambda (a b) (<= a b)) numbers))
(define (>= . numbers) (chain? (lambda (a b) (>= a b)) numbers))

(define (min n . numbers)
  (fold (lambda (a b) (if (< a (need-integer "min" b)) a b)) (need-integer "min" n) numbers))
(define (max n . numbers)
  (fold (lambda (a b) (if (> a (need-integer "max" b)) a b)) (need-integer "max" n) numbers))

(define (gcd a b)
  (if (= (need-integer "gcd" b) 0) (abs (need-integer "gcd" a)) (gcd b (remainder a b))))

(define (expt base exponent)
  (need-integer "expt" base)
  (if (or (>= (need-integer "expt" exponent) 0) (= (abs base) 1))
      (power base (abs exponent))
      (reject "expt" "an exponent of 0 or more" exponent)))

; Lists

(define (list . items) items)

; The length of a list, or #f for anything else. In a circle, `fast` catches up with `slow`.
(define (measure x)
  (let loop ((fast x) (slow x) (n 0))
    (cond ((not (pair? fast)) (and (null? fast) n))
          ((not (pair? (cdr fast))) (and (null? (cdr fast)) (+ n 1)))
          ((eq? (cddr fast) (cdr slow)) #f)
          (else (loop (cddr fast) (cdr slow) (+ n 2))))))
(define (list? x) (number? (measure x)))
(define (length items) (or (measure items) (reject "length" "a list" items)))

(define (reverse-onto items tail)
  (if (null? items) tail (reverse-onto (cdr items) (cons (car items) tail))))
(define (reverse items) (reverse-onto (need-list "reverse" items) '()))

; The last argument is shared, and need not be a list.
(define (append . lists)
  (let ((backwards (reverse-onto lists '())))
    (if (null? backwards)
        '()
        (fold (lambda (tail items) (reverse-onto (reverse-onto (need-list "append" items) '()) tail))
              (car backwards)
              (cdr backwards)))))

(define (skip who items k)
  (cond ((= k 0) items)
        ((and (> k 0) (pair? items)) (skip who (cdr items) (- k 1)))
        (else (fail (string-append "`" who "` needs an index within the list")))))
(define (list-tail items k) (skip "list-tail" items (need-integer "list-tail" k)))
(define (list-ref items k)
  (let ((tail (skip "list-ref" items (need-integer "list-ref" k))))
    (if (pair? tail) (car tail) (fail "`list-ref` needs an index within the list"))))

(define (search who matches? x items)
  (cond ((null? items) #f)
        ((not (pair? items)) (reject who "a list" items))
        ((matches? x (car items)) items)
        (else (search who matches? x (cdr items)))))
(define (memq x items) (search "memq" eq? x items))
(define (member x items) (search "member" equal? x items))

(define (associate who matches? key entries)
  (cond ((null? entries) #f)
        ((not (pair? entries)) (reject who "a list" entries))
        ((not (pair? (car entries))) (reject who "a pair as each entry" (car entries)))
        ((matches? key (caar entries)) (car entries))
        (else (associate who matches? key (cdr entries)))))
(define (assq key entries) (associate "assq" eq? key entries))
(define (assoc key entries) (associate "assoc" equal? key entries))

(define (equal? a b)
  (or (same? a b)
      (and (pair? a) (pair? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b)))))

; Procedures that take procedures

(define (apply f first . others)
  (let ((backwards (reverse-onto others (cons first '()))))
    (spread f (reverse-onto (cdr backwards) (need-list "apply" (car backwards))))))

(define (filter keep? items)
  (let loop ((items (need-list "filter" items)) (kept '()))
    (if (null? items)
        (reverse-onto kept '())
        (loop (cdr items) (if (keep? (car items)) (cons (car items) kept) kept)))))

; Of (1 2 3) and (a b c), the arguments of each call: ((1 a) (2 b) (3 c)).
(define (rows who lists)
  (for-each (lambda (items)
              (if (not (= (length (need-list who items)) (length (car lists))))
                  (fail (string-append "`" who "` needs lists of the same length"))))
            lists)
  (let loop ((lists lists) (done '()))
    (if (null? (car lists))
        (reverse-onto done '())
        (loop (map cdr lists) (cons (map car lists) done)))))

(define (map f items . others)
  (if (null? others)
      (let loop ((items (need-list "map" items)) (done '()))
        (if (null? items) (reverse-onto done '()) (loop (cdr items) (cons (f (car items)) done))))
      (map (lambda (row) (spread f row)) (rows "map" (cons items others)))))

(define (for-each f items . others)
  (if (null? others)
      (let loop ((items (need-list "for-each" items)))
        (cond ((pair? items) (f (car items)) (loop (cdr items)))))
      (for-each (lambda (row) (spread f row)) (rows "for-each" (cons items others)))))

; Strings

(define (string-append . strings)
  (fold (lambda (a b) (string-append a b)) "" strings))

(define (substring s start end)
  (let ((n (string-length (need-string "substring" s))))
    (if (<= 0 (need-integer "substring" start) (need-integer "substring" end) n)
        (slice s start (- end start))
        (error "`substring` needs 0 <= start <= end <= length, found" start end n))))

(define (string->number s)
  (define end (string-length (need-string "string->number" s)))
  (define (digits i n)
    (let ((d (digit (slice s i 1))))
      (cond ((< d 0) #f)
            ((= (+ i 1) end) (+ (* n 10) d))
            (else (digits (+ i 1) (+ (* n 10) d))))))
  (cond ((same? (slice s 0 1) "-") (let ((n (digits 1 0))) (and n (- n))))
        ((same? (slice s 0 1) "+") (digits 1 0))
        (else (digits 0 0))))

; Printing

(define (display x) (emit x #f print))
(define (write x) (emit x #t print))

(define (render x quote?)
  (let ((all ""))
    (emit x quote? (lambda (piece) (set! all (string-append all piece))))
    all))

; Hands the text of x to `out`, piece by piece.
(define (emit x quote? out)
  (cond ((pair? x)
         (out "(")
         (let loop ((x x))
           (emit (car x) quote? out)
           (cond ((pair? (cdr x)) (out " ") (loop (cdr x)))
                 ((not (null? (cdr x))) (out " . ") (emit (cdr x) quote? out))))
         (out ")"))
        ((null? x) (out "()"))
        ((boolean? x) (out (if x "#t" "#f")))
        ((procedure? x) (out "#<procedure>"))
        ((and quote? (string? x)) (out "\"") (out (escape x)) (out "\""))
        (else (out (text x)))))

; By halves, so that a long string is not copied once for each character.
(define (escape s)
  (let* ((n (string-length s)) (half (quotient n 2)))
    (cond ((> n 1) (string-append (escape (slice s 0 half)) (escape (slice s half (- n half)))))
          ((same? s "\n") "\\n")
          ((same? s "\t") "\\t")
          ((or (same? s "\"") (same? s "\\")) (string-append "\\" s))
          (else s))))
