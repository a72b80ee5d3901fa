// Desk with other tokens, rules and code than the reference's: only the runs are marked.
%left "AND"
%left "ADD"
%left "MUL"
%right "POW"
%%
block: | block statement ;

statement
    : "PRINT" expr                           { $2 write }
    | "ID" "IS" expr                         { implicit($1, int) $1 $3 = }
    | "IF" test "THEN" block otherwise "END" { $2 @else JF $4 @end Jump @else: $5 @end: }
    | "WHILE" test "DO" block "END"          { @test Jump @body: $4 @test: $2 not @body JF }
    | "REPEAT" block "UNTIL" test            { @top: $2 $4 @top JF }
    | "FOR" "ID" "IS" expr "TO" expr "DO" block "END"
      { implicit($2, int) $2 $4 = #last $6 = @top: $2 #last <= @end JF
        $8 $2 $2 1 + = @top Jump @end: }
    ;
otherwise: | "ELSE" block ;

test
    : expr "LESS" expr { $1 $3 < }
    | test "AND" test  { $1 @no JF $3 @end Jump @no: false @end: }
    ;

expr
    : "NUM"
    | "ID"
    | "OPEN" expr "CLOSE"
    | expr "ADD" expr { $1 $3 $2 }
    | expr "MUL" expr { $1 $3 $2 }
    | expr "POW" expr { $1 $3 $2 }
    ;
