"""RPN in, the program's output out. Try it: python3 exec-phase.py NAME.rpn.json < NAME.in

`phasekit run PROGRAM --keep out --format json` leaves each phase's file in out/.
"""

import json
import sys

from phase import Fault, Record, read_input


class Machine:
    def __init__(self, file: Record) -> None:
        self.code: list[Record] = file["code"]
        self.labels = {row["name"]: row["address"] for row in file.get("labels", [])}
        self.input = (word for line in sys.stdin for word in line.split())
        self.output = ""
        self.stack: list[Record] = []
        self.address = 0

    def run(self) -> None:
        while self.address < len(self.code):
            item = self.code[self.address]
            self.address += 1
            if item["kind"] == "operator":
                self.operate(item)
            else:
                # TODO: push a value, or the variable itself if it is the target of a store.
                self.stack.append(item)

    def operate(self, item: Record) -> None:
        # TODO: pop the operands of item["word"], and push its result or set self.address.
        # For a run-time error, raise Fault("...", item["line"]).
        if item["word"] == "write" and self.stack:
            self.output += f"{self.stack.pop()['word']}\n"


def main() -> None:
    machine = Machine(json.loads(read_input()))
    try:
        machine.run()
    except Fault as fault:
        # Only an error needs a run file.
        print(json.dumps({"output": machine.output, "errors": [fault.as_error("exec")]}))
        sys.exit(1)
    sys.stdout.buffer.write(machine.output.encode())


if __name__ == "__main__":
    main()
