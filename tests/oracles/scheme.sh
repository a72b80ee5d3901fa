#!/usr/bin/env bash
# Holds the expectations of the Scheme fixtures against Guile. `cargo test` holds phasekit to the same.
#
# A program must print its `.out`, and fail if and only if it has a `.err`. Lexical and syntax
# errors are passed over, since Guile has the forms that this Scheme leaves out.
set -euo pipefail
cd "$(dirname "$0")/../../grammar/examples/fixtures/scheme"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
# Guile's stack grows for as long as there is memory, and one fixture recurses without end.
ulimit -v 1000000

agrees() {
    local name=$1 output=/dev/null
    if [ -f "$name.out" ]; then output=$name.out; fi
    if LC_ALL=C.UTF-8 guile --no-auto-compile "$name.scm" >"$scratch/output" 2>"$scratch/messages"; then
        [ ! -f "$name.err" ] && diff "$output" "$scratch/output"
    else
        [ -f "$name.err" ] && diff "$output" "$scratch/output"
    fi
}

tried=0
different=0
for program in *.scm; do
    if grep -sqE '^(lex|parse) ' "${program%.scm}.err"; then continue; fi
    tried=$((tried + 1))
    if ! agrees "${program%.scm}"; then
        echo "$program: Guile disagrees"
        cat "$scratch/messages"
        different=$((different + 1))
    fi
done
echo "$((tried - different)) of $tried fixtures agree with Guile"
[ "$different" -eq 0 ]
