/* The peer of lex-phase: `lexer PROGRAM ron|json` prints each token as it is scanned. */

#include "z99.h"

int main(int argc, char **argv) {
    begin_file(argc, argv);
    start_field("tokens");
    open_bracket("[");
    while (scan()) {
        start_element(token.line);
        print_token(&token);
    }
    close_bracket("]");
    finish_file();
    return 0;
}
