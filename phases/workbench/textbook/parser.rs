//! Turns the bodies of a textbook grammar into plain productions, with a new rule for each operator.

use std::collections::{HashMap, HashSet};

use super::Options;
use super::layout::Layout;
use super::scanner::{ELLIPSIS, Kind, Lexeme};
use base::source::names::shortened;
use base::source::{Diagnostic, Span, limits};

pub(super) struct Parsed {
    /// Those of the new rules come last.
    pub productions: Vec<Production>,
    /// Each new rule, and the text that it stands for.
    pub made: Vec<(String, String)>,
}

pub(super) struct Production {
    pub rule: String,
    pub symbols: Vec<Lexeme>,
    pub line: u32,
}

/// More primes than these are hard to count, so later names have a number.
const MOST_PRIMES: usize = 3;
/// Characters that are shown of what a new rule stands for.
const SHOWN_TEXT: usize = 60;

pub(super) fn parse(layout: &Layout, options: &Options) -> Result<Parsed, Diagnostic> {
    let names = layout.lexemes().map(|lexeme| &lexeme.text);
    let mut parser = Parser {
        layout,
        options,
        head: &layout.rules[0].head,
        rest: &[],
        taken: names.chain(layout.heads.keys()).cloned().collect(),
        primes: HashMap::new(),
        productions: Vec::new(),
        symbol_count: 0,
        made: Vec::new(),
    };
    for rule in &layout.rules {
        (parser.head, parser.rest) = (&rule.head, &rule.body);
        let alternatives = parser.alternatives(rule.head.span, 0)?;
        parser.add(&rule.head.text, alternatives)?;
    }
    let Parser {
        mut productions,
        made,
        ..
    } = parser;
    productions.sort_by_key(|production| !layout.heads.contains_key(&production.rule));
    Ok(Parsed { productions, made })
}

struct Parser<'a> {
    layout: &'a Layout,
    options: &'a Options,
    head: &'a Lexeme,
    /// What is left of that rule's body, whose brackets nest if they are operators.
    rest: &'a [Lexeme],
    taken: HashSet<String>,
    /// For a name without its primes, how many of its primed forms have been tried.
    primes: HashMap<&'a str, usize>,
    productions: Vec<Production>,
    symbol_count: usize,
    made: Vec<(String, String)>,
}

#[derive(Clone)]
struct Alternative {
    symbols: Vec<Lexeme>,
    place: Span,
}

impl<'a> Parser<'a> {
    /// `alternatives: sequence ("|" sequence)*`
    fn alternatives(&mut self, start: Span, depth: usize) -> Result<Vec<Alternative>, Diagnostic> {
        let limit = limits::TEXTBOOK_NESTING;
        if depth > limit {
            return Err(limits::exceeded("this rule", limit, "levels of brackets").at(start));
        }
        let mut written = vec![self.sequence(start, depth)?];
        while let Some(bar) = self.take(|next| next.kind == Kind::Bar) {
            written.push(self.sequence(bar.span, depth)?);
        }
        let mut alternatives = self.with_ranges(&written)?;
        for Alternative { symbols, .. } in &mut alternatives {
            let is_alone = symbols.len() == 1;
            symbols.retain(|symbol| !self.is_nothing(symbol, is_alone));
        }
        Ok(alternatives)
    }

    /// `sequence: (operand ("*" | "+" | "?")*)*`
    fn sequence(&mut self, start: Span, depth: usize) -> Result<Alternative, Diagnostic> {
        let is_operator = |it: &Lexeme, signs| it.kind == Kind::Operator && it.is_one_of(signs);
        let (mut symbols, mut from, mut place) = (Vec::new(), self.rest, None);
        while let Some(first) = self.take(|it| it.kind != Kind::Bar && !is_operator(it, ")]}")) {
            place.get_or_insert(first.span);
            let mut operand = self.operand(first, from, depth)?;
            while let Some(sign) = self.take(|it| is_operator(it, "*+?")) {
                let repeated = vec![Alternative {
                    symbols: operand.clone(),
                    place: sign.span,
                }];
                if sign.text != "+" {
                    operand.clear();
                }
                operand.push(self.make(sign, repeated, from)?);
            }
            symbols.append(&mut operand);
            from = self.rest;
        }
        let place = place.unwrap_or(start);
        Ok(Alternative { symbols, place })
    }

    /// `operand: symbol | "(" alternatives ")" | "[" alternatives "]" | "{" alternatives "}"`
    fn operand(
        &mut self,
        first: &Lexeme,
        from: &[Lexeme],
        depth: usize,
    ) -> Result<Vec<Lexeme>, Diagnostic> {
        if first.kind != Kind::Operator {
            return Ok(vec![first.clone()]);
        }
        let hint = "in EBNF it is an operator. If it is a terminal, put it in quotes";
        if first.is_one_of("*+?") {
            return Err(first.fault("follows no symbol").hint(hint));
        }
        let mut inner = self.alternatives(first.span, depth + 1)?;
        self.take(|_closing_bracket| true);
        match &mut inner[..] {
            [only] if only.symbols.is_empty() => Err(first.fault("holds nothing").hint(hint)),
            [only] if first.text == "(" => Ok(std::mem::take(&mut only.symbols)),
            _ => Ok(vec![self.make(first, inner, from)?]),
        }
    }

    /// The new rule for `operator`, whose text starts at `from` and has just been read.
    fn make(
        &mut self,
        operator: &Lexeme,
        mut alternatives: Vec<Alternative>,
        from: &[Lexeme],
    ) -> Result<Lexeme, Diagnostic> {
        let name = Lexeme {
            kind: Kind::Made,
            text: self.fresh_name(),
            ..operator.clone()
        };
        if operator.is_one_of("{*+") {
            for alternative in &mut alternatives {
                alternative.symbols.push(name.clone());
            }
        }
        if !operator.is_one_of("(") {
            let (symbols, place) = (Vec::new(), operator.span);
            alternatives.push(Alternative { symbols, place });
        }
        self.add(&name.text, alternatives)?;
        let mut text = typed(&from[..from.len() - self.rest.len()]);
        // `x+` is `x x*`, and the new rule is the second part.
        if let Some(operand) = text.strip_suffix('+') {
            text = format!("{operand}*");
        }
        self.made.push((name.text.clone(), text));
        Ok(name)
    }

    fn fresh_name(&mut self) -> String {
        let stem = self.head.text.trim_end_matches('\'');
        let count = self.primes.entry(stem).or_default();
        loop {
            *count += 1;
            let name = match *count {
                ..=MOST_PRIMES => format!("{stem}{}", "'".repeat(*count)),
                _ => format!("{stem}{count}'"),
            };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn add(&mut self, rule: &str, alternatives: Vec<Alternative>) -> Result<(), Diagnostic> {
        for Alternative { symbols, place } in alternatives {
            if let Some(dots) = symbols.iter().find(|symbol| symbol.is_sign(ELLIPSIS)) {
                return Err(bad_range(dots));
            }
            self.symbol_count += symbols.len();
            if self.symbol_count > limits::GRAMMAR_SYMBOLS {
                let fault = limits::exceeded("this grammar", limits::GRAMMAR_SYMBOLS, "symbols");
                return Err(fault.at(place));
            }
            self.productions.push(Production {
                rule: rule.to_owned(),
                symbols,
                line: place.start.line,
            });
            expect_room(self.productions.len(), place)?;
        }
        Ok(())
    }

    /// Writes out `0 | ... | 9` and `0 ... 9`.
    fn with_ranges(&self, written: &[Alternative]) -> Result<Vec<Alternative>, Diagnostic> {
        let single = |at: usize| match &written.get(at)?.symbols[..] {
            [only] => Some(only),
            _ => None,
        };
        let mut all = Vec::new();
        for (at, alternative) in written.iter().enumerate() {
            let range = match &alternative.symbols[..] {
                [dots] if dots.is_sign(ELLIPSIS) => {
                    let ends = at.checked_sub(1).and_then(single).zip(single(at + 1));
                    let gap = ends.and_then(|(low, high)| self.gap(low, high));
                    gap.ok_or_else(|| bad_range(dots))?
                }
                [low, dots, high] if dots.is_sign(ELLIPSIS) => {
                    let gap = self.gap(low, high).ok_or_else(|| bad_range(dots))?;
                    [vec![low.clone()], gap, vec![high.clone()]].concat()
                }
                _ => {
                    all.push(alternative.clone());
                    continue;
                }
            };
            let place = alternative.place;
            let symbols = range.into_iter().map(|symbol| vec![symbol]);
            all.extend(symbols.map(|symbols| Alternative { symbols, place }));
            expect_room(all.len(), place)?;
        }
        Ok(all)
    }

    /// The characters between two, if all are digits, or all are letters of one case.
    fn gap(&self, low: &Lexeme, high: &Lexeme) -> Option<Vec<Lexeme>> {
        let (first, last): (char, char) = (low.text.parse().ok()?, high.text.parse().ok()?);
        let class = |it: char| (it.is_alphanumeric(), it.is_numeric(), it.is_uppercase());
        let is_run = (first..=last).all(|it| it.is_alphanumeric() && class(it) == class(first));
        let between = |character: char| {
            let mut symbol = low.clone();
            symbol.text = character.to_string();
            // An `e` or an `ε` that nobody typed is a terminal beyond doubt.
            if !self.layout.is_head(&symbol) && !character.is_uppercase() {
                symbol.kind = Kind::Quoted('\'');
            }
            symbol
        };
        (first < last && is_run).then(|| (first..last).skip(1).map(between).collect())
    }

    fn is_nothing(&self, symbol: &Lexeme, is_alone: bool) -> bool {
        match symbol.kind {
            Kind::Quoted(_) => symbol.text.is_empty(),
            _ if self.layout.is_head(symbol) || symbol.kind == Kind::Made => false,
            _ if is_alone => self.options.means_empty(&symbol.text),
            _ => ["ε", "%empty"].contains(&&*symbol.text),
        }
    }

    fn take(&mut self, is_wanted: impl Fn(&Lexeme) -> bool) -> Option<&'a Lexeme> {
        let (next, rest) = self.rest.split_first().filter(|it| is_wanted(it.0))?;
        self.rest = rest;
        Some(next)
    }
}

/// The start of a row of lexemes, much as it was typed.
fn typed(lexemes: &[Lexeme]) -> String {
    let words = lexemes.iter().take(SHOWN_TEXT).map(|lexeme| {
        let (gap, text) = (if lexeme.touches { "" } else { " " }, &lexeme.text);
        match lexeme.kind {
            Kind::Quoted(quote) => format!("{gap}{quote}{text}{quote}"),
            Kind::Angled => format!("{gap}<{text}>"),
            _ => format!("{gap}{text}"),
        }
    });
    shortened(String::from_iter(words).trim_start(), SHOWN_TEXT)
}

/// The added production takes the last place.
fn expect_room(productions: usize, place: Span) -> Result<(), Diagnostic> {
    match productions < limits::PRODUCTIONS {
        true => Ok(()),
        false => {
            Err(limits::exceeded("this grammar", limits::PRODUCTIONS, "productions").at(place))
        }
    }
}

fn bad_range(dots: &Lexeme) -> Diagnostic {
    let hint = "a range rises within the digits or one alphabet, as `0 | 1 | ... | 9` does. \
        Write anything else out, or put the dots in quotes if they are a terminal";
    dots.fault("is not between the ends of a range").hint(hint)
}
