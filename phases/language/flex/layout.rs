//! Splits a flex file into its declarations, rules and C code, all still as text.

use std::collections::HashMap;

use super::{measure, pattern};
use crate::c;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};
use tables::StartState;

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub definitions: HashMap<&'a str, &'a str>,
    pub states: Vec<StartState>,
    pub rules: Vec<Rule<'a>>,
    /// The C outside the actions, which may define what they call.
    pub code: Vec<&'a str>,
    /// The C before the first rule, which every call of the scanner runs, with its lines.
    pub opening: Vec<(u32, &'a str)>,
    /// An option that changes what patterns mean, with its line.
    pub other_dialect: Option<(u32, &'a str)>,
    pub ignores_case: bool,
    /// `%option nodefault`: text that no rule matches is an error.
    pub has_no_default: bool,
    /// The line of the first `%%`.
    pub rules_line: u32,
    pub doubts: Vec<Diagnostic>,
}

pub(super) struct Rule<'a> {
    pub line: u32,
    /// Empty if it names none.
    pub states: Vec<usize>,
    pub pattern: &'a str,
    /// `None` for `|`, which stands for the next rule's action.
    pub action: Option<&'a str>,
}

pub(super) fn read(text: &str) -> Result<Layout<'_>, Diagnostic> {
    let mut reader = Reader {
        rest: text,
        line: 1,
        layout: Layout::default(),
    };
    reader.declare_state("INITIAL", false)?;
    reader.declarations()?;
    reader.rules()?;
    reader.layout.code.push(reader.rest);
    Ok(reader.layout)
}

struct Reader<'a> {
    rest: &'a str,
    line: u32,
    layout: Layout<'a>,
}

impl<'a> Reader<'a> {
    fn declarations(&mut self) -> Result<(), Diagnostic> {
        while !self.rest.starts_with("%%") {
            if self.rest.is_empty() {
                return Err(self.fault("expected a line `%%` before the rules"));
            }
            if self.comment_or_code()? {
                continue;
            }
            let line = self.this_line();
            if line.starts_with("%top") {
                let code = self.take_through("\n}", "this `%top` has no `}` at a line's start")?;
                self.layout.code.push(code);
                continue;
            } else if line.starts_with('%') {
                self.directive(line)?;
            } else if line.starts_with([' ', '\t']) {
                self.layout.code.push(line);
            } else if !line.is_empty() {
                self.definition(line)?;
            }
            self.next_line();
        }
        self.layout.rules_line = self.line;
        self.next_line();
        Ok(())
    }

    fn directive(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let line = line.split("/*").next().unwrap_or(line);
        let line = line.split("//").next().unwrap_or(line);
        let mut words = (line.split([' ', '\t', ','])).filter(|word| !word.is_empty());
        let keyword = words.next().unwrap_or_default().to_lowercase();
        for word in words {
            match (keyword.as_str(), word) {
                ("%option", "case-insensitive" | "caseless") => self.layout.ignores_case = true,
                ("%option", "case-sensitive" | "caseful") => self.layout.ignores_case = false,
                ("%option", "nodefault") => self.layout.has_no_default = true,
                ("%option", "posix-compat" | "posix" | "lex-compat") => {
                    self.layout.other_dialect = Some((self.line, word));
                }
                _ if keyword.starts_with("%s") => self.declare_state(word, false)?,
                _ if keyword.starts_with("%x") => self.declare_state(word, true)?,
                // The other options shape only the C that flex writes.
                _ => {}
            }
        }
        Ok(())
    }

    fn declare_state(&mut self, name: &str, is_exclusive: bool) -> Result<(), Diagnostic> {
        if self.layout.states.len() == limits::FLEX_STATES {
            let fault = limits::exceeded("this file", limits::FLEX_STATES, "start conditions");
            return Err(fault.on_line(self.line));
        }
        self.layout.states.push(StartState {
            name: name.to_owned(),
            line: self.line,
            is_exclusive,
        });
        Ok(())
    }

    /// `NAME PATTERN`
    fn definition(&mut self, line: &'a str) -> Result<(), Diagnostic> {
        let (name, pattern) = line.split_at(measure::name_length(line));
        if name.is_empty() || pattern.trim().is_empty() {
            let hint = "C code goes between `%{` and `%}`, and rules after `%%`";
            return Err(self
                .fault("expected a definition, `NAME PATTERN`")
                .hint(hint));
        }
        match self.layout.definitions.insert(name, pattern.trim_start()) {
            Some(_) => Err(self.fault(format!("{} is defined twice", quoted(name)))),
            None => Ok(()),
        }
    }

    fn rules(&mut self) -> Result<(), Diagnostic> {
        // For each `<STATE>{` that is open: its line, and the states of the rules in it.
        let mut scopes: Vec<(u32, Vec<usize>)> = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with("%%") {
            if self.comment_or_code()? {
                continue;
            }
            let line = self.this_line();
            if line.trim().is_empty() {
                self.next_line();
            } else if scopes.is_empty() && line.starts_with([' ', '\t']) {
                self.indented_code(line);
            } else if line.trim_start().starts_with('}') && scopes.pop().is_some() {
                self.next_line();
            } else {
                self.skip_blanks();
                let mut states = self.state_list()?;
                let opens_scope = !states.is_empty() && self.scope_opening();
                states.extend(scopes.last().iter().flat_map(|(_, outer)| outer));
                states.sort_unstable();
                states.dedup();
                if opens_scope {
                    scopes.push((self.line, states));
                } else {
                    self.rule(states)?;
                }
            }
        }
        let unclosed = |(line, _)| Err(self.fault("this `{` is never closed").on_line(line));
        scopes.pop().map_or(Ok(()), unclosed)
    }

    fn indented_code(&mut self, line: &'a str) {
        if self.layout.rules.is_empty() {
            self.layout.opening.push((self.line, line));
        } else if c::tokens(line).any(|token| token == "return") {
            let message = "this line is indented, so it is neither a rule nor an action";
            let hint = "a pattern starts its line, and its action starts on the same line";
            let doubt = Diagnostic::new("stray-code", message)
                .on_line(self.line)
                .hint(hint);
            self.layout.doubts.push(doubt);
        }
        self.next_line();
    }

    /// `<A,B>` or `<*>`, if one stands here.
    fn state_list(&mut self) -> Result<Vec<usize>, Diagnostic> {
        let line = self.this_line();
        if !line.starts_with('<') || line.starts_with(pattern::END_OF_FILE) {
            return Ok(Vec::new());
        }
        let hint = "to match a `<`, write `\"<\"`";
        let Some((list, _)) = line[1..].split_once('>') else {
            let fault = self.fault("this list of start conditions has no `>`");
            return Err(fault.hint(hint));
        };
        self.take(list.len() + "<>".len());
        let names = self.layout.states.iter().map(|state| state.name.as_str());
        if list == "*" {
            return Ok((0..names.len()).collect());
        }
        let number = |name: &str| {
            (names.clone().position(|known| known == name)).ok_or_else(|| {
                let message = format!("the start condition {} is not declared", quoted(name));
                let declare = format!("declare it with `%x` above `%%`; {hint}");
                (self.fault(message)).hint(did_you_mean(name, names.clone()).unwrap_or(declare))
            })
        };
        list.split(',').map(str::trim).map(number).collect()
    }

    /// Takes a `{` that does not start a `{NAME}`.
    fn scope_opening(&mut self) -> bool {
        let inside = self.rest.trim_start().strip_prefix('{');
        let inside = inside.filter(|inside| measure::name_length(inside) == 0);
        if let Some(inside) = inside {
            self.take(self.rest.len() - inside.len());
        }
        inside.is_some()
    }

    fn rule(&mut self, states: Vec<usize>) -> Result<(), Diagnostic> {
        self.skip_blanks();
        let line = self.line;
        let pattern = self.take(measure::pattern_length(self.rest));
        self.skip_blanks();
        let action = self.action()?;
        self.layout.rules.push(Rule {
            line,
            states,
            pattern,
            action: Some(action).filter(|action| !action.starts_with('|')),
        });
        Ok(())
    }

    /// An action ends with the first line on which all its braces are closed.
    fn action(&mut self) -> Result<&'a str, Diagnostic> {
        let mut depth = 0;
        let mut tokens = c::tokens(self.rest);
        for token in tokens.by_ref() {
            depth += i32::from(token == "{") - i32::from(token == "}");
            if token == "\n" && depth <= 0 {
                break;
            }
        }
        if depth > 0 {
            return Err(self.fault("the `{` of this action is never closed"));
        }
        Ok(self.take(self.rest.len() - tokens.rest.len()))
    }

    /// Takes a comment or a `%{ %}`, if one starts on this line.
    fn comment_or_code(&mut self) -> Result<bool, Diagnostic> {
        let line = self.this_line().trim_start();
        if line.starts_with("/*") {
            self.take_through("*/", "this comment is never closed")?;
        } else if line.starts_with("%{") {
            let start = self.line;
            let code = self.take_through("%}", "this `%{` has no `%}`")?;
            if self.layout.rules_line > 0 && self.layout.rules.is_empty() {
                self.layout.opening.push((start, code));
            }
            self.layout.code.push(code);
        } else if line.starts_with("//") {
            self.next_line();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn this_line(&self) -> &'a str {
        self.rest.lines().next().unwrap_or_default()
    }

    fn next_line(&mut self) {
        self.take(self.rest.find('\n').map_or(self.rest.len(), |end| end + 1));
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
    }

    fn take_through(&mut self, end: &str, otherwise: &str) -> Result<&'a str, Diagnostic> {
        let length = self.rest.find(end).ok_or_else(|| self.fault(otherwise))?;
        Ok(self.take(length + end.len()))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.matches('\n').count() as u32;
        taken
    }

    fn fault(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new("bad-lex-file", message).on_line(self.line)
    }
}
