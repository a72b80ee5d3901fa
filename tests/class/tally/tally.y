// Tally: a small language for which this folder has an interpreter in Python and one in JavaScript.
%%
program: statements ;
statements: statement | statements statement ;
statement
    : "Let" "Name" "Is" sum "Semi" { implicit($2, bigint) $2 $4 = }
    | "Ask" "Name" "Semi"          { implicit($2, bigint) $2 read }
    | "Say" sum "Semi"             { $2 write }
    | "If" test block              { $2 @end JF $3 @end: }
    | "If" test block "Else" block { $2 @else JF $3 @end Jump @else: $5 @end: }
    | "While" test block           { @top: $2 @end JF $3 @top Jump @end: }
    ;
block: "Begin" statements "End" ;
test: sum "Less" sum { $1 $3 < } | sum "AtMost" sum { $1 $3 <= } ;
sum: product | sum "Plus" product { $1 $3 + } | sum "Minus" product { $1 $3 - } ;
product: factor | product "Times" factor { $1 $3 * } | product "Over" factor { $1 $3 / } ;
factor: "Number" | "Name" | "Open" sum "Close" | "Minus" factor { $2 u- } ;
