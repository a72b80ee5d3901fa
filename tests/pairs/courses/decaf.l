%{
#include "scanner.h"
#include "errors.h"
#define TAB_SIZE 8
static int curLineNum, curColNum;
List<const char*> savedLines;
static void DoBeforeEachAction();
#define YY_USER_ACTION DoBeforeEachAction();
%}
%s N
%x COPY COMM
%option stack
%%
<COPY>.*        { savedLines.Append(strdup(yytext)); curColNum = 1; yy_pop_state(); yyless(0); }
<COPY><<EOF>>   { yy_pop_state(); }
<*>\n           { curLineNum++; curColNum = 1;
                  if (YYSTATE == COPY) savedLines.Append(""); else yy_push_state(COPY); }
[ ]+            { }
<*>\t           { curColNum += TAB_SIZE - curColNum % TAB_SIZE + 1; }
"/*"            { BEGIN(COMM); }
<COMM>"*/"      { BEGIN(N); }
<COMM><<EOF>>   { ReportError::UntermComment(); return 0; }
<COMM>.         { }
"void"          { return T_Void; }
[-+;()]         { return yytext[0]; }
"true"|"false"  { yylval.boolConstant = (yytext[0] == 't'); return T_BoolConstant; }
0[xX][0-9a-f]+  { yylval.integerConstant = strtol(yytext, NULL, 16); return T_IntConstant; }
[a-z]+          { if (strlen(yytext) > MaxIdentLen) ReportError::LongIdentifier(&yylloc, yytext);
                  strncpy(yylval.identifier, yytext, MaxIdentLen);
                  yylval.identifier[MaxIdentLen] = '\0';
                  return T_Identifier; }
.               { ReportError::UnrecogChar(&yylloc, yytext[0]); }
%%
void InitScanner() { yy_flex_debug = false; BEGIN(N); yy_push_state(COPY); curLineNum = curColNum = 1; }
static void DoBeforeEachAction()
{
    yylloc.first_line = curLineNum;
    yylloc.first_column = curColNum;
    curColNum += yyleng;
}
