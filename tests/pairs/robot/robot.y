/* Команди робота. */
%{
int yylex(void);
int yyerror(char *s) { return 0; }
%}
%token A GO REPEAT COUNT DONE UNUSED
%%
program : GO commands DONE ;
commands : commands command | ;
command : A | 'A' | REPEAT COUNT '[' commands ']' | '\'' | '"' | '\\'
        | /* порожня команда */
        ;
spare : spare GO ;
%%
int main(void) { return yyparse(); }
