// The tokens of Z99. A rule is a regular expression, then the kind of token that it makes,
// or `;` to skip the text. The longest match wins, then the earliest rule.
%%
program "Program"
var "Var"
begin "Begin"
end\. "End"
read "Read"
write "Write"
repeat "Repeat"
until "Until"
if "If"
then "Then"
fi "Fi"
int|real|bool "Type"
true|false "BoolConst"

// Keywords stand above this rule, which matches them too.
[A-Za-z][A-Za-z0-9]* "Ident"

[0-9]+\.[0-9]*|\.[0-9]+ "RealNum"
[0-9]+ "IntNum"
==|!=|<=|>=|<>|<|> "RelOp"
= "AssignOp"
\+ "Plus"
- "Minus"
\* "Star"
/ "Slash"
\^ "Caret"
\( "LBracket"
\) "RBracket"
, "Comma"
: "Colon"
; "Semi"
\. "Dot"
[ \t\r\n]+ ;
