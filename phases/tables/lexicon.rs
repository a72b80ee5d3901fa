//! Reads a lex file with lrlex, and compiles its rules.

use std::collections::HashSet;

use cfgrammar::Spanned;
use cfgrammar::header::GrmtoolsSectionParser;
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexFlags, LexerDef, StartStateOperation};
use regex_syntax::hir::{Class, Hir, HirKind};
use serde::{Deserialize, Serialize};

use super::{Automaton, FlexRule, Place, bounds, dot, position_in};
use base::source::{Diagnostic, limits};

pub type Lrlex = LRNonStreamingLexerDef<DefaultLexerTypes<u32>>;

/// The rules of a lex file, ready to scan with.
#[derive(Serialize, Deserialize)]
pub struct Lexicon {
    pub rules: Vec<LexRule>,
    /// The first is `INITIAL`.
    pub states: Vec<StartState>,
    /// One for each start state, of all its rules but those that are matched alone.
    pub automata: Vec<Automaton>,
    /// What cannot be known of a flex file's C. No built-in language has one.
    #[serde(skip)]
    pub doubts: Vec<Diagnostic>,
}

#[derive(Serialize, Deserialize)]
pub struct LexRule {
    /// The kind of token that it makes, or `None` if it skips its text.
    pub kind: Option<String>,
    pub pattern: String,
    pub line: u32,
    /// The start states in which it applies.
    pub states: Vec<usize>,
    pub changes: Vec<StateChange>,
    /// It is lazy or looks around, so it cannot share an automaton.
    pub is_alone: bool,
    /// A `.*` within it crosses lines, which may be meant or not.
    pub can_run_away: bool,
    /// The few texts that it matches, as for a keyword; empty if there are many.
    pub spellings: Vec<String>,
    #[serde(skip)]
    pub flex: Option<FlexRule>,
}

impl LexRule {
    /// The pattern in the regex crate's notation.
    pub fn regex(&self) -> &str {
        self.flex.as_ref().map_or(&self.pattern, |flex| &flex.regex)
    }

    /// Whether a match is only that: it changes no state, and has no action of flex's.
    pub fn is_plain(&self) -> bool {
        self.changes.is_empty() && self.flex.is_none() && !self.can_run_away
    }

    pub fn doubt(&self) -> Option<&Diagnostic> {
        self.flex.as_ref()?.doubt.as_ref()
    }

    pub fn place(&self) -> Place {
        (self.flex.as_ref()).map_or(Place::Anywhere, |flex| flex.place)
    }
}

#[derive(Serialize, Deserialize)]
pub struct StartState {
    pub name: String,
    pub line: u32,
    pub is_exclusive: bool,
}

/// What a match does to the stack of start states.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum StateChange {
    Replace(usize),
    Push(usize),
    Pop,
}

/// Marks the repeats of a token's name, which lex allows and lrlex does not.
const REPEAT_MARK: char = '\u{1}';
const MOST_SPELLINGS: usize = 8;

impl Lexicon {
    pub fn read(text: &str) -> Result<Self, Vec<Diagnostic>> {
        let text = prepare(text);
        bounds::check(&text).map_err(|fault| vec![fault])?;
        let (flags, body) = flags(&text);
        let lrlex = Lrlex::from_str(&text).map_err(|errors| {
            errors
                .iter()
                .map(|error| explain(error, &text, body))
                .collect::<Vec<_>>()
        })?;
        let line_at = |offset: usize| position_in(&text, body + offset).line;
        let states: Vec<StartState> = lrlex
            .iter_start_states()
            .enumerate()
            .map(|(index, state)| {
                let line = line_at(state.name_span().start());
                let declaration = text.lines().nth(line as usize - 1).unwrap_or_default();
                let is_exclusive = declaration.trim_start().to_lowercase().starts_with("%x");
                let (name, is_exclusive) = (state.name().to_owned(), index > 0 && is_exclusive);
                StartState {
                    name,
                    line,
                    is_exclusive,
                }
            })
            .collect();
        let inclusive: Vec<usize> = (0..states.len())
            .filter(|&index| !states[index].is_exclusive)
            .collect();
        let mut rules = Vec::new();
        for rule in lrlex.iter_rules() {
            let line = line_at(rule.name_span().start());
            let (pattern, can_run_away) = read_pattern(rule.re_str(), &flags)
                .map_err(|message| vec![Diagnostic::new("bad-regex", message).on_line(line)])?;
            let kind = rule.name().and_then(|name| name.split(REPEAT_MARK).next());
            let rule = LexRule {
                kind: kind.map(str::to_owned),
                pattern: rule.re_str().to_owned(),
                line,
                states: match rule.start_states() {
                    [] => inclusive.clone(),
                    named => named.to_vec(),
                },
                changes: (rule.target_state().into_iter())
                    .map(|(state, operation)| match operation {
                        StartStateOperation::ReplaceStack => StateChange::Replace(state),
                        StartStateOperation::Push => StateChange::Push(state),
                        StartStateOperation::Pop => StateChange::Pop,
                    })
                    .collect(),
                is_alone: is_lazy(&pattern) || !pattern.properties().look_set().is_empty(),
                can_run_away,
                spellings: Vec::new(),
                flex: None,
            };
            rules.push((rule, pattern));
        }
        Self::compile(rules, states)
    }

    /// Builds the automata of rules that come with their parsed patterns.
    pub fn compile(
        rules: Vec<(LexRule, Hir)>,
        states: Vec<StartState>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let (mut rules, patterns): (Vec<LexRule>, Vec<Hir>) = rules.into_iter().unzip();
        for (rule, pattern) in rules.iter_mut().zip(&patterns) {
            // A trailing context is matched, but is no part of the token.
            if rule.flex.as_ref().is_none_or(|flex| flex.extent.is_none()) {
                rule.spellings = spellings(pattern).unwrap_or_default();
            }
        }
        let automaton_of = |state: usize| {
            let numbered = (0..).zip(&patterns);
            let active: Vec<(u32, &Hir)> = numbered
                .filter(|&(rule, _)| rules[rule as usize].states.contains(&state))
                .filter(|&(rule, _)| !rules[rule as usize].is_alone)
                .collect();
            Automaton::build(&active).ok_or_else(|| {
                // The rule at fault is the last one of the shortest run that is too large.
                let ends: Vec<usize> = (0..active.len()).collect();
                let culprit =
                    ends.partition_point(|&end| Automaton::build(&active[..=end]).is_some());
                let line = active
                    .get(culprit)
                    .map_or(1, |&(rule, _)| rules[rule as usize].line);
                let limit = limits::LEXER_BYTES >> 20;
                let message =
                    format!("this rule takes the lexer's automaton over its limit of {limit} MiB");
                vec![
                    Diagnostic::new("limit", message)
                        .on_line(line)
                        .hint("use smaller counts in `{n}`"),
                ]
            })
        };
        let (mut automata, mut bytes) = (Vec::new(), 0);
        for (index, state) in states.iter().enumerate() {
            let automaton = automaton_of(index)?;
            bytes += automaton.bytes();
            automata.push(automaton);
            if bytes > limits::ALL_LEXER_BYTES {
                let limit = limits::ALL_LEXER_BYTES >> 20;
                let message =
                    format!("the automata of all start states are over their limit of {limit} MiB");
                return Err(vec![
                    Diagnostic::new("limit", message).on_line(state.line.max(1)),
                ]);
            }
        }
        Ok(Self {
            rules,
            states,
            automata,
            doubts: Vec::new(),
        })
    }

    pub fn is_flex(&self) -> bool {
        self.rules.iter().any(|rule| rule.flex.is_some())
    }

    /// lrlex's own scanner for a file. A lexeme's id is the number of its rule. Tests hold ours to it.
    pub fn lrlex(text: &str) -> Option<Lrlex> {
        Lrlex::from_str(&prepare(text)).ok()
    }
}

/// Reads the patterns of a file's rules again, under the flags of its header.
pub struct Patterns(LexFlags);

impl Patterns {
    pub fn of(text: &str) -> Self {
        Self(flags(&prepare(text)).0)
    }

    pub fn read(&self, rule: &LexRule) -> Hir {
        read_pattern(rule.regex(), &self.0).map_or_else(|_| Hir::fail(), |(pattern, _)| pattern)
    }
}

/// Rewrites what lex users expect and lrlex refuses, keeping every line where it is.
fn prepare(text: &str) -> String {
    let mut names = HashSet::new();
    let mut prepared = String::new();
    for (index, line) in text.lines().map(str::trim).enumerate() {
        let name = line
            .strip_suffix(['"', '\''])
            .and_then(|open| open.rsplit(['"', '\'']).next());
        let line = match line.strip_prefix('<').filter(|rest| !names_states(rest)) {
            Some(rest) => &format!("[<]{rest}"),
            None => line,
        };
        if is_comment(line) {
            prepared.push('\n');
        } else if name.is_some_and(|name| !name.is_empty() && !names.insert(name)) {
            let (open, quote) = line.split_at(line.len() - 1);
            prepared += &format!("{open}{REPEAT_MARK}{index}{quote}\n");
        } else {
            prepared.extend([line, "\n"]);
        }
    }
    prepared
}

/// Whether `rest`, which follows a `<`, closes a list of start states. In `<=|>=` it does not.
fn names_states(rest: &str) -> bool {
    rest.split_once('>').is_some_and(|(list, _)| {
        let is_in_list =
            |character: char| character.is_alphanumeric() || "_., ".contains(character);
        list.starts_with(char::is_alphabetic) && list.chars().all(is_in_list)
    })
}

/// `// text` is a comment, but `//.* ;` and `// "FloorDivide"` are rules.
fn is_comment(line: &str) -> bool {
    let words: Vec<&str> = line.split_whitespace().collect();
    match words[..] {
        ["//", action] => !action.ends_with(['"', '\'', ';']),
        ["//", ..] => true,
        ["/*", .., "*/"] => true,
        _ => false,
    }
}

/// The flags of a `%grmtools{…}` header, and the offset that lrlex's spans count from.
fn flags(text: &str) -> (LexFlags, usize) {
    let header = GrmtoolsSectionParser::new(text, false).parse().ok();
    let read =
        header.and_then(|(mut header, end)| Some((LexFlags::try_from(&mut header).ok()?, end)));
    read.unwrap_or((lrlex::UNSPECIFIED_LEX_FLAGS, 0))
}

/// A pattern, and whether a `.*` within it may cross lines though the file does not say so.
fn read_pattern(text: &str, flags: &LexFlags) -> Result<(Hir, bool), String> {
    let pattern = parse_pattern(text, flags)?;
    let mut as_in_lex = flags.clone();
    as_in_lex.dot_matches_new_line.get_or_insert(false);
    if !dot::repeats_anything(&pattern) {
        return Ok((pattern, false));
    }
    // What still crosses lines in lex's reading, as `(?s).*` does, means to.
    let as_in_lex = parse_pattern(text, &as_in_lex)?;
    let is_end_meant = dot::stop_at_line_end(&as_in_lex) != as_in_lex;
    let pattern = if is_end_meant {
        pattern
    } else {
        dot::stop_at_line_end(&pattern)
    };
    let can_run_away = dot::repeats_anything(&pattern) && !dot::repeats_anything(&as_in_lex);
    Ok((pattern, can_run_away))
}

fn parse_pattern(pattern: &str, flags: &LexFlags) -> Result<Hir, String> {
    regex_syntax::ParserBuilder::new()
        .octal(flags.octal.unwrap_or(true))
        .multi_line(flags.multi_line.unwrap_or(true))
        .dot_matches_new_line(flags.dot_matches_new_line.unwrap_or(true))
        .case_insensitive(flags.case_insensitive.unwrap_or(false))
        .ignore_whitespace(flags.ignore_whitespace.unwrap_or(false))
        .swap_greed(flags.swap_greed.unwrap_or(false))
        .unicode(flags.unicode.unwrap_or(true))
        .build()
        .parse(pattern)
        .map_err(|error| bad_regex(&error.to_string()))
}

/// The regex crates quote the pattern over several lines; the cause stands last.
fn bad_regex(error: &str) -> String {
    let cause = error.trim_end().lines().last().unwrap_or_default();
    format!(
        "bad regular expression: {}",
        cause.trim_start_matches("error: ")
    )
}

fn explain(error: &lrlex::LexBuildError, text: &str, body: usize) -> Diagnostic {
    let offset = body + error.spans().last().map_or(0, |span| span.start());
    let line = position_in(text, offset).line;
    let message = error.to_string();
    if message.contains("size limit") {
        Diagnostic::new("limit", "this regular expression is over the size limit").on_line(line)
    } else if message.contains("regex") || message.contains("regular expression") {
        Diagnostic::new("bad-regex", bad_regex(&message))
            .on_line(line)
            .hint("a character such as `(`, `[`, `*` or `+` stands for itself only after `\\`")
    } else if message == "Invalid rule name" {
        Diagnostic::new(
            "bad-lex-file",
            "this rule does not end with a kind of token",
        )
        .on_line(line)
        .hint("write `REGEX \"Kind\"` or `REGEX ;`, with no C code; a comment needs its own line")
    } else if message == "Start state not known" {
        Diagnostic::new("bad-lex-file", "this rule names an undeclared start state")
            .on_line(line)
            .hint("declare it with `%x NAME` above `%%`; to match a `<`, write `[<]`")
    } else {
        Diagnostic::new("bad-lex-file", message.to_lowercase())
            .on_line(line)
            .hint("after a line `%%`, each rule is `REGEX \"Kind\"`, or `REGEX ;` to skip the text")
    }
}

/// Whether `pattern` holds a repeat such as `*?`, which takes as little as it can.
pub fn is_lazy(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Repetition(repetition) if !repetition.greedy => true,
        other => other.subs().iter().any(is_lazy),
    }
}

/// Every text that `pattern` matches, if there are few. A letter of either case counts once.
fn spellings(pattern: &Hir) -> Option<Vec<String>> {
    let all = match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => vec![String::new()],
        HirKind::Literal(literal) => vec![String::from_utf8_lossy(&literal.0).into_owned()],
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => class.clone(),
                Class::Bytes(class) => class.to_unicode_class()?,
            };
            let characters = class.iter().flat_map(|range| range.start()..=range.end());
            let characters: Vec<char> = characters.take(MOST_SPELLINGS + 1).collect();
            let fold = |character: &char| character.to_uppercase().to_string().to_lowercase();
            let first = fold(characters.first()?);
            if characters.len() > 1 && characters.iter().all(|other| fold(other) == first) {
                vec![first]
            } else {
                characters.iter().map(char::to_string).collect()
            }
        }
        HirKind::Capture(capture) => spellings(&capture.sub)?,
        HirKind::Repetition(optional) if (optional.min, optional.max) == (0, Some(1)) => {
            [vec![String::new()], spellings(&optional.sub)?].concat()
        }
        HirKind::Repetition(_) => return None,
        HirKind::Alternation(options) => options
            .iter()
            .map(spellings)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        HirKind::Concat(parts) => parts.iter().try_fold(vec![String::new()], |heads, part| {
            let tails = spellings(part)?;
            let joined = heads
                .iter()
                .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
            (heads.len() * tails.len() <= MOST_SPELLINGS).then(|| joined.collect())
        })?,
    };
    (all.len() <= MOST_SPELLINGS).then_some(all)
}
