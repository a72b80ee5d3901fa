%grmtools{case_insensitive}
// The tokens of Pascal. The longest match wins, then the earliest rule.
// The filter in `phases/pascal/filter/` then takes out the comments, obeys the directives, and
// stops at `end.`
%x BRACES STARS
%%
and "And"
array "Array"
begin "Begin"
case "Case"
const "Const"
div "Div"
do "Do"
downto "Downto"
else "Else"
end "End"
file "File"
for "For"
function "Function"
goto "Goto"
if "If"
in "In"
label "Label"
mod "Mod"
nil "Nil"
not "Not"
of "Of"
or "Or"
otherwise "Otherwise"
packed "Packed"
procedure "Procedure"
program "Program"
record "Record"
repeat "Repeat"
set "Set"
shl|[<]< "Shl"
shr|>> "Shr"
string "String"
then "Then"
to "To"
type "Type"
until "Until"
uses "Uses"
var "Var"
while "While"
with "With"
xor "Xor"

// These are keywords in a unit. In a program the filter makes names of them.
unit "Unit"
interface "Interface"
implementation "Implementation"
initialization "Initialization"
finalization "Finalization"

// These are keywords in one place each, and names everywhere else.
forward "Forward"
out "Out"
overload|inline|far|near|register|cdecl|stdcall|pascal "Modifier"

(?-i:[A-Za-z_][A-Za-z0-9_]*) "Ident"

// A point needs a digit or an exponent after it, or `1..5` would start with a real.
[0-9]+(\.[0-9]*)?e[-+]?[0-9]+|[0-9]+\.[0-9]+ "RealNum"
[0-9]+|\$[0-9a-f]+|%[01]+|&[0-7]+ "IntNum"
('[^'\n]*'|#[0-9]+|#\$[0-9a-f]+)+ "StringConst"
'[^'\n]* "OpenString"
\x22[^\x22\n]*\x22 "DoubleQuoted"

:= "AssignOp"
[-+*/]= "UpdateOp"
= "Equal"
[<]>|<=|>=|<|> "RelOp"
!= "BangEqual"
\+ "Plus"
- "Minus"
>< "SymmetricDifference"
\* "Star"
/ "Slash"
\*\* "Power"
@ "At"
\^ "Caret"
\( "LParen"
\) "RParen"
\[|\(\. "LBracket"
\]|\.\) "RBracket"
, "Comma"
: "Colon"
; "Semi"
\. "Dot"
\.\. "DotDot"

// Old editors end a file with the character 1A.
[ \t\r\n\x0B\x0C\x1A]+ ;
//[^\n]* ;
\{\$[^{}]*\}|\(\*\$[^*]*\*\) "Directive"

// Each kind of comment nests within itself, on the stack of start states.
<INITIAL,BRACES>\{ <+BRACES>"CommentStart"
<BRACES>\} <-BRACES>"CommentEnd"
<BRACES>[^{}]+ ;
<INITIAL,STARS>\(\* <+STARS>"CommentStart"
<STARS>\(?\*\) <-STARS>"CommentEnd"
<STARS>[^(*]+|[(*] ;
