// A language that uses every piece of the notation.
%start statements
%left "And"
%right "Not"
%nonassoc "Compare"
%left "Add"
%left "Times"
%%
statements: | statements statement ;
statement
    : block
    | "Let" "Name" "Is" expr "Semi"             { implicit($2) $2 $4 = }
    | "Const" "Name" annotation "Is" expr "Semi" { declare($2, const $3) $2 $5 = }
    | "Var" "Type" declarators "Semi"           { typed($2)[ $3 ] }
    | "Name" "Is" expr "Semi"                   { $1 $3 = }
    | "Say" exprs "Semi"                        { $2[ $ write ] }
    | "Each" names "Semi"                       { $2[ $ @skip JF text($) write @skip: ] }
    | "Twice" block                             { $2 $2 }
    | "If" expr block branches                  { $2 @next JF $3 @done Jump @next: $4 @done: }
    | "For" "Name" "Is" expr "To" expr step block
        { scope[ #last $6 = #by $7 = declare($2) $2 $4 = /* then the loop */
          @top: $2 #last <= @break JF $8 $2 $2 #by + = @top Jump @break: ] }
    | "Switch" expr "Begin" cases "End"
        { #subject $2 = @test Jump @none: @default Jump $4 @break Jump @test: @none Jump @default: @break: }
    | "Break" "Semi"                            { @^break Jump }
    | "Goto" "Name" "Semi"                      { @$2 Jump }
    | "Name" "Colon"                            { @$1: }
    | "Fun" "Name" "Open" parameters "Close" annotation block { function($2, $6)[ $4 $7 ] }
    | "Return" value "Semi"                     { return($2) }
    | call "Semi"                               { $1 drop }
    ;
block: "Begin" statements "End" { scope[ $2 ] } ;
annotation: | "Colon" "Type" ;
declarators: declarator | declarators "Comma" declarator ;
declarator: "Name" { declare($1, ^) } | "Name" "Is" expr { declare($1, ^) $1 $3 = } ;
names: "Name" | names "Comma" "Name" ;
branches: | "Else" block | "Elif" expr block branches { $2 @next JF $3 @^done Jump @next: $4 } ;
step: { 1 } | "Step" expr ;
cases: | cases case ;
case
    : "Case" expr block { @body Jump @^test: #^subject $2 == @^test JF @body: $3 }
    | "Default" block   { @^default: $2 }
    ;
parameters: | parameterList ;
parameterList: parameter | parameterList "Comma" parameter ;
parameter: "Type" "Name" { parameter($2, $1) } | "Ref" "Type" "Name" { parameter($3, var $2) } ;
value: | expr ;
call: "Name" "Open" arguments "Close" { call($1, $3) } ;
arguments: | exprs ;
exprs: expr | exprs "Comma" expr ;
expr
    : expr "And" expr     { $1 @no JF $3 @end Jump @no: false @end: }
    | "Not" expr          { $2 u$1 }
    | expr "Compare" expr { $1 $3 $2 }
    | expr "Add" expr     { $1 $3 $2 }
    | expr "Times" expr   { $1 $3 $2 }
    | "Open" expr "Close"
    | call | "Name" | "Int" | "Real" | "String"
    ;
