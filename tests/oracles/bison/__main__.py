"""Runs generated grammars under phasekit and under bison.

The LALR(1) conflict and state counts must agree, and so must the verdict and the lines of the
syntax errors of each sample sentence. No run may be refused. Exits 1 otherwise, and keeps the
files.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from typing import NamedTuple

from grammars import CHARACTERS, Case, generate

HERE = Path(__file__).resolve().parent
TARGET = HERE.parents[2] / "target"
SENTENCES = 8
SECONDS = 60


class Counts(NamedTuple):
    shift_reduce: int
    reduce_reduce: int
    states: int


class Outcome(NamedTuple):
    verdict: str
    error_lines: list[int]


def main() -> int:
    options = parse_arguments()

    def compare(seed: int) -> tuple[bool, list[Outcome]]:
        case = generate(Random(seed), SENTENCES)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "case.y").write_text(case.grammar)
            (folder / "case.l").write_text(case.lexer)
            expected = run_bison(case, folder)
            fault = next(differences(options.binaries.resolve(), folder, case, expected), None)
            if fault:
                kept = shutil.copytree(folder, options.keep / f"bison-{seed}", dirs_exist_ok=True)
                print(f"{kept}: {fault}", flush=True)
        return not fault, expected

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(compare, range(options.seed, options.seed + options.grammars)))
    agreed = sum(agrees for agrees, _ in results)
    verdicts = Counter(outcome.verdict for _, outcomes in results for outcome in outcomes)
    print(f"{agreed} of {options.grammars} grammars agree with bison")
    print("sentences:", ", ".join(f"{count} {it}" for it, count in sorted(verdicts.items())))
    return int(agreed < options.grammars)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/oracles/bison", description=__doc__)
    add = parser.add_argument
    add("--grammars", type=int, default=1000, help="how many to compare (%(default)s)")
    add("--seed", type=int, default=1, help="the first seed (%(default)s)")
    add("--binaries", type=Path, default=TARGET / "debug", help="the folder of those to test")
    add("--keep", type=Path, default=TARGET / "oracle", help="for the cases that differ")
    options = parser.parse_args()
    if options.grammars < 1:
        parser.error("--grammars must be at least 1")
    if not shutil.which("bison") or not shutil.which("gcc"):
        parser.error("this needs bison and gcc")
    if not shutil.which(options.binaries.resolve() / "phasekit"):
        parser.error(f"{options.binaries} has no phasekit; run `cargo build`")
    return options


def run_bison(case: Case, folder: Path) -> list[Outcome]:
    build = ["gcc", "-w", "-O0", "-pipe", "-I.", str(HERE / "driver.c")]
    for command in (["bison", "--report=state", "case.y"], build, ["./a.out", *case.sentences]):
        done = run(command, folder)
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr}\n{case.grammar}")
    rows = map(str.split, done.stdout.splitlines())
    return [Outcome(verdict, sorted(set(map(int, lines)))) for verdict, *lines in rows]


def differences(binaries: Path, folder: Path, case: Case, expected: list[Outcome]) -> Iterator[str]:
    def ours(command: str, text: str = "") -> subprocess.CompletedProcess[str]:
        name, *arguments = command.split()
        return run([str(binaries / name), *arguments, "--format", "json"], folder, text)

    report = ours("phasekit grammar case.y --table lalr1")
    lexed = ours("lex-phase --language case", CHARACTERS)
    if report.returncode != 0 or lexed.returncode != 0:
        yield f"refused: {first_error(report) or first_error(lexed)}"
        return
    counts = our_counts(report.stdout), bison_counts((folder / "case.output").read_text())
    if counts[0] != counts[1] and case.has_textbook_states:
        yield f"ours {counts[0]}, bison's {counts[1]}"

    # One run of the lexer gives the tokens of all the sentences.
    file = json.loads(lexed.stdout)
    by_text = {token["text"]: token for token in file["tokens"]}
    for sentence, theirs in zip(case.sentences, expected):
        tokens = [by_text[it] | {"line": line, "column": 1} for line, it in enumerate(sentence, 1)]
        parsed = ours("parse-phase", json.dumps(file | {"tokens": tokens, "source": None}))
        outcome = our_outcome(parsed)
        # Where precedence has left a state no move, bison blames the token before ours.
        is_dead_end = "expected nothing" in parsed.stdout and outcome.verdict == theirs.verdict
        if not is_dead_end and not agree(outcome, theirs, case):
            yield f"`{sentence}`: ours {outcome}, bison's {theirs} {first_error(parsed)}"


def agree(ours: Outcome, theirs: Outcome, case: Case) -> bool:
    if theirs.verdict == "endless":
        return ours.verdict == "rejected"
    # Our table for IELR has more states than bison's, so a recovery may resume elsewhere.
    if "lr.type ielr" in case.grammar:
        return (ours.verdict, ours.error_lines[:1]) == (theirs.verdict, theirs.error_lines[:1])
    # Without `error` rules bison stops at the first error, and we look for more.
    compared = None if case.names_error else 1
    return theirs == Outcome(ours.verdict, ours.error_lines[:compared])


def our_outcome(parsed: subprocess.CompletedProcess[str]) -> Outcome:
    if parsed.returncode not in (0, 1):
        return Outcome("refused" if parsed.returncode == 2 else "crashed", [])
    # Bison has no message, and so no line, where an action rejects the sentence.
    errors = [error for error in json.loads(parsed.stdout)["errors"] if error["code"] != "rejected"]
    lines = sorted({error.get("line", 1) for error in errors})
    return Outcome("rejected" if parsed.returncode else "accepted", lines)


def our_counts(text: str) -> Counts:
    report = json.loads(text)
    states = sum(state["reachable"] for state in report["states"])
    return Counts(report["shift_reduce"], report["reduce_reduce"], states)


def bison_counts(report: str) -> Counts:
    shift_reduce, reduce_reduce = (
        sum(map(int, re.findall(rf"(\d+) {kind}/reduce", report))) for kind in ["shift", "reduce"]
    )
    # bison has one more state, after the end of the input.
    states = len(re.findall(r"^State \d+$", report, re.MULTILINE)) - 1
    return Counts(shift_reduce, reduce_reduce, states)


def first_error(done: subprocess.CompletedProcess[str]) -> str:
    return next((line for line in done.stderr.splitlines() if line.startswith("error")), "")


def run(command: list[str], folder: Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        input=text,
        capture_output=True,
        encoding="utf-8",
        cwd=folder,
        env={**os.environ, "LC_ALL": "C"},
        timeout=SECONDS,
    )


if __name__ == "__main__":
    sys.exit(main())
