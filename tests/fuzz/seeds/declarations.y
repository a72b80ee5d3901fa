%code requires { struct node; }
%define api.token.prefix {T_}
%union { int number; }
%token <number> NUM 300 "number" END 0
%token PLUS "+"
%type <std::vector<int>> sum
%precedence IF
%precedence ELSE
%left "+" '\x2d'
%nonassoc '<'
%right '\''
%expect 0
%expect-rr 0
%no-default-prec
%destructor { free($$); } <*>
%start all
%%
all: %empty | all line | all error '\n' | all END ;
line[out]: IF sum line %prec IF | IF sum line ELSE line | { enter('}'); } sum ';'
sum: sum[left] "+" sum %prec "+" { $$ = "}"; /* } */ } | sum '<' sum %dprec 1 %merge <f> | "number"
%%

IF NUM PLUS NUM NUM ';' ELSE NUM '<' NUM ';'
