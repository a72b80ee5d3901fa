// After Pascal: types after names, constants, `for` both ways, nested routines, `var` parameters.
%left "sign"
%left "product"
%%
program: block "." ;
block: declarations "begin" statements "end" ;
declarations: | declarations declaration ";" ;
declaration
    : "var" names ":" "type"  { declare($2, $4) }
    | "const" "name" "=" expr { declare($2, const) $2 $4 = }
    | "procedure" "name" "(" groups ")" ";" block           { function($2)[ $4 $7 ] }
    | "function" "name" "(" groups ")" ":" "type" ";" block { function($2, $7)[ $4 $9 ] }
    ;
groups: group | groups ";" group ;
group: names ":" "type" { parameter($1, $3) } | "var" names ":" "type" { parameter($2, var $4) } ;
names: "name" | names "," "name" ;
statements: statement | statements ";" statement ;
statement
    :
    | "begin" statements "end"
    | "name" ":=" expr        { $1 $3 = }
    | "name" "(" exprs ")"    { call($1, $3) drop }
    | "writeln" "(" exprs ")" { $3[ $ print ] '' write }
    | "for" "name" ":=" expr "to" expr "do" statement
        { #last $6 = $2 $4 = @top: $2 #last <= @end JF $8 $2 $2 1 + = @top Jump @end: }
    | "for" "name" ":=" expr "downto" expr "do" statement
        { #last $6 = $2 $4 = @top: $2 #last >= @end JF $8 $2 $2 1 - = @top Jump @end: }
    ;
exprs: expr | exprs "," expr ;
expr
    : expr "sign" expr     { $1 $3 $2 }
    | expr "product" expr  { $1 $3 $2 }
    | "name" "(" exprs ")" { call($1, $3) }
    | "name" | "int" | "string"
    ;
