//! A `.l` goes in, as flex or lrlex would take it; the lexer's rules and automata come out.
//!
//! `layout` splits a flex file, `pattern` reads its regular expressions and `action` its C.

mod action;
mod layout;
mod measure;
mod pattern;

use std::sync::Arc;

use regex_syntax::hir::{Class, Dot, Hir, HirKind};

use super::bison::character_token;
use super::c::{self, Library};
use action::{Action, Matched, Yield};
use base::source::{Diagnostic, limits};
use layout::{Layout, Rule};
use tables::{Automaton, Extent, FlexRule, LexRule, Lexicon, Place};

/// The macro that flex runs between a match and its action.
const BEFORE_EACH_ACTION: &str = "YY_USER_ACTION";

/// Reads a lex file of either dialect. Its actions may call the functions of `yacc_text`.
pub fn read_lexicon(text: &str, yacc_text: &str) -> Result<Lexicon, Vec<Diagnostic>> {
    if !is_flex(text) {
        return Lexicon::read(text);
    }
    let mut layout = layout::read(text).map_err(|fault| vec![fault])?;
    let mut doubts = std::mem::take(&mut layout.doubts);
    let library = Library::of(&layout.code, yacc_text);
    let rules = rules(&layout, library, &mut doubts).map_err(|fault| vec![fault])?;
    doubts.dedup_by(|one, other| (one.line, &one.message) == (other.line, &other.message));
    Ok(Lexicon {
        doubts,
        ..Lexicon::compile(rules, layout.states)?
    })
}

/// A file is lrlex's if every rule ends in a quoted name or a lone `;`. So is one in which most
/// do: it has a slip, which lrlex's reader explains better.
fn is_flex(text: &str) -> bool {
    let is_divider = |line: &&str| line.starts_with("%%");
    let rules = text.lines().skip_while(|line| !is_divider(line)).skip(1);
    let (mut named, mut others) = (0, 0);
    for line in rules.take_while(|line| !is_divider(line)).map(str::trim) {
        let Some((before, last)) = line.rsplit_once([' ', '\t']) else {
            others += usize::from(!line.is_empty());
            continue;
        };
        let action = last.strip_prefix('<').and_then(|open| open.split_once('>'));
        let action = action.map_or(last, |(_, action)| action);
        let has_c = c::tokens(&line[measure::pattern_length(line)..])
            .any(|token| token.is("return") || token.is("BEGIN"));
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

fn rules<'a>(
    layout: &Layout<'a>,
    mut library: Library<'a>,
    doubts: &mut Vec<Diagnostic>,
) -> Result<Vec<(LexRule, Hir)>, Diagnostic> {
    let texts = layout.rules.iter();
    let texts =
        Vec::from_iter(texts.map(|it| pattern::with_anchors(it.pattern, &layout.definitions)));
    let mut parser = pattern::Parser::new(&layout.definitions, layout.ignores_case);
    let (mut rules, mut context_room) = (Vec::new(), limits::CONTEXT_BYTES);
    let general_doubt = general_doubt(layout, &mut library);
    for (index, written) in layout.rules.iter().enumerate() {
        let fault = |code, message: &str| Diagnostic::new(code, message).on_line(written.line);
        let code = (layout.rules[index..].iter().find_map(|rule| rule.action))
            .ok_or_else(|| fault("bad-lex-file", "no action follows this `|`"))?;
        let mut head_extent = None;
        let (place, whole) = if written.pattern == pattern::END_OF_FILE {
            (Place::EndOfFile, Hir::fail())
        } else {
            let pattern = parser.pattern(&texts[index]).map_err(|message| {
                let hint = "a sign stands for itself in quotes, as in `\"(\"`";
                fault("bad-regex", &message).hint(hint)
            })?;
            if let Some(tail) = &pattern.tail {
                let mut build = |part| {
                    let automaton = Automaton::build(&[(0, part)])?;
                    context_room = context_room.checked_sub(automaton.bytes())?;
                    Some(Arc::new(automaton))
                };
                let limit = limits::CONTEXT_BYTES >> 20;
                let message = format!(
                    "this rule takes the automata for `/` and `$` over their limit of {limit} MiB"
                );
                let (head, tail) = (build(&pattern.head).zip(build(tail)))
                    .ok_or_else(|| fault("limit", &message).hint("use smaller counts in `{n}`"))?;
                head_extent = Some(Extent::Head(head, tail));
            }
            let place = if pattern.starts_line {
                Place::LineStart
            } else {
                Place::Anywhere
            };
            (
                place,
                Hir::concat([pattern.head].into_iter().chain(pattern.tail).collect()),
            )
        };
        let (flow, matched) = match (place, whole.properties().maximum_len()) {
            (Place::EndOfFile, _) => (library.flow(&[code]), Matched::EndOfFile),
            (_, longest) => {
                let matched = match (&head_extent, longest) {
                    (Some(_), _) => Matched::Head,
                    (None, Some(1)) => Matched::OneCharacter,
                    (None, _) if whole == Hir::dot(Dot::AnyCharExceptLF) => Matched::OneCharacter,
                    (None, _) => Matched::Other,
                };
                (library.flow(&[BEFORE_EACH_ACTION, code]), matched)
            }
        };
        let mut action = action::read(flow, matched, &layout.states);
        action.extent = action.extent.or(head_extent);
        let own_doubt = action.doubt.as_ref();
        let doubt =
            (general_doubt.clone()).or(own_doubt.map(|it| crate::unknown_action(it, written.line)));
        doubts.extend(doubt.clone());
        let states = states_of(written, layout);
        for (kind, pattern) in kinds(&action.result, whole) {
            let rule = LexRule {
                kind,
                pattern: written.pattern.to_owned(),
                line: written.line,
                states: states.clone(),
                changes: action.changes.clone(),
                spellings: Vec::new(),
                is_alone: false,
                can_run_away: false,
                flex: Some(FlexRule {
                    doubt: doubt.clone(),
                    ..effects(&action, place, &pattern)
                }),
            };
            rules.push((rule, pattern));
        }
        if rules.len() > limits::LEX_RULES {
            let message = format!("this file is over the limit of {} rules", limits::LEX_RULES);
            return Err(fault("limit", &message));
        }
    }
    rules.push(default_rule(layout, general_doubt));
    Ok(rules)
}

/// What we cannot follow that bears on every match.
fn general_doubt<'a>(layout: &Layout<'a>, library: &mut Library<'a>) -> Option<Diagnostic> {
    if let Some((line, option)) = layout.other_dialect {
        return Some(crate::unknown_action(&format!("`%option {option}`"), line));
    }
    let outside = library.flow(&["main(); yywrap()"]).unwrap_or_default();
    let mut words = outside.steps.iter().map(|step| step.word);
    if let Some(word) = words.find(|&word| matches!(word, "BEGIN" | "yy_push_state" | "unput")) {
        let what = format!("`{word}` in `main` or `yywrap`");
        return Some(crate::unknown_action(&what, layout.rules_line));
    }
    let at_start = [(layout.rules_line, "YY_USER_INIT")];
    at_start
        .iter()
        .chain(&layout.opening)
        .find_map(|&(line, code)| {
            let what = match library.flow(&[code]) {
                Some(flow) => flow.steps.first()?.describe(),
                None => "code of this size".to_owned(),
            };
            Some(crate::unknown_action(
                &format!("{what} before the first rule"),
                line,
            ))
        })
}

fn states_of(rule: &Rule, layout: &Layout) -> Vec<usize> {
    if !rule.states.is_empty() {
        return rule.states.clone();
    }
    let is_end = rule.pattern == pattern::END_OF_FILE;
    let all = 0..layout.states.len();
    all.filter(|&state| is_end || !layout.states[state].is_exclusive)
        .collect()
}

fn effects(action: &Action, place: Place, pattern: &Hir) -> FlexRule {
    let error = match &action.result {
        Yield::Named(name) if name == "YYerror" || name == "YYUNDEF" => {
            Some(action.error.clone().unwrap_or_default())
        }
        _ => action.error.clone(),
    };
    FlexRule {
        regex: pattern.to_string(),
        place,
        extent: action.extent.clone(),
        joins_next: action.joins_next,
        ends_input: action.result == Yield::End,
        error,
        doubt: None,
    }
}

/// Flex passes over a character that no rule matches, unless `nodefault` forbids it.
fn default_rule(layout: &Layout, doubt: Option<Diagnostic>) -> (LexRule, Hir) {
    let pattern = Hir::dot(Dot::AnyChar);
    let action = Action {
        error: layout.has_no_default.then(String::new),
        ..Action::default()
    };
    let rule = LexRule {
        kind: None,
        pattern: r".|\n".to_owned(),
        line: layout.rules_line,
        states: (0..layout.states.len()).collect(),
        changes: Vec::new(),
        spellings: Vec::new(),
        is_alone: false,
        can_run_away: false,
        flex: Some(FlexRule {
            doubt,
            ..effects(&action, Place::Anywhere, &pattern)
        }),
    };
    (rule, pattern)
}

/// Each kind of token that a rule makes, with the part of its pattern that makes it.
fn kinds(result: &Yield, pattern: Hir) -> Vec<(Option<String>, Hir)> {
    let kind = match result {
        Yield::FirstCharacter => {
            let part = |first: u8| {
                Some((
                    Some(character_token(char::from(first))),
                    starting_with(&pattern, first)?,
                ))
            };
            let mut kinds: Vec<_> = (1..=127).filter_map(part).collect();
            // No grammar can name the first byte of a longer character.
            if (0xC2..=0xF4).any(|first| starting_with(&pattern, first).is_some()) {
                kinds.push((Some("YYUNDEF".to_owned()), pattern));
            }
            return kinds;
        }
        Yield::Named(name) => Some(name.clone()),
        Yield::Character(character) => Some(character_token(*character)),
        Yield::Nothing | Yield::End | Yield::Unknown => None,
    };
    vec![(kind, pattern)]
}

/// The texts of `pattern` whose first byte is `first`, if there are any.
fn starting_with(pattern: &Hir, first: u8) -> Option<Hir> {
    let any_of = |options: Vec<Hir>| (!options.is_empty()).then(|| Hir::alternation(options));
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => None,
        HirKind::Literal(literal) => (literal.0[0] == first).then(|| pattern.clone()),
        HirKind::Class(class) => {
            let holds = match class {
                Class::Bytes(class) => class
                    .iter()
                    .any(|range| (range.start()..=range.end()).contains(&first)),
                Class::Unicode(class) if !first.is_ascii() => !class.is_ascii(),
                Class::Unicode(class) => class
                    .iter()
                    .any(|range| (range.start()..=range.end()).contains(&char::from(first))),
            };
            holds.then(|| Hir::literal([first]))
        }
        HirKind::Capture(group) => starting_with(&group.sub, first),
        HirKind::Repetition(many) => {
            let (min, max) = (
                many.min.saturating_sub(1),
                many.max.map(|max| max.saturating_sub(1)),
            );
            let others = pattern::repeat((*many.sub).clone(), min, max);
            Some(Hir::concat(vec![starting_with(&many.sub, first)?, others]))
        }
        HirKind::Alternation(options) => any_of(
            options
                .iter()
                .filter_map(|option| starting_with(option, first))
                .collect(),
        ),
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
