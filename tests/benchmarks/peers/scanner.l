/* The tokens of grammar/z99.l. */

%option noyywrap noinput nounput never-interactive nodefault

%{
#include "z99.h"
#include "parser.tab.h"

#define YY_DECL int scan(void)
#define YY_USER_ACTION offset += (size_t)yyleng;
#define TOKEN(kind) return found(#kind), kind

Token token;
static const char *source;
static size_t offset, line_start;
static int line = 1;

static void found(const char *kind) {
    size_t start = offset - (size_t)yyleng;
    token = (Token){kind, source + start, yyleng, line, (int)(start - line_start) + 1};
}
%}

%%

program                     TOKEN(Program);
var                         TOKEN(Var);
begin                       TOKEN(Begin);
end\.                       TOKEN(End);
read                        TOKEN(Read);
write                       TOKEN(Write);
repeat                      TOKEN(Repeat);
until                       TOKEN(Until);
if                          TOKEN(If);
then                        TOKEN(Then);
fi                          TOKEN(Fi);
int|real|bool               TOKEN(Type);
true|false                  TOKEN(BoolConst);
[A-Za-z][A-Za-z0-9]*        TOKEN(Ident);
[0-9]+\.[0-9]*|\.[0-9]+     TOKEN(RealNum);
[0-9]+                      TOKEN(IntNum);
"=="|"!="|"<="|">="|"<>"|[<>] TOKEN(RelOp);
=                           TOKEN(AssignOp);
\+                          TOKEN(Plus);
-                           TOKEN(Minus);
\*                          TOKEN(Star);
\/                          TOKEN(Slash);
\^                          TOKEN(Caret);
\(                          TOKEN(LBracket);
\)                          TOKEN(RBracket);
,                           TOKEN(Comma);
:                           TOKEN(Colon);
;                           TOKEN(Semi);
\.                          TOKEN(Dot);
[ \t]+                      ;
\n                          line++, line_start = offset;
.                           fail("no token starts with this character");

%%

void scan_text(const char *text, size_t size) {
    source = text;
    yy_scan_bytes(text, (int)size);
}
