%code top { #include <stdio.h>
}
%code provides { int yylex(YYSTYPE *); void yyerror(int *, const char *); }
%define api.pure full
%parse-param {int *count}
%initial-action { *count = 0; }
%token STRING _("string") NUMBER LITERAL
%%
value: STRING | NUMBER | LITERAL { ++*count; };
     | '{' members '}' | '[' values ']' ;;
%token COLON 58;
members: %empty | pairs
pairs: pair | pairs ',' pair
pair: STRING {} {} COLON value
values: %empty | list
list: value | list ',' value
%%
void yyerror(int *count, const char *s) {}
int main(void) { int count; return yyparse(&count); }
