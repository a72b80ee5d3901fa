/* Parses each argument, in which a character is a token on a line of its own. Prints a line for
   each: the verdict, then the lines of the syntax errors. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

enum { MOST_STEPS = 20000 };
static const char *sentence;
static int line, steps, complaints, errors, error_lines[MOST_STEPS];
static jmp_buf endless;

/* The parser's trace goes here, which is how one that never ends is stopped. */
static int count_step(FILE *stream, const char *format, ...) {
    if (++steps == MOST_STEPS) longjmp(endless, 1);
    return 0;
}

#define YYDEBUG 1
#define YYFPRINTF count_step
#include "case.tab.c"

int yylex(void) {
    if (!sentence[line]) return 0;
    int character = sentence[line++];
    return character == 'a' ? A : character == 'b' ? B : character == 'c' ? C : character;
}

void yyerror(const char *message) {
    complaints++;
    if (strcmp(message, "syntax error") != 0) return;
    /* The end of the input counts as on the last token's line. */
    error_lines[errors++] = line ? line : 1;
}

int main(int count, char **sentences) {
    yydebug = 1;
    for (int index = 1; index < count; index++) {
        sentence = sentences[index];
        line = steps = complaints = errors = 0;
        if (setjmp(endless)) {
            puts("endless");
            continue;
        }
        printf(yyparse() || complaints ? "rejected" : "accepted");
        for (int at = 0; at < errors; at++) printf(" %d", error_lines[at]);
        puts("");
    }
}
