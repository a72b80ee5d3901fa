// The tokens of Tiger, which Andrew Appel designed for "Modern Compiler Implementation".
// The longest match wins, then the earliest rule. A `;` after a pattern skips the text.
%x COMMENT BROKEN
%%
array "Array"
break "Break"
do "Do"
else "Else"
end "End"
for "For"
function "Function"
if "If"
in "In"
let "Let"
nil "Nil"
of "Of"
then "Then"
to "To"
type "Type"
var "Var"
while "While"

// Keywords stand above this rule, which matches them too.
[A-Za-z][A-Za-z0-9_]* "Name"

[0-9]+ "Integer"
"([^"\\\n]|\\([nt"\\]|[01][0-9][0-9]|2[0-4][0-9]|25[0-5]|\^[?-_]|[ \t\r\n\f]+\\))*" "String"

:= "Assign"
= "Equals"
[<>]=?|<> "Relation"
[-] "Minus"
\+ "Plus"
[*/] "Product"
& "And"
\| "Or"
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

[ \t\r\n\f]+ ;

// Comments nest, on the stack of start states.
<INITIAL,COMMENT>/\* <+COMMENT>;
<COMMENT>\*/ <-COMMENT>;
<COMMENT>[^/*]+|[/*] ;

// A string that goes wrong is read as far as it is right. A bad escape is shown where it stands.
// After a line end the state is never left, and `errors` in tiger.ron blames the opening quote.
"([^"\\\n]|\\([nt"\\]|[01][0-9][0-9]|2[0-4][0-9]|25[0-5]|\^[?-_]|[ \t\r\n\f]+\\))* <BROKEN>;
<BROKEN>\\[^\n]* <INITIAL>"BadEscape"
<BROKEN>\n(.|\n)* ;
