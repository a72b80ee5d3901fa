%token NUM
%%
sum: sum '+' sum | NUM ;
