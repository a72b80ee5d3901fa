// The tokens of LS. A rule is a regular expression, then the kind of token that it makes,
// or `;` to skip the text. The longest match wins, then the earliest rule.
%%
int "INT"
if "IF"
while "WHILE"
read "READ"
write "WRITE"

// Keywords stand above this rule, which matches them too.
[A-Za-z][A-Za-z0-9]* "IDENT"

[0-9]+ "DECIMAL"
:= "ASSIGN"
\+ "PLUS"
- "MINUS"
\* "TIMES"
/ "DIV"
\% "MOD"
\( "LPAREN"
\) "RPAREN"
\{ "LBRACE"
\} "RBRACE"
, "COMMA"
; "SEMI"
[ \t\r\n]+ ;
