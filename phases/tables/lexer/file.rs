//! Reads a lex file in lrlex's notation, with lrlex.

use std::collections::{HashMap, HashSet};

use cfgrammar::Spanned;
use cfgrammar::header::GrmtoolsSectionParser;
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexFlags, LexerDef, StartStateOperation};
use regex_syntax::hir::Hir;

use super::{LexRule, Lexicon, StartState, StateChange, bounds, dot, is_lazy, without_comments};
use base::source::Diagnostic;
use base::source::names::name_length;

type Lrlex = LRNonStreamingLexerDef<DefaultLexerTypes<u32>>;

/// Marks the repeats of a token's name, which lex allows and lrlex does not.
const REPEAT_MARK: char = '\u{1}';

/// lrlex's name for each start state whose own is not ASCII.
type Aliases = HashMap<String, String>;

impl Lexicon {
    pub fn read(text: &str) -> Result<Self, Diagnostic> {
        let (text, aliases) = prepare(text);
        bounds::check(&text)?;
        let (flags, body) = flags(&text);
        // An offset past the last text stands for the last line.
        let line_at = |offset: usize| {
            let before = text.floor_char_boundary(text.trim_end().len().min(body + offset));
            text[..before].matches('\n').count() as u32 + 1
        };
        let lrlex = Lrlex::from_str(&text).map_err(|errors| {
            let offset = errors[0].spans().last().map_or(0, |span| span.start());
            explain(&errors[0], &text, body + offset, &flags).on_line(line_at(offset))
        })?;
        let mut states = Vec::new();
        for state in lrlex.iter_start_states() {
            let line = line_at(state.name_span().start());
            let declaration = text.lines().nth(line as usize - 1).unwrap_or_default();
            let own = aliases.iter().find(|(_, alias)| *alias == state.name());
            states.push(StartState {
                name: own.map_or(state.name(), |(name, _)| name).to_owned(),
                line,
                is_exclusive: !states.is_empty() && declaration.to_lowercase().starts_with("%x"),
            });
        }
        let mut rules = Vec::new();
        for rule in lrlex.iter_rules() {
            let line = line_at(rule.name_span().start());
            let (pattern, can_run_away) =
                read_pattern(rule.re_str(), &flags).map_err(|fault| fault.on_line(line))?;
            let kind = rule.name().and_then(|name| name.split(REPEAT_MARK).next());
            let change = rule
                .target_state()
                .map(|(state, operation)| match operation {
                    StartStateOperation::ReplaceStack => StateChange::Replace(state),
                    StartStateOperation::Push => StateChange::Push(state),
                    StartStateOperation::Pop => StateChange::Pop,
                });
            let rule = LexRule {
                kind: kind.map(str::to_owned),
                pattern: rule.re_str().to_owned(),
                line,
                states: rule.start_states().to_vec(),
                changes: Vec::from_iter(change),
                is_alone: is_lazy(&pattern) || !pattern.properties().look_set().is_empty(),
                can_run_away,
                ..LexRule::default()
            };
            rules.push((rule, pattern));
        }
        Self::compile(rules, states)
    }

    /// lrlex's own scanner for a file. A lexeme's id is the number of its rule. Tests hold ours to it.
    pub fn lrlex(text: &str) -> Option<Lrlex> {
        Lrlex::from_str(&prepare(text).0).ok()
    }
}

/// Reads the patterns of a file's rules again, under the flags of its header.
pub struct Patterns(LexFlags);

impl Patterns {
    pub fn of(text: &str) -> Self {
        Self(flags(&without_comments(text)).0)
    }

    pub fn read(&self, rule: &LexRule) -> Hir {
        read_pattern(rule.regex(), &self.0).map_or_else(|_| Hir::fail(), |(pattern, _)| pattern)
    }
}

/// Rewrites what lex users expect and lrlex refuses, keeping every line where it is.
fn prepare(text: &str) -> (String, Aliases) {
    let (text, mut names) = (without_comments(text), HashSet::new());
    let (mut prepared, mut aliases, mut is_in_rules) = (String::new(), Aliases::new(), false);
    for (index, line) in text.lines().enumerate() {
        if !is_in_rules {
            is_in_rules = line.starts_with("%%");
            prepared.extend([&declaration(line, &mut aliases), "\n"]);
            continue;
        }
        let name = line
            .strip_suffix(['"', '\''])
            .and_then(|open| open.rsplit(['"', '\'']).next());
        let line = &with_aliases(line, &aliases);
        if name.is_some_and(|name| !name.is_empty() && !names.insert(name)) {
            let (open, quote) = line.split_at(line.len() - 1);
            prepared += &format!("{open}{REPEAT_MARK}{index}{quote}\n");
        } else {
            prepared.extend([line, "\n"]);
        }
    }
    (prepared, aliases)
}

/// A line above `%%`. Each start state that it declares gets an alias, if it needs one.
fn declaration(line: &str, aliases: &mut Aliases) -> String {
    if !matches!(line.as_bytes(), [b'%', b's' | b'S' | b'x' | b'X', ..]) {
        return line.to_owned();
    }
    let aliased = |name: &str| {
        if name.is_ascii() || !is_state(name) {
            return name.to_owned();
        }
        let fresh = format!("alias..{}", aliases.len());
        aliases.entry(name.to_owned()).or_insert(fresh).clone()
    };
    Vec::from_iter(line.split_whitespace().map(aliased)).join(" ")
}

/// A rule with aliases in its `<STATES>` and its `<+STATE>`. The `<` of `<=|>=` opens no list.
fn with_aliases(rule: &str, aliases: &Aliases) -> String {
    let alias = |name: &str| aliases.get(name).map_or(name, |it| it).to_owned();
    let list = rule.strip_prefix('<').and_then(|open| open.split_once('>'));
    let list = list.map(|(list, rest)| (Vec::from_iter(list.split(',').map(str::trim)), rest));
    let mut rule = match list.filter(|(states, _)| states.iter().all(|it| is_state(it))) {
        Some((states, rest)) => {
            let states = Vec::from_iter(states.into_iter().map(alias));
            format!("<{}>{rest}", states.join(","))
        }
        None if rule.starts_with('<') => rule.replacen('<', "[<]", 1),
        None => rule.to_owned(),
    };
    let action = rule
        .rfind([' ', '\t'])
        .map_or(rule.len(), |blank| blank + 1);
    if let Some(change) = rule[action..].strip_prefix('<') {
        let state = change.trim_start_matches(['+', '-']);
        let (start, length) = (rule.len() - state.len(), state.find('>').unwrap_or(0));
        let alias = alias(&state[..length]);
        rule.replace_range(start..start + length, &alias);
    }
    rule
}

fn is_state(name: &str) -> bool {
    name.starts_with(char::is_alphabetic) && name_length(name, "_.") == name.len()
}

/// The flags of a `%grmtools{…}` header, and the offset that lrlex's spans count from.
fn flags(text: &str) -> (LexFlags, usize) {
    let header = GrmtoolsSectionParser::new(text, false).parse().ok();
    let read =
        header.and_then(|(mut header, end)| Some((LexFlags::try_from(&mut header).ok()?, end)));
    read.unwrap_or((lrlex::UNSPECIFIED_LEX_FLAGS, 0))
}

/// A pattern, and whether a `.*` within it may cross lines though the file does not say so.
fn read_pattern(text: &str, flags: &LexFlags) -> Result<(Hir, bool), Diagnostic> {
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

fn parse_pattern(pattern: &str, flags: &LexFlags) -> Result<Hir, Diagnostic> {
    regex_syntax::ParserBuilder::new()
        .octal(flags.octal.unwrap_or(true))
        .multi_line(flags.multi_line.unwrap_or(true))
        .dot_matches_new_line(flags.dot_matches_new_line.unwrap_or(true))
        .case_insensitive(flags.case_insensitive.unwrap_or(false))
        .ignore_whitespace(flags.ignore_whitespace.unwrap_or(false))
        .swap_greed(flags.swap_greed.unwrap_or(false))
        .unicode(flags.unicode.unwrap_or(true))
        .nest_limit(flags.nest_limit.unwrap_or(250))
        .build()
        .parse(pattern)
        .map_err(|error| {
            let cause = match error {
                regex_syntax::Error::Parse(error) => error.kind().to_string(),
                regex_syntax::Error::Translate(error) => error.kind().to_string(),
                other => other.to_string(),
            };
            Diagnostic::new("bad-regex", format!("bad regular expression: {cause}"))
        })
}

/// lrlex keeps the kind of an error to itself, so the cause is told by what stands at its `offset`:
/// a whole rule, or a rule's last word. Either may start with `<STATES>`.
fn explain(
    error: &lrlex::LexBuildError,
    text: &str,
    offset: usize,
    flags: &LexFlags,
) -> Diagnostic {
    let bad_file = |message: &str, hint| Diagnostic::new("bad-lex-file", message).hint(hint);
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let declarations = before.split_once("%%").map(|(above, _)| above);
    let rest = after.lines().next().unwrap_or_default();
    let is_last_word = before.ends_with([' ', '\t']);
    let list = rest.strip_prefix('<').and_then(|open| open.split_once('>'));
    let (states, rest) = list.unwrap_or(("INITIAL", rest));
    let is_declared = |state: &str| {
        let mut words = declarations
            .unwrap_or_default()
            .split_whitespace()
            .chain(["INITIAL"]);
        words.any(|word| word == state.trim().trim_start_matches(['+', '-']))
    };
    let pattern = rest
        .rsplit_once([' ', '\t'])
        .map(|(pattern, _)| pattern.trim_end());
    let is_in_rule =
        is_last_word || list.is_some() || pattern.is_some_and(|pattern| !pattern.is_empty());
    if declarations.is_none() || error.spans().len() > 1 || rest.starts_with("%%") || !is_in_rule {
        let hint =
            "after a line `%%`, each rule is `REGEX \"Kind\"`, or `REGEX ;` to skip the text";
        bad_file(&error.to_string().to_lowercase(), hint)
    } else if !states.split(',').all(is_declared) {
        let hint = "declare it with `%x NAME` above `%%`; to match a `<`, write `[<]`";
        bad_file("this rule names an undeclared start state", hint)
    } else if let Some(pattern) = pattern {
        let hint = "a character such as `(`, `[`, `*` or `+` stands for itself only after `\\`";
        // lrlex compiles a pattern in this frame.
        match parse_pattern(&format!(r"\A(?:{pattern})"), flags) {
            Ok(_) => Diagnostic::new("limit", "this regular expression is over the size limit"),
            Err(fault) => fault.hint(hint),
        }
    } else {
        let hint = "write `REGEX \"Kind\"` or `REGEX ;`, with no C code; only a comment may follow";
        bad_file("this rule does not end with a kind of token", hint)
    }
}
