//! `phasekit grammar --draw`

use clap::ValueEnum;

use crate::output::{Output, PICTURES};
use base::files::Format;
use base::source::{Diagnostic, Error};
use tables::grammar::{Grammar, RuleId};
use tables::lr::Method;
use workbench::pictures::graph::Graph;
use workbench::pictures::lexer::{Lexer, Selection, Transitions};
use workbench::pictures::parser::Diagrams;
use workbench::pictures::syntax;
use workbench::{Table, Workbench};

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Pictures")]
pub(super) struct Arguments {
    /// Write a picture, as SVG or dot, in place of the report
    #[arg(long, value_name = "WHAT")]
    pub draw: Option<Subject>,

    /// Draw only these tokens, these rules, or these states with their neighbours
    #[arg(long, value_name = "NAME,...", requires = "draw")]
    only: Vec<String>,

    /// Draw the lexer's keywords letter by letter, not as names
    #[arg(long, requires = "draw")]
    keywords: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Subject {
    /// The lexer's transition diagram; as text, JSON and the like, its table
    Lexer,
    /// The LR automaton of --table
    Automaton,
    /// A syntax (railroad) diagram of each rule
    Rules,
}

impl Subject {
    /// The lexer's diagram can also be written as a table.
    pub fn formats(self) -> Vec<Format> {
        match self {
            Self::Lexer => [PICTURES, Format::TABLES, &[Format::Json]].concat(),
            _ => PICTURES.to_vec(),
        }
    }
}

impl Arguments {
    pub fn draw(
        &self,
        subject: Subject,
        workbench: &Workbench,
        method: Method,
        lexer: Option<Lexer>,
        output: &Output,
    ) -> Result<(), Error> {
        let (grammar, hint) = (&workbench.grammar, "`--only` draws a part of it");
        let drawn = |graph: Graph| output.picture(|| graph.svg(), || graph.dot(), hint);
        match subject {
            Subject::Lexer => {
                let transitions = self.lexer(lexer)?;
                match output.format {
                    Format::Json => output.json(&transitions),
                    format if PICTURES.contains(&format) => drawn(transitions.graph()),
                    _ => output.document(|document| transitions.write(document, 2)),
                }
            }
            Subject::Automaton => drawn(self.automaton(grammar, &workbench.table(method))?),
            Subject::Rules => {
                let rules = &self.rules(grammar)?;
                let dot = || syntax::dot(grammar, rules);
                output.picture(|| syntax::svg(grammar, rules), dot, hint)
            }
        }
    }

    fn lexer(&self, lexer: Option<Lexer>) -> Result<Transitions, Error> {
        let lexer = lexer.ok_or_else(|| {
            Diagnostic::new("no-picture", "this grammar has no lexer to draw")
                .hint("name its `.l` file after the `.y`")
        })?;
        let tokens = Vec::from_iter(self.chosen().map(str::to_owned));
        let selection = match (tokens.is_empty(), self.keywords) {
            (false, _) => Selection::Tokens(&tokens),
            (true, true) => Selection::Everything,
            (true, false) => Selection::KeywordsFolded,
        };
        lexer.transitions(selection)
    }

    fn automaton(&self, grammar: &Grammar, table: &Table) -> Result<Graph, Error> {
        let automaton = table.automaton.as_ref().ok_or_else(|| {
            let cause = match (table.method, table.notes.last()) {
                (Method::Operator, _) => "an operator-precedence table has none",
                (Method::Ll1, _) | (_, None) => "an LL(1) table has none",
                (_, Some(limit)) => limit,
            };
            let message = format!("there is no automaton to draw: {cause}");
            Error::new("no-picture", message)
        })?;
        let diagrams = Diagrams::new(grammar, automaton);
        let centres = self.chosen().map(|name| diagrams.named(name));
        Ok(match &centres.collect::<Result<Vec<_>, _>>()?[..] {
            [] => diagrams.whole(),
            centres => diagrams.neighbourhoods(centres),
        })
    }

    fn rules(&self, grammar: &Grammar) -> Result<Vec<RuleId>, Error> {
        let rules = self.chosen().map(|name| syntax::named(grammar, name));
        let mut rules = rules.collect::<Result<Vec<_>, _>>()?;
        if rules.is_empty() {
            rules.extend(grammar.rule_ids());
        }
        Ok(rules)
    }

    /// The names after `--only`. A comma parts them, unless it is the name of a token itself.
    fn chosen(&self) -> impl Iterator<Item = &str> {
        self.only.iter().flat_map(|list| match list.as_str() {
            "," | "','" => vec![list.as_str()],
            _ => list.split(',').collect(),
        })
    }
}
