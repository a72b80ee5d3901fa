#!/usr/bin/env bash
# Builds `lexer` and `parser` in the folder $1. A warning from any tool is an error.
set -euo pipefail
peers=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"

bison -Wall -Werror -d -o parser.tab.c "$peers/parser.y"
flex -o scanner.c "$peers/scanner.l"
compile() { gcc -O2 -Wall -Wextra -Werror -I "$peers" scanner.c "$peers/file.c" "$@"; }
compile "$peers/lexer.c" -o lexer
compile parser.tab.c -o parser
