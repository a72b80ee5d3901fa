// After Fortran: numbered statements, a three-way `IF`, a computed `GOTO`, and a `DO` up to a label.
%left "sign"
%left "product"
%right "**"
%%
lines: | lines statement "eol" | lines label statement "eol" ;
label: "int" { @$1: } ;
statement
    : "type" names    { declare($2, $1) }
    | "name" "=" expr { implicit($1, real) $1 $3 = }
    | "PRINT" expr    { $2 write }
    | "STOP"          { 0 halt }
    | "GOTO" "int"    { @$2 Jump }
    | "GOTO" "(" labels ")" expr { #n $5 = $3[ #n #n 1 - = #n @$ JF ] }
    | "IF" "(" expr ")" "int" "," "int" "," "int" { #x $3 = #x 0 >= @$5 JF #x @$7 JF @$9 Jump }
    | "DO" "int" "name" "=" expr "," expr "eol" lines "int" "CONTINUE"
        { same($2, $10) #last $7 = $3 $5 = @top: $9 @$10: $3 $3 1 + = $3 #last > @top JF }
    ;
names: "name" | names "," "name" ;
labels: "int" | labels "," "int" ;
expr
    : expr "sign" expr    { $1 $3 $2 }
    | expr "product" expr { $1 $3 $2 }
    | expr "**" expr      { $1 $3 ^ }
    | "name" | "int" | "real"
    ;
