// The tokens of a part of Standard ML, which Robin Milner and others designed.
// The longest match wins, then the earliest rule. A `;` after a pattern skips the text.
%x COMMENT
%%
and "And"
andalso "AndAlso"
as "As"
case "Case"
datatype "Datatype"
do "Do"
else "Else"
end "End"
fn "Fn"
fun "Fun"
if "If"
in "In"
let "Let"
of "Of"
op "Op"
orelse "OrElse"
rec "Rec"
then "Then"
type "Type"
val "Val"
while "While"
div|mod "Division"
o "Compose"
true|false "Boolean"
nil "Nil"
exception|raise|handle|structure|signature|functor|open|local|infix|infixr "LeftOut"

// Keywords stand above this rule, which matches them too.
[A-Za-z][A-Za-z0-9_']*(\.[A-Za-z][A-Za-z0-9_']*)?|[~!] "Name"
'[A-Za-z0-9_']+ "TypeVariable"

~?[0-9]+ "Integer"
"([^"\\\n]|\\[nt"\\])*" "String"

\* "Star"
[-+^] "Sum"
:: "Cons"
@ "Append"
= "Equals"
[<>]=?|<> "Relation"
:= "Assign"
=> "Gives"
-> "Arrow"
\| "Bar"
_ "Wildcard"
# "Hash"
: "Colon"
; "Semi"
, "Comma"
\( "LParen"
\) "RParen"
\[ "LBracket"
\] "RBracket"

[ \t\r\n\f]+ ;

// Comments nest, on the stack of start states.
<INITIAL,COMMENT>\(\* <+COMMENT>;
<COMMENT>\*\) <-COMMENT>;
<COMMENT>[^(*]+|[(*] ;

// Mistakes, which `errors` in ml.ron puts into words.
~?[0-9]+\.[0-9]+ "Real"
#" "Character"
" "BadString"
