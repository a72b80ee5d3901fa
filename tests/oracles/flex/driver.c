/* Prints a line of tokens, each as NUMBER:HEX, for each file that is named. */
#include "lex.yy.c"
#include <sys/wait.h>

int main(int count, char **paths) {
    for (int index = 1; index < count; index++) {
        /* A process for each file, so that the lexer's variables start afresh. */
        if (fork() == 0) {
            yyin = fopen(paths[index], "r");
            yyout = fopen("/dev/null", "w");
            for (int kind; (kind = yylex());) {
                printf("%d:", kind);
                /* At the end of the file, flex counts the buffer's closing zero as text. */
                for (int at = 0; at < yyleng && yytext[at]; at++) printf("%02x", yytext[at]);
                printf(" ");
            }
            printf("\n");
            return 0;
        }
        int status;
        wait(&status);
        if (status != 0) return 1;
    }
}
