// The tokens of a small part of C, which Dennis Ritchie designed.
// The longest match wins, then the earliest rule. A `;` skips the text.
%%
break "Break"
case "Case"
const "Const"
continue "Continue"
default "Default"
do "Do"
else "Else"
for "For"
if "If"
printf "Printf"
return "Return"
scanf "Scanf"
struct "Struct"
switch "Switch"
void "Void"
while "While"
int|double "Type"

// Keywords stand above this rule, which matches them too.
[A-Za-z_][A-Za-z0-9_]* "Name"

0|[1-9][0-9]* "Integer"
([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+ "Double"
"([^"\\\n]|\\[nt"\\])*" "String"

\+=|-=|\*=|/=|%= "Update"
\+\+|-- "Step"
==|!= "Equality"
[<>]=? "Order"
[-+] "Sign"
[*/%] "Product"
&& "And"
\|\| "Or"
! "Not"
= "Assign"
& "Address"
\? "Question"
: "Colon"
; "Semi"
, "Comma"
\. "Dot"
\( "LParen"
\) "RParen"
\[ "LBracket"
\] "RBracket"
\{ "LBrace"
\} "RBrace"

[ \t\r\n]+ ;
[/]/[^\n]* ;
/\*([^*]|\*+[^*/])*\*+/ ;
// There is no preprocessor. This line is allowed so that a C compiler takes the same program.
#include[ \t]*<stdio\.h> ;

// Mistakes, which `errors` in c.ron puts into words.
0[0-9]+ "Octal"
/\* "OpenComment"
" "BadString"
