//! The grammar page: a report and its pictures in one HTML file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::Range;

use minijinja::context;
use minijinja::value::{Serde, Value};
use unicode_width::UnicodeWidthStr;

use super::check::Check;
use super::describe;
use super::pictures::lexer::{Lexer, Selection};
use super::pictures::parser::Diagrams;
use super::pictures::{derivation, syntax};
use super::report::{ConflictReport, Report, StateReport};
use super::sentences::Comparison;
use super::shell;
use super::trace::Trace;
use super::transform::Rewriting;
use super::transform::cure::Cure;
use base::files::document::Document;
use base::files::drawing::{STYLE, Svg};
use base::source::limits;
use page::{Pages, Template, embedded};
use tables::grammar::{ACCEPT, END, Grammar, RuleId, StateId, Symbol};
use tables::lr::Automaton;

const TEMPLATES: [Template; 5] = [
    ("workbench.html", include_str!("workbench.html")),
    ("conflict.html", include_str!("conflict.html")),
    ("commands.html", include_str!("commands.html")),
    ("workbench.css", include_str!("workbench.css")),
    ("picture.css", STYLE),
];

/// A larger automaton is shown only a neighbourhood at a time.
const MOST_STATES_IN_ONE_PICTURE: usize = 150;
/// A larger table is shown only a row at a time.
const MOST_CELLS: usize = 20_000;
/// The characters of a table that fit across a sheet of A4 or Letter.
const PAPER_WIDTH: usize = 92;

/// About what the markup of a table's row takes, and that of an action.
const ROW_BYTES: usize = 70;
const ACTION_BYTES: usize = 20;

/// A piece of the page, and about how many bytes it takes there.
type Part<T> = (T, usize);

/// What a page is made of. The report must have its states, unless it is summarised.
pub struct Page<'a> {
    pub report: &'a Report,
    pub grammar: &'a Grammar,
    pub automaton: Option<&'a Automaton>,
    pub lexer: Option<Lexer<'a>>,
    /// The arguments of `phasekit grammar` that give this grammar again.
    pub arguments: &'a [String],
}

impl Page<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (report, grammar) = (self.report, self.grammar);
        let diagrams = (self.automaton).map(|automaton| Diagrams::new(grammar, automaton));
        let count = report.state_count.unwrap_or(0);
        let whole = (diagrams.as_ref())
            .filter(|_| count <= MOST_STATES_IN_ONE_PICTURE && !report.summarised);
        let conflicts = report.conflicts.iter().take(limits::PAGE_CONFLICTS);
        let trees = fitting(conflicts.map(trees), limits::PAGE_PART_BYTES);
        let states = (self.automaton.zip(diagrams.as_ref()))
            .map(|(automaton, diagrams)| self.states(automaton, diagrams, trees.len()));
        let rules = || grammar.rule_ids();
        let tree = report.parse.as_ref().and_then(|trace| trace.tree.as_ref());
        let data = context! {
            report => Serde(report),
            reading => Serde(&report.reading.lines),
            arguments => shell::line(self.arguments.iter().map(String::as_str)),
            sentence => shortest_sentence(grammar),
            parts => self.parts()?,
            tree => tree.map(|tree| inline(&derivation::svg(tree, None))),
            prints_states => count <= limits::SHOWN_STATES,
            method => report.table.title(),
            most_conflicts => trees.len(),
            most_settled => limits::PAGE_SETTLED,
            trees,
            sets => fitting(rules().map(|rule| self.sets(rule)), limits::PAGE_PART_BYTES),
            rules => fitting(rules().map(|rule| self.rule(rule)), limits::PAGE_PART_BYTES),
            lexer => self.lexer.map(lexer_section),
            grid => self.grid(),
            automaton => whole.map(|diagrams| inline(&diagrams.whole().svg())),
            states,
        };
        let pages = Pages::new(&TEMPLATES).map_err(io::Error::other)?;
        pages.render("workbench.html", data, out)
    }

    /// What the page shows just as the text report does. A part that was not asked for is none.
    fn parts(&self) -> io::Result<Value> {
        fn part<T>(
            data: &Option<T>,
            write: impl Fn(&T, &mut Document) -> io::Result<()>,
        ) -> io::Result<Option<Value>> {
            let html = |data| embedded(|document| write(data, document));
            data.as_ref().map(html).transpose()
        }
        let report = self.report;
        Ok(context! {
            rewriting => part(&report.rewriting, Rewriting::write)?,
            cure => part(&report.ll1_cure, Cure::write)?,
            comparison => part(&report.comparison, Comparison::write)?,
            answers => part(&report.check, Check::write)?,
            moves => part(&report.parse, Trace::write_moves)?,
            edges => part(&report.operator, |it, out| it.write_sets(&report.rules, out))?,
        })
    }

    fn sets(&self, rule: RuleId) -> Part<Value> {
        let (report, name) = (self.report, &self.grammar.rules[rule].name);
        let [first, follow] = [&report.first, &report.follow].map(|sets| sets[name].join(" "));
        let bytes = ROW_BYTES + first.len() + follow.len();
        (
            context! { number => rule.0, name => name.as_str(), first, follow },
            bytes,
        )
    }

    fn rule(&self, rule: RuleId) -> Part<Value> {
        let (picture, bytes) = measured(&syntax::diagram(self.grammar, rule));
        let rule = context! {
            number => rule.0,
            name => self.grammar.rules[rule].name.as_str(),
            line => self.grammar.rules[rule].position.line,
            picture,
        };
        (rule, bytes)
    }

    /// The states of the first `conflicts`, and the first states. A summary has only their kernels
    /// and actions.
    fn states(&self, automaton: &Automaton, diagrams: &Diagrams, conflicts: usize) -> Value {
        let report = self.report;
        let state_of = |conflict: &ConflictReport| conflict.state;
        let conflicted: BTreeSet<usize> = report.conflicts.iter().filter_map(state_of).collect();
        let first = 0..automaton.states.len().min(limits::PAGE_STATES);
        let urgent = BTreeSet::from_iter(report.conflicts[..conflicts].iter().filter_map(state_of));
        let wanted = (urgent.iter().copied()).chain(first.filter(|it| !urgent.contains(it)));
        let rows = describe::states(self.grammar, automaton, wanted.clone());
        let state = |(number, mut row): (usize, StateReport)| {
            row.items.retain(|item| item.kernel || !report.summarised);
            let (picture, bytes) = (!report.summarised)
                .then(|| measured(&diagrams.neighbourhoods(&[StateId(number)]).svg()))
                .unzip();
            let state = context! {
                number,
                has_conflict => conflicted.contains(&number),
                actions => Serde(tokens_by_action(&row)),
                row => context! { items => Serde(&row.items), reachable => row.reachable },
                picture,
            };
            ((number, state), bytes.unwrap_or(0) + text_bytes(&row))
        };
        let shown = fitting(wanted.zip(rows).map(state), limits::PAGE_STATE_BYTES);
        BTreeMap::from_iter(shown).into_values().collect()
    }

    fn grid(&self) -> Option<Value> {
        let (report, columns) = (self.report, self.report.columns());
        let most_rows = MOST_CELLS / columns.len();
        let rows = Vec::from_iter(report.rows().take(most_rows + 1));
        (1..=most_rows).contains(&rows.len()).then(|| {
            let bands = bands(&columns, &rows);
            context! { columns => Serde(columns), rows => Serde(rows), bands => Serde(bands) }
        })
    }
}

/// Paper cannot scroll, so a wide table is printed in bands of columns, each with the rows' names.
fn bands(columns: &[&String], rows: &[(String, Vec<String>)]) -> Vec<Range<usize>> {
    const PADDING: usize = 2;
    let names = rows.iter().map(|(name, _)| name.width());
    let margin = names.fold("State".len(), usize::max) + PADDING;
    let (mut bands, mut filled) = (Vec::<Range<usize>>::new(), 0);
    for (index, heading) in columns.iter().enumerate() {
        let cells = rows.iter().map(|(_, cells)| cells[index].len());
        let width = cells.fold(heading.width(), usize::max) + PADDING;
        filled += width;
        match bands.last_mut() {
            Some(band) if filled <= PAPER_WIDTH => band.end += 1,
            _ => {
                bands.push(index..index + 1);
                filled = margin + width;
            }
        }
    }
    bands
}

/// A sentence for the page's `--parse` command, as one word of a shell. None if all are long.
fn shortest_sentence(grammar: &Grammar) -> Option<String> {
    const MOST_NODES: usize = 100;
    (grammar.rules[ACCEPT].shortest).filter(|tree| tree.nodes <= MOST_NODES)?;
    let (mut pending, mut words) = (vec![Symbol::Rule(ACCEPT)], Vec::new());
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Token(END) => {}
            Symbol::Token(token) => {
                let token = &grammar.tokens[token];
                words.push(token.spelling.as_deref().unwrap_or(&token.name));
            }
            Symbol::Rule(rule) => {
                let production = grammar.rules[rule].shortest?.production;
                pending.extend(grammar.productions[production].symbols.iter().rev());
            }
        }
    }
    Some(match words[..] {
        [] => "eps".to_owned(),
        _ => shell::word(&words.join(" ")),
    })
}

/// The first parts, up to the one with which they pass `limit` bytes.
fn fitting<T>(parts: impl Iterator<Item = Part<T>>, limit: usize) -> Vec<T> {
    let (mut kept, mut total) = (Vec::new(), 0);
    for (part, bytes) in parts {
        kept.push(part);
        total += bytes;
        if total > limit {
            break;
        }
    }
    kept
}

fn text_bytes(state: &StateReport) -> usize {
    let lookaheads = state.items.iter().flat_map(|item| item.lookaheads.iter());
    let words = lookaheads
        .chain(state.actions.keys())
        .map(|token| token.len() + 1);
    let items = state.items.iter().map(|item| ROW_BYTES + item.text.len());
    words.chain(items).sum::<usize>() + ACTION_BYTES * tokens_by_action(state).len()
}

fn trees(conflict: &ConflictReport) -> Part<Value> {
    let trees = conflict.example.iter().flat_map(derivation::trees);
    let (trees, bytes): (Vec<_>, Vec<_>) = trees.map(|tree| measured(&tree)).unzip();
    let items = conflict
        .items
        .iter()
        .map(|item| ROW_BYTES + item.text.len());
    (trees.into(), items.chain(bytes).sum())
}

fn lexer_section(lexer: Lexer) -> Value {
    match lexer.transitions(Selection::KeywordsFolded) {
        Ok(table) => context! { picture => inline(&table.graph().svg()), refusal => () },
        Err(error) => context! { picture => (), refusal => error.message() },
    }
}

/// A row of the table, with the tokens of one action together.
fn tokens_by_action(state: &StateReport) -> Vec<(&str, Vec<&str>)> {
    let mut tokens: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (token, action) in &state.actions {
        tokens.entry(action).or_default().push(token);
    }
    tokens.into_iter().collect()
}

fn inline(picture: &Svg<impl std::fmt::Display>) -> Value {
    measured(picture).0
}

/// A picture has escaped its own text.
fn measured(picture: &Svg<impl std::fmt::Display>) -> Part<Value> {
    let markup = picture.inline();
    let bytes = markup.len();
    (Value::from_safe_string(markup), bytes)
}
