// The grammar of Z99, with its translation to RPN.
//
// A production's action is a template: `$n` is the code of child n, `@name` a label that is
// fresh for this node, `@name:` its place, and any other word itself. No action means the
// children in order.

%start program
%token Dot
%expect-unused "Dot"

// What syntax errors call the tokens that have many spellings.
%epp Ident "a name"
%epp IntNum "a number"
%epp RealNum "a number"
%epp RelOp "a comparison"

%%

program: "Program" "Ident" "Var" declareList "Semi" "Begin" statementList "Semi" "End" { $4 $7 } ;

declareList: declaration | declareList "Semi" declaration ;
declaration: identList "Colon" "Type" { declare($1, $3) } ;
identList: "Ident" | identList "Comma" "Ident" ;

statementList: statement | statementList "Semi" statement ;
statement: assign | input | output | branchStatement | repeatStatement ;

assign:          "Ident" "AssignOp" expression                    { $1 $3 = } ;
input:           "Read" "LBracket" identList "RBracket"           { $3[ $ read ] } ;
output:          "Write" "LBracket" identList "RBracket"          { $3[ $ write ] } ;
branchStatement: "If" expression "Then" statementList "Semi" "Fi" { $2 @end JF $4 @end: } ;
repeatStatement: "Repeat" statementList "Semi" "Until" boolExpr   { @top: $2 $5 @end JF @top Jump @end: } ;

expression: boolExpr | arithmExpression ;
boolExpr: arithmExpression "RelOp" arithmExpression { $1 $3 $2 } ;

arithmExpression
    : term
    | arithmExpression addOp term { $1 $3 $2 }
    ;
term
    : signedFactor
    | power
    | term multOp signedFactor { $1 $3 $2 }
    | term multOp power        { $1 $3 $2 }
    ;
power
    : signedFactor "Caret" signedFactor { $1 $3 $2 }
    | signedFactor "Caret" power        { $1 $3 $2 }
    ;
signedFactor
    : factor
    | addOp factor { $2 u$1 }
    ;
factor: "Ident" | constant | "LBracket" arithmExpression "RBracket" ;

addOp: "Plus" | "Minus" ;
multOp: "Star" | "Slash" ;
constant: "IntNum" | "RealNum" | "BoolConst" ;
