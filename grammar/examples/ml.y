// A part of Standard ML, which Robin Milner and others designed: tuples, lists, datatypes, pattern
// matching, currying and references. course-notes/templates.md explains the notation.
//
// Unlike in Standard ML, types are parsed and ignored, and values are checked as the program runs.
//
//     ()  (a, b)        :unit 0 make    a b :tuple 2 make
//     []  a :: b        nil             a b :cons 2 make
//     NONE  SOME a      :NONE           :SOME a :data 2 make
//     ref a             a :ref 1 make

%start program
%token LeftOut Real Character BadString
%expect-unused "LeftOut" "Real" "Character" "BadString"

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp TypeVariable "a type variable"
%epp Integer "a number"
%epp String "a string"

// From the loosest to the tightest. What starts with a keyword reaches as far right as it can,
// so an inner match takes every later `|`.
%right "Else" "Do" "Of" "Fn" "Gives" "As"
%left "Bar"
%left "OrElse"
%left "AndAlso"
%left "Colon"
%left "Assign" "Compose"
%left "Equals" "Relation"
%right "Cons" "Append"
%left "Sum"
%left "Star" "Division"

%%

program: phrases declarations ;
phrases: | phrases phrase ;
phrase: declarations "Semi" | expression "Semi" { $1 bind('it') } ;
declarations: | declarations declaration ;

// The names of a `group` see one another, and none may stand in it twice.
declaration
    : "Val" pattern "Equals" expression
        { $4 group[ $2 ] @done Jump @fail: 'the value does not fit this pattern' fail @done: }
    | "Val" "Rec" "Name" annotation "Equals" lambda
        { group[ $6 bind($3) ] }
    // `fun f x y` is a function of the list `[x, y]`, which the prelude's `curry` gathers.
    | "Fun" functions
        { group[ $2[
            if(count($.1.1.2) > 1)[ library(curry) count($.1.1.2) ]
            lambda($.1.1.1)[
                parameter('_subject') $
                'no clause of `' text($.1.1.1) concat '` fits' concat fail nil @done: ]
            if(count($.1.1.2) > 1)[ :tuple 2 make 1 apply ]
            bind($.1.1.1) ] ] }
    | "Datatype" datatypes
    | "Type" typeVariables "Name" "Equals" type { }
    ;

functions: function | functions "And" function ;
function: clauses
    { $1[ if($.1 = $1.1.1)[ ] else[ error('this clause defines `{}`, but the first has another name', $.1) ]
          if(count($.2) = count($1.1.2))[ ]
          else[ error('this clause of `{}` has another number of patterns than the first', $.1) ]
          $ ] } ;
clauses: clause | clauses "Bar" clause ;
clause: "Name" parameters annotation "Equals" expression
    { scope[ name('_subject')
             group[ if(count($2) = 1)[ $2 ] else[ #rest into $2[ #rest 0 [] $ #rest 1 [] #rest into ] ] ]
             $5 ]
      @^done Jump @fail: } ;
parameters: atomicPattern | parameters atomicPattern ;

// A constructor has no code and no variable. Its mark tells patterns and expressions what it is.
datatypes: datatype | datatypes "And" datatype ;
datatype: typeVariables "Name" "Equals" constructors { $4 } ;
constructors: constructor | constructors "Bar" constructor ;
constructor: "Name" { mark($1, nullary) } | "Name" "Of" type { mark($1, unary) } ;

// A rule leaves its value at `done`, or goes on to the next rule.
rules: rule | rules "Bar" rule ;
rule: pattern "Gives" expression { scope[ name('_subject') group[ $1 ] $3 ] @^done Jump @fail: } ;

// A pattern takes a value from the stack. It binds its names, or jumps to `fail`.
pattern
    : atomicPattern
    | "Name" atomicPattern
        { #value into
          if($1 is unary)[ #value :data is @^fail JF #value 0 [] symbol($1) equals @^fail JF #value 1 [] ]
          else[ if($1 = 'ref')[ #value :ref is @^fail JF #value 0 [] ]
                else[ error('`{}` is no constructor with `of`, so no pattern can follow it', $1) nil ] ]
          $2 }
    | truthOrNil atomicPattern { error('`{}` has no `of`, so no pattern can follow it', $1) $2 }
    | pattern "Cons" pattern   { #list into #list :cons is @^fail JF #list 0 [] $1 #list 1 [] $3 }
    | "Name" "As" pattern      { dup bind($1) $3 }
    | pattern "Colon" type     { $1 }
    ;
atomicPattern
    : "Wildcard" { drop }
    | constant   { $1 equals @^fail JF }
    | "Name"
        { if($1 is unary)[ error('the constructor `{}` needs a pattern after it', $1) ]
          if($1 is nullary)[ symbol($1) equals @^fail JF ] else[ bind($1) ] }
    | "LParen" "RParen" { :unit is @^fail JF }
    | "LParen" patterns "RParen"
        { if(count($2) = 1)[ $2 ]
          else[ #tuple into #tuple :tuple is @^fail JF #tuple length count($2) == @^fail JF
                $2[ #tuple index [] $ ] ] }
    | "LBracket" patterns "RBracket"
        { #rest into $2[ #rest :cons is @^fail JF #rest 0 [] $ #rest 1 [] #rest into ] #rest :nil is @^fail JF }
    ;
patterns: pattern | patterns "Comma" pattern ;

// No template marks a tail call: it is any call after which the code leads straight to the end.
expression
    : atom
    | application
    | lambda
    | "Case" expression "Of" rules
        { $2 scope[ bind('_subject') $4 ] 'no pattern of this `case` fits' fail nil @done: }
    | "If" expression "Then" expression "Else" expression
        { $2 demand(bool) @else JF $4 @end Jump @else: $6 @end: }
    | "While" expression "Do" expression
        { @top: $2 demand(bool) @end JF $4 drop @top Jump @end: :unit 0 make }
    | expression "OrElse" expression
        { $1 demand(bool) @right JF true @end Jump @right: $3 demand(bool) @end: }
    | expression "AndAlso" expression
        { $1 demand(bool) @no JF $3 demand(bool) @end Jump @no: false @end: }
    | expression "Colon" type          { $1 }
    | expression "Compose" expression  { library(compose) $1 $3 :tuple 2 make 1 apply }
    | expression "Append" expression   { library(append) $1 $3 :tuple 2 make 1 apply }
    | expression "Assign" expression   { $1 $3 $2 }
    | expression "Equals" expression   { $1 $3 $2 }
    | expression "Relation" expression { $1 $3 $2 }
    | expression "Cons" expression     { $1 $3 $2 }
    | expression "Sum" expression      { $1 $3 $2 }
    | expression "Star" expression     { $1 $3 $2 }
    | expression "Division" expression { $1 $3 $2 }
    ;
lambda: "Fn" rules { lambda[ parameter('_subject') $2 'no pattern of this `fn` fits' fail nil @done: ] } ;

application
    : "Name" atom
        { if($1 is unary)[ symbol($1) $2 :data 2 make ]
          else[ if($1 is nullary)[ symbol($1) $2 1 apply ] else[ apply($1, $2) ] ] }
    | nameless atom    { $1 $2 1 apply }
    | application atom { $1 $2 1 apply }
    ;
atom
    : nameless
    | "Name"
        { if($1 is unary)[ lambda($1)[ parameter('_part') symbol($1) name('_part') :data 2 make ] ]
          else[ if($1 is nullary)[ symbol($1) ] else[ $1 ] ] }
    ;
nameless
    : constant
    | "LParen" "RParen"                    { :unit 0 make }
    | "LParen" expressions "RParen"        { $2 if(count($2) > 1)[ :tuple count($2) make ] }
    | "LParen" effects expression "RParen" { $2[ $ drop ] $3 }
    | "LBracket" expressions "RBracket"    { $2 nil $2[ :cons 2 make ] }
    | "Let" locals "In" sequence "End"     { scope[ $2 $4 ] }
    | "Hash" "Integer"                     { library(select) $2 1 apply }
    | "Op" "Compose"                       { library(compose) }
    | "Op" "Append"                        { library(append) }
    | "Op" operator
        { lambda[ parameter('_pair') name('_pair') :tuple is @other JF name('_pair') length 2 == @other JF
                  name('_pair') 0 [] name('_pair') 1 [] $2 give
                  @other: '`op ' text($2) concat '` needs a pair' concat fail nil ] }
    ;
constant: "Integer" | "String" | truthOrNil | "LBracket" "RBracket" { nil } ;
truthOrNil: "Boolean" | "Nil" { nil } ;
expressions: expression | expressions "Comma" expression ;
sequence: expression | effects expression { $1[ $ drop ] $2 } ;
effects: expression "Semi" | effects expression "Semi" ;
locals: declarations | locals "Semi" declarations ;
operator: "Assign" | "Equals" | "Relation" | "Cons" | "Sum" | "Star" | "Division" ;

// No template asks for the code of a type. In `x : a * b`, the `*` belongs to the type.
annotation: | "Colon" type ;
type: product %prec "Colon" | product "Arrow" type ;
product: simpleType | product "Star" simpleType ;
simpleType
    : "TypeVariable"
    | "Name"
    | simpleType "Name"
    | "LParen" type "RParen"
    | "LParen" type "Comma" types "RParen" "Name"
    ;
types: type | types "Comma" type ;
typeVariables: | "TypeVariable" | "LParen" variableList "RParen" ;
variableList: "TypeVariable" | variableList "Comma" "TypeVariable" ;

%%

// An operator's token, or the call of a builtin, is just these words.

// The word `+` would join two strings.
%builtin "+" (any, any) { :int expect + }
%builtin "-" (any, any) { - }
%builtin "*" (any, any) { * }
%builtin "div" (any, any) { div }
%builtin "mod" (any, any) { mod }
%builtin "^" (any, any) { concat }
%builtin "<" (any, any) { < }
%builtin "<=" (any, any) { <= }
%builtin ">" (any, any) { > }
%builtin ">=" (any, any) { >= }
%builtin "::" (any, any) { dup :nil is not @list JF :cons expect @list: :cons 2 make }
%builtin ":=" (any, any) { #value into :ref expect 0 [] #value = :unit 0 make }

// Integers, which most comparisons are of, need no call.
%builtin "=" (any, any)
    { dup :int is @other JF == @end Jump @other: :tuple 2 make #pair into library(equal) #pair 1 apply @end: }
%builtin "<>" (any, any)
    { dup :int is @other JF != @end Jump @other: :tuple 2 make #pair into library(equal) #pair 1 apply not @end: }

%builtin "print" (any)         { :string expect print :unit 0 make }
%builtin "ignore" (any)        { drop :unit 0 make }
%builtin "size" (any)          { :string expect length }
%builtin "Int.toString" (any)  { :int expect string }
%builtin "Bool.toString" (any) { :bool expect string }
%builtin "not" (any)           { :bool expect not }
%builtin "~" (any)             { :int expect u- }
%builtin "abs" (any)           { :int expect dup 0 < @end JF u- @end: }
%builtin "ref" (any)           { :ref 1 make }
%builtin "!" (any)             { :ref expect 0 [] }

// The words that the prelude needs.
%private "fail" "kind" "same" "width" "part"
%builtin "fail" (any)  { fail nil }
%builtin "kind" (any)  { tag string }
%builtin "same" (any)  { #pair into #pair 0 [] #pair 1 [] equals }
%builtin "width" (any) { length }
%builtin "part" (any)  { #pair into #pair 0 [] #pair 1 [] [] }

%private "curry" "select" "compose" "append" "equal" "equalFrom" "family"
%private "reject" "need" "needList" "needFunction" "holds" "reverseOnto" "fold" "join" "joinPairs"
%prelude declaration

datatype 'a option = NONE | SOME of 'a

(* Checks. A fault here is shown at the program's call. *)

fun reject (who, wanted) = fail ("`" ^ who ^ "` needs " ^ wanted)
fun need (who, wanted, tag, x) = if same (kind x, tag) then x else reject (who, wanted)
fun needFunction (who, f) = need (who, "a function", "function", f)
fun needList (_, []) = []
  | needList (_, items as _ :: _) = items
  | needList (who, _) = reject (who, "a list")
fun holds (_, true) = true
  | holds (_, false) = false
  | holds (who, _) = reject (who, "a function that gives a bool")

(* What the templates call. *)

fun curry (2, f) = (fn a => fn b => f [a, b])
  | curry (n, f) = fn a => curry (n - 1, fn others => f (a :: others))

fun select n = fn tuple =>
  if same (kind tuple, "tuple") andalso n >= 1 andalso n <= width tuple then part (tuple, n - 1)
  else reject ("#" ^ Int.toString n, "a tuple that has such a part")

fun compose (f, g) = (needFunction ("o", f); needFunction ("o", g); fn x => f (g x))
  | compose _ = reject ("op o", "a pair")

(* Two values can be compared if they are of one family. *)
fun family x = case kind x of "nil" => "cons" | "symbol" => "data" | other => other

fun equal (x :: xs, y :: ys) = equal (x, y) andalso equal (xs, ys)
  | equal (a, b) =
      case (family a, family b) of
          ("function", "function") => fail "functions cannot be compared"
        | ("unit", "unit") => true
        | ("tuple", "tuple") =>
            if width a = width b then equalFrom (a, b, 0)
            else fail "tuples of different lengths cannot be compared"
        | ("data", "data") =>
            if same (kind a, "data") andalso same (kind b, "data") then equalFrom (a, b, 0)
            else same (a, b)
        | (one, other) =>
            if same (one, other) then same (a, b)
            else fail "values of different types cannot be compared"
and equalFrom (a, b, i) =
      if i + 1 = width a then equal (part (a, i), part (b, i))
      else equal (part (a, i), part (b, i)) andalso equalFrom (a, b, i + 1)

(* Lists are walked by tail calls, so that one of any length takes no stack. *)

fun reverseOnto ([], done) = done
  | reverseOnto (x :: rest, done) = reverseOnto (rest, x :: done)
fun fold (_, sum, []) = sum
  | fold (f, sum, x :: rest) = fold (f, f (x, sum), rest)

fun append (front, back) = reverseOnto (reverseOnto (needList ("@", front), []), needList ("@", back))
  | append _ = reject ("op @", "a pair")

fun hd (x :: _) = x | hd _ = reject ("hd", "a list that is not empty")
fun tl (_ :: rest) = rest | tl _ = reject ("tl", "a list that is not empty")
fun null [] = true | null (_ :: _) = false | null _ = reject ("null", "a list")
fun length items = fold (fn (_, n) => n + 1, 0, needList ("length", items))
fun rev items = reverseOnto (needList ("rev", items), [])

fun foldl f sum items = fold (needFunction ("foldl", f), sum, needList ("foldl", items))
fun foldr f sum items = fold (needFunction ("foldr", f), sum, rev (needList ("foldr", items)))
fun map f items =
  (needFunction ("map", f); rev (fold (fn (x, done) => f x :: done, [], needList ("map", items))))
fun app f items =
  (needFunction ("app", f); fold (fn (x, _) => ignore (f x), (), needList ("app", items)))

fun List.filter f items =
  let fun keep (x, kept) = if holds ("List.filter", f x) then x :: kept else kept
  in needFunction ("List.filter", f); rev (fold (keep, [], needList ("List.filter", items))) end
fun List.exists f items =
  let fun any [] = false | any (x :: rest) = holds ("List.exists", f x) orelse any rest
  in needFunction ("List.exists", f); any (needList ("List.exists", items)) end
fun List.all f items =
  let fun all [] = true | all (x :: rest) = holds ("List.all", f x) andalso all rest
  in needFunction ("List.all", f); all (needList ("List.all", items)) end

fun List.nth (x :: _, 0) = x
  | List.nth (_ :: rest, n) = List.nth (rest, need ("List.nth", "an integer as the index", "int", n) - 1)
  | List.nth _ = reject ("List.nth", "a list and an index within it")

fun List.tabulate (n, f) =
      let fun from (i, done) = if i = n then rev done else from (i + 1, f i :: done)
      in needFunction ("List.tabulate", f);
         if same (kind n, "int") andalso n >= 0 then from (0, [])
         else reject ("List.tabulate", "a length of 0 or more")
      end
  | List.tabulate _ = reject ("List.tabulate", "a length and a function")

(* Strings are joined two by two, so that a long result is not copied once for each piece. *)

fun joinPairs (a :: b :: rest, done) = joinPairs (rest, a ^ b :: done)
  | joinPairs (rest, done) = reverseOnto (done, rest)
fun join [] = "" | join [whole] = whole | join pieces = join (joinPairs (pieces, []))

fun concat pieces =
  join (map (fn s => need ("concat", "a list of strings", "string", s)) (needList ("concat", pieces)))
fun String.concatWith gap pieces =
  let fun text s = need ("String.concatWith", "strings", "string", s)
  in case (text gap, needList ("String.concatWith", pieces)) of
         (_, []) => ""
       | (_, first :: rest) => join (text first :: map (fn s => gap ^ text s) rest)
  end

(* Integers and options. *)

fun Int.max (a, b) =
      if need ("Int.max", "integers", "int", a) > need ("Int.max", "integers", "int", b) then a else b
  | Int.max _ = reject ("Int.max", "a pair")
fun Int.min (a, b) =
      if need ("Int.min", "integers", "int", a) < need ("Int.min", "integers", "int", b) then a else b
  | Int.min _ = reject ("Int.min", "a pair")

fun valOf (SOME x) = x | valOf _ = reject ("valOf", "`SOME` value")
fun isSome (SOME _) = true | isSome NONE = false | isSome _ = reject ("isSome", "an option")
