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
    /// The part of it that follows the rules, and is not in `code`.
    pub epilogue: &'a str,
    /// The C before the first rule, which every call of the scanner runs, with its lines.
    pub opening: Vec<(u32, &'a str)>,
    /// `%option posix-compat`: `ab{2}` is `(ab){2}`.
    pub is_posix: bool,
    /// `%option lex-compat`: so it is here, and a definition gets no brackets.
    pub is_lex: bool,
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
        has_met_rule: false,
        layout: Layout::default(),
    };
    reader.declare_state("INITIAL", false)?;
    reader.declarations()?;
    reader.rules()?;
    reader.layout.epilogue = reader.rest.trim_start_matches('%');
    Ok(reader.layout)
}

/// `#line 7 "lexer.in"`. Our messages name the lines of the file itself.
fn is_line_directive(line: &str) -> bool {
    c::tokens(line).take(2).eq(["#", "line"])
}

struct Reader<'a> {
    rest: &'a str,
    line: u32,
    /// An indented line is C before the first rule, and a rule after it.
    has_met_rule: bool,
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
                self.top_block()?;
            } else if line.starts_with('%') {
                self.directive(line)?;
            } else if !line.is_empty() && !is_line_directive(line) {
                self.definition(line)?;
            }
            self.next_line();
        }
        self.layout.rules_line = self.line;
        self.next_line();
        Ok(())
    }

    /// `%top{ … }`. Flex counts every brace in it, even one in a comment.
    fn top_block(&mut self) -> Result<(), Diagnostic> {
        let mut depth = 0;
        let mut braces = self.rest.match_indices(['{', '}']);
        let start = braces.next().map(|(start, _)| start);
        let end = braces.find(|&(_, brace)| {
            depth += if brace == "{" { 1 } else { -1 };
            depth < 0
        });
        let unclosed = || self.fault("the `{` of this `%top` is never closed");
        let (start, (end, _)) = start.zip(end).ok_or_else(unclosed)?;
        let code = &self.take(end)[start + 1..];
        self.layout.code.push(code);
        Ok(())
    }

    fn directive(&mut self, line: &str) -> Result<(), Diagnostic> {
        let unquoted = Vec::from_iter(line.split('"').step_by(2)).join(" ");
        let line = unquoted.split('/').next().unwrap_or_default();
        let mut words = (line.split([' ', '\t', ','])).filter(|word| !word.is_empty());
        let keyword = words.next().unwrap_or_default().to_lowercase();
        for word in words {
            match keyword.as_str() {
                "%option" => self.option(&word.to_lowercase()),
                _ if keyword.starts_with("%s") => self.declare_state(word, false)?,
                _ if keyword.starts_with("%x") => self.declare_state(word, true)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Each `no` before a name turns the option over.
    fn option(&mut self, word: &str) {
        let name = word.trim_start_matches("no");
        let is_on = (word.len() - name.len()).is_multiple_of("nono".len());
        match name {
            "case-insensitive" | "caseless" => self.layout.ignores_case = is_on,
            "case-sensitive" | "caseful" => self.layout.ignores_case = !is_on,
            "default" => self.layout.has_no_default = !is_on,
            "posix-compat" | "posix" => self.layout.is_posix = is_on,
            "lex-compat" => self.layout.is_lex = is_on,
            // The other options shape only the C that flex writes.
            _ => {}
        }
    }

    fn declare_state(&mut self, name: &str, is_exclusive: bool) -> Result<(), Diagnostic> {
        if self.layout.states.iter().any(|state| state.name == name) {
            let message = format!("the start condition {} is declared already", quoted(name));
            return Err(self.fault(message));
        }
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
        let whole = pattern.trim();
        let (pattern, after) = whole.split_at(measure::pattern_length(whole));
        // Blanks between its parts are allowed where `(?x:…)` uses it.
        let has_more = c::tokens(after).next().is_some();
        let pattern = if has_more { whole } else { pattern };
        match self.layout.definitions.insert(name, pattern) {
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
            let line = self.this_line().trim();
            if line.is_empty() || (line.starts_with('}') && scopes.pop().is_some()) {
                self.next_line();
            } else {
                self.has_met_rule = true;
                self.check_for_stray_action(line)?;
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

    /// Flex takes an action on a line of its own for a rule.
    fn check_for_stray_action(&mut self, line: &str) -> Result<(), Diagnostic> {
        let hint = "an action starts on the same line as its pattern";
        if self.scope_opening() {
            return Err(self.fault("this `{` has no pattern before it").hint(hint));
        }
        let last_action = self.layout.rules.last().and_then(|rule| rule.action);
        if last_action.is_some_and(|action| action.trim().is_empty()) && line.starts_with("return ")
        {
            let doubt = Diagnostic::new("stray-code", "this `return` is read as a pattern");
            self.layout.doubts.push(doubt.on_line(self.line).hint(hint));
        }
        Ok(())
    }

    /// `<A,B>` or `<*>`, if one stands here.
    fn state_list(&mut self) -> Result<Vec<usize>, Diagnostic> {
        let line = self.this_line();
        if !line.starts_with('<') || line.starts_with(pattern::END_OF_FILE) {
            return Ok(Vec::new());
        }
        let hint = "to match a `<`, write `\"<\"`";
        let goes_on = line.trim_end().ends_with(',');
        let text = if goes_on { self.rest } else { line };
        let Some((list, _)) = text[1..].split_once('>') else {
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
        if self.rest.starts_with("%{") {
            return self.code_block();
        }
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

    /// Takes a comment, a `%{ %}` or indented C, if one starts on this line.
    fn comment_or_code(&mut self) -> Result<bool, Diagnostic> {
        let line = self.this_line().trim_start();
        if line.starts_with("/*") {
            self.take_through("*/", "this comment is never closed")?;
            // What follows it on its line is C.
            match self.has_met_rule {
                true => _ = self.action()?,
                false => self.indented_code(),
            }
        } else if line.starts_with("%{") {
            let (start, code) = (self.line, self.code_block()?);
            if self.layout.rules_line > 0 && !self.has_met_rule {
                self.layout.opening.push((start, code));
            }
            self.layout.code.push(code);
        } else if line.starts_with("//") {
            self.next_line();
        } else if !self.has_met_rule && self.rest.starts_with([' ', '\t']) {
            self.indented_code();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// The inside of a `%{ %}`. Above `%%`, its end starts a line, so its C may hold a `"%}"`.
    fn code_block(&mut self) -> Result<&'a str, Diagnostic> {
        self.take_through("%{", "expected `%{`")?;
        let ends_at_margin = self.layout.rules_line == 0 && self.rest.contains("\n%}");
        let end = if ends_at_margin { "\n%}" } else { "%}" };
        let block = self.take_through(end, "this `%{` has no `%}`")?;
        self.next_line();
        Ok(&block[..block.len() - "%}".len()])
    }

    /// The rest of this line and the indented lines after it, as one piece of C.
    fn indented_code(&mut self) {
        let goes_on = |rest: &str| {
            rest.starts_with([' ', '\t', '\n'])
                && !rest.trim_start_matches([' ', '\t']).starts_with("%{")
        };
        let mut tokens = c::tokens(self.rest);
        while tokens.any(|token| token == "\n") && goes_on(tokens.rest) {}
        let (start, code) = (self.line, self.take(self.rest.len() - tokens.rest.len()));
        match self.layout.rules_line {
            0 => self.layout.code.push(code),
            _ => self.layout.opening.push((start, code)),
        }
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
