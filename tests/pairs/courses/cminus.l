%{
#include "globals.h"
#include "scan.h"
char tokenString[MAXTOKENLEN+1];
%}
%%
"if"       {return IF;}
"("        {return LPAREN;}
[0-9]+     {return NUM;}
[a-zA-Z]+  {return ID;}
\n         {lineno++;}
[ \t]+     {/* nothing */}
"/*"       { char c, before = 0;
             do { c = input();
                  if (c == EOF || c == 0) return ERROR;
                  if (c == '\n') lineno++;
                  if (before == '*' && c == '/') break;
                  before = c;
             } while (TRUE); }
"//"       { int done = FALSE;
             while (!done) if (input() == '\n') done = TRUE; }
<<EOF>>    {return ENDFILE;}
.          {return ERROR;}
%%
TokenType getToken(void)
{ static int firstTime = TRUE;
  if (firstTime) { firstTime = FALSE; lineno++; yyin = source; yyout = listing; }
  TokenType token = yylex();
  strncpy(tokenString, yytext, MAXTOKENLEN);
  return token;
}
