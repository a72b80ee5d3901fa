%option noyywrap case-insensitive
%{
/* Лексер робота. */
#include "robot.tab.h"
int words;
%}
%%
go        { words++; return GO; }
done      { words++; return DONE; }
repeat    |
again     { words++; return REPEAT; }
ahead     return A;
@         return 'A';
[0-9]+    return COUNT;
[][\\'"]  return yytext[0];
[ \r\n]   ;
