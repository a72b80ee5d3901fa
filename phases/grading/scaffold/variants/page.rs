//! Describes a variant to its student on one page of Markdown.

use cfgrammar::Symbol;
use itertools::Itertools;

use super::cases::outcome;
use super::design::{Design, Part};
use crate::scaffold::samples::Sample;
use crate::scaffold::writing::fill_verbatim;
use base::files::PhaseFile;
use language::Language;

const TEMPLATE: &str = include_str!("LANGUAGE.md");

pub fn describe(design: &Design, variant: &Language, cases: &[Sample]) -> String {
    let comments = design.comments().map(|(opening, closing)| match closing {
        "" => format!("{opening} to the end of the line"),
        _ => format!("{opening} over any number of lines, without nesting {closing}"),
    });
    let base = design.base.name().replace(['`', '\n'], " ");
    let facts = [
        ("name", variant.name().to_owned()),
        ("base", base),
        ("tokens", block(tokens(variant))),
        ("comments", block(comments)),
        ("grammar", block(grammar(variant))),
        ("example", example(variant, cases).unwrap_or_default()),
        ("differences", block(differences(design, variant))),
    ];
    fill_verbatim(TEMPLATE, &facts)
}

fn tokens(variant: &Language) -> impl Iterator<Item = String> {
    let is_word = |text: &String| !text.contains(char::is_whitespace);
    variant.lexicon.rules.iter().map(move |rule| {
        let kind = rule.kind.as_deref().unwrap_or("(skipped)");
        let texts = match !rule.spellings.is_empty() && rule.spellings.iter().all(is_word) {
            true => rule.spellings.join("  "),
            false => format!("matches {}", rule.pattern),
        };
        let notes = [
            (rule.pattern.starts_with("(?i)"), "   in any letter case"),
            (variant.settings.errors.contains_key(kind), "   is an error"),
        ];
        let notes = String::from_iter(notes.iter().filter(|it| it.0).map(|it| it.1));
        format!("{kind:<12} {texts}{notes}")
    })
}

fn grammar(variant: &Language) -> Vec<String> {
    let (syntax, grammar) = (&variant.syntax, &variant.syntax.grammar);
    let mut lines = Vec::new();
    for rule in grammar
        .iter_rules()
        .filter(|&it| it != grammar.start_rule_idx())
    {
        let bodies = syntax
            .bodies(rule)
            .map(|body| spelled(variant, body))
            .collect_vec();
        let is_short = bodies.iter().map(String::len).sum::<usize>() < 60;
        let bar = if is_short { " | " } else { "\n    | " };
        lines.push(format!(
            "{} = {}",
            grammar.rule_name_str(rule),
            bodies.join(bar)
        ));
    }
    let ranked = grammar
        .iter_tidxs()
        .filter_map(|it| Some((grammar.token_precedence(it)?, it)));
    let ranked = ranked.sorted_by_key(|(own, _)| own.level).collect_vec();
    lines.extend((!ranked.is_empty()).then(|| "\n# Precedence, the loosest first:".to_owned()));
    for level in ranked.chunk_by(|one, other| one.0.level == other.0.level) {
        let tokens = level.iter().map(|it| Symbol::Token(it.1)).collect_vec();
        lines.push(format!(
            "# {:?}: {}",
            level[0].0.kind,
            spelled(variant, &tokens)
        ));
    }
    lines
}

/// A token that has one text is shown as that, in quotes.
fn spelled(language: &Language, symbols: &[Symbol<u32>]) -> String {
    let mut words = symbols.iter().map(|&symbol| {
        let name = language.syntax.name(symbol);
        match (symbol, &language.spellings(name)[..]) {
            (Symbol::Token(_), [text]) if text.contains('"') => format!("'{text}'"),
            (Symbol::Token(_), [text]) if !text.trim().is_empty() => format!("\"{text}\""),
            _ => name.to_owned(),
        }
    });
    match symbols {
        [] => "ε".to_owned(),
        _ => words.join(" "),
    }
}

/// The shortest of the cases that print and have no error.
fn example(variant: &Language, cases: &[Sample]) -> Option<String> {
    let runs = cases
        .iter()
        .filter_map(|(_, trial)| Some((trial, outcome(trial, variant)?.1)));
    let sound = runs.filter(|(_, run)| run.errors().is_empty());
    let (trial, run) =
        sound.min_by_key(|(trial, run)| (run.output.is_empty(), trial.text.len()))?;
    let mut text = block([trial.text.clone()]);
    for (title, bytes) in [("With the input", &trial.input), ("It prints", &run.output)] {
        let shown = block([String::from_utf8_lossy(bytes).into_owned()]);
        text.extend((!bytes.is_empty()).then(|| format!("\n\n{title}:\n\n{shown}")));
    }
    Some(text)
}

fn differences(design: &Design, variant: &Language) -> Vec<String> {
    let (old, new) = (&design.base.syntax.grammar, &variant.syntax.grammar);
    let is_token = |text: &str| {
        variant
            .lexicon
            .rules
            .iter()
            .any(|it| it.spellings.iter().any(|it| it == text))
    };
    let pairs = design.respellings().filter(|it| is_token(it.2));
    let pairs = pairs
        .map(|(_, old, new)| format!("{:<25}", format!("{old}  →  {new}")))
        .collect_vec();
    let mut lines = pairs.chunks(3).map(|row| row.concat()).collect_vec();
    for production in old.iter_pidxs() {
        if design
            .parts(production)
            .iter()
            .any(|part| !matches!(part, Part::Kept(_)))
        {
            let before = spelled(design.base, old.prod(production));
            lines.push(format!(
                "\n{before}\n  →  {}",
                spelled(variant, new.prod(production))
            ));
        }
    }
    lines
}

/// An indented block, in which Markdown gives no character a meaning.
fn block(texts: impl IntoIterator<Item = String>) -> String {
    let text = texts.into_iter().join("\n");
    let mut lines = text
        .lines()
        .map(|line| format!("    {line}").trim_end().to_owned());
    lines.join("\n")
}
