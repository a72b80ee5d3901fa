%{
#include <cool-parse.h>
#include <stringtab.h>
#define yylval cool_yylval
#define yylex  cool_yylex
#define MAX_STR_CONST 1025
#define YY_NO_UNPUT
extern FILE *fin;
#undef YY_INPUT
#define YY_INPUT(buf,result,max_size) \
    if ((result = fread((char*)buf, sizeof(char), max_size, fin)) < 0) \
        YY_FATAL_ERROR("cannot read");
char string_buf[MAX_STR_CONST];
char *string_buf_ptr;
extern int curr_lineno;
extern YYSTYPE cool_yylval;
static int depth;
bool is_full() { return string_buf_ptr - string_buf >= MAX_STR_CONST; }
int fail(char *why) { cool_yylval.error_msg = why; return ERROR; }
#define ADD(c) if (is_full()) { BEGIN(BROKEN); return fail("too long"); } *string_buf_ptr++ = (c)
%}
%x COMMENT STRING BROKEN
%%
"--".*             ;
<INITIAL,COMMENT>"(*" { depth++; BEGIN(COMMENT); }
<COMMENT>"*)"      { if (--depth == 0) BEGIN(INITIAL); }
<COMMENT>.         ;
<INITIAL,COMMENT>\n curr_lineno++;
<COMMENT,STRING><<EOF>> { BEGIN(INITIAL); return fail("open at the end"); }
(?i:class)         { return (CLASS); }
t(?i:rue)          { cool_yylval.boolean = true; return BOOL_CONST; }
[0-9]+             { cool_yylval.symbol = inttable.add_string(yytext); return INT_CONST; }
[A-Z][a-zA-Z_]*    { yylval.symbol = idtable.add_string(yytext, yyleng); return TYPEID; }
[{};]              { return int(yytext[0]); }
\"                 { string_buf_ptr = string_buf; BEGIN(STRING); }
<STRING>\"         { BEGIN(INITIAL);
                     if (string_buf_ptr - string_buf >= MAX_STR_CONST) return fail("too long");
                     *string_buf_ptr = '\0';
                     cool_yylval.symbol = stringtable.add_string(string_buf);
                     return STR_CONST; }
<STRING>\\(.|\n)   { switch (yytext[1]) {
                       case 'n': ADD('\n'); break;
                       case '\n': curr_lineno++;
                       default: ADD(yytext[1]); } }
<STRING>\n         { curr_lineno++; BEGIN(INITIAL); return fail("not closed"); }
<STRING>[^\\\n"]+  { for (char *p = yytext; *p; p++) { ADD(*p); } }
<BROKEN>[^"\n]*["\n] BEGIN(INITIAL);
[ \t]+             ;
.                  { cool_yylval.error_msg = strdup(yytext); return ERROR; }
