%{
#include <string>
#include "driver.hh"
static std::string text;
#define SAVE yylval->build<std::string>(std::string(yytext, yyleng))
#define YY_USER_ACTION loc.columns(yyleng);
%}
%option noyywrap nounput batch
%x STR
%%
%{
  yy::location &loc = driver.location;
  loc.step();
%}
[ \t]+     loc.step();
\n+        { loc.lines(yyleng); loc.step(); }
[a-z]+     return yy::parser::make_NAME(yytext, loc);
[A-Z]+     { SAVE; return yy::parser::token::TYPE; }
[0-9]+     { errno = 0; long n = strtol(yytext, NULL, 10);
             if (!(INT_MIN <= n && n <= INT_MAX && errno != ERANGE))
               throw yy::parser::syntax_error(loc, "too large: " + std::string(yytext));
             return yy::parser::make_NUMBER((int) n, loc); }
[0-9]+\.[0-9]+ return yy::parser::make_REAL(std::stod(yytext), loc);
\"         { text.clear(); BEGIN(STR); }
<STR>[^"]+ text.append(yytext, yyleng);
<STR>\"    { BEGIN(INITIAL); if (text.empty()) return yy::parser::make_EMPTY(loc);
             return yy::parser::make_TEXT(std::move(text), loc); }
.          { std::cerr << "unknown " << yytext << std::endl; exit(1); }
