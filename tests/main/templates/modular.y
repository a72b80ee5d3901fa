// A language in the manner of Wirth's, with every kind of declared type.
%start statements
%%
statements: | statements statement "Semi" ;
statement
    : "Type" types                       { group[ $2 ] }
    | "Var" field
    | "Begin" statements "End"           { scope[ $2 ] }
    | "Procedure" "Name" "Open" "Name" "Colon" formal "Close" statements "End"
                                         { function($2)[ parameter($4, $6) $8 ] }
    | "Name" "Open" expressions "Close"  { call($1, $3) drop }
    | place "Assign" expression          { $1 $3 = }
    | "Print" expressions                { $2[ $ write ] }
    ;
types: definition | types "Comma" definition ;
definition: "Name" "Equals" type { type($1, $3) } ;
type
    : "Name"
    | "Array" bound "Range" bound "Of" type { type(array($6, $2, $4)) }
    | "Array" "Of" type                     { type(array($3)) }
    | "Record" fields "End"                 { type(record[ $2 ]) }
    | "Pointer" type                        { type(ref $2) }
    ;
formal: type | "Var" type { type(var $2) } | "Range" type { type(open($2)) } ;
bound: "Int" | "Minus" "Int" ;
fields: field | fields "Comma" field ;
field: "Name" "Colon" type { declare($1, $3) } ;
place
    : "Name"
    | place "Dot" "Name"                        { $1 field($3) }
    | place "OpenIndex" expression "CloseIndex" { $1 $3 [] }
    ;
expression
    : place | "Int" | "String"
    | "Minus" "Int"                                             { $2 u- }
    | "Nil"                                                     { nil }
    | "Open" expression "Equals" expression "Close"             { $2 $4 == }
    | "New" "Name" "Open" expressions "Close"                   { record($2)[ $4[ part($) ] ] }
    | "New" "Name" "OpenIndex" "Int" "CloseIndex" "Of" expression { $4 $7 array.fill($2) }
    ;
expressions: expression | expressions "Comma" expression ;
