#!/usr/bin/env bash
# Holds the expectations of the ML fixtures against Poly/ML. `cargo test` holds phasekit to the same.
#
# A program must print its `.out`, and fail if and only if it has a `.err`. One that fails before it
# runs must be refused first at the same line. The fixtures `unlike-sml-*` show where the two differ.
set -euo pipefail
cd "$(dirname "$0")/../../grammar/examples/fixtures/ml"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

# `poly --script` would mix the compiler's warnings into the program's output.
cat >"$scratch/driver.sml" <<'SML'
let
  val input = TextIO.openIn (valOf (OS.Process.getEnv "PROGRAM"))
  val line = ref 1
  fun next () = case TextIO.input1 input of SOME #"\n" => (line := !line + 1; SOME #"\n") | other => other
  fun complain text = TextIO.output (TextIO.stdErr, text)
  fun report {hard, location : PolyML.location, message, context = _} =
    if hard then (complain (Int.toString (#startLine location) ^ ": "); PolyML.prettyPrint (complain, 100) message)
    else ()
  open PolyML.Compiler
  val options = [CPLineNo (fn () => !line), CPErrorMessageProc report, CPOutStream ignore]
in
  while not (TextIO.endOfStream input) do PolyML.compiler (next, options) ()
end handle fault => (TextIO.output (TextIO.stdErr, exnMessage fault ^ "\n"); OS.Process.exit OS.Process.failure);
SML

agrees() {
    local name=$1 phase=none line output=/dev/null
    if [ -f "$name.err" ]; then read -r phase line <"$name.err"; fi
    if [ -f "$name.out" ]; then output=$name.out; fi
    if PROGRAM=$name.sml poly --script "$scratch/driver.sml" </dev/null >"$scratch/output" 2>"$scratch/messages"; then
        [ "$phase" = none ] && diff "$output" "$scratch/output"
    else
        case $phase in
            none) return 1 ;;
            exec) diff "$output" "$scratch/output" ;;
            *) [ "$(head -n 1 "$scratch/messages" | cut -d : -f 1)" = "$line" ] ;;
        esac
    fi
}

tried=0
different=0
for program in *.sml; do
    if [[ $program == unlike-sml-* ]]; then continue; fi
    tried=$((tried + 1))
    if ! agrees "${program%.sml}"; then
        echo "$program: Poly/ML disagrees"
        cat "$scratch/messages"
        different=$((different + 1))
    fi
done
echo "$((tried - different)) of $tried fixtures agree with Poly/ML"
[ "$different" -eq 0 ]
