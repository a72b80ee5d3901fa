// Functions in any order, optional types, `?:`, a counted loop, and `match` as an expression.
%right "?" ":"
%nonassoc "<"
%left "sign"
%left "*"
%%
program: functions { $1 call(main) drop } ;
functions: function | functions function ;
function
    : "fn" "name" "(" parameters ")" block             { function($2)[ $4 $6 ] }
    | "fn" "name" "(" parameters ")" "->" "type" block { function($2, $7)[ $4 $8 ] }
    ;
parameters: | parameter | parameter "," parameters ;
parameter: "name" ":" "type" { parameter($1, $3) } ;
block: "{" statements "}" { scope[ $2 ] } ;
statements: | statement statements ;
statement
    : "val" "name" "=" expr ";"            { declare($2, const) $2 $4 = }
    | "var" "name" "=" expr ";"            { declare($2) $2 $4 = }
    | "var" "name" ":" "type" "=" expr ";" { declare($2, $4) $2 $6 = }
    | "name" "=" expr ";"                  { $1 $3 = }
    | "name" "," "name" "=" expr "," expr ";" { #second $7 = $1 $5 = $3 #second = }
    | "return" expr ";"                    { return($2) }
    | "print" expr ";"                     { $2 write }
    | "repeat" expr block { #left $2 = @top: #left 0 > @end JF $3 #left #left 1 - = @top Jump @end: }
    ;
expr
    : expr "?" expr ":" expr { $1 @else JF $3 @end Jump @else: $5 @end: }
    | expr "<" expr          { $1 $3 < }
    | expr "sign" expr       { $1 $3 $2 }
    | expr "*" expr          { $1 $3 * }
    | "match" expr "{" arms "_" "=>" expr "}" { #subject $2 = $4 $7 @done: }
    | "name" "(" arguments ")" { call($1, $3) }
    | "name" | "int" | "string"
    ;
arms: | arms arm "," ;
arm: patterns "=>" expr { $1[ #^subject $ != @hit JF ] @next Jump @hit: $3 @^done Jump @next: } ;
patterns: "int" | patterns "|" "int" ;
arguments: | expr | expr "," arguments ;
