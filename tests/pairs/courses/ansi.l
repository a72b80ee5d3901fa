%e 1019
L [a-zA-Z_]
%{
#include <stdio.h>
void count(void);
static int check_type(void);
%}
%%
"/*"              { comment(); }
"int"             { count(); return(INT); }
{L}({L}|[0-9])*   { count(); return(check_type()); }
L?\"(\\.|[^\\"])*\" { count(); return(STRING_LITERAL); }
("{"|"<%")        { count(); return('{'); }
";"               { count(); return(';'); }
[ \t\v\n\f]       { count(); }
.                 { /* passed over */ }
%%
yywrap() { return(1); }
comment()
{
    char c, next;
again:
    while ((c = input()) != '*' && c != 0) putchar(c);
    if ((next = input()) != '/' && c != 0) { unput(next); goto again; }
    if (c != 0) putchar(next);
}
int column = 0;
void count()
{
    int i;
    for (i = 0; yytext[i] != '\0'; i++)
        if (yytext[i] == '\n') column = 0;
        else if (yytext[i] == '\t') column += 8 - (column % 8);
        else column++;
    ECHO;
}
int check_type() { return(IDENTIFIER); }
