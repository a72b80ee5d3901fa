//! Finds the settings that name no token or rule of their language.

use super::Report;
use crate::Language;
use base::files::rpn::Scoping;
use base::source::names::{did_you_mean, nearest, quoted};
use base::source::{Diagnostic, Span};

pub(super) fn check(language: &Language, report: &mut Report) {
    let (settings, grammar) = (&language.settings, &language.syntax.grammar);
    let rules = Vec::from_iter(grammar.iter_rules().map(|rule| grammar.rule_name_str(rule)));
    let kinds: Vec<&str> = (language.lexicon.rules.iter())
        .filter_map(|rule| rule.kind.as_deref())
        .collect();
    let states = language.lexicon.states.iter().map(|it| it.name.as_str());
    let faults = Vec::from_iter(kinds.iter().copied().chain(states));
    let faults = ("kind of token", &faults);
    let (rules, kinds) = (("rule", &rules), ("kind of token", &kinds));
    let expected = settings.advice.iter().flat_map(|advice| &advice.expects);
    let forgotten = settings.often_forgotten.iter();
    let fields: [(&str, Vec<&String>, _); _] = [
        ("lists", settings.lists.iter().collect(), rules),
        ("names", settings.names.iter().collect(), kinds),
        ("constants", settings.constants.keys().collect(), kinds),
        ("errors", settings.errors.keys().collect(), faults),
        ("often_forgotten", forgotten.collect(), kinds),
        ("expects", expected.collect(), kinds),
    ];
    for (field, names, (what, known)) in fields {
        let is_wording = matches!(field, "often_forgotten" | "expects");
        let unlisted =
            || (known.iter().copied()).filter(|known| !names.iter().any(|it| it == known));
        for name in names.iter().filter(|name| !known.contains(&name.as_str())) {
            let message = format!("`{field}` names {}, which is no {what}", quoted(name));
            let fault = Diagnostic::new("unknown-symbol", message)
                .at(place_of(field, name, report))
                .maybe_hint(did_you_mean(name, known.iter().copied()));
            // A misspelling leaves a real symbol without its setting; a leftover does no harm.
            report.add(fault, !is_wording && nearest(name, unlisted()).is_some());
        }
    }
    let mut bools = language.bool_constants();
    if let Some(word) = bools.find(|word| language.truth_of(word).is_none()) {
        let message = format!("cannot tell whether {} is true or false", quoted(word));
        let hint = format!("add `\"{word}\": \"true\"` or `\"{word}\": \"false\"` to `spellings`");
        let warning = Diagnostic::new("unknown-bool", message).hint(hint);
        let place = place_of("constants", "bool", report);
        report.warnings.push(warning.at(place));
    }
    if settings.machine.scope == Scoping::Dynamic && settings.translator.is_none() {
        let message = "templates cannot be run with `scope: \"dynamic\"`";
        let hint = "it selects the words of a translator in Rust; for variables with no types, \
            write `checks: \"dynamic\"`";
        let error = Diagnostic::new("bad-setting", message).hint(hint);
        let place = place_of("scope", "dynamic", report);
        report.errors.push(error.at(place));
    }
    if settings.extension.contains('.') {
        let warning = Diagnostic::new("bad-extension", "no file has an extension with a dot in it")
            .at(place_of("extension", &settings.extension, report))
            .hint("write only what follows the last dot");
        report.warnings.push(warning);
    }
}

/// Where `value` stands in `field`. RON's reader keeps no places, so the text is searched.
fn place_of(field: &str, value: &str, report: &Report) -> Span {
    let text = &report.file.text;
    let find = |wanted: &str, from: usize| {
        let mut offsets = (text[from..].match_indices(wanted)).map(|(offset, _)| from + offset);
        offsets.find(|&offset| {
            let line = text[..offset].rsplit('\n').next().unwrap_or_default();
            !line.trim_start().starts_with("//")
        })
    };
    let (start, written) = (find(field, 0).unwrap_or(0), format!("\"{value}\""));
    let (start, length) =
        find(&written, start).map_or((start, field.len()), |at| (at, written.len()));
    report.place(cfgrammar::Span::new(start, start + length))
}
