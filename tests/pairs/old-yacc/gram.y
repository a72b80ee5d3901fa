%{
int yylex(); int yyerror(char *s) { return 0; }
%}
%name-prefix="yy"
%error-verbose
%token_table
%term ID
%left PLUS
%binary LESS
%start list
%%
e	:	e PLUS e
	|	e LESS e
	|	ID %prec NOTHING
list	:	e '\012'
	|	list e '\n'
%%
int main() { return yyparse(); }
