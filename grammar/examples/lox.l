// The tokens of Lox, which Robert Nystrom designed for his book Crafting Interpreters.
// The longest match wins, then the earliest rule. A `;` skips the text.
%%
and "And"
class "Class"
else "Else"
for "For"
fun "Fun"
if "If"
nil "Nil"
or "Or"
print "Print"
return "Return"
super "Super"
this "This"
var "Var"
while "While"
true|false "Boolean"

// Keywords stand above this rule, which matches them too.
[A-Za-z_][A-Za-z0-9_]* "Name"

[0-9]+(\.[0-9]+)? "Number"
"[^"]*" "String"

== "Equal"
!= "Unequal"
[<>]=|> "Order"
// Apart from the other orderings, since it also names a superclass.
\< "Less"
\+ "Plus"
- "Minus"
[*/] "Product"
! "Not"
= "Assign"
\. "Dot"
; "Semi"
, "Comma"
\( "LParen"
\) "RParen"
\{ "LBrace"
\} "RBrace"

[ \t\r\n]+ ;
[/]/[^\n]* ;

// A mistake, which `errors` in lox.ron puts into words.
" "OpenString"
