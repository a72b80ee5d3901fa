//! Parses the declarations of variables and functions.

use super::Parser;
use super::expression::PREFIX_WORDS;
use super::types::{INT, size};
use crate::c::lexeme::is_word;
use crate::c::tree::{Function, Name, Statement, StatementKind, Type, Variable};
use base::source::limits;
use base::source::names::is_among;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// Also that of a `struct`.
    File,
    Block,
}

impl Parser<'_> {
    pub fn file(mut self) {
        while self.at < self.code.len() {
            self.program.is_incomplete |= self.peek(0) == super::UNREAD;
            let variables = self.member();
            self.program.globals.extend(variables);
        }
    }

    /// The variables of the next declaration in a file or a `struct`.
    pub(super) fn member(&mut self) -> Vec<Variable> {
        match (self.peek(0), self.peek(1)) {
            // What a namespace holds counts as the file's own.
            ("namespace", _) | ("extern", "\"C\"") => {
                self.at += 1;
                if self.take() != "{" {
                    self.eat("{");
                }
            }
            ("public" | "private" | "protected", ":") => self.at += 2,
            // Its parameters then count as types from a header.
            ("template", "<") => {
                self.skip_to("> ;");
                self.eat(">");
            }
            (";" | "}", _) => self.at += 1,
            _ => match self.attempt(|parser| parser.declaration(Scope::File)) {
                Some(variables) => return variables,
                None => self.unknown_member(),
            },
        }
        Vec::new()
    }

    /// If it has a body, then a call of any name in its head may run that.
    fn unknown_member(&mut self) {
        let start = self.at;
        self.skip_to("; {");
        let head = self.code[start..self.at].windows(2);
        let called = head.filter(|pair| is_word(&pair[0].text) && pair[1].text == "(");
        let names = Vec::from_iter(
            called
                .map(|pair| pair[0].text.clone())
                .take(limits::FLEX_NESTING),
        );
        let has_body = self.sees("{");
        if !self.sees("}") {
            self.skip();
        }
        for name in names.into_iter().filter(|_| has_body) {
            let unknown = self.unknown_function_since(start);
            let (line, kind) = (unknown.line, StatementKind::Expression(unknown));
            self.define(
                name,
                Type::Named("auto".into(), Vec::new()),
                Vec::new(),
                Statement { line, kind },
            );
        }
    }

    /// Whether a declaration starts here. `a * b` is one if one of `followers` comes next.
    pub(super) fn sees_declaration(&mut self, followers: &str) -> bool {
        if self.sees_type_word() || self.sees(PREFIX_WORDS) {
            return self.sees_type_word() && self.peek(1) != "(";
        }
        let start = self.at;
        let has_type = self.type_name().is_some() && self.code[self.at - 1].text != "&&";
        let is_declaration = has_type
            && self.sees_name()
            && !self.sees("BEGIN")
            && is_among(followers, self.peek(1));
        self.at = start;
        is_declaration
    }

    /// Gives the variables. Functions and types go to the program.
    pub(super) fn declaration(&mut self, scope: Scope) -> Option<Vec<Variable>> {
        if self.sees("using") && self.peek(2) == "=" {
            let name = self.peek(1).into();
            self.at += 3;
            let (meaning, _) = self.type_name()?;
            self.define_type(name, meaning);
            return self.expect(";").and(Some(Vec::new()));
        }
        let start = self.at;
        let mut base = self.specifiers()?;
        let has = |word: &str| {
            (self.code[start..self.at].iter())
                .take_while(|it| it.text != "{")
                .any(|it| it.text == word)
        };
        let [is_static, is_extern, is_typedef] = ["static", "extern", "typedef"].map(has);
        // In `main() {`, what was taken for a type is the name.
        if scope == Scope::File && self.sees("(") && self.peek(1) != "*" {
            (self.at, base) = (self.at - 1, INT);
        }
        let mut variables = Vec::new();
        while !self.sees(";") {
            let mut variable = self
                .declarator(base.clone())
                .filter(|it| !it.name.is_empty())?;
            if self.sees_parameters(scope) {
                if self.function(variable)? {
                    return Some(variables);
                }
            } else if is_typedef {
                self.define_type(variable.name, variable.of_type);
            } else {
                variable.is_static = is_static;
                variable.initialiser = self.initialiser(&variable.of_type);
                if !is_extern || variable.initialiser.is_some() {
                    variables.push(variable);
                }
            }
            if !self.eat(",") {
                break;
            }
        }
        (self.eat(";") || self.sees_closer()).then_some(variables)
    }

    /// Tells `int f(char c)` from `string text(yytext)`.
    fn sees_parameters(&mut self, scope: Scope) -> bool {
        if !self.eat("(") {
            return false;
        }
        let has_name = scope == Scope::File && self.sees_name();
        let sees = has_name || self.sees(") ...") || self.sees_type_word();
        self.at -= 1;
        sees
    }

    /// What follows the name of a function. Tells whether that has a body.
    fn function(&mut self, head: Variable) -> Option<bool> {
        let start = self.at;
        self.skip();
        while self.eat("const noexcept override") {}
        if self.sees("; , =") {
            self.skip_to("; ,");
            return Some(false);
        }
        self.at = start + 1;
        let mut parameters = Vec::new();
        while !self.eat(")") {
            if !(self.eat("...") || self.peek(1) == ")" && self.eat("void")) {
                parameters.push(self.parameter()?);
            }
            self.eat(",");
        }
        if self.sees_declaration("; , [") && self.peek(1) != "{" {
            self.old_style_parameters(&mut parameters)?;
        }
        while self.eat("const noexcept override") {}
        if self.sees("->") {
            self.skip_to("{ ;");
        }
        let body = self.sees("{").then(|| self.statement())?;
        self.define(head.name, head.of_type, parameters, body);
        Some(true)
    }

    pub(super) fn parameter(&mut self) -> Option<Variable> {
        let base = self.specifiers()?;
        let mut parameter = self.declarator(base)?;
        if let Type::Array(element, _) = parameter.of_type {
            parameter.of_type = Type::Pointer(element);
        }
        parameter.initialiser = self.eat("=").then(|| self.expression_before(", ;"));
        Some(parameter)
    }

    /// The `char *s;` of `yyerror(s) char *s; {`, where `s` was taken for a type.
    fn old_style_parameters(&mut self, parameters: &mut [Variable]) -> Option<()> {
        for parameter in parameters.iter_mut() {
            if let Type::Named(name, _) = std::mem::replace(&mut parameter.of_type, INT) {
                parameter.name = name;
            }
        }
        while !self.sees("{") {
            let base = self.specifiers()?;
            while !self.eat(";") {
                let typed = self
                    .declarator(base.clone())
                    .filter(|it| !it.name.is_empty())?;
                let parameter = parameters.iter_mut().find(|it| it.name == typed.name)?;
                *parameter = typed;
                self.eat(",");
            }
        }
        Some(())
    }

    fn define(&mut self, name: Name, result: Type, parameters: Vec<Variable>, body: Statement) {
        self.program
            .functions
            .entry(name)
            .or_default()
            .push(Function {
                line: body.line,
                result,
                parameters,
                body,
            });
    }

    /// A type that is built from others may double with each `typedef`.
    fn define_type(&mut self, name: Name, meaning: Type) {
        if size(&meaning) <= limits::FLEX_NESTING {
            self.type_names.typedefs.insert(name, meaning);
        }
    }
}
