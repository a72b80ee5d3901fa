"""Makes what Canvas and Moodle would hand over for a class of 30, to try the grader on.

The students take the variants in `lab` in turn. All but the last hand in the right tokens.
"""

import subprocess
from pathlib import Path
from zipfile import ZipFile


def answers(variant: Path) -> dict[str, bytes]:
    """The name and the content of a token file for each case."""
    files = {}
    for case in sorted((variant / "cases").rglob(f"*.{variant.name}")):
        lexer = ["lex-phase", str(case), "--format", "json"]
        files[f"{case.stem}.tokens.json"] = subprocess.run(lexer, capture_output=True).stdout
    return files


variants = [(folder.name, answers(folder)) for folder in sorted(Path("lab").glob("v*"))]
gradebook = ["Student,ID,SIS Login ID,Lab 1 (12345),Variant", "    Points Possible,,,10.00,"]
worksheet = ["Identifier,Full name,Grade,Maximum Grade,Feedback comments,Variant"]
with ZipFile("canvas.zip", "w") as canvas, ZipFile("moodle.zip", "w") as moodle:
    for number in range(1, 31):
        variant, files = variants[(number - 1) % len(variants)]
        name, login, user = f"Student {number:02}", f"student{number:02}", 100 + number
        gradebook.append(f"{name},{user},{login},,{variant}")
        worksheet.append(f"Participant {user},{name},,20.00,,{variant}")
        for count, (file, content) in enumerate(files.items() if number < 30 else []):
            canvas.writestr(f"{login}_{user}_{user * 100 + count}_{file}", content)
            moodle.writestr(f"{name}_{user}_assignsubmission_file/{file}", content)
Path("gradebook.csv").write_text("\n".join(gradebook) + "\n")
Path("worksheet.csv").write_text("\n".join(worksheet) + "\n")
