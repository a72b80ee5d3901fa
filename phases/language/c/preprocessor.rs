//! C's preprocessor: keeps the live branch of each `#if`, and writes out macros.
//!
//! No header is read, so a macro that only a header defines is undefined.

use std::collections::HashMap;
use std::rc::Rc;

use super::lexeme::{Lexeme, lexemes};
use super::parser;
use super::tree::Name;
use base::source::limits;

/// Stands for a macro that is over a limit, and for a line that may not be live. No text makes this lexeme.
pub(super) const UNREAD: &str = "<unread>";

#[derive(Clone, Default)]
pub(super) struct Preprocessor {
    macros: HashMap<Name, Rc<Macro>>,
    /// One for each open `#if`, outermost first.
    branches: Vec<Branch>,
    /// The macros that are being written out.
    active: Vec<Name>,
    /// The characters that macros have written.
    written: usize,
}

struct Macro {
    parameters: Option<Vec<Name>>,
    is_variadic: bool,
    body: Vec<Lexeme>,
}

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Live,
    /// A later branch may be live.
    Waiting,
    Done,
    /// A condition could not be read, so this branch and the later ones may or may not be live.
    Unsure,
}

impl Preprocessor {
    pub fn defines(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    /// Each piece has the line that it starts on.
    pub fn run(&mut self, pieces: &[(u32, &str)]) -> Vec<Lexeme> {
        let (mut output, mut pending) = (Vec::new(), Vec::new());
        for &(line, text) in pieces {
            for line in lexemes(line, text).split(|lexeme| lexeme.text == "\n") {
                match line {
                    [hash, directive, rest @ ..] if hash.text == "#" => {
                        if matches!(&*directive.text, "define" | "undef") {
                            output.extend(self.expand(std::mem::take(&mut pending), 0));
                        }
                        self.directive(&directive.text, rest);
                    }
                    [first, ..] if self.is_unsure() => pending.push(first.with_text(UNREAD)),
                    _ if self.is_live() => pending.extend_from_slice(line),
                    _ => {}
                }
            }
        }
        output.extend(self.expand(pending, 0));
        output
    }

    fn is_live(&self) -> bool {
        self.branches.last().is_none_or(|&it| it == Branch::Live)
    }

    fn is_unsure(&self) -> bool {
        self.branches.last() == Some(&Branch::Unsure)
    }

    /// `None` if that depends on a condition that could not be read.
    fn is_defined(&self, name: &str) -> Option<bool> {
        let first = self.macros.get(name).and_then(|it| it.body.first());
        (first.is_none_or(|it| it.text != UNREAD)).then(|| self.defines(name))
    }

    fn directive(&mut self, directive: &str, rest: &[Lexeme]) {
        match (directive, rest) {
            ("if" | "ifdef" | "ifndef", _) if self.is_unsure() => {
                self.branches.push(Branch::Unsure)
            }
            ("define" | "undef", [name, ..]) if self.is_unsure() => {
                let unread = Macro::new(&[name.with_text(UNREAD)]);
                self.macros.insert(name.text.clone(), Rc::new(unread));
            }
            ("if" | "ifdef" | "ifndef", _) => {
                let is_live = self.is_live();
                let branch = is_live.then(|| self.branch(directive, rest));
                self.branches.push(branch.unwrap_or(Branch::Done));
            }
            ("elif" | "elifdef" | "elifndef" | "else", _) => match self.branches.pop() {
                Some(Branch::Waiting) => {
                    let branch = self.branch(&directive[2..], rest);
                    self.branches.push(branch);
                }
                Some(Branch::Unsure) => self.branches.push(Branch::Unsure),
                earlier => self.branches.extend(earlier.and(Some(Branch::Done))),
            },
            ("endif", _) => _ = self.branches.pop(),
            ("define", [name, rest @ ..]) if self.is_live() => {
                (self.macros).insert(name.text.clone(), Rc::new(Macro::new(rest)));
            }
            ("undef", [name, ..]) if self.is_live() => _ = self.macros.remove(&name.text),
            _ => {}
        }
    }

    fn branch(&mut self, test: &str, rest: &[Lexeme]) -> Branch {
        let is_defined = rest.first().and_then(|name| self.is_defined(&name.text));
        let holds = match test {
            "if" => self.condition(rest),
            "ifdef" => is_defined,
            "ifndef" => is_defined.map(|it| !it),
            _ => Some(true),
        };
        match holds {
            Some(true) => Branch::Live,
            Some(false) => Branch::Waiting,
            None => Branch::Unsure,
        }
    }

    fn condition(&mut self, mut rest: &[Lexeme]) -> Option<bool> {
        let mut code = Vec::new();
        while let [first, after @ ..] = rest {
            let name;
            (name, rest) = match after {
                _ if first.text != "defined" => (None, after),
                [open, name, _, after @ ..] if open.text == "(" => (Some(name), after),
                _ => (after.first(), after.get(1..).unwrap_or_default()),
            };
            code.push(match name {
                Some(name) => first.with_text(self.is_defined(&name.text)?.to_string()),
                None => first.clone(),
            });
        }
        parser::holds(self.expand(code, 0))
    }

    fn expand(&mut self, code: Vec<Lexeme>, depth: usize) -> Vec<Lexeme> {
        // The next lexeme is on top, and `None` ends the innermost active macro.
        let mut input: Vec<_> = code.into_iter().rev().map(Some).collect();
        let mut output = Vec::new();
        while let Some(mut name) = self.next(&mut input) {
            let found = self.macros.get(&name.text).cloned();
            name.is_final |= found.is_some() && self.active.contains(&name.text);
            let is_called =
                || (input.iter().rev().flatten().next()).is_some_and(|it| it.text == "(");
            let is_used = |found: &Rc<Macro>| found.parameters.is_none() || is_called();
            let Some(found) = found.filter(|found| !name.is_final && is_used(found)) else {
                output.push(name);
                continue;
            };
            let arguments = self.arguments(&found, &mut input);
            match self.substitute(&name, &found, &arguments, depth) {
                Some(body) => {
                    self.active.push(name.text);
                    input.push(None);
                    input.extend(body.into_iter().rev().map(Some));
                }
                None => output.push(name.with_text(UNREAD)),
            }
        }
        output
    }

    fn next(&mut self, input: &mut Vec<Option<Lexeme>>) -> Option<Lexeme> {
        loop {
            match input.pop()? {
                None => _ = self.active.pop(),
                lexeme => return lexeme,
            }
        }
    }

    fn arguments(&mut self, of: &Macro, input: &mut Vec<Option<Lexeme>>) -> Vec<Vec<Lexeme>> {
        let (mut arguments, mut open) = (Vec::new(), 0);
        while let Some(parameters) = &of.parameters
            && let Some(lexeme) = self.next(input)
        {
            let takes_rest = of.is_variadic && arguments.len() == parameters.len();
            open += i32::from(lexeme.text == "(") - i32::from(lexeme.text == ")");
            match (&*lexeme.text, arguments.last_mut()) {
                _ if open == 0 => break,
                (_, None) => arguments.push(Vec::new()),
                (",", _) if open == 1 && !takes_rest => arguments.push(Vec::new()),
                (_, Some(argument)) => argument.push(lexeme),
            }
        }
        arguments
    }

    /// The body of the macro `name` with its arguments in place; `None` over a limit.
    fn substitute(
        &mut self,
        name: &Lexeme,
        found: &Macro,
        arguments: &[Vec<Lexeme>],
        depth: usize,
    ) -> Option<Vec<Lexeme>> {
        self.written += arguments.iter().map(Vec::len).sum::<usize>();
        if depth + self.active.len() > limits::FLEX_NESTING || self.written > limits::C_EXPANSION {
            return None;
        }
        let text_at = |index: usize| found.body.get(index).map_or("", |it| &it.text);
        let mut body: Vec<Lexeme> = Vec::new();
        // Where the operands of the present chain of `##` start.
        let mut chain = 0;
        for (index, lexeme) in found.body.iter().enumerate() {
            let (before, after) = (text_at(index.wrapping_sub(1)), text_at(index + 1));
            let place = (found.parameters.iter().flatten()).position(|own| *own == lexeme.text);
            let mut part = match place.map(|at| arguments.get(at).cloned().unwrap_or_default()) {
                None if matches!(&*lexeme.text, "#" | "##") => continue,
                None => vec![lexeme.clone()],
                Some(argument) if before == "#" => vec![name.with_text(quoted(&argument))],
                Some(argument) if before == "##" || after == "##" => argument,
                Some(argument) => self.expand(argument, depth + 1),
            };
            self.written += 1 + part.iter().map(|it| it.text.len()).sum::<usize>();
            if self.written > limits::C_EXPANSION {
                return None;
            }
            if before != "##" {
                chain = body.len();
            } else if let (Some(left), Some(right)) = (body[chain..].last_mut(), part.first()) {
                // `, ## __VA_ARGS__` joins nothing.
                if left.text != "," {
                    *left = name.with_text(format!("{}{}", left.text, right.text));
                    self.written += left.text.len();
                    part.remove(0);
                }
            }
            body.extend(part);
        }
        for lexeme in &mut body {
            lexeme.line = name.line;
        }
        if let (None, [only]) = (&found.parameters, &mut body[..]) {
            only.alias = Some(name.text.clone());
        }
        Some(body)
    }
}

impl Macro {
    /// `rest` follows the name in a `#define`.
    fn new(rest: &[Lexeme]) -> Self {
        let has_parameters = (rest.first()).is_some_and(|it| it.text == "(" && !it.follows_space);
        let end = (rest.iter().position(|it| it.text == ")")).filter(|_| has_parameters);
        let list = end.map(|end| &rest[1..end]);
        let name = |parameter: &[Lexeme]| match &*parameter.first()?.text {
            "..." => Some("__VA_ARGS__".into()),
            name => Some(name.into()),
        };
        let names = |list: &[Lexeme]| list.split(|it| it.text == ",").filter_map(name).collect();
        Self {
            parameters: list.map(names),
            is_variadic: list
                .and_then(<[_]>::last)
                .is_some_and(|it| it.text == "..."),
            body: rest[end.map_or(0, |end| end + 1)..].to_vec(),
        }
    }
}

/// What `#` makes of an argument.
fn quoted(argument: &[Lexeme]) -> String {
    let spaced = |it: &Lexeme| format!("{}{}", if it.follows_space { " " } else { "" }, it.text);
    let text: String = argument.iter().map(spaced).collect();
    let escaped = text.trim_start().replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{escaped}\"")
}
