//! Parses statements.

use super::Parser;
use super::declaration::Scope;
use crate::c::tree::StatementKind::{self, *};
use crate::c::tree::{self, ExpressionKind, Statement};

impl Parser<'_> {
    pub fn action(mut self) -> Statement {
        let line = self.line();
        let kind = Block(self.statements_before(""));
        Statement { line, kind }
    }

    fn statements_before(&mut self, end: &str) -> Vec<Statement> {
        let mut statements = Vec::new();
        while !self.peek(0).is_empty() && !self.eat(end) {
            statements.push(self.statement());
        }
        statements
    }

    pub(super) fn statement(&mut self) -> Statement {
        let (start, line) = (self.at, self.line());
        let kind = self.attempt(Self::known_statement).unwrap_or_else(|| {
            self.skip();
            self.skip_to(";");
            self.eat(";");
            Expression(self.unknown_since(start))
        });
        Statement { line, kind }
    }

    fn known_statement(&mut self) -> Option<StatementKind> {
        let start = self.at;
        let kind = match &*self.take() {
            ")" | "]" | "}" | "else" => return None,
            ";" => return Some(Block(Vec::new())),
            "{" => return Some(Block(self.statements_before("}"))),
            "if" => return self.if_statement(),
            "for" => return self.for_statement(),
            "while" => {
                let condition = self.enclosed();
                return Some(repeat(Some(condition?), None, self.statement(), true));
            }
            "switch" => return Some(Switch(self.enclosed()?, inside(self.statement()))),
            "case" => {
                let value = self.expression_before(":");
                return self.expect(":").and(Some(Case(Some(value))));
            }
            "default" => return self.expect(":").and(Some(Case(None))),
            label if self.eat(":") => return Some(Label(label.into())),
            // Which calls may throw is not known.
            "try" if self.sees("{") => {
                self.skip();
                while self.eat("catch") {
                    self.skip();
                    self.skip();
                }
                return Some(Expression(self.unknown_since(start)));
            }
            "do" => {
                let body = self.statement();
                self.expect("while")?;
                repeat(Some(self.enclosed()?), None, body, false)
            }
            "break" => Break,
            "continue" => Continue,
            "goto" => Goto(self.qualified_name()?),
            "return" => Return(self.clause()),
            _ => {
                self.at = start;
                match self.sees_declaration("= ; , [ ( {") {
                    true => return self.declaration(Scope::Block).map(Declaration),
                    false => Expression(self.expression_before(";")),
                }
            }
        };
        (self.eat(";") || self.sees_closer()).then_some(kind)
    }

    /// An expression that may be left out.
    fn clause(&mut self) -> Option<tree::Expression> {
        (!self.sees(";") && !self.sees_closer()).then(|| self.expression_before(";"))
    }

    /// A chain of `else if` is read in a loop, since a lexer may have one for each keyword.
    fn if_statement(&mut self) -> Option<StatementKind> {
        let line = self.line();
        self.expect("(")?;
        // `if (int token = find(yytext))` or `if (auto it = find(yytext); it != end)`
        let declared = match self.sees_declaration("=") {
            true => self.declaration(Scope::Block)?,
            false => Vec::new(),
        };
        let mut branches = Vec::new();
        let otherwise = loop {
            let condition = self.clause().or_else(|| {
                let kind = ExpressionKind::Name(declared.last()?.name.clone());
                Some(tree::Expression { line, kind })
            })?;
            self.expect(")")?;
            branches.push((condition, self.statement()));
            if !self.eat("else") {
                break None;
            }
            let is_plain_if =
                |it: &mut Self| it.eat("if") && it.eat("(") && !it.sees_declaration("=");
            if self
                .attempt(|parser| is_plain_if(parser).then_some(()))
                .is_none()
            {
                break Some(Box::new(self.statement()));
            }
        };
        Some(match declared[..] {
            [] => If(branches, otherwise),
            _ => block(line, [Declaration(declared), If(branches, otherwise)]),
        })
    }

    fn for_statement(&mut self) -> Option<StatementKind> {
        let line = self.line();
        self.expect("(")?;
        let element = self.attempt(|parser| parser.parameter().filter(|_| parser.eat(":")));
        if let Some(element) = element {
            let collection = self.expression_before(")");
            self.expect(")")?;
            return Some(ForEach(element.into(), collection, self.statement().into()));
        }
        let first = self.statement().kind;
        let condition = self.clause();
        self.expect(";")?;
        let step = self.clause();
        self.expect(")")?;
        Some(block(
            line,
            [first, repeat(condition, step, self.statement(), true)],
        ))
    }
}

fn repeat(
    condition: Option<tree::Expression>,
    step: Option<tree::Expression>,
    body: Statement,
    tests_first: bool,
) -> StatementKind {
    Loop {
        condition,
        step,
        body: Box::new(body),
        tests_first,
    }
}

fn block(line: u32, kinds: [StatementKind; 2]) -> StatementKind {
    Block(kinds.map(|kind| Statement { line, kind }).into())
}

fn inside(body: Statement) -> Vec<Statement> {
    match body.kind {
        Block(statements) => statements,
        _ => vec![body],
    }
}
