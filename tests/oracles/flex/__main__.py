"""Runs generated flex files over random texts, under lex-phase and under flex.

The kind and the text of every token must agree, and no run may be refused. Exits 1 otherwise, and
keeps the files.
"""

from __future__ import annotations

import argparse
import codecs
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from lexers import PLAIN_TOKENS, generate

HERE = Path(__file__).resolve().parent
TARGET = HERE.parents[2] / "target"
NAMES = (*PLAIN_TOKENS, "ERROR", "IF", "IFF", "FI", "id")
NUMBERS = {"FIXED": 300} | {name: number for number, name in enumerate(NAMES, 301)}
GRAMMAR = f"%token FIXED 300 {' '.join(NAMES)}\n%%\nstart: %empty;\n"
HEADER = f"""enum yytokentype {{ FIXED = 300, {", ".join(NAMES)} }};
union {{ char *id; struct {{ int id; }} node; }} yylval;
"""
TEXTS = ("0.txt", "1.txt")
SECONDS = 60


def main() -> int:
    options = parse_arguments()

    def compare(seed: int) -> tuple[bool, int]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_case(Random(seed), folder)
            expected = run_flex(folder)
            found = (difference(options.lex_phase, folder, *it) for it in zip(TEXTS, expected))
            fault = next(filter(None, found), None)
            if fault:
                kept = shutil.copytree(folder, options.keep / f"flex-{seed}", dirs_exist_ok=True)
                print(f"{kept}/{fault}", flush=True)
        return not fault, sum(map(len, expected))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(compare, range(options.seed, options.seed + options.lexers)))
    agreed = sum(agrees for agrees, _ in results)
    print(f"{agreed} of {options.lexers} lexers agree with flex")
    print(f"tokens compared: {sum(tokens for _, tokens in results)}")
    return int(agreed < options.lexers)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/oracles/flex", description=__doc__)
    add = parser.add_argument
    add("--lexers", type=int, default=500, help="how many to compare (%(default)s)")
    add("--seed", type=int, default=0, help="the first seed (%(default)s)")
    add("--lex-phase", type=Path, default=TARGET / "debug/lex-phase", help="the binary to test")
    add("--keep", type=Path, default=TARGET / "oracle", help="for the cases that differ")
    options = parser.parse_args()
    if options.lexers < 1:
        parser.error("--lexers must be at least 1")
    if not shutil.which("flex") or not shutil.which("gcc"):
        parser.error("this needs flex and gcc")
    if not shutil.which(options.lex_phase.resolve()):
        parser.error(f"{options.lex_phase} is missing; run `cargo build`")
    return options


def write_case(random: Random, folder: Path) -> None:
    lexer, texts = generate(random, len(TEXTS))
    files = {"case.l": lexer, "case.y": GRAMMAR, "case.tab.h": HEADER, **dict(zip(TEXTS, texts))}
    for name, text in files.items():
        (folder / name).write_text(text)


def run_flex(folder: Path) -> list[list[str]]:
    """For each text, its tokens as `NUMBER:HEX`."""
    build = ["gcc", "-w", "-O0", "-pipe", "-I.", str(HERE / "driver.c")]
    for command in (["flex", "case.l"], build, ["./a.out", *TEXTS]):
        done = run(command, folder)
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr}\n{(folder / 'case.l').read_text()}")
    return [line.split() for line in done.stdout.splitlines()]


def difference(lex_phase: Path, folder: Path, text: str, expected: list[str]) -> str | None:
    done = run([str(lex_phase.resolve()), text, "--language", "case", "--format", "json"], folder)
    if done.returncode != 0:
        errors = [line for line in done.stderr.splitlines() if line.startswith("error")]
        return f"{text}: exit code {done.returncode}: {' '.join(errors[:1])}"
    tokens = json.loads(done.stdout)["tokens"]
    for token, theirs in zip(tokens, expected):
        ours = f"{number_of(token['kind'])}:{token['text'].encode().hex()}"
        if ours != theirs:
            return f"{text}:{token['line']}:{token['column']}: ours {ours}, flex's {theirs}"
    if len(tokens) != len(expected):
        return f"{text}: {len(tokens)} tokens, and {len(expected)} under flex"
    return None


def number_of(kind: str) -> int:
    if kind in NUMBERS:
        return NUMBERS[kind]
    character = kind[1:-1]
    return ord(character if len(character) == 1 else codecs.decode(character, "unicode_escape"))


def run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, input="", capture_output=True, text=True, cwd=folder, timeout=SECONDS
    )


if __name__ == "__main__":
    sys.exit(main())
