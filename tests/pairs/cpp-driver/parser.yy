%skeleton "lalr1.cc"
%require "3.2"
%defines
%define api.token.constructor
%define api.value.type variant
%define api.token.prefix {TOK_}
%code requires {
  #include <string>
  #include <vector>
}
%code { yy::parser::symbol_type yylex(); }
%token
  END 0 "end of file"
  ASSIGN ":="
  COMMA ","
;
%token <std::string> NAME "name"
%token <int> NUMBER
%nterm <std::vector<std::pair<int, int>>> value-list
%printer { yyo << $$.size(); } <std::vector<std::pair<int, int>>>;
%start unit;
%%
unit: assignments END;
assignments: %empty {} | assignments "name" ":=" value-list { auto f = [&]() { return 1'0'0; }; f(); };
value-list: NUMBER { $$ = {{$1, 0}}; } | value-list "," NUMBER { $$ = $1; };
%%
void yy::parser::error(const std::string &) {}
int main() { return yy::parser()(); }
