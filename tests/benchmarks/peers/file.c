/* Reads the program, and prints a phase file byte for byte as phasekit does. The output has a
   buffer of its own, since printf would take most of a peer's time. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "z99.h"

enum { DEEPEST_INDENT = 40 };

static bool is_ron, is_first;
static int depth;
static const char *name;
static char *source;
/* The line that RON last quoted in a comment, and its number. */
static const char *quoted;
static int quoted_line;

static char buffer[1 << 16];
static size_t used;

_Noreturn void fail(const char *message) {
    fprintf(stderr, "line %d: %s\n", token.line, message);
    exit(1);
}

static void flush(void) {
    if (fwrite(buffer, 1, used, stdout) != used) fail("cannot write");
    used = 0;
}

static inline char *reserve(size_t size) {
    if (size > sizeof buffer) fail("a line is too long");
    if (used + size > sizeof buffer) flush();
    used += size;
    return buffer + used - size;
}

static inline void put_bytes(const char *text, size_t size) { memcpy(reserve(size), text, size); }

static inline void put(const char *text) { put_bytes(text, strlen(text)); }

static inline void put_either(const char *ron, const char *json) {
    if (is_ron) put(ron);
    else put(json);
}

static void put_number(int number) {
    char digits[10], *end = digits + sizeof digits, *start = end;
    do *--start = (char)('0' + number % 10);
    while (number /= 10);
    put_bytes(start, (size_t)(end - start));
}

static void new_line(void) {
    size_t indent = 2 * (size_t)(depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT);
    char *line = reserve(1 + indent);
    *line = '\n';
    memset(line + 1, ' ', indent);
}

void open_bracket(const char *bracket) {
    put(bracket);
    depth++;
    is_first = true;
}

void close_bracket(const char *bracket) {
    depth--;
    if (!is_first) {
        if (is_ron) put(",");
        new_line();
    }
    is_first = false;
    put(bracket);
}

void start_element(int line) {
    if (!is_first) put(",");
    is_first = false;
    if (is_ron && line > quoted_line) {
        while (quoted_line < line) quoted = quoted_line++ ? strchr(quoted, '\n') + 1 : source;
        const char *text = quoted + strspn(quoted, " ");
        new_line();
        put("// ");
        put_number(line);
        put(": ");
        put_bytes(text, strcspn(text, "\n"));
    }
    new_line();
}

void start_field(const char *field) {
    start_element(0);
    put_either("", "\"");
    put(field);
    put_either(": ", "\": ");
}

/* No token of Z99 holds a character that needs an escape. */
void print_token(const Token *leaf) {
    put_either("(kind: \"", "{\"kind\": \"");
    put(leaf->kind);
    put_either("\", text: \"", "\", \"text\": \"");
    put_bytes(leaf->text, (size_t)leaf->length);
    put_either("\", line: ", "\", \"line\": ");
    put_number(leaf->line);
    put_either(", column: ", ", \"column\": ");
    put_number(leaf->column);
    put_either(")", "}");
}

static int first_line(const Node *node) {
    while (node->rule) node = node->first;
    return node->token.line;
}

void print_tree(const Node *node) {
    if (!node->rule) {
        print_token(&node->token);
        return;
    }
    put_either("(rule: \"", "{\"rule\": \"");
    put(node->rule);
    put_either("\", children: ", "\", \"children\": ");
    open_bracket("[");
    for (const Node *child = node->first; child; child = child->next) {
        start_element(is_ron ? first_line(child) : 0);
        print_tree(child);
    }
    close_bracket(is_ron ? "])" : "]}");
}

static size_t read_source(void) {
    FILE *file = fopen(name, "rb");
    if (!file || fseek(file, 0, SEEK_END)) fail("cannot open the program");
    size_t size = (size_t)ftell(file);
    rewind(file);
    source = calloc(size + 1, 1);
    if (!source || fread(source, 1, size, file) != size) fail("cannot read the program");
    fclose(file);
    return size;
}

void begin_file(int argc, char **argv) {
    if (argc != 3) fail("expected a program, then `ron` or `json`");
    name = argv[1];
    is_ron = strcmp(argv[2], "ron") == 0;
    size_t size = read_source();
    scan_text(source, size);
    open_bracket(is_ron ? "#![enable(implicit_some)]\n(" : "{");
    start_field("format");
    put("1");
    start_field("language");
    put("\"z99\"");
    start_field("errors");
    put("[]");
}

void finish_file(void) {
    start_field("source");
    put_either("(name: \"", "{\"name\": \"");
    put(name);
    put_either("\", encoding: \"utf-8\", text: \"", "\", \"encoding\": \"utf-8\", \"text\": \"");
    for (const char *rest = source; *rest;) {
        size_t plain = strcspn(rest, "\n\t");
        put_bytes(rest, plain);
        rest += plain;
        if (*rest) put(*rest++ == '\n' ? "\\n" : "\\t");
    }
    put_either("\")", "\"}");
    close_bracket(is_ron ? ")\n" : "}\n");
    flush();
}
