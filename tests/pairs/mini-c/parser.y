%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *s) { printf("%s %%}\n", s); }
int depth; /* how many { are open */
%}
%define parse.error verbose
%locations
%expect 1
%union value { int number; char *name; }
%token <number> NUMBER 300 "number"
%token <name> ID "identifier"
%token IF "if" ELSE "else" WHILE "while"
       INT RETURN
       FLOAT /* not yet */
%token EQ "==" LE "<=" AND "&&"
%type <number> expr
      args
%destructor { printf("}"); } <name>
%right '='
%left "&&"
%nonassoc EQ "<=" '<'
%left '+' '-'
      MINUS_MINUS
%left '*'
%precedence UMINUS
%%
program: %empty | program function
function: INT ID '(' ')' block
block: '{' { depth++; } statements '\x7d' { depth--; if (depth < 0) putchar('}'); }
statements: | statements statement
statement
    : expr ';'
    | INT ID[name] { printf("%p", $name); } ';'
    | "if" '(' expr ')' statement
    | "if" '(' expr ')' statement ELSE statement // it's the usual conflict
    | WHILE '(' expr ')' statement
    | RETURN expr ';'
    | block
    | error ';' { yyerrok; }
    ;
expr[result]
    : expr[left] '+' expr[right] { $result = $left + $right; }
    | expr '-' expr | expr '*' expr | expr '<' expr
    | expr "==" expr | expr LE expr | expr AND expr
    | ID '=' expr { $$ = $3; }
    | '-' expr { $$ = -$2; } %prec UMINUS
    | ID '(' args ')' { $$ = 0; /* } */ }
    | "identifier" { $$ = 0; }
    | NUMBER
    ;
args: expr | args ',' expr;
%%
int main(void) { return yyparse() || yynerrs; }
