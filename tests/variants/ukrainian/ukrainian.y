// Ukrainian words, assignment to the right, `goto`, `do ... while`, and a name repeated at the end.
%nonassoc "порівняння"
%left "знак"
%left "добуток"
%%
program: "модуль" "імя" statements "кінець" "імя" { same($2, $5) $3 } ;
statements: | statements statement ";" | statements label ;
label: "імя" ":" { @$1: } ;
statement
    : "тип" names                   { declare($2, $1) }
    | expr "→" "імя"                { $3 $1 = }
    | "роби" statements "поки" expr { @top: $2 $4 @end JF @top Jump @end: }
    | "якщо" expr "йди" "імя"       { $2 @end JF @$4 Jump @end: }
    | "читай" names                 { $2[ $ read ] }
    | "пиши" "рядок" names          { $2 write $3[ text($) print '=' print $ write ] }
    ;
names: "імя" | names "," "імя" ;
expr
    : expr "порівняння" expr { $1 $3 $2 }
    | expr "знак" expr       { $1 $3 $2 }
    | expr "добуток" expr    { $1 $3 $2 }
    | "імя" | "число"
    ;
