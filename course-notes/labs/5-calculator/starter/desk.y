%%
block:     | block statement ;
statement: "Print" sum                  { $2 write } ;
sum:       product | sum "Plus" product { $1 $3 + } ;
product:   atom | product "Times" atom  { $1 $3 * } ;
atom:      "Number" | "Open" sum "Close" ;
statement: "Name" "Is" sum { implicit($1, int) $1 $3 = } ;
atom:      "Name" ;
test:      sum "Less" sum                { $1 $3 < } ;
statement: "If" test "Then" block "End"  { $2 @end JF $4 @end: }
         | "While" test "Do" block "End" { @top: $2 @end JF $4 @top Jump @end: } ;
