// A language whose templates look at the program, and which has a library.
%start statements
%left "Add"
%%
statements: | statements statement ;
statement
    : "Let" "Name" "Is" expr "Semi"                      { $4 bind($2) }
    | "Def" "Name" "Open" names "Close" "Is" expr "Semi" { group[ lambda($2)[ parameter($4) $7 ] bind($2) ] }
    | "Fun" "Name" "Open" names "Close" "Is" expr "Semi" { function($2, any)[ parameter($4) return($7) ] }
    | "Say" expr "Semi"                                  { $2 write }
    | "Enum" names "Semi"                                { $2[ mark($, member) ] }
    | "Unpack" names "Is" expr "Semi"
        { if(count($2) > 3)[ error('`{}` are too many names', $2) ] $4 #whole into $2[ #whole index [] bind($) ] }
    | "Table" entries "Semi"                             { $2[ $.3 bind($.1) ] }
    ;
names: "Name" | names "Comma" "Name" ;
entries: | entryList ;
entryList: entry | entryList "Comma" entry ;
entry: "Name" "Colon" expr ;
exprs: expr | exprs "Comma" expr ;
expr
    : expr "Add" expr             { $1 $3 + }
    | "Open" exprs "Close"        { $2 if(count($2) > 1)[ :tuple count($2) make ] }
    | "Name" "Open" exprs "Close" { apply($1, $3) }
    | "Known" "Name"              { if($2 is declared)[ true ] else[ false ] }
    | "Same" "Name" "Name"        { if($2 = $3)[ :'the same' ] else[ if($2 = 'none')[ nil ] else[ :other ] ] }
    | "Twice" "Int"               { library(double) $2 1 apply }
    | "Name"                      { if($1 is member)[ symbol($1) ] else[ $1 ] }
    | "Int"
    ;
%%
%builtin "first" (any) { :tuple expect 0 [] }
%private "double"
%prelude statement
enum yes, no;
def double(n) = n + n;
def quadruple(n) = double(double(n));
fun early(n) = late(n) + 1;
fun late(n) = n + 10;
let ten = 10;
def apply(f, x) = f(x);
