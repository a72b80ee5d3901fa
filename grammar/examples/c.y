// A small C, translated to RPN by templates alone: `int` and `double`, blocks, every loop,
// `switch`, and recursive functions. course-notes/templates.md explains the notation.
//
// Unlike C: an `int` has 64 bits, overflow and any division by zero are errors, prototypes are not
// checked, and of two equal `case`s the first is taken.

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

%%

// The globals are set first. What `main` returns is the exit status.
program: definitions { $1 call(main) halt } ;
definitions: definition | definitions definition ;

// A body is no block of its own: it shares the scope of the parameters.
// A prototype has no code, since a call may come before its function anyway.
definition
    : declaration
    | "Type" "Name" "LParen" parameters "RParen" "LBrace" items "RBrace" { function($2, $1)[ $4 $7 ] }
    | "Void" "Name" "LParen" parameters "RParen" "LBrace" items "RBrace" { function($2)[ $4 $7 ] }
    | "Type" "Name" "LParen" parameters "RParen" "Semi"                  { }
    | "Void" "Name" "LParen" parameters "RParen" "Semi"                  { }
    ;
parameters: | "Void" | parameterList ;
parameterList: parameter | parameterList "Comma" parameter ;
parameter: "Type" "Name" { parameter($2, $1) } ;

// The type stands once, before the names: `typed` hands it down, and `^` picks it up.
declaration
    : "Type" declarators "Semi"         { typed($1)[ $2 ] }
    | "Const" "Type" declarators "Semi" { typed(const $2)[ $3 ] }
    ;
declarators: declarator | declarators "Comma" declarator ;
declarator
    : "Name"                     { declare($1, ^) }
    | "Name" "Assign" expression { declare($1, ^) $1 $3 = }
    ;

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
output: "Printf" "LParen" "String" printed "RParen" "Semi" { $3 list $4[ $ list.add ] stdio.sprintf print } ;
printed: | printed "Comma" expression | printed "Comma" "String" ;
input: "Scanf" "LParen" "String" scanned "RParen" "Semi" { $4[ $ read ] } ;
scanned: "Comma" "Address" "Name" | scanned "Comma" "Address" "Name" ;

expression
    // The word `=` leaves nothing, so the variable is read again for the assignment's value.
    // `spellings` in c.ron makes `+` of `+=` and of `++`.
    : "Name" "Assign" expression { $1 $3 = $1 }
    | "Name" "Update" expression { $1 $1 $3 $2 = $1 }
    | "Step" "Name"              { $2 $2 1 $1 = $2 }
    | "Name" "Step"              { $1 $1 $1 1 $2 = }

    // The side not taken counts as 0, so the sum is a double if either side is one.
    | expression "Question" expression "Colon" expression
        { $1 @else JF #yes $3 = @then Jump @else: #no $5 = #yes 0 = @end Jump @then: #no 0 = @end: #yes #no + }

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
    | "Name" "LParen" "RParen"                        { call($1) }
    | "Name" "LParen" argumentList "RParen"           { call($1, $3) }
    | "LParen" expression "RParen"
    | "Name"
    | "Integer"
    | "Double"
    ;
argumentList: expression | argumentList "Comma" expression ;
