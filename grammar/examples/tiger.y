// Tiger, the language of Andrew Appel's "Modern Compiler Implementation", by templates alone:
// records, arrays, nested functions and static types. course-notes/templates.md explains the
// notation.
//
// Everything is an expression. One that has no value leaves `void`, which has no code.

%start program
%token BadEscape
%expect-unused "BadEscape" "Negation"

// What syntax errors call the tokens that have many spellings.
%epp Name "a name"
%epp Integer "a number"
%epp String "a string"

// A group of declarations goes on for as long as it can.
%right "Type" "Function"
// From the loosest to the tightest. An `else` belongs to the nearest `if`.
%right "Assign" "Then" "Else" "Do" "Of"
%left "Or"
%left "And"
%nonassoc "Equals" "Relation"
%left "Plus" "Minus"
%left "Product"
%right "Negation"

%%

// `int` and `string` are names like any other, which a program may hide.
program: exp { type('int', int) type('string', string) scope[ $1 drop ] } ;

exp
    : "Integer"
    | "String"
    | "Nil"                              { nil }
    | place
    | place "Assign" exp                 { $1 $3 = void }
    | "Name" "LParen" arguments "RParen" { call($1, $3) }

    // Each expression of a sequence replaces the value so far.
    | "LParen" sequence "RParen"             { void $2[ drop $ ] }
    | "Let" declarations "In" sequence "End" { scope[ $2 void $4[ drop $ ] ] }

    | "Name" "LBrace" parts "RBrace"            { record(named($1))[ $3[ part($.1, $.3) ] ] }
    | "Name" "LBracket" exp "RBracket" "Of" exp { $3 demand(int, 'a size') $6 array.fill(named($1)) }

    | "Minus" exp %prec "Negation" { $2 u$1 }
    | exp "Product" exp            { $1 $3 $2 }
    | exp "Plus" exp               { $1 $3 $2 }
    | exp "Minus" exp              { $1 $3 $2 }
    // There are no bools: a comparison gives 1 or 0.
    | exp "Equals" exp             { $1 $3 $2 int }
    | exp "Relation" exp           { $1 $3 $2 int }
    | exp "And" exp
        { $1 demand(int, 'an operand of `&`') @no JF
          $3 demand(int, 'an operand of `&`') @end Jump @no: 0 @end: }
    | exp "Or" exp
        { $1 demand(int, 'an operand of `|`') @right JF 1 @end Jump
          @right: $3 demand(int, 'an operand of `|`') @end: }

    | "If" condition "Then" exp "Else" exp { $2 @else JF $4 @end Jump @else: $6 @end: }
    | "If" condition "Then" exp
        { $2 @end JF $4 demand(void, 'the branch of an `if` without `else`') drop @end: void }
    | "While" condition "Do" exp
        { @top: $2 @break JF $4 demand(void, 'the body of a loop') drop @top Jump @break: void }
    // The counter is tested before it steps, so that the largest int can be a bound.
    // Only the token that declares a constant can store into it.
    | "For" "Name" "Assign" bound "To" bound "Do" exp
        { $4 $6 #last into
          scope[ bind($2, const int) $2 #last <= @break JF
                 @top: $8 demand(void, 'the body of a loop') drop
                 $2 #last < @break JF $2 $2 1 + = @top Jump ]
          @break: void }
    // `Leave` drops the operands that wait, as the 1 does in `1 + (break; 2)`.
    | "Break" { @^break Leave void }
    ;
condition: exp { $1 demand(int, 'a condition') } ;
bound: exp { $1 demand(int, 'a bound') } ;

sequence: | expressions ;
expressions: exp | expressions "Semi" exp ;
arguments: | argumentList ;
argumentList: exp | argumentList "Comma" exp ;
parts: | partList ;
partList: part | partList "Comma" part ;
part: "Name" "Equals" exp ;

// `a[i]` starts as `row[n] of 0` does, so the name stays a token until the `]` is passed.
// Without the test, a function's name in its own body would be its result, as in Pascal.
place
    : "Name" { if($1 is function)[ error('`{}` is a function, not a variable', $1) ] $1 }
    | component
    ;
component
    : "Name" "LBracket" exp "RBracket"    { $1 $3 demand(int, 'an index') $2 }
    | component "LBracket" exp "RBracket" { $1 $3 demand(int, 'an index') $2 }
    | place "Dot" "Name"                  { $1 field($3) }
    ;

// The value comes before `bind`, so it sees an outer variable of the same name.
declarations: | declarations declaration ;
declaration
    : "Var" "Name" "Assign" exp                  { $4 bind($2) }
    | "Var" "Name" "Colon" typeName "Assign" exp { $6 bind($2, $4) }
    | types %prec "Type"                         { group[ $1 ] }
    | functions %prec "Function"                 { group[ $1 ] }
    ;

types: typeDeclaration | types typeDeclaration ;
typeDeclaration: "Type" "Name" "Equals" type { type($2, $4) } ;
type
    : typeName
    | "LBrace" fields "RBrace" { type(ref record[ $2[ declare($.1, $.3) ] ]) }
    | "Array" "Of" typeName    { type(array($3)) }
    ;
typeName: "Name" { type(named($1)) } ;
fields: | fieldList ;
fieldList: field | fieldList "Comma" field ;
field: "Name" "Colon" typeName ;

// The parameters are a group, so that no two have one name.
functions: function | functions function ;
function
    : "Function" "Name" "LParen" fields "RParen" "Equals" exp
        { mark($2, function)
          function($2)[ group[ $4[ parameter($.1, $.3) ] ]
                        $7 demand(void, 'the body of a procedure') drop ] }
    | "Function" "Name" "LParen" fields "RParen" "Colon" typeName "Equals" exp
        { mark($2, function)
          function($2, $7)[ group[ $4[ parameter($.1, $.3) ] ] $9 give ] }
    ;

%%

// The words `+` and `[]` take strings too, and Tiger's operators do not.
%builtin "+" (string, string) { error('`+` takes ints; `concat` joins strings') concat }
%builtin "[" (string, int)    { error('a string has no elements; use `substring`') drop }

%builtin "print" (string)          { print }
%builtin "printi" (int)            { print }
%builtin "flush" ()                { system.output system.flush }
%builtin "size" (string)           { length }
%builtin "concat" (string, string) { concat }
%builtin "not" (int)               { 0 == int }
%builtin "exit" (int)              { halt }

%builtin "getchar" ()
    { system.input system.eof @more JF '' @end Jump @more: system.input read.char string @end: }

// The words count a string's bytes from 1.
%builtin "ord" (string)
    { #s into #s length @empty JF #s 1 [] ord @end Jump @empty: 1 u- @end: }
%builtin "chr" (int)
    { #code into #code 0 < #code 255 > or @fits JF '`chr` needs a code from 0 to 255' fail
      @fits: '%c' list #code list.add stdio.sprintf }
%builtin "substring" (string, int, int)
    { #count into #first into #s into
      #first 0 < #count 0 < or #first #s length > or @starts JF @outside Jump
      @starts: #count #s length #first - > @fits JF
      @outside: '`substring` reaches outside its string' fail
      @fits: #s #first 1 + #count system.copy }
