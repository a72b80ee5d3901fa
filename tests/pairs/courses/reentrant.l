%option reentrant bison-bridge bison-locations stack noyywrap
%option extra-type="struct state *"
%{
#define YY_USER_ACTION yylloc->first_line = yylineno; yylloc->first_column = yycolumn; yycolumn += yyleng;
static int word(yyscan_t scanner) { return strcmp(yyget_text(scanner), "if") ? NAME : IF; }
%}
%x COMMENT
%%
[a-z]+        { yylval->text = strdup(yytext); return word(yyscanner); }
[0-9]+        { yyextra->numbers++; yylval->number = atoi(yytext); return NUMBER; }
<*>"(*"       yy_push_state(COMMENT, yyscanner);
<COMMENT>"*)" yy_pop_state(yyscanner);
<COMMENT>.    ;
"{"           { yyextra->depth = 1; while (yyextra->depth) { int c = input(yyscanner); if (!c || c == '}') yyextra->depth--; } }
[ \n]         ;
.             return *yytext;
