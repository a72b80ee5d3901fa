// A small part of Dennis Ritchie's C, translated to RPN by templates alone: `int` and `double`,
// structs, blocks, every loop, `switch`, and recursive functions. There are no pointers, so arrays
// are as in Kenneth Louden's C-minus. course-notes/templates.md explains the notation.
//
// Unlike C: an `int` has 64 bits; overflow, any division by zero and an index out of range are
// errors; prototypes are not checked; and of two equal `case`s the first is taken.

%start program
%token Octal OpenComment BadString
%expect-unused "Octal" "OpenComment" "BadString"

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp Integer "a number"
%epp Double "a number"
%epp String "a string"

// From the loosest to the tightest. An `else` belongs to the nearest `if`.
%nonassoc "If"
%nonassoc "Else"
%right "Assign" "Update"
%right "Question" "Colon"
%left "Or"
%left "And"
%left "Equality"
%left "Order"
%left "Sign"
%left "Product"
%right "Not"
// A place in parentheses stays a place, as in `(a[i])++`.
%nonassoc "RParen"

%%

// The globals are set first. What `main` returns is the exit status.
program: definitions { $1 call(main) halt } ;
definitions: definition | definitions definition ;

// A body is no block of its own: it shares the scope of the parameters.
// A prototype has no code, since a call may come before its function anyway.
definition
    : declaration
    | "Struct" "Name" "LBrace" members "RBrace" "Semi"                   { type($2, record[ $4 ]) }
    | type "Name" "LParen" parameters "RParen" "LBrace" items "RBrace"   { function($2, $1)[ $4 $7 ] }
    | "Void" "Name" "LParen" parameters "RParen" "LBrace" items "RBrace" { function($2)[ $4 $7 ] }
    | type "Name" "LParen" parameters "RParen" "Semi"                    { }
    | "Void" "Name" "LParen" parameters "RParen" "Semi"                  { }
    ;

// Types have a name space of their own, as C's tags do.
type: plainType | "Const" plainType { type(const $2) } ;
plainType: "Type" | "Struct" "Name" { type(named($2)) } ;

// A type stands once, before the names: `typed` hands it down, and `^` picks it up.
// `int m[3][4]` is an array of 3 arrays of 4.
sizes
    : /* none */                            { type(^) }
    | "LBracket" "Integer" "RBracket" sizes { type(array($4, $2)) }
    ;
variable: "Name" sizes { declare($1, $2) } ;

// Inside `record[ ]`, what is declared is a field.
members: member | members member ;
member: plainType variables "Semi" { typed($1)[ $2 ] } ;
variables: variable | variables "Comma" variable ;

// An open array is the caller's own, and knows its size.
parameters: | "Void" | parameterList ;
parameterList: parameter | parameterList "Comma" parameter ;
parameter
    : type "Name"                                         { parameter($2, $1) }
    | type "Name" "LBracket" ignoredSize "RBracket" sizes { typed($1)[ parameter($2, open($6)) ] }
    ;
ignoredSize: | "Integer" ;

declaration: type declarators "Semi" { typed($1)[ $2 ] } ;
declarators: declarator | declarators "Comma" declarator ;
declarator
    : variable
    | "Name" sizes "Assign" initialiser                { declare($1, $2) initialise($1, $4) }
    | "Name" "LBracket" "RBracket" sizes "Assign" list { declare($1, array($4, count($6))) initialise($1, $6) }
    ;
initialiser: expression | list ;
list: "LBrace" initialisers "RBrace" | "LBrace" initialisers "Comma" "RBrace" ;
initialisers: initialiser | initialisers "Comma" initialiser ;

items: | items item ;
item: declaration | statement ;

statement: block | effect "Semi" | branch | loop | switch | case | jump | output | input ;
block: "LBrace" items "RBrace" { scope[ $2 ] } ;
effect: | expression { $1 drop } ;

branch
    : "If" "LParen" expression "RParen" statement %prec "If"       { $3 @end JF $5 @end: }
    | "If" "LParen" expression "RParen" statement "Else" statement { $3 @else JF $5 @end Jump @else: $7 @end: }
    ;

// Each loop has the labels `break` and `continue`, which `jump` finds from inside it.
// The third part of a `for` is written before the body, and runs after it.
loop
    : "While" "LParen" expression "RParen" statement
        { @continue: $3 @break JF $5 @continue Jump @break: }
    | "Do" statement "While" "LParen" expression "RParen" "Semi"
        { @top: $2 @continue: $5 @break JF @top Jump @break: }
    | "For" "LParen" start condition "Semi" effect "RParen" statement
        { scope[ $3 @top: $4 @break JF $8 @continue: $6 @top Jump @break: ] }
    ;
start: declaration | effect "Semi" ;
condition: { true } | expression ;

jump
    : "Break" "Semi"             { @^break Jump }
    | "Continue" "Semi"          { @^continue Jump }
    | "Return" "Semi"            { return() }
    | "Return" expression "Semi" { return($2) }
    ;

// The subject is computed once. Each `case` catches the pending jump to `test`, and if it does not
// match, jumps to `test` again, for the next one. Code that falls through steps over the test.
// When no case is left, `none` leads to the `default`, or else to the end.
switch: "Switch" "LParen" expression "RParen" statement
    { #subject $3 = @test Jump @none: @default Jump $5 @break Jump @test: @none Jump @default: @break: } ;
case
    : "Case" integer "Colon" statement { @body Jump @^test: #^subject $2 == @^test JF @body: $4 }
    | "Default" "Colon" statement      { @^default: $3 }
    ;
integer: "Integer" | "Sign" "Integer" { $2 u$1 } ;

// `scanf` drops its format: `read` goes by the type of the variable.
output: "Printf" "LParen" "String" printed "RParen" "Semi"
    { $3 list $4[ $ demand(any, 'what printf prints') list.add ] stdio.sprintf print } ;
printed: | printed "Comma" expression | printed "Comma" "String" ;
input: "Scanf" "LParen" "String" scanned "RParen" "Semi" { $4[ $ read ] } ;
scanned: "Comma" "Address" place | scanned "Comma" "Address" place ;

expression
    // The place is computed once: `peek` reads it and leaves it, and `keep` stores and gives the value.
    // `spellings` in c.ron makes `+` of `+=` and of `++`.
    : place "Assign" expression { $1 $3 keep }
    | place "Update" expression { $1 peek $3 $2 keep }
    | "Step" place              { $2 peek 1 $1 keep }
    | place "Step"              { $1 peek #old into #old 1 $2 = #old }

    | expression "Question" expression "Colon" expression { $1 @else JF $3 @end Jump @else: $5 @end: }

    // The right side runs only if the left one leaves the answer open.
    | expression "Or" expression  { $1 @right JF true @end Jump @right: $3 0 != @end: }
    | expression "And" expression { $1 @no JF $3 0 != @end Jump @no: false @end: }

    | expression "Equality" expression                { $1 $3 $2 }
    | expression "Order" expression                   { $1 $3 $2 }
    | expression "Sign" expression                    { $1 $3 $2 }
    | expression "Product" expression                 { $1 $3 $2 }
    | "Not" expression                                { $2 0 == }
    | "Sign" expression %prec "Not"                   { $2 u$1 }
    | "LParen" "Type" "RParen" expression %prec "Not" { $4 $2 }
    | operand
    ;
operand
    : place %prec "Not"
    | "Name" "LParen" "RParen"              { call($1) }
    | "Name" "LParen" argumentList "RParen" { call($1, $3) }
    | "LParen" expression "RParen"
    | "Integer"
    | "Double"
    ;
place
    : "Name"
    | operand "LBracket" expression "RBracket" { $1 $3 [] }
    | operand "Dot" "Name"                     { $1 field($3) }
    | "LParen" place "RParen"
    ;
argumentList: expression | argumentList "Comma" expression ;
