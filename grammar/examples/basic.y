// A small Basic, translated to RPN by templates alone: one statement to a line, labels and line
// numbers, `for` loops, and strings. course-notes/templates.md explains the notation.

%start program
%token OpenString
%expect-unused "OpenString"

// What syntax errors call the tokens that have many spellings, or none to show.
%epp Name "a name"
%epp StringName "a name"
%epp Number "a number"
%epp String "a string"
%epp Function "a function"
%epp LineEnd "the end of the line"

// From the loosest to the tightest.
%left "Or"
%left "And"
%right "Not"
%nonassoc "Equals" "Relation"
%left "Sign"
%left "Product"
%left "Power"

%%

// The last line needs no line end.
program: lines line ;
lines: | lines line "LineEnd" ;
line: | label | statement | label statement ;

// `@$1:` places a label that the program names, and `@$1` refers to one.
label: "Number" { @$1: } | "Name" "Colon" { @$1: } ;
destination: "Number" { @$1 } | "Name" { @$1 } ;

statement: simple | conditional | loop ;
simple
    : assignment
    | "Let" assignment
    | "Goto" destination { $2 Jump }
    | "End"              { 0 halt }
    | input
    | output
    ;

// The first store into a variable declares it, and its name gives its type.
assignment: target "Equals" expression { $1 $3 = } ;
target
    : "Name"       { implicit($1, real) $1 }
    | "StringName" { implicit($1, string) $1 }
    ;

conditional
    : "If" expression "Goto" destination             { $2 @end JF $4 Jump @end: }
    | "If" expression "Then" branch                  { $2 @end JF $4 @end: }
    | "If" expression "Then" branch "Else" otherwise { $2 @else JF $4 @end Jump @else: $6 @end: }
    ;
branch: simple | "Number" { @$1 Jump } ;
otherwise: branch | conditional ;

// The limit and the step are computed once, into hidden variables. Counting up or down, the loop
// goes on while (counter - limit) * step <= 0. A `goto` into the loop leaves both unset.
loop: "For" "Name" "Equals" expression "To" expression step "LineEnd" body "Next" counter
    {
        same($2, $11) #limit $6 = #step $7 = implicit($2, real) $2 $4 =
        @top: $2 #limit - #step * 0 <= @end JF
        $9
        $2 $2 #step + = @top Jump @end:
    } ;
step: { 1 } | "Step" expression ;
body: lines | lines label ;
counter: | "Name" ;

input
    : "Input" targets                 { $2[ $ read ] }
    | "Input" "String" "Semi" targets { $2 print $4[ $ read ] }
    ;
targets: target | targets "Comma" target ;

// A comma prints a tab, and a semicolon nothing. After either, the line goes on.
output
    : "Print"                   { '' write }
    | "Print" printed           { $2 '' write }
    | "Print" printed separator { $2 $3 }
    ;
printed: value | printed separator value ;
value: expression { $1 print } ;
separator: "Semi" { } | "Comma" { #9 print } ;

expression
    : expression "Or" expression       { $1 $3 or }
    | expression "And" expression      { $1 $3 and }
    | "Not" expression                 { $2 not }
    | expression "Equals" expression   { $1 $3 == }
    | expression "Relation" expression { $1 $3 $2 }
    | expression "Sign" expression     { $1 $3 $2 }
    | expression "Product" expression  { $1 $3 $2 }
    | expression "Power" expression    { $1 $3 ^ }
    | "Sign" expression %prec "Product" { $2 u$1 }
    | "Function" argument              { $2 $1 }
    | "Len" argument                   { $2 length real }
    // `int` rounds down, and `system.int` towards zero.
    | "Int" argument                   { $2 dup system.frac 0 < @cut JF 1 - @cut: system.int }
    | argument
    | "Name"
    | "StringName"
    | "Number"
    | "String"
    ;
argument: "LParen" expression "RParen" ;
