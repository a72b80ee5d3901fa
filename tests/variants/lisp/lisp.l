%%
define "define"
let "let"
cond "cond"
else "else"
display "display"
[-+*] "fold"
[<=] "relation"
[a-z][a-z?-]* "name"
-?[0-9]+ "int"
"[^"\n]*" "string"
\( "("
\) ")"
[ \n]+ ;
