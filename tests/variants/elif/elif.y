// Words for operators, declaration by first assignment, `elif` chains, and a loop left by `exit`.
%left "or"
%left "and"
%nonassoc "relation"
%left "sum"
%left "times"
%%
statements: | statements statement ;
block: statements { scope[ $1 ] } ;
statement
    : "let" "name" "be" expr        { implicit($2) $2 $4 = }
    | "show" expr                   { $2 write }
    | "if" arm arms otherwise "end" { $2 $3 $4 @done: }
    | "loop" block "end"            { @top: $2 @top Jump @exit: }
    | "exit"                        { @^exit Jump }
    ;
arms: | arms "elif" arm ;
arm: expr "then" block { $1 @next JF $3 @^done Jump @next: } ;
otherwise: | "else" block ;
expr
    : expr "or" expr       { $1 @right JF true @end Jump @right: $3 @end: }
    | expr "and" expr      { $1 @no JF $3 @end Jump @no: false @end: }
    | expr "relation" expr { $1 $3 $2 }
    | expr "sum" expr      { $1 $3 $2 }
    | expr "times" expr    { $1 $3 * }
    | "name" | "int" | "real" | "string" | "truth"
    ;
