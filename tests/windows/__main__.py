"""Runs the commands for Windows under Wine, and holds them to what those for Linux do.

`.ci/wine` builds both and starts this.
"""

import csv
import io
import os
import pty
import shutil
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LINUX = ROOT / "target/debug"
WINDOWS = ROOT / "target/windows/x86_64-pc-windows-gnu/debug"
PYTHON = ROOT / "target/wine-python"
STUDENT = ROOT / "target/wine/student.exe"
SUM = "program p\nvar a: int;\nbegin\n  a = 2 + 3;\n  write(a);\nend.\n"
GREETING = "var s: string; begin readln(s); writeln('Привіт, ', s) end.\n"


def on_drive(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class InFolder(unittest.TestCase):
    """Each check works in a folder of its own, with a space and Cyrillic in its name."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="Мій курс ")))
        self.path = [WINDOWS]

    def write(self, name: str, content: str | bytes) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def read(self, name: str) -> bytes:
        return (self.folder / name).read_bytes()

    def environment(self) -> dict[str, str]:
        return {**os.environ, "WINEPATH": ";".join(map(on_drive, self.path))}

    def start(self, command: list[str], typed: bytes = b"", code: int = 0) -> str:
        ran = subprocess.run(
            command,
            input=typed,
            cwd=self.folder,
            env=self.environment(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=600,
            check=False,
        )
        said = ran.stdout.decode(errors="replace")
        self.assertEqual(ran.returncode, code, said)
        return said

    def windows(self, *arguments: str, typed: bytes = b"", code: int = 0) -> str:
        return self.start(["wine", str(WINDOWS / "phasekit.exe"), *arguments], typed, code)

    def linux(self, *arguments: str, typed: bytes = b"", code: int = 0) -> str:
        return self.start([str(LINUX / "phasekit"), *arguments], typed, code)

    def cmd(self, line: str, code: int = 0) -> str:
        return self.start(["wine", "cmd", "/C", line], code=code)

    def assert_same_files(self, one: str, other: str) -> None:
        def files(name: str) -> dict[Path, bytes]:
            top = self.folder / name
            return {it.relative_to(top): it.read_bytes() for it in top.rglob("*") if it.is_file()}

        first, second = files(one), files(other)
        self.assertTrue(first)
        self.assertEqual(first.keys(), second.keys())
        for name, content in first.items():
            self.assertEqual(content, second[name], name)


class Commands(InFolder):
    def test_all_fixtures(self) -> None:
        self.assertRegex(self.windows("test", on_drive(ROOT / "fixtures")), r"\d+ passed, 0 failed")

    def test_pipeline_through_cmd(self) -> None:
        self.write("тека/сума.z99", SUM)
        pipeline = r"lex-phase тека\сума.z99 | parse-phase | rpn-phase | exec-phase"
        self.assertEqual(self.cmd(pipeline), "5\n")
        self.cmd(r"lex-phase тека\сума.z99 > a.ron && parse-phase < a.ron > b.ron")
        self.assertEqual(self.cmd("rpn-phase b.ron | exec-phase"), "5\n")

    def test_output_to_nul(self) -> None:
        self.write("a.z99", SUM)
        self.assertEqual(self.cmd("lex-phase a.z99 -o NUL"), "")

    def test_phase_files_have_the_bytes_of_linux(self) -> None:
        self.write("тека/сума.z99", SUM.replace("\n", "\r\n"))
        self.write("тека/main.pas", "begin writeln('ї') end.")
        for name in ["сума.z99", "main.pas"]:
            self.linux("run", f"тека/{name}", "--keep", "linux")
            # The second run replaces the files of the first.
            for _ in range(2):
                self.windows("run", f"тека\\{name}", "--keep", "windows")
        self.assert_same_files("linux", "windows")

    def test_drive_letters(self) -> None:
        self.write("сума.z99", SUM)
        self.write("gap.z99", SUM.replace("2 + 3", ""))
        self.windows("run", on_drive(self.folder / "сума.z99"), "--keep", "out")
        self.assertEqual(self.start([str(LINUX / "exec-phase"), "out/сума.rpn.ron"]), "5\n")
        said = self.windows("run", "\\\\?\\" + on_drive(self.folder / "gap.z99"), code=1)
        self.assertIn(f"--> Z:{self.folder}/gap.z99:4:", said)
        self.write("phasekit.ron", "(encoding: 5)")
        self.assertNotIn("?/", self.windows("run", "сума.z99", code=2))

    def test_files_as_powershell_writes_them(self) -> None:
        self.write("a.pas", "begin writeln('п’ять') end.")
        tokens = self.start([str(LINUX / "lex-phase"), "a.pas"]).replace("\n", "\r\n")
        for encoding in ["utf-16", "utf-8-sig"]:
            self.write("a.ron", tokens.encode(encoding))
            for start in ["parse-phase a.ron", "parse-phase < a.ron"]:
                self.assertEqual(self.cmd(f"{start} | rpn-phase | exec-phase"), "п’ять\n")
            self.write("b.pas", GREETING.encode(encoding))
            said = self.windows("run", "b.pas", typed="Ївга\r\n".encode(encoding))
            self.assertEqual(said, "Привіт, Ївга\n")

    def test_console_shows_cyrillic_and_survives_other_bytes(self) -> None:
        self.write("a.pas", "begin write('Привіт', chr(200), '!'); writeln('Кінець') end.")
        screen, terminal = pty.openpty()
        command = ["wine", str(WINDOWS / "phasekit.exe"), "run", "a.pas"]
        ran = subprocess.run(
            command,
            cwd=self.folder,
            stdin=terminal,
            stdout=terminal,
            stderr=terminal,
            timeout=60,
            check=False,
        )
        shown = os.read(screen, 1 << 16).decode()
        os.close(screen)
        os.close(terminal)
        self.assertEqual(ran.returncode, 0, shown)
        self.assertRegex(shown, "Привіт.*!Кінець")

    def test_repl(self) -> None:
        typed = b"n: int\r\nn = (1 + 2) *\r\n 4\r\n:rpn\r\nn / 8\r\n"
        said = self.windows("repl", "--language", "z99", typed=typed)
        self.assertEqual(said, "n 1 2 + 4 * =\n1.5\n")

    def test_own_language_in_a_crlf_checkout(self) -> None:
        self.windows("new", "language", "курс\\mine", "--from", "z99")
        for path in (self.folder / "курс").rglob("*"):
            if path.is_file():
                path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
        language = ["--language", "курс\\mine"]
        self.assertIn(" 0 failed", self.windows("test", "курс\\mine", *language))
        said = self.windows("run", "курс\\mine\\fixtures\\first.mine", *language, "--keep", "out")
        self.start([str(LINUX / "rpn-phase"), "out/first.tree.ron", "-o", "again.ron"])
        self.assertEqual(self.start([str(LINUX / "exec-phase"), "again.ron"]), said)

    def test_pages_have_the_bytes_of_linux(self) -> None:
        self.write("сума.z99", SUM)
        for system, run in [("linux", self.linux), ("windows", self.windows)]:
            (self.folder / system).mkdir()
            run("explore", "сума.z99", "-o", f"{system}/сума.html")
            run("grammar", "z99", "-o", f"{system}/grammar.html")
        self.assert_same_files("linux", "windows")

    def test_programs_at_the_limits_of_depth(self) -> None:
        def brackets(count: int) -> str:
            return "(" * count + "1" + ")" * count

        programs = {
            "a.z99": (SUM.replace("2 + 3", brackets(4_900)), 0),
            "b.z99": (SUM.replace("2 + 3", "1" + " + 1" * 19_900), 0),
            "c.z99": (SUM.replace("2 + 3", brackets(100_000)), 1),
            "d.pas": (f"begin writeln({brackets(2_000)}) end.", 0),
            "e.pas": (f"var a: {'array [1..1] of ' * 490} byte; begin end.", 0),
            "f.pas": ("procedure p; " * 990 + "begin end; " * 990 + "begin end.", 0),
            "g.pas": ("procedure p; begin p end; begin p end.", 1),
            "h.mt0": (f"%% {brackets(1_000)}", 0),
        }
        for name, (text, code) in programs.items():
            with self.subTest(name):
                self.write(name, text)
                expected = self.linux("run", name, code=code)
                self.assertEqual(self.windows("run", name, code=code), expected)
        self.assertEqual(self.cmd("lex-phase a.z99 | parse-phase | rpn-phase | exec-phase"), "1\n")


def zipped(files: dict[str, str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


class Grading(InFolder):
    def test_answer_files_get_the_reports_of_linux(self) -> None:
        right, wrong = "a 2 3 + = a write\r\n", "a 2 3 - = a write\n"
        odd_names = ["aux.c", "nul", "10:30?.png", "etc./notes", "CON/a.txt"]
        self.write("лаба/сума.z99", SUM)
        self.write("клас/Ївга/сума.postfix", right.encode("utf-16"))
        self.write("клас/Петро.zip", zipped({"тека\\сума.postfix": wrong}))
        self.write("odd.zip", zipped({"сума.postfix": right} | dict.fromkeys(odd_names, "")))
        self.write("all.zip", zipped({"con/сума.postfix": right, "Ївга/сума.postfix": wrong}))
        for system, run in [("linux", self.linux), ("windows", self.windows)]:
            reports = ["--csv", f"{system}/marks.csv", "--html", f"{system}/pages"]
            run("grade", "лаба", "--class", "клас", "--phases", "rpn", *reports)
        self.assert_same_files("linux", "windows")
        self.assertIn("Ївга,100,", self.read("windows/marks.csv").decode())
        said = self.windows("grade", "лаба", "--class", "all.zip", "--phases", "rpn")
        self.assertRegex(said, r"(?m)^(con|%63on) +100\.00")
        self.assertIn("100.00", self.windows("grade", "лаба", "odd.zip", "--phases", "rpn"))

    def grade_programs(self, seconds: int = 60, code: int = 0) -> tuple[dict[str, str], str]:
        """Gives the score of each student in `class`, and what the grader said."""
        self.write("lab/assignment.ron", f'(hand_in: "program", limits: (seconds: {seconds}))')
        self.write("lab/сума&b %OS%.z99", SUM)
        self.write("lab/a&b.z99", SUM)
        said = self.windows(
            "grade", "lab", "--class", "class", "--trust", "--csv", "marks.csv", code=code
        )
        rows = csv.DictReader(self.read("marks.csv").decode("utf-8-sig").splitlines())
        return {row["student"]: row["score"] for row in rows}, said

    def assert_full_marks(self, *students: str) -> None:
        scores, said = self.grade_programs()
        self.assertEqual(scores, dict.fromkeys(students, "100"), said)

    def test_exe_and_manifest(self) -> None:
        self.write("class/exe/run.exe", STUDENT.read_bytes())
        self.write("class/ron/made.bin", STUDENT.read_bytes())
        commands = r'(build: "copy made.bin mine.exe", run: "./mine run \"a  & b\"")'
        self.write("class/ron/submission.ron", commands)
        self.assert_full_marks("exe", "ron")

    def test_batch_files(self) -> None:
        for kind in ["bat", "cmd"]:
            self.write(f"class/{kind}/mine.exe", STUDENT.read_bytes())
            self.write(f"class/{kind}/run.{kind}", "@mine.exe %1\r\n")
        self.assert_full_marks("bat", "cmd")

    def test_python_is_preferred_to_the_store_and_speaks_utf8(self) -> None:
        self.write("WindowsApps/python.exe", STUDENT.read_bytes())
        self.path += [self.folder / "WindowsApps", PYTHON]
        script = "import sys\nprint(5 if open(sys.argv[1]).encoding.lower() == 'utf-8' else 0)\n"
        self.write("class/py/run.py", script)
        self.write("class/shebang/run", "#!/usr/bin/env python3\n" + script)
        self.assert_full_marks("py", "shebang")

    def test_store_stand_in_costs_no_mark_and_gives_way_to_py(self) -> None:
        self.write("WindowsApps/python.exe", STUDENT.read_bytes())
        self.path += [self.folder / "WindowsApps", self.folder / "Launcher"]
        self.write("class/py/run.py", "print(5)")
        self.assertIn("does not start on the grading machine", self.grade_programs(code=2)[1])
        self.write("Launcher/py.exe", STUDENT.read_bytes())
        self.assert_full_marks("py")

    def test_programs_die_with_their_children(self) -> None:
        for student, line in [("hangs", "@hang.exe"), ("leaves", "@leave.exe %0")]:
            self.write(f"class/{student}/run.bat", line)
            for name in ["hang.exe", "leave.exe"]:
                shutil.copy(STUDENT, self.folder / "class" / student / name)
        scores, said = self.grade_programs(seconds=5)
        self.assertEqual(scores, {"hangs": "0", "leaves": "100"}, said)
        self.assertIn("time", said.lower())
        running = self.start(["wine", "wmic", "process", "get", "Name"]).replace("\0", "")
        self.assertIn("wmic.exe", running)
        self.assertNotIn("hang.exe", running)


unittest.main()
