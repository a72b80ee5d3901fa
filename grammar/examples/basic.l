%grmtools{case_insensitive}
// The tokens of a small Basic, after the language of John Kemeny and Thomas Kurtz.
// The longest match wins, then the earliest rule. A `;` skips the text.
%%
and "And"
else "Else"
end "End"
for "For"
goto "Goto"
if "If"
input "Input"
let "Let"
next "Next"
not "Not"
or "Or"
print "Print"
step "Step"
then "Then"
to "To"
abs|sqr|sin|cos|exp|log|str\$ "Function"
int "Int"
len "Len"

// `rem` needs a blank before its text, so that `remainder` is a name.
rem([ \t][^\n]*)? ;
'[^\n]* ;

// Keywords stand above these rules, which match them too.
[a-z][a-z0-9]* "Name"
[a-z][a-z0-9]*\$ "StringName"

([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)? "Number"
"([^"\n]|"")*" "String"

= "Equals"
[<>]=?|<> "Relation"
[-+] "Sign"
[*/] "Product"
\^ "Power"
\( "LParen"
\) "RParen"
, "Comma"
; "Semi"
: "Colon"

// A line end ends a statement, so it is a token.
\n "LineEnd"
[ \t]+ ;

// A mistake, which `errors` in basic.ron puts into words.
"([^"\n]|"")* "OpenString"
