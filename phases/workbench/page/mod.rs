//! The grammar page: a report and its pictures in one HTML file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::Range;

use minijinja::context;
use minijinja::value::{Serde, Value};
use unicode_width::UnicodeWidthStr;

use super::check::Check;
use super::pictures::lexer::{Lexer, Selection};
use super::pictures::parser::Diagrams;
use super::pictures::{derivation, syntax};
use super::report::{ConflictReport, Report, StateReport};
use super::sentences::Comparison;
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

/// What a page is made of. The report must have its states.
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
        let whole =
            (diagrams.as_ref()).filter(|_| report.states.len() <= MOST_STATES_IN_ONE_PICTURE);
        let conflicts = report.conflicts.iter().take(limits::PAGE_CONFLICTS);
        let tree = report.parse.as_ref().and_then(|trace| trace.tree.as_ref());
        let arguments = shlex::try_join(self.arguments.iter().map(String::as_str));
        let data = context! {
            report => Serde(report),
            reading => Serde(&report.reading.lines),
            arguments => arguments.map_err(io::Error::other)?,
            sentence => shortest_sentence(grammar),
            parts => self.parts()?,
            tree => tree.map(|tree| inline(&derivation::svg(tree, None))),
            prints_states => report.states.len() <= limits::SHOWN_STATES,
            method => report.table.title(),
            most_conflicts => limits::PAGE_CONFLICTS,
            trees => conflicts.map(trees).collect::<Value>(),
            rules => grammar.rule_ids().map(|rule| self.rule(rule)).collect::<Value>(),
            lexer => self.lexer.map(lexer_section),
            grid => self.grid(),
            automaton => whole.map(|diagrams| inline(&diagrams.whole().svg())),
            states => diagrams.as_ref().map(|diagrams| self.states(diagrams)),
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

    fn rule(&self, rule: RuleId) -> Value {
        context! {
            number => rule.0,
            name => self.grammar.rules[rule].name.as_str(),
            line => self.grammar.rules[rule].position.line,
            picture => inline(&syntax::diagram(self.grammar, rule)),
        }
    }

    /// The first states, and those of the conflicts that are shown.
    fn states(&self, diagrams: &Diagrams) -> Value {
        let (states, conflicts) = (&self.report.states, &self.report.conflicts);
        let state_of = |conflict: &ConflictReport| conflict.state;
        let conflicted: BTreeSet<usize> = conflicts.iter().filter_map(state_of).collect();
        let mut shown: BTreeSet<usize> = (0..states.len().min(limits::PAGE_STATES)).collect();
        let first_conflicts = conflicts.iter().take(limits::PAGE_CONFLICTS);
        shown.extend(first_conflicts.filter_map(state_of));
        let state = |number: usize| {
            context! {
                number,
                has_conflict => conflicted.contains(&number),
                actions => Serde(tokens_by_action(&states[number])),
                picture => inline(&diagrams.neighbourhoods(&[StateId(number)]).svg()),
            }
        };
        shown.into_iter().map(state).collect()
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
    let sentence = if words.is_empty() {
        "eps".to_owned()
    } else {
        words.join(" ")
    };
    Some(shlex::try_quote(&sentence).ok()?.into_owned())
}

fn trees(conflict: &ConflictReport) -> Value {
    let trees = conflict.example.iter().flat_map(derivation::trees);
    trees.map(|tree| inline(&tree)).collect()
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

/// A picture has escaped its own text.
fn inline(picture: &Svg<impl std::fmt::Display>) -> Value {
    Value::from_safe_string(picture.inline())
}
