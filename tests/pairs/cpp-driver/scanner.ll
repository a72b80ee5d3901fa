%{
#include "parser.tab.hh"
#define YY_DECL yy::parser::symbol_type yylex()
%}
%option noyywrap nounput batch
%%
[ \t\r\n]+  ;
":="        return yy::parser::make_ASSIGN();
","         return yy::parser::symbol_type(yy::parser::token::TOK_COMMA);
[0-9]+      return yy::parser::make_NUMBER(std::stoi(yytext));
[a-z]+      return yy::parser::make_NAME(yytext);
<<EOF>>     return yy::parser::make_END();
%%
