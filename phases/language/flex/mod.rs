//! Reads a `.l` that was written for flex.
//!
//! `layout` splits the file, `pattern` reads its regular expressions and `action` its C.

mod action;
mod characters;
mod layout;
mod measure;
mod pattern;

use regex_syntax::hir::{Class, Dot, Hir, HirKind};

use crate::bison::character_token;
use crate::c::{self, Library, unknown_action};
use action::{Action, Yield};
use base::source::{Diagnostic, limits};
use layout::Layout;
use tables::{FlexRule, LexRule, Lexicon, Place};

/// Its actions may call the functions of `yacc_text`.
pub fn read(text: &str, yacc_text: &str) -> Result<Lexicon, Diagnostic> {
    let layout = layout::read(text)?;
    let mut library = Library::of(&layout.code, yacc_text);
    let general_doubt = general_doubt(&layout, &mut library);
    let mut parser = pattern::Parser::new(&layout);
    let (mut rules, mut doubts) = (Vec::new(), layout.doubts.clone());
    for (index, written) in layout.rules.iter().enumerate() {
        let line = written.line;
        let code = layout.rules[index..].iter().find_map(|rule| rule.action);
        let no_action = || Diagnostic::new("bad-lex-file", "no action follows this `|`");
        let code = code.ok_or_else(|| no_action().on_line(line))?;
        let mut action = Action::default();
        let whole = parser.pattern(index, &mut action.effects);
        let whole = whole.map_err(|fault| fault.on_line(line))?;
        let is_end = action.effects.place == Place::EndOfFile;
        // Flex runs this macro between a match and its action.
        let before = if is_end { "" } else { "YY_USER_ACTION" };
        action.read(library.flow(&[before, code]), &whole, &layout.states);
        let own_doubt = action.doubt.map(|what| unknown_action(&what, line));
        action.effects.doubt = general_doubt.clone().or(own_doubt);
        doubts.extend(action.effects.doubt.clone());
        let rule = LexRule {
            pattern: written.pattern.to_owned(),
            line,
            states: match written.states[..] {
                [] if is_end => (0..layout.states.len()).collect(),
                _ => written.states.clone(),
            },
            changes: action.changes,
            ..LexRule::default()
        };
        for (kind, pattern) in kinds(&action.result, whole) {
            let rule = LexRule {
                kind,
                ..rule.clone()
            };
            rules.push(complete(rule, action.effects.clone(), pattern));
        }
        if rules.len() > limits::LEX_RULES {
            return Err(limits::exceeded("this file", limits::LEX_RULES, "rules").on_line(line));
        }
    }
    rules.push(default_rule(&layout, general_doubt));
    doubts.dedup();
    let lexicon = Lexicon::compile(rules, layout.states)?;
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

/// What we cannot follow that bears on every match.
fn general_doubt<'a>(layout: &Layout<'a>, library: &mut Library<'a>) -> Option<Diagnostic> {
    let outside = library.flow(&["main(); yywrap()"]).unwrap_or_default();
    let mut words = outside.steps.iter().map(|step| step.word);
    if let Some(word) = words.find(|&word| matches!(word, "BEGIN" | "yy_push_state" | "unput")) {
        let what = format!("`{word}` in `main` or `yywrap`");
        return Some(unknown_action(&what, layout.rules_line));
    }
    let at_start = [(layout.rules_line, "YY_USER_INIT")];
    (at_start.iter().chain(&layout.opening)).find_map(|&(line, code)| {
        let what = match library.flow(&[code]) {
            Some(flow) => flow.steps.first()?.describe(),
            None => "code of this size".to_owned(),
        };
        Some(unknown_action(
            &format!("{what} before the first rule"),
            line,
        ))
    })
}

/// Flex passes over a character that no rule matches, unless `nodefault` forbids it.
fn default_rule(layout: &Layout, doubt: Option<Diagnostic>) -> (LexRule, Hir) {
    let rule = LexRule {
        pattern: r".|\n".to_owned(),
        line: layout.rules_line,
        states: (0..layout.states.len()).collect(),
        ..LexRule::default()
    };
    let effects = FlexRule {
        error: layout.has_no_default.then(String::new),
        doubt,
        ..FlexRule::default()
    };
    complete(rule, effects, Hir::dot(Dot::AnyChar))
}

fn complete(rule: LexRule, effects: FlexRule, pattern: Hir) -> (LexRule, Hir) {
    let regex = pattern.to_string();
    let flex = Some(FlexRule { regex, ..effects });
    (LexRule { flex, ..rule }, pattern)
}

/// Each kind of token that a rule makes, with the part of its pattern that makes it.
fn kinds(result: &Yield, pattern: Hir) -> Vec<(Option<String>, Hir)> {
    match result {
        Yield::FirstCharacter => {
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
        Yield::Named(name) => vec![(Some(name.clone()), pattern)],
        Yield::Nothing | Yield::End | Yield::Unknown => vec![(None, pattern)],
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
