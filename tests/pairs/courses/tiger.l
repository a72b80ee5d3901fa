%{
#include "util.h"
#include "errormsg.h"
int charPos = 1, nesting = 0;
static char *text;
static size_t capacity;
int yywrap(void) { charPos = 1; return 1; }
void adjust(void) { EM_tokPos = charPos; charPos += yyleng; }
static void begin_text(void) { text = checked_malloc(capacity = 4); text[0] = 0; }
static void add(char c) {
    size_t n = strlen(text);
    if (n + 1 >= capacity) {
        char *larger = checked_malloc(capacity *= 2);
        memcpy(larger, text, n);
        free(text);
        text = larger;
    }
    text[n] = c;
    text[n + 1] = 0;
}
%}
%Start CODE
%x COMMENT STR
%%
[ \t]            {adjust(); continue;}
<*>\n            {adjust(); EM_newline(); continue;}
let              {adjust(); return LET;}
":="             {adjust(); return ASSIGN;}
[a-z]+           {adjust(); yylval.sval = String(yytext); return ID;}
[0-9]+           {adjust(); yylval.ival = atoi(yytext); return INT;}
<INITIAL,COMMENT>"/*" {adjust(); nesting++; BEGIN COMMENT;}
<COMMENT>"*/"    {adjust(); if (!--nesting) BEGIN INITIAL;}
<COMMENT>.       {adjust();}
<COMMENT><<EOF>> {EM_error(EM_tokPos, "open comment"); yyterminate();}
\"               {adjust(); begin_text(); BEGIN STR;}
<STR>\"          {adjust(); BEGIN INITIAL; yylval.sval = text[0] ? String(text) : "(null)"; return STRING;}
<STR>\\[0-9]{3}  {adjust(); int code; sscanf(yytext + 1, "%d", &code);
                  if (code > 255) { EM_error(EM_tokPos, "bad escape"); yyterminate(); }
                  add(code);}
<STR>.           {adjust(); add(*yytext);}
.                {adjust(); EM_error(EM_tokPos, "illegal token");}
