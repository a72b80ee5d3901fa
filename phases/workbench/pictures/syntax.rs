//! Syntax (railroad) diagrams of a grammar's rules. A list is drawn as a loop.

use railroad::{self as rail, Node};
use unicode_width::UnicodeWidthStr;

use super::graph::dot_opening;
use super::{name, unknown};
use base::files::drawing::{Svg, escape_dot, escape_xml};
use base::source::Error;
use tables::grammar::{Grammar, RuleId, Symbol};

const TITLE: &str = "Syntax diagrams";
/// Pixels after which a sequence goes on in a new row.
const ROW_WIDTH: i64 = 760;
const HEADING_HEIGHT: usize = 28;

/// The shape of a rule, in which its lists are loops.
pub enum Track {
    Symbol(Symbol),
    Sequence(Vec<Track>),
    Choice(Vec<Track>),
    /// The way forward, and the way back.
    Loop(Box<Track>, Box<Track>),
}

pub fn named(grammar: &Grammar, name: &str) -> Result<RuleId, Error> {
    let name_of = |rule: RuleId| grammar.rules[rule].name.as_str();
    let found = grammar.rule_ids().find(|&rule| name_of(rule) == name);
    let known = Vec::from_iter(grammar.rule_ids().map(name_of));
    found.ok_or_else(|| unknown("rule", name, &known))
}

/// The diagrams of `rules`, each under its name.
pub fn svg(grammar: &Grammar, rules: &[RuleId]) -> Svg {
    let (mut body, mut width, mut height) = (String::new(), 0, 0);
    for &rule in rules {
        let one = diagram(grammar, rule);
        height += HEADING_HEIGHT;
        body += &format!(
            "<g id=\"rule-{}\" transform=\"translate(0 {height})\">\
             <text class=\"name\" x=\"10\" y=\"-2\">{}</text>{}</g>\n",
            rule.0,
            escape_xml(&one.title),
            one.body
        );
        width = width.max(one.width).max(20 + 8 * one.title.width());
        height += one.height;
    }
    Svg {
        title: TITLE.to_owned(),
        width,
        height,
        body,
    }
}

/// The diagram of one rule, in which each other rule links to `#rule-NUMBER`.
pub fn diagram(grammar: &Grammar, rule: RuleId) -> Svg {
    let parts: Vec<Box<dyn Node>> = vec![
        Box::new(rail::SimpleStart),
        track(grammar, rule).node(grammar, false),
        Box::new(rail::SimpleEnd),
    ];
    let diagram = rail::Diagram::new(rail::Sequence::new(parts));
    let (width, height) = (diagram.width() as usize, diagram.height() as usize);
    Svg {
        title: name(&grammar.rules[rule].name),
        width,
        height,
        body: format!("<svg width=\"{width}\" height=\"{height}\">{diagram}</svg>"),
    }
}

pub fn dot(grammar: &Grammar, rules: &[RuleId]) -> String {
    let mut dot = Dot {
        grammar,
        text: dot_opening(TITLE),
        nodes: 0,
    };
    for &rule in rules {
        let title = escape_dot(&name(&grammar.rules[rule].name));
        let start = dot.node(&format!("shape=plaintext, label=\"{title}\""));
        let last = dot.lay(&track(grammar, rule), start);
        let end = dot.node("shape=point, peripheries=2");
        dot.edge(last, end);
    }
    dot.text + "}\n"
}

pub fn track(grammar: &Grammar, rule: RuleId) -> Track {
    let own = Symbol::Rule(rule);
    let productions = grammar.rules[rule].productions.iter();
    let all: Vec<&[Symbol]> = productions
        .map(|&production| &grammar.productions[production].symbols[..])
        .collect();
    let (recursive, bases): (Vec<&[Symbol]>, Vec<&[Symbol]>) =
        all.iter().partition(|symbols| symbols.contains(&own));
    if bases.is_empty() || recursive.is_empty() {
        return Track::any_of(&all);
    }
    // What each recursive production adds, if all have the rule at the same end and only there.
    let additions = |on_left: bool| -> Option<Vec<&[Symbol]>> {
        let added = recursive.iter().map(|symbols| {
            let rest = if on_left {
                symbols.strip_prefix(&[own])
            } else {
                symbols.strip_suffix(&[own])
            };
            rest.filter(|rest| !rest.is_empty() && !rest.contains(&own))
        });
        added.collect()
    };
    match (additions(true), additions(false)) {
        (Some(tails), _) => list(&bases, &tails, true),
        (_, Some(heads)) => list(&bases, &heads, false),
        _ => Track::any_of(&all),
    }
}

/// One of `bases`, with any number of `additions` after it if it is `on_left`, or else before it.
fn list(bases: &[&[Symbol]], additions: &[&[Symbol]], on_left: bool) -> Track {
    let repeated = |forward, back| Track::Loop(Box::new(forward), Box::new(back));
    let nothing = || Track::Sequence(Vec::new());
    let any_number = || {
        Track::Choice(vec![
            nothing(),
            repeated(Track::any_of(additions), nothing()),
        ])
    };
    if let [base] = bases {
        if base.is_empty() {
            return any_number();
        }
        let separators = additions.iter().map(|addition| {
            if on_left {
                addition.strip_suffix(*base)
            } else {
                addition.strip_prefix(*base)
            }
        });
        if let Some(separators) = separators.collect::<Option<Vec<_>>>() {
            return repeated(Track::any_of(bases), Track::any_of(&separators));
        }
    }
    Track::Sequence(if on_left {
        vec![Track::any_of(bases), any_number()]
    } else {
        vec![any_number(), Track::any_of(bases)]
    })
}

impl Track {
    fn any_of(options: &[&[Symbol]]) -> Self {
        let sequence = |symbols: &&[Symbol]| {
            Self::Sequence(symbols.iter().copied().map(Self::Symbol).collect())
        };
        match options {
            [only] => sequence(only),
            _ => Self::Choice(options.iter().map(sequence).collect()),
        }
    }

    /// The way back of a loop is travelled `leftwards`, so its first symbol stands on the right.
    fn node(&self, grammar: &Grammar, leftwards: bool) -> Box<dyn Node> {
        let node = |part: &Self| part.node(grammar, leftwards);
        match self {
            &Self::Symbol(symbol) => {
                let label = label(grammar, symbol);
                let Symbol::Rule(RuleId(rule)) = symbol else {
                    return Box::new(rail::Terminal::new(label));
                };
                let target = format!("#rule-{rule}");
                Box::new(rail::Link::new(rail::NonTerminal::new(label), target))
            }
            Self::Sequence(parts) if leftwards => in_rows(parts.iter().rev().map(node).collect()),
            Self::Sequence(parts) => in_rows(parts.iter().map(node).collect()),
            Self::Choice(options) => {
                Box::new(rail::Choice::new(options.iter().map(node).collect()))
            }
            Self::Loop(forward, back) => Box::new(rail::Repeat::new(
                node(forward),
                back.node(grammar, !leftwards),
            )),
        }
    }
}

/// A token needs no quotes here, since the shape of its box tells it from a rule.
fn label(grammar: &Grammar, symbol: Symbol) -> String {
    let spelling = match symbol {
        Symbol::Token(token) => grammar.tokens[token].spelling.as_deref(),
        Symbol::Rule(_) => None,
    };
    name(spelling.unwrap_or(grammar.name(symbol)))
}

fn in_rows(nodes: Vec<Box<dyn Node>>) -> Box<dyn Node> {
    let mut rows: Vec<rail::Sequence<Box<dyn Node>>> = Vec::new();
    for node in nodes {
        match rows.last_mut() {
            Some(row) if row.width() + node.width() <= ROW_WIDTH => _ = row.push(node),
            _ => rows.push(rail::Sequence::new(vec![node])),
        }
    }
    match rows.len() {
        0 => Box::new(rail::Empty),
        1 => Box::new(rows.remove(0)),
        _ => Box::new(rail::Stack::new(rows)),
    }
}

struct Dot<'a> {
    grammar: &'a Grammar,
    text: String,
    nodes: usize,
}

impl Dot<'_> {
    /// Lays a track from the node `from`, and returns the node at which it ends.
    fn lay(&mut self, track: &Track, from: usize) -> usize {
        match track {
            &Track::Symbol(symbol) => {
                let label = escape_dot(&label(self.grammar, symbol));
                let style = match symbol {
                    Symbol::Token(_) => "rounded",
                    Symbol::Rule(_) => "solid",
                };
                let node = self.node(&format!("shape=box, style={style}, label=\"{label}\""));
                self.edge(from, node);
                node
            }
            Track::Sequence(parts) => parts.iter().fold(from, |at, part| self.lay(part, at)),
            Track::Choice(options) => {
                let join = self.node("shape=point");
                for option in options {
                    let end = self.lay(option, from);
                    self.edge(end, join);
                }
                join
            }
            Track::Loop(forward, back) => {
                let head = self.node("shape=point");
                self.edge(from, head);
                let end = self.lay(forward, head);
                let returned = self.lay(back, end);
                self.edge(returned, head);
                end
            }
        }
    }

    fn node(&mut self, attributes: &str) -> usize {
        self.nodes += 1;
        self.text += &format!("  n{} [{attributes}];\n", self.nodes);
        self.nodes
    }

    fn edge(&mut self, from: usize, to: usize) {
        self.text += &format!("  n{from} -> n{to};\n");
    }
}
