// Niklaus Wirth's PL/0, with `?` to read and `!` to write.
%%
program: block "." ;
block: constants variables procedures statement ;
constants: | "const" definitions ";" ;
definitions: definition | definitions "," definition ;
definition: "name" "=" "number" { declare($1, const int) $1 $3 = } ;
variables: | "var" names ";" { declare($2, int) } ;
names: "name" | names "," "name" ;
procedures: | procedures procedure ";" ;
procedure: "procedure" "name" ";" block { function($2)[ $4 ] } ;
statements: statement | statements ";" statement ;
statement
    :
    | "name" ":=" expression           { $1 $3 = }
    | "call" "name"                    { call($2) drop }
    | "?" "name"                       { $2 read }
    | "!" expression                   { $2 write }
    | "begin" statements "end"
    | "if" condition "then" statement  { $2 @end JF $4 @end: }
    | "while" condition "do" statement { @top: $2 @end JF $4 @top Jump @end: }
    ;
condition
    : "odd" expression                 { $2 2 mod 0 != }
    | expression "=" expression        { $1 $3 == }
    | expression "relation" expression { $1 $3 $2 }
    ;
expression: term | "sign" term { $2 u$1 } | expression "sign" term { $1 $3 $2 } ;
term: factor | term "product" factor { $1 $3 $2 } ;
factor: "name" | "number" | "(" expression ")" ;
