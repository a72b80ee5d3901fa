"""Runs generated flex files over random texts, under lex-phase and under flex.

The kind and the text of every token must agree. Exits 1 if they differ, and keeps the files.
"""

from __future__ import annotations

import argparse
import codecs
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from lexers import ALPHABET, TOKENS, generate

TARGET = Path(__file__).resolve().parents[3] / "target"
GRAMMAR = f"%token {' '.join(TOKENS)}\n%%\nstart: %empty;\n"
TEXTS = ("0.txt", "1.txt")
TEXT_LENGTH = 600
SECONDS = 60


def main() -> int:
    options = parse_arguments()
    different = tokens = 0
    for seed in range(options.seed, options.seed + options.lexers):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_case(Random(seed), folder)
            expected = run_flex(folder)
            tokens += sum(map(len, expected))
            if expected != [run_ours(options.lex_phase, text, folder) for text in TEXTS]:
                different += 1
                kept = shutil.copytree(folder, options.keep / f"flex-{seed}", dirs_exist_ok=True)
                print(f"{kept}: the tokens differ", flush=True)
    print(f"{options.lexers - different} of {options.lexers} lexers agree with flex")
    print(f"tokens compared: {tokens}")
    return 1 if different else 0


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
    (folder / "case.l").write_text(generate(random))
    (folder / "case.y").write_text(GRAMMAR)
    for name in TEXTS:
        (folder / name).write_text("".join(random.choices(ALPHABET, k=TEXT_LENGTH)))


def run_flex(folder: Path) -> list[list[str]]:
    """For each text, its tokens as `NUMBER:HEX`."""
    for command in (["flex", "case.l"], ["gcc", "-w", "lex.yy.c"], ["./a.out", *TEXTS]):
        done = run(command, folder)
        if done.returncode != 0:
            sys.exit(f"{command[0]} failed: {done.stderr}\n{(folder / 'case.l').read_text()}")
    return [line.split() for line in done.stdout.splitlines()]


def run_ours(lex_phase: Path, text: str, folder: Path) -> list[str] | None:
    done = run([str(lex_phase.resolve()), text, "--language", "case", "--format", "json"], folder)
    if done.returncode != 0:
        print(done.stderr)
        return None
    tokens = json.loads(done.stdout)["tokens"]
    return [f"{number_of(token['kind'])}:{token['text'].encode().hex()}" for token in tokens]


def number_of(kind: str) -> int:
    if kind in TOKENS:
        return 256 + TOKENS.index(kind)
    character = kind[1:-1]
    return ord(character if len(character) == 1 else codecs.decode(character, "unicode_escape"))


def run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, input="", capture_output=True, text=True, cwd=folder, timeout=SECONDS
    )


if __name__ == "__main__":
    sys.exit(main())
