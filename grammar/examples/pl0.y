// Niklaus Wirth's PL/0: integers, constants, variables and nested procedures.
//
// An action is the RPN of its production, in which `$2` is the code of child 2. A production with
// no action is its children in order. course-notes/templates.md explains the notation.

%start program

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp Number "a number"

%%

program: block "Dot" ;
block: constantPart variablePart procedures statement ;

constantPart: | "Const" constants "Semi" ;
constants: constant | constants "Comma" constant ;
constant: "Name" "Equals" "Number" { declare($1, const int) $1 $3 = } ;

variablePart: | "Var" variables "Semi" { declare($2, int) } ;
variables: "Name" | variables "Comma" "Name" ;

// A procedure has a scope of its own, and sees the names around it.
procedures: | procedures procedure ;
procedure: "Procedure" "Name" "Semi" block "Semi" { function($2)[ $4 ] } ;

// `@end` is a fresh label, and `@end:` its place. `JF` jumps if the condition is false.
statement
    :
    | "Name" "Assign" expression       { $1 $3 = }
    | "Call" "Name"                    { call($2) drop }
    | "Read" "Name"                    { $2 read }
    | "Write" expression               { $2 write }
    | "Begin" statements "End"
    | "If" condition "Then" statement  { $2 @end JF $4 @end: }
    | "While" condition "Do" statement { @top: $2 @end JF $4 @top Jump @end: }
    ;
statements: statement | statements "Semi" statement ;

// An operator's token stands for the word that it spells, or that `spellings` in the settings gives.
condition
    : "Odd" expression                 { $2 2 mod 0 != }
    | expression "Equals" expression   { $1 $3 == }
    | expression "Relation" expression { $1 $3 $2 }
    ;
expression
    : term
    | "Sign" term            { $2 u$1 }
    | expression "Sign" term { $1 $3 $2 }
    ;
term: factor | term "Product" factor { $1 $3 $2 } ;
factor: "Name" | "Number" | "LParen" expression "RParen" ;
