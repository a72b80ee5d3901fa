// The tokens of PL/0, the language of Niklaus Wirth's "Algorithms + Data Structures = Programs".
// The longest match wins, then the earliest rule. A `;` after a pattern skips the text.
%grmtools{case_insensitive}
%%
begin "Begin"
call "Call"
const "Const"
do "Do"
end "End"
if "If"
odd "Odd"
procedure "Procedure"
then "Then"
var "Var"
while "While"

// Keywords stand above this rule, which matches them too.
[a-z][a-z0-9]* "Name"
[0-9]+ "Number"

:= "Assign"
= "Equals"
#|[<>]=? "Relation"
[-+] "Sign"
[*/] "Product"
\? "Read"
! "Write"
\( "LParen"
\) "RParen"
, "Comma"
; "Semi"
\. "Dot"

[ \t\r\n]+ ;
\{[^}]*\} ;
