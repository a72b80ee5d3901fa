//! The target that takes regular expressions.

use std::io;

use super::{DIVIDER, Verdict, refusal};
use base::files::Format;
use base::files::document::Document;
use base::source::Source;
use workbench::regex::json::Report;
use workbench::regex::{Plus, Regex, picture, text};

/// Two expressions, of which the second has `+` for the union, and a text.
pub(super) fn regex(input: &Source) -> Verdict {
    let mut parts = input.text().split(DIVIDER);
    let mut part = || parts.next().unwrap_or_default();
    let first = Regex::read("first", part(), None).map_err(refusal)?;
    let second = Regex::read("second", part(), Some(Plus::Union)).map_err(refusal)?;
    let path = first.path(part()).map_err(refusal)?;
    let automata = first.automata().map_err(|limit| limit.code)?;
    let difference = first.difference(&second).map_err(refusal)?;
    Document::write(Format::Latex, &mut io::sink(), |document| {
        text::automata(&first, &automata, document)?;
        text::path(&first, Some(&automata), &path, document)?;
        text::comparison([&first, &second], difference.as_ref(), document)
    })
    .unwrap();
    for graph in [picture::nfa(&first), picture::dfa("", &automata.minimal)] {
        assert!(!graph.svg().body.contains("NaN "));
    }
    Report::new(&first, Some(&automata), None).map_err(|limit| limit.code)?;
    // Other text may be normalised before it is matched.
    if let Some(difference) = difference.filter(|it| it.text.is_ascii()) {
        let matches = |regex: &Regex| regex.path(&difference.text).map(|path| path.matches);
        assert_eq!(matches(&first).map_err(refusal)?, difference.is_in_first);
        assert_ne!(matches(&second).map_err(refusal)?, difference.is_in_first);
    }
    Ok(())
}

pub(super) fn seeds() -> Vec<String> {
    let seeds = [
        ["(a|b)*abb", "(a + b)* b b", "babb"],
        ["[a-c]+(\\.[a-c]+)?", "[a-c_-]⁺", "ab.c"],
        ["(a|ε) b? (ab)*", "a∅ ∪ λ + я·b∗", "ε"],
    ];
    seeds.map(|parts| parts.join(DIVIDER)).into()
}
