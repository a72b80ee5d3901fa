/* What the peers of lex-phase and parse-phase share: tokens, and the layout of a phase file. */

#include <stdbool.h>
#include <stddef.h>

typedef struct Token {
    const char *kind;
    const char *text; /* Points into the source, so it does not end with a NUL. */
    int length, line, column;
} Token;

/* A token, or with a rule a branch. */
typedef struct Node {
    const char *rule;
    struct Node *next;
    union {
        Token token;
        struct {
            struct Node *first, *last;
        };
    };
} Node;

/* scanner.l */
extern Token token;
void scan_text(const char *text, size_t size);
int scan(void);

/* file.c */
void begin_file(int argc, char **argv);
void open_bracket(const char *bracket);
void close_bracket(const char *bracket);
void start_field(const char *name);
void start_element(int line);
void print_token(const Token *token);
void print_tree(const Node *node);
void finish_file(void);
_Noreturn void fail(const char *message);
