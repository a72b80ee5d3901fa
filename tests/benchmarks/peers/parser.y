/* The peer of parse-phase: `parser PROGRAM ron|json` prints the tree of grammar/z99.y. It scans
   the program itself, which is less work than reading a token file. */

%code {
#include <stdlib.h>

#include "z99.h"

#define BRANCH(rule, ...) branch(rule, (Node *[]){__VA_ARGS__, NULL})

static Node *root;

/* The tree lives until the end, so its nodes are taken from large blocks. */
static Node *new_node(void) {
    enum { BLOCK = 1 << 14 };
    static Node *next, *end;
    if (next == end) {
        if (!(next = malloc(BLOCK * sizeof *next))) fail("out of memory");
        end = next + BLOCK;
    }
    return next++;
}

static Node *append(Node *list, Node *child) {
    list->last = list->last->next = child;
    return list;
}

static Node *branch(const char *rule, Node **children) {
    Node *node = new_node();
    *node = (Node){.rule = rule, .first = *children, .last = *children};
    while (*++children) append(node, *children);
    return node;
}

static int yylex(void) {
    int kind = scan();
    yylval = new_node();
    *yylval = (Node){.token = token};
    return kind;
}

static void yyerror(const char *message) { fail(message); }
}

%define api.value.type {struct Node *}

%token Program Var Begin End Read Write Repeat Until If Then Fi Type BoolConst Ident RealNum IntNum
%token RelOp AssignOp Plus Minus Star Slash Caret LBracket RBracket Comma Colon Semi Dot

%%

program
    : Program Ident Var declareList Semi Begin statementList Semi End
        { root = $$ = BRANCH("program", $1, $2, $3, $4, $5, $6, $7, $8, $9); }
    ;
declareList
    : declaration                  { $$ = BRANCH("declareList", $1); }
    | declareList Semi declaration { $$ = append(append($1, $2), $3); }
    ;
declaration
    : identList Colon Type { $$ = BRANCH("declaration", $1, $2, $3); }
    ;
identList
    : Ident                 { $$ = BRANCH("identList", $1); }
    | identList Comma Ident { $$ = append(append($1, $2), $3); }
    ;
statementList
    : statement                    { $$ = BRANCH("statementList", $1); }
    | statementList Semi statement { $$ = append(append($1, $2), $3); }
    ;
statement
    : assign          { $$ = BRANCH("statement", $1); }
    | input           { $$ = BRANCH("statement", $1); }
    | output          { $$ = BRANCH("statement", $1); }
    | branchStatement { $$ = BRANCH("statement", $1); }
    | repeatStatement { $$ = BRANCH("statement", $1); }
    ;
assign
    : Ident AssignOp expression { $$ = BRANCH("assign", $1, $2, $3); }
    ;
input
    : Read LBracket identList RBracket { $$ = BRANCH("input", $1, $2, $3, $4); }
    ;
output
    : Write LBracket identList RBracket { $$ = BRANCH("output", $1, $2, $3, $4); }
    ;
branchStatement
    : If expression Then statementList Semi Fi
        { $$ = BRANCH("branchStatement", $1, $2, $3, $4, $5, $6); }
    ;
repeatStatement
    : Repeat statementList Semi Until boolExpr
        { $$ = BRANCH("repeatStatement", $1, $2, $3, $4, $5); }
    ;
expression
    : boolExpr         { $$ = BRANCH("expression", $1); }
    | arithmExpression { $$ = BRANCH("expression", $1); }
    ;
boolExpr
    : arithmExpression RelOp arithmExpression { $$ = BRANCH("boolExpr", $1, $2, $3); }
    ;
arithmExpression
    : term                        { $$ = BRANCH("arithmExpression", $1); }
    | arithmExpression addOp term { $$ = BRANCH("arithmExpression", $1, $2, $3); }
    ;
term
    : signedFactor             { $$ = BRANCH("term", $1); }
    | power                    { $$ = BRANCH("term", $1); }
    | term multOp signedFactor { $$ = BRANCH("term", $1, $2, $3); }
    | term multOp power        { $$ = BRANCH("term", $1, $2, $3); }
    ;
power
    : signedFactor Caret signedFactor { $$ = BRANCH("power", $1, $2, $3); }
    | signedFactor Caret power        { $$ = BRANCH("power", $1, $2, $3); }
    ;
signedFactor
    : factor       { $$ = BRANCH("signedFactor", $1); }
    | addOp factor { $$ = BRANCH("signedFactor", $1, $2); }
    ;
factor
    : Ident                              { $$ = BRANCH("factor", $1); }
    | constant                           { $$ = BRANCH("factor", $1); }
    | LBracket arithmExpression RBracket { $$ = BRANCH("factor", $1, $2, $3); }
    ;
addOp
    : Plus  { $$ = BRANCH("addOp", $1); }
    | Minus { $$ = BRANCH("addOp", $1); }
    ;
multOp
    : Star  { $$ = BRANCH("multOp", $1); }
    | Slash { $$ = BRANCH("multOp", $1); }
    ;
constant
    : IntNum    { $$ = BRANCH("constant", $1); }
    | RealNum   { $$ = BRANCH("constant", $1); }
    | BoolConst { $$ = BRANCH("constant", $1); }
    ;

%%

int main(int argc, char **argv) {
    begin_file(argc, argv);
    yyparse();
    start_field("tree");
    print_tree(root);
    finish_file();
    return 0;
}
