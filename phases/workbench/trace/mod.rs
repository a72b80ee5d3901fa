//! Traces a typed sentence through a parsing table, as a student does on paper.

mod derivation;
mod parsers;
mod words;

use std::fmt::Display;
use std::io;
use std::iter::repeat_with;
use std::sync::Arc;

use serde::Serialize;

use super::budget::Budget;
use super::spellings::Aliases;
use super::{Table, Workbench};
use base::files::document::Document;
use base::files::{self, Format, Header, Node, PhaseFile, TreeFile};
use base::source::names::{counted, one_of, quoted};
use base::source::{Diagnostic, Error, limits};
use derivation::Derivation;
use parsers::{Choice, Move, Parser, Predictive, ShiftReduce};
use tables::conflicts::Tree;
use tables::grammar::{END, RuleId, TokenId};
use tables::lr::Method;
use words::Word;

#[derive(Default, Serialize)]
pub struct Trace {
    pub accepted: bool,
    pub steps: Vec<Step>,
    /// Whether the derivation is leftmost, else rightmost.
    pub leftmost: bool,
    /// Rows of names, from the start rule to the sentence. It is empty for a rejected one.
    pub derivation: Vec<Vec<Arc<str>>>,
    pub tree: Option<Tree>,
    /// The number of tokens that were read before the error.
    pub error_at: Option<usize>,
    /// The tokens that the parser would have taken there.
    pub expected: Vec<String>,
    /// Sentences for the reader: the verdict, and what to know about it.
    pub outcome: Vec<String>,
}

/// The stack and the input before a move, and the move.
#[derive(Serialize)]
pub struct Step {
    pub stack: String,
    pub input: String,
    pub action: String,
}

impl Workbench {
    pub fn trace(&self, text: &str, table: &Table, aliases: Aliases) -> Result<Trace, Error> {
        let (grammar, words) = (&self.grammar, words::split(text, &self.as_typed, aliases));
        let mut trace = match (table.method, &table.automaton) {
            (Method::Operator, _) => {
                let message = "`--parse` does not run the operator-precedence table, \
                    which does not tell the rule that a handle reduces to";
                let hint = "choose `--table ll1`, `lr0`, `slr1`, `lalr1` or `lr1`";
                Err(Diagnostic::new("bad-call", message).hint(hint).into())
            }
            (Method::Ll1, _) => self.run(&Predictive::new(grammar, &self.predictions()), &words),
            (_, Some(automaton)) => self.run(&ShiftReduce::new(grammar, automaton), &words),
            (_, None) => Err(Error::new("limit", table.notes.join("; "))),
        }?;
        let verdict = if trace.accepted { "accepts" } else { "rejects" };
        let title = table.method.title();
        (trace.outcome).insert(0, format!("The {title} table {verdict} the sentence."));
        (trace.outcome).extend(table.notes.iter().map(|note| format!("Note: {note}.")));
        Ok(trace)
    }

    fn run<P: Parser>(&self, fresh: &P, words: &[Word]) -> Result<Trace, Error> {
        let grammar = &self.grammar;
        let is_taken = grammar.tokens.iter().any(|token| token.name == "$");
        let end = if is_taken { "$end" } else { "$" };
        let names = words.iter().map(|word| match word.token {
            Some(token) => &grammar.tokens[token].name,
            None => &word.text,
        });
        let names = Vec::from_iter(names.map(String::as_str).chain([end]));

        // A derivation grows with the square of its sentence.
        let too_long = limits::exceeded("the trace", limits::TRACE_BYTES >> 20, "MiB");
        let mut budget = Budget::new(limits::TRACE_BYTES, too_long);
        let (mut parser, mut trace) = (fresh.clone(), Trace::default());
        let (mut read, mut applied, mut conflicts) = (0, Vec::new(), 0);
        while !trace.accepted && trace.error_at.is_none() {
            if trace.steps.len() == limits::TRACE_MOVES {
                return Err(limits::exceeded("the trace", limits::TRACE_MOVES, "moves").into());
            }
            let next = words.get(read).map_or(Some(END), |word| word.token);
            let (stack, input) = (parser.stack(end), abridged(&names[read..], |name| name));
            let choice = next.and_then(|next| parser.choice(next));
            let made = next.map_or(Move::Error, |next| parser.step(next));
            let mut action = match made {
                Move::Match => format!("match {}", names[read]),
                Move::Shift(state) => format!("shift {}", state.0),
                Move::Apply(production) => {
                    let verb = if P::IS_TOP_DOWN {
                        "output"
                    } else {
                        "reduce by"
                    };
                    format!("{verb} {}", grammar.written(production, None))
                }
                Move::Accept => "accept".to_owned(),
                Move::Error => "error".to_owned(),
                Move::Loop(rule) => return Err(self.endless::<P>(rule, names[read])),
            };
            action += choice.map_or("", |choice| match choice {
                Choice::First => " (a conflict: the first action is taken)",
                Choice::ByPrecedence => " (by precedence)",
            });
            conflicts += usize::from(choice == Some(Choice::First));
            budget.spend(stack.len() + input.len() + action.len())?;
            trace.steps.push(Step {
                stack,
                input,
                action,
            });
            match made {
                // A production may name the end of the input, which is never used up.
                Move::Match | Move::Shift(_) => read += usize::from(next != Some(END)),
                Move::Apply(production) => applied.push(production),
                Move::Accept => trace.accepted = true,
                Move::Error | Move::Loop(_) => trace.error_at = Some(read),
            }
        }

        trace.leftmost = P::IS_TOP_DOWN;
        if trace.accepted {
            if !P::IS_TOP_DOWN {
                applied.reverse();
            }
            let derivation = Derivation {
                grammar,
                productions: &applied,
                is_leftmost: trace.leftmost,
            };
            trace.tree = Some(derivation.tree()?);
            trace.derivation = derivation.rows(&mut budget)?;
        } else {
            trace.expected = self.expected(fresh.clone(), &words[..read]);
            trace.outcome = rejection(words, read, &trace.expected);
        }
        if conflicts > 0 {
            let doubt = match trace.accepted {
                true => "",
                false => " With another, the sentence may be accepted.",
            };
            let moves = counted(conflicts, "move");
            let remark = format!("{moves} met a conflict and took the cell's first action.{doubt}");
            trace.outcome.push(remark);
        }
        Ok(trace)
    }

    /// Each token is tried, since a table's row may have one that fails a few moves later.
    fn expected(&self, mut parser: impl Parser, read: &[Word]) -> Vec<String> {
        for token in read.iter().filter_map(|word| word.token) {
            takes(&mut parser, token);
        }
        let tokens = (1..self.grammar.tokens.len()).map(TokenId).chain([END]);
        let taken = tokens.filter(|&token| takes(&mut parser.clone(), token));
        Vec::from_iter(taken.map(|token| self.grammar.tokens[token].name.clone()))
    }

    fn endless<P: Parser>(&self, rule: RuleId, next: &str) -> Error {
        let (verb, cause, cure) = match (P::IS_TOP_DOWN, self.grammar.cyclic().contains(&rule)) {
            (true, _) => ("expands", "it is left-recursive", "left-recursion"),
            (_, true) => ("reduces to", "it is cyclic", "epsilon --transform unit"),
            (_, false) => ("reduces to", "it can be empty", "epsilon"),
        };
        let (rule, next) = (quoted(&self.grammar.rules[rule].name), quoted(next));
        let message = format!(
            "the parse cannot end: with {next} next, it {verb} {rule} again and again \
             without reading, since {cause}"
        );
        let hint = format!("add `--transform {cure}`, or choose another `--table`");
        Diagnostic::new("endless-parse", message).hint(hint).into()
    }
}

/// Runs `parser` until it has read `token`, or cannot.
fn takes(parser: &mut impl Parser, token: TokenId) -> bool {
    let mut moves = repeat_with(|| parser.step(token)).take(limits::TRACE_MOVES);
    let last = moves.find(|made| !matches!(made, Move::Apply(_)));
    matches!(last, Some(Move::Match | Move::Shift(_) | Move::Accept))
}

fn rejection(words: &[Word], read: usize, expected: &[String]) -> Vec<String> {
    let place = match words.get(read) {
        Some(word) => format!("token {}, {}", read + 1, quoted(&word.text)),
        None => format!("the end of the input, after {}", counted(read, "token")),
    };
    let expected = one_of(expected.iter().map(|name| quoted(name)));
    let mut lines = vec![format!("It stops at {place}: expected {expected}.")];
    if let Some(unknown) = words.iter().find(|word| word.token.is_none()) {
        let text = quoted(&unknown.text);
        lines.push(format!("{text} is not a terminal of this grammar."));
    }
    lines
}

impl Trace {
    pub fn write(&self, document: &mut Document) -> io::Result<()> {
        self.write_moves(document)?;
        if let Some(tree) = self.tree_file() {
            document.heading(2, "Tree")?;
            document.preformatted(&tree.to_text(Format::Text)?)?;
        }
        document.lines(&self.outcome)
    }

    /// The moves, and the derivation that they make.
    pub(super) fn write_moves(&self, document: &mut Document) -> io::Result<()> {
        let steps = self.steps.iter();
        let rows = steps.map(|step| [&step.stack, &step.input, &step.action].map(String::clone));
        document.caption(2, "Moves")?;
        document.table(&files::table::Table::new(
            &["stack", "input", "action"],
            rows,
        ))?;
        if self.accepted {
            let side = if self.leftmost { "Left" } else { "Right" };
            document.heading(2, &format!("{side}most derivation"))?;
            let rows = self.derivation.iter().enumerate().map(|(number, row)| {
                let arrow = if number == 0 { " " } else { "⇒" };
                let empty = if row.is_empty() { "ε" } else { "" };
                format!("{arrow} {}{empty}\n", abridged(row, |name| name))
            });
            document.preformatted(&String::from_iter(rows))?;
        }
        Ok(())
    }

    /// The tree in the form that writes itself as an outline or for Graphviz.
    pub fn tree_file(&self) -> Option<TreeFile> {
        fn node(tree: &Tree) -> Node {
            let mut children = limits::descend(|| Vec::from_iter(tree.children.iter().map(node)));
            if children.is_empty() && tree.production.is_some() {
                children.push(Node::branch("ε", Vec::new()));
            }
            Node::branch(&tree.symbol, children)
        }
        let root = node(self.tree.as_ref()?);
        Some(TreeFile::new(Header::default(), Some(root)))
    }
}

/// A row of symbols with spaces between them. A long one loses its middle.
fn abridged<T, Name: Display>(
    symbols: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
    name: impl Fn(T) -> Name,
) -> String {
    let (mut symbols, half) = (symbols.into_iter(), limits::TRACE_ROW / 2);
    let omitted = symbols.len().saturating_sub(limits::TRACE_ROW);
    let name = |symbol| name(symbol).to_string();
    let mut names = Vec::from_iter(symbols.by_ref().take(half).map(name));
    names.extend((omitted > 0).then(|| "…".to_owned()));
    names.extend(symbols.skip(omitted).map(name));
    names.join(" ")
}
