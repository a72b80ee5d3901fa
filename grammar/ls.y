// The grammar of LS, with its translation to RPN. The language is that of the repository
// ProtsenkoVS/lngState.
//
// A production's action is a template: `$n` is the code of child n, `@name` a label that is
// fresh for this node, `@name:` its place, and any other word itself. No action means the
// children in order.

%start program

// What syntax errors call the tokens that have many spellings.
%epp IDENT "a name"
%epp DECIMAL "a number"

%%

// A bare expression prints its value.
program
    : stmt
    | expr { $1 write }
    ;

stmt
    : "IDENT" "ASSIGN" expr               { $1 $3 = }
    | "READ" "IDENT"                      { $2 read }
    | "WRITE" expr                        { $2 write }
    | "IF" "LPAREN" expr "RPAREN" stmt    { $3 @end JF $5 @end: }
    | "WHILE" "LPAREN" expr "RPAREN" stmt { @top: $3 @end JF $5 @top Jump @end: }
    | "LBRACE" stmtList "RBRACE"
    | "LBRACE" defin stmtList "RBRACE"    { scope[ $2 $3 ] }
    ;
stmtList: stmt | stmtList "SEMI" stmt ;

// A block sets its variables to zero each time that it is entered.
defin: "INT" identList "SEMI" { declare($2, bigint) $2[ $ 0 = ] } ;
identList: "IDENT" | identList "COMMA" "IDENT" ;

expr
    : term
    | expr addOp term { $1 $3 $2 }
    ;
term
    : factor
    | term mulOp factor { $1 $3 $2 }
    ;
factor: "DECIMAL" | "IDENT" | "LPAREN" expr "RPAREN" ;

addOp: "PLUS" | "MINUS" ;
mulOp: "TIMES" | "DIV" | "MOD" ;
