// The tokens of a part of Scheme, which Gerald Sussman and Guy Steele designed.
// The longest match wins, then the earliest rule. A `;` after a pattern skips the text.
%%
\( "LParen"
\) "RParen"
' "Tick"
\. "Dot"

and "And"
begin "Begin"
cond "Cond"
define "Define"
else "Else"
if "If"
lambda "Lambda"
let "Let"
let\* "LetStar"
letrec "Letrec"
or "Or"
quote "Quote"
set! "Set"

[-+]?[0-9]+ "Integer"
#[tf] "Boolean"
"([^"\\]|\\[nt"\\])*" "String"

// The dot, the keywords and the integers stand above this rule, which matches them too.
[-+.A-Za-z0-9!$%&*/:<=>?^_~]+ "Name"

[ \t\r\n\f]+ ;
;[^\n]* ;

// Mistakes, which `errors` in scheme.ron puts into words.
#[-+.A-Za-z0-9!$%&*/:<=>?^_~]* "BadHash"
[`,] "Quasiquote"
"([^"\\]|\\.)*" "BadEscape"
"([^"\\]|\\.)*\\? "OpenString"
