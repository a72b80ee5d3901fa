"""Compares the LALR(1) conflict and state counts of `phasekit grammar` with bison's.

Run `cargo build`, then `python3 tests/oracles/bison [--grammars N] [--seed S]`.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parents[3]
DECLARATIONS = ["%left", "%right", "%nonassoc", "%precedence"]


class Counts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int
    states: int


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--grammars", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--phasekit", type=Path, default=PROJECT / "target/debug/phasekit")
    options = parser.parse_args()

    def compare(seed: int) -> tuple[bool, Counts]:
        text = grammar(random.Random(seed))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "random.y")
            path.write_text(text)
            theirs = by_bison(path)
            ours = by_phasekit(options.phasekit, path)
        if ours != theirs:
            print(f"seed {seed}: ours {ours}, bison's {theirs}\n{text}", flush=True)
        return ours == theirs, theirs

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(compare, range(options.seed, options.seed + options.grammars)))
    agreed = sum(agrees for agrees, _ in results)
    faulty = sum(counts.shift_reduce + counts.reduce_reduce > 0 for _, counts in results)
    print(f"{agreed} of {len(results)} grammars agree with bison; {faulty} have conflicts")
    return int(agreed < len(results))


def grammar(chance: random.Random) -> str:
    """Any rule may be useless or cyclic, but the start is productive, or bison would refuse it."""
    tokens = chance.sample(["A", "B", "C", "'+'", "'*'", "error"], chance.randint(2, 6))
    rules = [f"r{number}" for number in range(chance.randint(1, 6))]
    lines = ["%token A B C"]
    unranked = chance.sample(tokens, chance.randint(0, len(tokens)))
    while unranked:
        size = chance.randint(1, 2)
        lines.append(" ".join([chance.choice(DECLARATIONS), *unranked[:size]]))
        unranked = unranked[size:]

    def production(symbols: list[str]) -> str:
        words = chance.choices(symbols, k=chance.choice([0, 1, 1, 2, 2, 3, 3, 4]))
        if words and chance.random() < 0.05:
            words.insert(chance.randrange(len(words)), "{ }")
        if chance.random() < 0.15:
            words += ["%prec", chance.choice(tokens)]
        return " ".join(words)

    lines.append("%%")
    for rule in rules:
        productions = [production(tokens + rules) for _ in range(chance.randint(1, 4))]
        if rule == rules[0]:
            productions.append(production(tokens))
        lines.append(f"{rule}: {' | '.join(productions)} ;")
    return "\n".join(lines) + "\n"


def by_bison(path: Path) -> Counts:
    command = ["bison", "--report=state", path.name]
    environment = {**os.environ, "LC_ALL": "C"}
    subprocess.run(command, cwd=path.parent, env=environment, capture_output=True, check=True)
    report = path.with_suffix(".output").read_text()
    shift_reduce, reduce_reduce = (
        sum(map(int, re.findall(rf"(\d+) {kind}/reduce", report))) for kind in ["shift", "reduce"]
    )
    # bison has one more state, after the end of the input.
    states = len(re.findall(r"^State \d+$", report, re.MULTILINE)) - 1
    return Counts(shift_reduce, reduce_reduce, states)


def by_phasekit(phasekit: Path, path: Path) -> Counts:
    command = [str(phasekit), "grammar", str(path), "--table", "lalr1", "--format", "json"]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    states = sum(state["reachable"] for state in report["states"])
    return Counts(report["shift_reduce"], report["reduce_reduce"], states)


if __name__ == "__main__":
    sys.exit(main())
