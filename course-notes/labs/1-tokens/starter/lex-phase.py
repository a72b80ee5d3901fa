"""Does what the lexer of `phasekit new assignment` starts with, so that this earns no marks."""

import json
import re
import sys
from pathlib import Path

lines = Path(sys.argv[1]).read_text(encoding="utf-8").split("\n")
tokens = [
    {
        "kind": "Program" if match[0] == "program" else "Unknown",
        "text": match[0],
        "line": number,
        "column": match.start() + 1,
    }
    for number, line in enumerate(lines, start=1)
    for match in re.finditer(r"\w+|\S", line)
]
print(json.dumps({"tokens": tokens}))
