%{
#include <string.h>
#include "parser.tab.h"
void yyerror(const char *);
%}
%option noyywrap yylineno
%x COMMENT
%%
"/*"            BEGIN(COMMENT);
<COMMENT>{
"*/"            BEGIN(INITIAL);
.|\n            ;
}
"//".*
if              return IF;
else            return ELSE;
while           return WHILE;
int             return INT;
return          return RETURN;
"=="            return EQ;
"<="            return LE;
"&&"            return AND;
[[:digit:]]+    { yylval.number = atoi(yytext); return 300; }
[[:alpha:]_][[:alnum:]_]* { yylval.name = strdup(yytext); return(ID); }
[ \t\r\n]+      {}
.               return *yytext;
