#!/usr/bin/env bash
# Holds the expectations of the C fixtures against gcc. `cargo test` holds phasekit to the same.
#
# A program with no `.err` must print its `.out`. One that fails before it runs must be refused by
# gcc, first at the same line. What fails as it runs is undefined in C, so it need only compile.
set -euo pipefail
cd "$(dirname "$0")/../../grammar/examples/fixtures/c"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

agrees() {
    local name=$1 phase=none line input=/dev/null
    if [ -f "$name.err" ]; then read -r phase line <"$name.err"; fi
    if [ -f "$name.in" ]; then input=$name.in; fi
    if ! LC_ALL=C gcc -std=c99 -pedantic-errors "$name.c" -o "$scratch/program" 2>"$scratch/messages"; then
        case $phase in
            none | exec) return 1 ;;
            *) [ "$(grep -m 1 ': error: ' "$scratch/messages" | cut -d : -f 2)" = "$line" ] ;;
        esac
    elif [ "$phase" = none ]; then
        "$scratch/program" <"$input" | diff "$name.out" -
    else
        [ "$phase" = exec ]
    fi
}

programs=(*.c)
different=0
for program in "${programs[@]}"; do
    if ! agrees "${program%.c}"; then
        echo "$program: gcc disagrees"
        cat "$scratch/messages"
        different=$((different + 1))
    fi
done
echo "$((${#programs[@]} - different)) of ${#programs[@]} fixtures agree with gcc"
[ "$different" -eq 0 ]
