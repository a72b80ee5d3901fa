//! Compiler directives go in, one at a time; the switches in force, and whether text is being
//! excluded, come out.

use std::collections::HashSet;

use crate::files::Token;
use crate::source::names::quoted;
use crate::source::{Diagnostic, Span};

/// Each switch's letter, its long name, and whether it is on at first.
const SWITCHES: [(&str, &str, bool); 4] = [
    ("R", "RANGECHECKS", true),
    ("Q", "OVERFLOWCHECKS", true),
    ("I", "IOCHECKS", true),
    ("H", "LONGSTRINGS", false),
];

pub(super) struct Directives {
    switches: [bool; SWITCHES.len()],
    flags: Option<String>,
    defined: HashSet<String>,
    /// The open conditionals, outermost first.
    conditionals: Vec<Conditional>,
}

struct Conditional {
    start: Span,
    is_excluding: bool,
    /// Whether no later branch can be taken: one was, or the whole conditional is excluded.
    is_settled: bool,
}

impl Directives {
    pub fn new() -> Self {
        Self {
            switches: SWITCHES.map(|(_, _, at_first)| at_first),
            flags: None,
            defined: HashSet::from(["FPC".to_owned()]),
            conditionals: Vec::new(),
        }
    }

    pub fn obey(&mut self, token: &Token) -> Result<(), Diagnostic> {
        let text = token.text.trim_start_matches(['{', '(', '*']);
        let text = text.strip_suffix("*)").unwrap_or(text);
        let text = text.trim_matches(['$', '}']).to_ascii_uppercase();
        let (name, rest) = first_word(&text);
        let argument = first_word(rest.trim_start()).0;
        match name {
            "IFDEF" | "IFNDEF" | "IFOPT" | "IF" => {
                self.conditionals.push(Conditional {
                    start: token.span(),
                    is_excluding: true,
                    is_settled: self.is_excluding(),
                });
                self.start_branch(name, rest, token)?;
            }
            "ELSE" | "ELSEIF" => self.start_branch(name, rest, token)?,
            "ENDIF" | "IFEND" => {
                self.conditionals.pop().ok_or_else(|| stray(token))?;
            }
            _ if self.is_excluding() => {}
            "DEFINE" => drop(self.defined.insert(argument.to_owned())),
            "UNDEF" => drop(self.defined.remove(argument)),
            "MODE" if argument == "DELPHI" => self.set_switches("H+"),
            "I" | "INCLUDE" if setting(rest).is_none() => {
                return Err(unsupported("included files", token));
            }
            _ => self.set_switches(&text),
        }
        Ok(())
    }

    pub fn is_excluding(&self) -> bool {
        self.conditionals
            .last()
            .is_some_and(|innermost| innermost.is_excluding)
    }

    /// The switches that are not as they were at first: `R-I-`.
    pub fn flags(&self) -> Option<&str> {
        self.flags.as_deref()
    }

    /// It is a fault if the text ends inside a conditional.
    pub fn check_closed(&self) -> Result<(), Diagnostic> {
        self.conditionals.last().map_or(Ok(()), |open| {
            Err(Diagnostic::new("bad-directive", "this has no `{$ENDIF}`").at(open.start))
        })
    }

    fn start_branch(&mut self, name: &str, rest: &str, token: &Token) -> Result<(), Diagnostic> {
        let holds = self.holds(name, rest.trim());
        let conditional = self.conditionals.last_mut().ok_or_else(|| stray(token))?;
        let was_settled = conditional.is_settled;
        conditional.is_excluding = was_settled || holds != Some(true);
        conditional.is_settled |= holds != Some(false);
        if holds.is_none() && !was_settled {
            return Err(unsupported("expressions in directives", token).hint("use `{$IFDEF}`"));
        }
        Ok(())
    }

    /// Whether a branch's condition holds, if it is one that can be told.
    fn holds(&self, name: &str, condition: &str) -> Option<bool> {
        let (word, rest) = first_word(condition);
        match name {
            "ELSE" => Some(true),
            "IFDEF" => Some(self.defined.contains(word)),
            "IFNDEF" => Some(!self.defined.contains(word)),
            "IFOPT" => Some(self.switches[switch_named(word)?] == setting(rest)?),
            _ => {
                let test = if word == "NOT" { rest } else { condition };
                let inside = test.trim_start().strip_prefix("DEFINED(")?;
                let (symbol, closer) = first_word(inside);
                (closer == ")").then(|| self.defined.contains(symbol) != (word == "NOT"))
            }
        }
    }

    /// `R-,Q-` or `IOCHECKS OFF`
    fn set_switches(&mut self, list: &str) {
        for item in list.split(',') {
            let (name, rest) = first_word(item.trim_start().trim_start_matches('$'));
            match (switch_named(name), setting(rest)) {
                (Some(switch), Some(is_on)) => self.switches[switch] = is_on,
                // The text of another directive may hold a comma too.
                (_, None) => break,
                (None, Some(_)) => {}
            }
        }
        let changed = SWITCHES.iter().zip(self.switches);
        let flags: String = changed
            .filter(|((_, _, at_first), is_on)| at_first != is_on)
            .flat_map(|(&(letter, ..), is_on)| [letter, if is_on { "+" } else { "-" }])
            .collect();
        self.flags = (!flags.is_empty()).then_some(flags);
    }
}

/// The name that `text` starts with, and what follows it.
fn first_word(text: &str) -> (&str, &str) {
    let end = text.find(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    text.split_at(end.unwrap_or(text.len()))
}

fn switch_named(name: &str) -> Option<usize> {
    SWITCHES
        .iter()
        .position(|&(letter, long, _)| name == letter || name == long)
}

/// Whether the text after a switch's name turns it on or off.
fn setting(text: &str) -> Option<bool> {
    let text = text.trim();
    match text.chars().next()? {
        '+' => Some(true),
        '-' => Some(false),
        _ if text == "ON" => Some(true),
        _ if text == "OFF" => Some(false),
        _ => None,
    }
}

fn stray(token: &Token) -> Diagnostic {
    let message = format!("{} has no `{{$IFDEF}}` before it", quoted(&token.text));
    Diagnostic::new("bad-directive", message).at(token.span())
}

fn unsupported(feature: &str, token: &Token) -> Diagnostic {
    Diagnostic::unsupported(feature).at(token.span())
}
