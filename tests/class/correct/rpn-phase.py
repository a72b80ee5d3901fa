"""Z99's tree in, its tables and RPN out. Names and types are checked on the way."""

import json
import math

from phase import Fault, Record, run

CONSTANT_TYPES = {"IntNum": "int", "RealNum": "real", "BoolConst": "bool"}
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


def token_of(node: Record) -> Record:
    """The token itself, or the one in an `addOp` or a `multOp`."""
    return token_of(node["children"][0]) if "rule" in node else node


class Translator:
    def __init__(self) -> None:
        self.types: dict[str, str] = {}
        self.constants: dict[tuple[str, object], Record] = {}
        self.labels: list[Record] = []
        self.label_count = 0
        self.code: list[Record] = []

    def program(self, tree: Record) -> Record:
        for declaration in tree["children"][3]["children"][::2]:
            names, _, type_name = declaration["children"]
            for name in names["children"][::2]:
                if name["text"] in self.types:
                    raise Fault("duplicate-name", f"{name['text']} is declared twice", name)
                self.types[name["text"]] = type_name["text"]
        self.statements(tree["children"][6])
        return {
            "identifiers": [{"name": name, "type": type_} for name, type_ in self.types.items()],
            "constants": list(self.constants.values()),
            "labels": self.labels,
            "code": self.code,
        }

    def statements(self, statement_list: Record) -> None:
        for statement in statement_list["children"][::2]:
            inner = statement["children"][0]
            parts = inner["children"]
            if inner["rule"] == "assign":
                self.assign(*parts)
            elif inner["rule"] == "branchStatement":
                self.branch(parts[0], parts[1], parts[3])
            elif inner["rule"] == "repeatStatement":
                self.repeat(parts[0], parts[1], parts[4])
            else:
                for name in parts[2]["children"][::2]:
                    self.variable(name)
                    self.emit("operator", parts[0]["text"], parts[0])

    def assign(self, name: Record, sign: Record, value: Record) -> None:
        target, given = self.variable(name), self.expression(value)
        if target != given and (target, given) != ("real", "int"):
            raise Fault("type-mismatch", f"a {target} variable cannot take a {given}", sign)
        self.emit("operator", "=", sign)

    def branch(self, keyword: Record, condition: Record, body: Record) -> None:
        self.expression(condition)
        end = self.jump("JF", keyword)
        self.statements(body)
        self.labels.append({"name": end, "address": len(self.code)})

    def repeat(self, keyword: Record, body: Record, condition: Record) -> None:
        start = len(self.code)
        self.statements(body)
        self.expression(condition)
        end, top = self.jump("JF", keyword), self.jump("Jump", keyword)
        self.labels += [{"name": top, "address": start}, {"name": end, "address": len(self.code)}]

    def expression(self, node: Record) -> str:
        """Writes the code of an expression, and gives its type."""
        if "rule" not in node:
            return self.variable(node) if node["kind"] == "Ident" else self.constant(node)
        parts = node["children"]
        if len(parts) == 1:
            return self.expression(parts[0])
        if node["rule"] == "factor":
            return self.expression(parts[1])
        if node["rule"] == "signedFactor":
            sign = token_of(parts[0])
            return self.operator("u" + sign["text"], sign, {self.expression(parts[1])})
        left, sign, right = parts[0], token_of(parts[1]), parts[2]
        types = {self.expression(left), self.expression(right)}
        return self.operator(sign["text"].replace("<>", "!="), sign, types)

    def operator(self, word: str, token: Record, types: set[str]) -> str:
        if "bool" in types and not (types == {"bool"} and word in ("==", "!=")):
            raise Fault("type-mismatch", f"{token['text']} cannot take a bool here", token)
        self.emit("operator", word, token)
        return "bool" if word in COMPARISONS else "real" if "real" in types else "int"

    def variable(self, name: Record) -> str:
        if name["text"] not in self.types:
            raise Fault("undeclared-name", f"{name['text']} is not declared", name)
        self.emit("variable", name["text"], name)
        return self.types[name["text"]]

    def constant(self, token: Record) -> str:
        text, type_ = token["text"], CONSTANT_TYPES[token["kind"]]
        value = int(text) if type_ == "int" else float(text) if type_ == "real" else text
        if value == math.inf or (type_ == "int" and value >= 2**63):
            raise Fault("bad-constant", f"{text} is out of range", token)
        row = self.constants.setdefault((type_, value), {"text": text, "type": type_})
        self.emit("constant", row["text"], token)
        return type_

    def jump(self, word: str, token: Record) -> str:
        """Writes a jump to a fresh label, and gives the label's name."""
        label = f"l{self.label_count}"
        self.label_count += 1
        self.emit("label", label, token)
        self.emit("operator", word, token)
        return label

    def emit(self, kind: str, word: str, token: Record) -> None:
        place = {"line": token.get("line"), "column": token.get("column")}
        self.code.append({"kind": kind, "word": word, **place})


run("rpn", lambda text: Translator().program(json.loads(text)["tree"]))
