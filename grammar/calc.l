// The tokens of Calc. A rule is a regular expression, then the kind of token that it makes,
// or `;` to skip the text. The longest match wins, then the earliest rule.
%%
if "IF"
then "THEN"
else "ELSE"
and "AND"
or "OR"
not "NOT"
while "WHILE"
do "DO"
end "END"

// Keywords stand above this rule, which matches them too.
[A-Za-z][A-Za-z0-9]* "ID"

// `~` is the minus sign of a number. Both rules match `12`, so the first makes it an int.
~?[0-9]+ "NUM"
~?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+~]?[0-9]+)? "FLOAT"

\+ "PLUS"
- "MINUS"
\* "TIMES"
/ "DIVIDE"
= "EQ"
\( "LPAR"
\) "RPAR"

// A comment runs from a backslash to the end of the line.
\\[^\n]* ;
[ \t\r\n\f]+ ;
