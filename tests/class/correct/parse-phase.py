"""Z99's tokens in, its tree out, by recursive descent."""

import json

from phase import Fault, Record, run

ADD_OPS = ("Plus", "Minus")
MULT_OPS = ("Star", "Slash")
CONSTANTS = ("IntNum", "RealNum", "BoolConst")
STATEMENT_STARTS = ("Ident", "Read", "Write", "If", "Repeat")


def node(rule: str, *children: Record) -> Record:
    return {"rule": rule, "children": list(children)}


class Parser:
    def __init__(self, tokens: list[Record]) -> None:
        self.tokens = tokens
        self.next = 0

    def peek(self, ahead: int = 0) -> str:
        index = self.next + ahead
        return str(self.tokens[index]["kind"]) if index < len(self.tokens) else "the end"

    def fault(self, expected: str) -> Fault:
        place = self.tokens[min(self.next, len(self.tokens) - 1)] if self.tokens else {"line": 1}
        return Fault("unexpected-token", f"expected {expected}, found {self.peek()}", place)

    def take(self, *kinds: str) -> Record:
        if self.peek() not in kinds:
            raise self.fault(" or ".join(kinds))
        self.next += 1
        return self.tokens[self.next - 1]

    def program(self) -> Record:
        head = [self.take("Program"), self.take("Ident"), self.take("Var"), self.declare_list()]
        body = [self.take("Semi"), self.take("Begin"), self.statement_list()]
        tail = [self.take("Semi"), self.take("End")]
        if self.next < len(self.tokens):
            raise self.fault("the end")
        return node("program", *head, *body, *tail)

    def declare_list(self) -> Record:
        items = [self.declaration()]
        while self.peek() == "Semi" and self.peek(1) == "Ident":
            items += [self.take("Semi"), self.declaration()]
        return node("declareList", *items)

    def declaration(self) -> Record:
        return node("declaration", self.ident_list(), self.take("Colon"), self.take("Type"))

    def ident_list(self) -> Record:
        items = [self.take("Ident")]
        while self.peek() == "Comma":
            items += [self.take("Comma"), self.take("Ident")]
        return node("identList", *items)

    def statement_list(self) -> Record:
        items = [self.statement()]
        while self.peek() == "Semi" and self.peek(1) in STATEMENT_STARTS:
            items += [self.take("Semi"), self.statement()]
        return node("statementList", *items)

    def statement(self) -> Record:
        first = self.take(*STATEMENT_STARTS)
        if first["kind"] == "Ident":
            inner = node("assign", first, self.take("AssignOp"), self.expression())
        elif first["kind"] == "If":
            head = [first, self.expression(), self.take("Then"), self.statement_list()]
            inner = node("branchStatement", *head, self.take("Semi"), self.take("Fi"))
        elif first["kind"] == "Repeat":
            head = [first, self.statement_list(), self.take("Semi"), self.take("Until")]
            inner = node("repeatStatement", *head, self.bool_expr(self.arithm_expression()))
        else:
            names = [self.take("LBracket"), self.ident_list(), self.take("RBracket")]
            inner = node("input" if first["kind"] == "Read" else "output", first, *names)
        return node("statement", inner)

    def expression(self) -> Record:
        left = self.arithm_expression()
        return node("expression", self.bool_expr(left) if self.peek() == "RelOp" else left)

    def bool_expr(self, left: Record) -> Record:
        return node("boolExpr", left, self.take("RelOp"), self.arithm_expression())

    def arithm_expression(self) -> Record:
        left = node("arithmExpression", self.term())
        while self.peek() in ADD_OPS:
            left = node("arithmExpression", left, node("addOp", self.take(*ADD_OPS)), self.term())
        return left

    def term(self) -> Record:
        left = node("term", self.power())
        while self.peek() in MULT_OPS:
            left = node("term", left, node("multOp", self.take(*MULT_OPS)), self.power())
        return left

    def power(self) -> Record:
        """A `power`, or a `signedFactor` if no `^` follows it."""
        base = self.signed_factor()
        if self.peek() != "Caret":
            return base
        return node("power", base, self.take("Caret"), self.power())

    def signed_factor(self) -> Record:
        sign = [node("addOp", self.take(*ADD_OPS))] if self.peek() in ADD_OPS else []
        return node("signedFactor", *sign, self.factor())

    def factor(self) -> Record:
        first = self.take("Ident", "LBracket", *CONSTANTS)
        if first["kind"] == "LBracket":
            return node("factor", first, self.arithm_expression(), self.take("RBracket"))
        return node("factor", first if first["kind"] == "Ident" else node("constant", first))


run("parse", lambda text: {"tree": Parser(json.loads(text)["tokens"]).program()})
