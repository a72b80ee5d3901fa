%top{
#include <stdio.h>
}
%{
#define TOKEN(kind) do { count(); return kind; } while (0)
static int keep(int kind) { yylval.text = strdup(yytext); return kind; }
%}
%option stack
%x NOTE TEXT
%s AFTER
%%
"/*" { yy_push_state(NOTE); }
<NOTE>{
"*/" yy_pop_state();
<<EOF>> { yyerror("open comment"); yyterminate(); }
.|\n ;
}
\" { BEGIN(TEXT); yymore(); }
<TEXT>[^"]* yymore();
<TEXT>\" { BEGIN INITIAL; TOKEN(STRING); }
[a-z]+"(" { yyless(yyleng - 1); BEGIN(AFTER); return keep(CALL); }
<AFTER,INITIAL>[0-9]+ { if (yyleng > 9) return BIG; else return yy::parser::make_NUMBER(1); }
"=-" { yyless(1); unput('-'); return '='; }
"!" { yyless(0); BEGIN(NOTE); }
[ \n] { ECHO; }
<*>. { fprintf(stderr, "stray %s\n", yytext); exit(1); }
%%
int yywrap(void) { return 1; }

f(12 "a b" =- /* c */ ? !
