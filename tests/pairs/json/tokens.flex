%option noyywrap bison-bridge
%top{
#include "grammar.tab.h"
}
%%
\"([^"\\\n]|\\.)*\"     { return STRING; }
-?[0-9]+(\.[0-9]+)?     { return NUMBER; }
true|false|null         { return LITERAL; }
[{}\[\],:]              { return yytext[0]; }
[[:space:]]             { }
