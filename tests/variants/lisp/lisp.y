// After Scheme: prefix operators with any number of operands, and types known only in the run.
%%
forms: | forms form ;
form
    : "(" "define" "(" "name" names ")" expr ")" { function($4, any)[ parameter($5, any) return($7) ] }
    | "(" "display" expr ")"                     { $3 write }
    ;
names: | names "name" ;
exprs: | exprs expr ;
expr
    : "(" "fold" expr exprs ")"    { $3 $4[ $ $2 ] }
    | "(" "relation" expr expr ")" { $3 $4 $2 }
    | "(" "name" exprs ")"         { call($2, $3) }
    | "(" "let" "(" "name" expr ")" expr ")"     { #value $5 = scope[ declare($4, any) $4 #value = $7 ] }
    | "(" "cond" clauses "(" "else" expr ")" ")" { $3 $6 @done: }
    | "name" | "int" | "string"
    ;
clauses: | clauses clause ;
clause: "(" expr expr ")" { $2 @next JF $3 @^done Jump @next: } ;
