// Desk, the calculator of lab 5, with all that the assignment adds.
%%
block: | block statement ;

statement
    : "Print" sum                               { $2 write }
    | "Name" "Is" sum                           { implicit($1, int) $1 $3 = }
    | "If" test "Then" block "End"              { $2 @end JF $4 @end: }
    | "If" test "Then" block "Else" block "End" { $2 @else JF $4 @end Jump @else: $6 @end: }
    | "While" test "Do" block "End"             { @top: $2 @end JF $4 @top Jump @end: }
    | "Repeat" block "Until" test               { @top: $2 $4 @top JF }
    | "For" "Name" "Is" sum "To" sum "Do" block "End"
      { implicit($2, int) $2 $4 = #limit $6 =
        @top: $2 #limit <= @end JF $8 $2 $2 1 + = @top Jump @end: }
    ;

test:       comparison | test "And" comparison { $1 @no JF $3 @end Jump @no: false @end: } ;
comparison: sum "Less" sum { $1 $3 < } ;

sum:     product | sum "Plus" product { $1 $3 + } | sum "Minus" product { $1 $3 - } ;
product: power | product "Times" power { $1 $3 * } | product "Over" power { $1 $3 / } ;
power:   atom | atom "Power" power { $1 $3 ^ } ;
atom:    "Number" | "Name" | "Open" sum "Close" ;
