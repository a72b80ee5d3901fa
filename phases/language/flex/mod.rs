//! Reads a `.l` that was written for flex.
//!
//! `layout` splits the file, `pattern` reads its regular expressions and `action` its C, which
//! `script` runs.

mod action;
mod characters;
mod layout;
mod measure;
mod pattern;
mod script;

use std::collections::HashSet;

use regex_syntax::hir::{Class, Dot, Hir, HirKind};

use crate::bison::character_token;
use crate::c::{self};
pub use action::read_definitions;
use action::{Reading, sample, trial};
use base::source::{Diagnostic, limits};
use layout::Layout;
use script::{FIRST_CHARACTER, Run, Script};
use tables::{FlexRule, LexRule, Lexicon, Place};

/// Its actions may call the functions of `yacc_text`.
pub fn read(text: &str, yacc_text: &str) -> Result<Lexicon, Diagnostic> {
    let layout = layout::read(text)?;
    let mut script = Script::read(&layout, text, yacc_text)?;
    let readings = script.settle();
    let general_doubt = script.general_doubt(layout.rules_line);
    let (mut run, start, _) = script.begin();
    let mut parser = pattern::Parser::new(&layout);
    let mut patterns = Vec::new();
    for (index, written) in layout.rules.iter().enumerate() {
        let mut flex = FlexRule::default();
        let pattern = parser.pattern(index, &mut flex);
        let pattern = pattern.map_err(|fault| fault.on_line(written.line))?;
        let rule = LexRule {
            pattern: written.pattern.to_owned(),
            line: written.line,
            states: match written.states[..] {
                [] if flex.place == Place::EndOfFile => (0..layout.states.len()).collect(),
                _ => written.states.clone(),
            },
            ..LexRule::default()
        };
        patterns.push((rule, flex, pattern));
    }
    patterns.push(default_rule(&layout));
    patterns.extend(entry_rule(&layout, &readings[patterns.len()]));

    let (mut rules, mut doubts) = (Vec::new(), layout.doubts.clone());
    for (index, ((mut rule, mut flex, pattern), reading)) in
        patterns.into_iter().zip(&readings).enumerate()
    {
        flex.action = reading.is_run.then_some(index);
        flex.doubt = general_doubt.clone();
        doubts.extend(general_doubt.clone());
        let kinds = if let Some(effect) = reading.settled.clone() {
            (rule.changes, flex.error) = (effect.changes, effect.error.or(flex.error));
            (flex.joins_next, flex.ends_input) = (effect.joins_next, effect.ends_input);
            kinds(effect.kind, pattern)
        } else {
            flex.is_open = general_doubt.is_none();
            let example = trial(&mut run, index, &sample(&pattern));
            doubts.extend(example.effect.doubt.filter(|_| !example.is_exhausted));
            open_kinds(reading, example.effect.kind, &mut run, index, pattern)
        };
        for (kind, pattern) in kinds {
            let rule = LexRule {
                kind,
                ..rule.clone()
            };
            rules.push(complete(rule, flex.clone(), pattern));
        }
        if rules.len() > limits::LEX_RULES + 1 {
            return Err(
                limits::exceeded("this file", limits::LEX_RULES, "rules").on_line(rule.line)
            );
        }
    }
    doubts.dedup();
    let mut lexicon = Lexicon::compile(rules, layout.states)?;
    if readings.iter().any(|it| it.is_run) || !start.steering.changes.is_empty() {
        lexicon.actions = Some(Box::new(script));
    }
    Ok(Lexicon { doubts, ..lexicon })
}

/// A file is lrlex's if every rule ends in a quoted name or a lone `;`. So is one in which most
/// do: it has a slip, which lrlex's reader explains better.
pub fn is_flex(text: &str) -> bool {
    let is_divider = |line: &&str| line.starts_with("%%");
    let text = tables::without_comments(text);
    let rules = text.lines().skip_while(|line| !is_divider(line)).skip(1);
    let (mut named, mut others) = (0, 0);
    for line in rules.take_while(|line| !is_divider(line)) {
        let Some((before, last)) = line.rsplit_once([' ', '\t']) else {
            others += usize::from(!line.is_empty());
            continue;
        };
        let action = last.strip_prefix('<').and_then(|open| open.split_once('>'));
        let action = action.map_or(last, |(_, action)| action);
        let has_c = c::tokens(&line[measure::pattern_length(line)..])
            .any(|token| matches!(token, "return" | "BEGIN"));
        if before.starts_with("//") || before.starts_with("/*") {
            continue;
        } else if has_c {
            others += 1;
        } else if action.ends_with(['"', '\'']) {
            named += 1;
        } else if action != ";" {
            others += 1;
        }
    }
    others > 0 && others >= named
}

/// The code before the first rule, if it matters.
fn entry_rule(layout: &Layout, reading: &Reading) -> Option<(LexRule, FlexRule, Hir)> {
    let is_idle = !reading.is_run && reading.settled == Some(Default::default());
    let rule = LexRule {
        line: layout.opening.first().filter(|_| !is_idle)?.0,
        ..LexRule::default()
    };
    let flex = FlexRule {
        place: Place::Entry,
        ..FlexRule::default()
    };
    Some((rule, flex, Hir::fail()))
}

/// Flex passes over a character that no rule matches, unless `nodefault` forbids it.
fn default_rule(layout: &Layout) -> (LexRule, FlexRule, Hir) {
    let rule = LexRule {
        pattern: r".|\n".to_owned(),
        line: layout.rules_line,
        states: (0..layout.states.len()).collect(),
        ..LexRule::default()
    };
    let effects = FlexRule {
        error: layout.has_no_default.then(String::new),
        ..FlexRule::default()
    };
    (rule, effects, Hir::dot(Dot::AnyChar))
}

fn complete(rule: LexRule, effects: FlexRule, pattern: Hir) -> (LexRule, Hir) {
    let regex = pattern.to_string();
    let flex = Some(FlexRule { regex, ..effects });
    (LexRule { flex, ..rule }, pattern)
}

/// Each kind that an open action may make: its keywords, the `usual` one, and then the others.
/// Whichever of them matches, the same action is run.
fn open_kinds(
    reading: &Reading,
    usual: Option<String>,
    run: &mut Run,
    action: usize,
    pattern: Hir,
) -> Vec<(Option<String>, Hir)> {
    let keywords = reading.keywords(run, action, &pattern).into_iter();
    let mut all = Vec::from_iter(keywords.map(|(kind, word)| (Some(kind), word)));
    // The example may have been a keyword, or have had a first character of its own.
    let is_keyword = |kind: &Option<String>| all.iter().any(|(own, _)| own == kind);
    let usual = Some(usual).filter(|usual| !is_keyword(usual));
    let others = reading.kinds.iter().cloned().map(Some);
    let mut others = Vec::from_iter(others.filter(|kind| !is_keyword(kind)));
    if others.iter().flatten().all(|kind| kind != FIRST_CHARACTER) {
        others.splice(..0, usual);
    }
    let mut seen = HashSet::new();
    others.retain(|kind| seen.insert(kind.clone()));
    if others.is_empty() {
        others.push(all.last().and_then(|(kind, _)| kind.clone()));
    }
    all.extend(
        others
            .into_iter()
            .flat_map(|kind| kinds(kind, pattern.clone())),
    );
    all
}

/// Each kind of token that a rule makes, with the part of its pattern that makes it.
fn kinds(kind: Option<String>, pattern: Hir) -> Vec<(Option<String>, Hir)> {
    match kind.as_deref() {
        Some(FIRST_CHARACTER) => {
            let part = |first: u8| {
                let part = starting_with(&pattern, first)?;
                Some((Some(character_token(char::from(first))), part))
            };
            let mut kinds: Vec<_> = (1..=127).filter_map(part).collect();
            // No grammar can name the first byte of a longer character.
            if (0xC2..=0xF4).any(|first| starting_with(&pattern, first).is_some()) {
                kinds.push((Some("YYUNDEF".to_owned()), pattern));
            }
            kinds
        }
        _ => vec![(kind, pattern)],
    }
}

/// The texts of `pattern` whose first byte is `first`, if there are any.
fn starting_with(pattern: &Hir, first: u8) -> Option<Hir> {
    let any_of = |options: Vec<Hir>| (!options.is_empty()).then(|| Hir::alternation(options));
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => None,
        HirKind::Literal(literal) => (literal.0[0] == first).then(|| pattern.clone()),
        HirKind::Class(class) => {
            let letter = char::from(first);
            let holds = match class {
                Class::Bytes(set) => set
                    .iter()
                    .any(|it| it.start() <= first && first <= it.end()),
                Class::Unicode(set) if !first.is_ascii() => !set.is_ascii(),
                Class::Unicode(set) => set
                    .iter()
                    .any(|it| it.start() <= letter && letter <= it.end()),
            };
            holds.then(|| Hir::literal([first]))
        }
        HirKind::Capture(group) => starting_with(&group.sub, first),
        HirKind::Repetition(many) => {
            let fewer = |count: u32| count.saturating_sub(1);
            let others = pattern::repeat((*many.sub).clone(), fewer(many.min), many.max.map(fewer));
            Some(Hir::concat(vec![starting_with(&many.sub, first)?, others]))
        }
        HirKind::Alternation(options) => {
            let options = options.iter().filter_map(|one| starting_with(one, first));
            any_of(options.collect())
        }
        HirKind::Concat(parts) => {
            // Halving keeps a long run of optional parts from growing quadratically.
            let (left, right) = parts.split_at(parts.len() / 2);
            let (left, right) = (Hir::concat(left.to_vec()), Hir::concat(right.to_vec()));
            let can_vanish = left.properties().minimum_len() == Some(0);
            let late = can_vanish.then(|| starting_with(&right, first)).flatten();
            let early = starting_with(&left, first).map(|left| Hir::concat(vec![left, right]));
            any_of(early.into_iter().chain(late).collect())
        }
    }
}
