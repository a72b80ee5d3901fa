"""Runs generated Pascal programs under phasekit and under fpc, and shrinks any that differ.

The output and the exit status or run-time error number must agree. fpc's results are kept by
seed, so a second run costs only phasekit's time. Exits 1 if a program differs.
"""

from __future__ import annotations

import argparse
import difflib
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path
from typing import NamedTuple

from phrases import shrink
from programs import generate
from topics import TOPICS

TARGET = Path(__file__).resolve().parents[3] / "target"
FPC = ("fpc", "-Mobjfpc", "-Sgic", "-Cr", "-Co", "-Ci")
SECONDS = 60
# The generator cannot foresee every constant that fpc folds and then finds out of range.
MAX_REJECTED_SHARE = 0.1
REJECTED = "rejected"
FILE_MARK = re.compile(r"^\{file (\S+)\}\n", re.MULTILINE)


class Outcome(NamedTuple):
    ending: str
    output: str
    messages: str


def main() -> int:
    options = parse_arguments()
    options.keep.mkdir(parents=True, exist_ok=True)
    endings: Counter[str] = Counter()
    different = rejected = 0
    for seed in count(options.seed):
        if sum(endings.values()) == options.programs or different == options.max_differences:
            break
        source = str(generate(seed, options.topic))
        expected = cached_fpc(seed, source, options.keep)
        if expected.ending == REJECTED:
            rejected += 1
            if rejected > 5 + options.programs * MAX_REJECTED_SHARE:
                sys.exit(f"fpc rejects too many programs, such as {seed}:\n{expected.messages}")
            continue
        endings["status" if expected.ending.startswith("status") else expected.ending] += 1
        actual = run_phasekit(source, options.phasekit)
        if differ(expected, actual):
            different += 1
            report(seed, expected, actual, options)

    compared = sum(endings.values())
    errors = ", ".join(f"{n} in {end}" for end, n in sorted(endings.items()) if end != "status")
    print(f"{compared - different} of {compared} programs agree with fpc")
    print(f"ended by an error: {errors or 'none'}; skipped, since fpc rejects them: {rejected}")
    return 1 if different else 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/oracles/pascal", description=__doc__)
    add = parser.add_argument
    add("--programs", type=int, default=2000, help="how many to compare (%(default)s)")
    add("--seed", type=int, default=0, help="the first seed (%(default)s)")
    add("--topic", choices=TOPICS, help="generate only programs on this topic")
    add("--phasekit", type=Path, default=TARGET / "debug/phasekit", help="the binary to test")
    add("--keep", type=Path, default=TARGET / "oracle", help="for fpc's results and differences")
    add("--max-differences", type=int, default=3, help="stop after so many (%(default)s)")
    add("--no-shrink", action="store_true", help="keep a differing program whole")
    options = parser.parse_args()
    if options.programs < 1 or options.max_differences < 1:
        parser.error("--programs and --max-differences must be at least 1")
    if not shutil.which("fpc"):
        parser.error("fpc is not installed; Debian's package is fp-compiler")
    if not shutil.which(options.phasekit.resolve()):
        parser.error(f"{options.phasekit} is missing; run `cargo build`")
    return options


def differ(expected: Outcome, actual: Outcome) -> bool:
    return (expected.ending, expected.output) != (actual.ending, actual.output)


def report(seed: int, expected: Outcome, actual: Outcome, options: argparse.Namespace) -> None:
    program = generate(seed, options.topic)

    def still_fails(source: str) -> bool:
        """Holding on to our ending keeps the same fault, and mostly spares a run of fpc."""
        nonlocal expected, actual
        ours = run_phasekit(source, options.phasekit)
        if ours.ending != actual.ending:
            return False
        theirs = run_fpc(source)
        if theirs.ending == REJECTED or not differ(theirs, ours):
            return False
        expected, actual = theirs, ours
        return True

    if not options.no_shrink:
        shrink(program, still_fails)
    path = options.keep / f"{seed}.pas"
    path.write_text(str(program))
    print(f"{path}: fpc: {expected.ending}; phasekit: {actual.ending}")
    outputs = expected.output.splitlines(), actual.output.splitlines()
    difference = difflib.unified_diff(*outputs, "fpc", "phasekit", n=0, lineterm="")
    print(*[*difference][:8], *actual.messages.splitlines()[:8], sep="\n", flush=True)


def cached_fpc(seed: int, source: str, folder: Path) -> Outcome:
    """The digest in the name keeps a changed generator from meeting old results."""
    digest = hashlib.sha256(repr((FPC, source)).encode()).hexdigest()[:16]
    path = folder / f"{seed}-{digest}.json"
    try:
        return Outcome(*json.loads(path.read_text()))
    except (FileNotFoundError, json.JSONDecodeError):
        outcome = run_fpc(source)
        path.write_text(json.dumps(outcome))
        return outcome


def run_fpc(source: str) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        write_files(source, folder)
        status, messages, _ = run([*FPC, "generated.pas"], folder)
        if status != 0:
            return Outcome(REJECTED, "", messages)
        status, output, messages = run([str(Path(folder, "generated"))], folder)
    error = re.search(r"Runtime error (\d+)", messages)
    return Outcome(f"error {error[1]}" if error else f"status {status}", output, messages)


def run_phasekit(source: str, phasekit: Path) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        write_files(source, folder)
        command = [str(phasekit.resolve()), "run", "generated.pas"]
        try:
            status, output, messages = run(command, folder)
        except subprocess.TimeoutExpired:
            return Outcome("no end", "", "")
    error = re.search(r"error (\d+)", messages.partition("\n")[0])
    return Outcome(f"error {error[1]}" if error else f"status {status}", output, messages)


def write_files(source: str, folder: str) -> None:
    """A line `{file NAME}` starts a further file. The one named `input` is standard input."""
    pieces = ["input", "", "generated.pas", *FILE_MARK.split(source)]
    for name, text in zip(pieces[::2], pieces[1::2], strict=True):
        Path(folder, name).write_text(text)


def run(command: list[str], folder: str) -> tuple[int, str, str]:
    given = Path(folder, "input").read_bytes()
    done = subprocess.run(command, input=given, capture_output=True, cwd=folder, timeout=SECONDS)
    return done.returncode, done.stdout.decode("latin-1"), done.stderr.decode(errors="replace")


if __name__ == "__main__":
    sys.exit(main())
