// The grammar of Calc, with its translation to RPN. The language is Semerikov and Polishchuk's
// teaching calculator, with the `if` and `while` definitions that they propose.
//
// A production's action is a template: `$n` is the code of child n, `@name` a label that is
// fresh for this node, `@name:` its place, and any other word itself. No action means the
// children in order.

%start Defs

// The rule for expressions is ambiguous. These lines settle it, the loosest operator first.
%nonassoc "ELSE"
%right "OR"
%right "AND"
%nonassoc "NOT"
%nonassoc "EQ"
%left "PLUS" "MINUS"
%left "TIMES" "DIVIDE"
%nonassoc "UMINUS"

// What syntax errors call the tokens that have many spellings.
%epp ID "a name"
%epp NUM "a number"
%epp FLOAT "a number"

%%

Defs: | Defs Def ;

// A definition stores its value, then prints `name=value`.
Def
    : "ID" "EQ" Exp                  { implicit($1, any) $1 $3 = text($1) print '=' print $1 write }
    | "IF" Exp "THEN" Def "ELSE" Def { $2 @else JF $4 @end Jump @else: $6 @end: }
    | "WHILE" Exp "DO" Defs "END"    { @top: $2 @end JF $4 @top Jump @end: }
    ;

// Even a name that is only read is declared: it is an error only if the run gets there.
Exp
    : "NUM"
    | "FLOAT"
    | "ID"                           { implicit($1, any) $1 }
    | "LPAR" Exp "RPAR"
    | Exp "PLUS" Exp                 { $1 $3 $2 }
    | Exp "MINUS" Exp                { $1 $3 $2 }
    | Exp "TIMES" Exp                { $1 $3 $2 }
    | Exp "DIVIDE" Exp               { $1 $3 $2 }
    | "MINUS" Exp %prec "UMINUS"     { $2 u$1 }
    | Exp "EQ" Exp                   { $1 $3 == }
    | Exp "AND" Exp                  { $1 $3 $2 }
    | Exp "OR" Exp                   { $1 $3 $2 }
    | "NOT" Exp                      { $2 $1 }
    | "IF" Exp "THEN" Exp "ELSE" Exp { $2 @else JF $4 @end Jump @else: $6 @end: }
    ;
