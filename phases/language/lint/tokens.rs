//! Finds the tokens that only the lex file knows, or only the grammar.

use std::collections::BTreeMap;

use super::Report;
use crate::Language;
use crate::bison::{ERROR_TOKEN, UNDEFINED_TOKEN, Yacc, character_of};
use base::source::Diagnostic;
use base::source::names::{did_you_mean, quoted};

pub(super) fn check(language: &Language, parsed: &Yacc, lex: &mut Report, yacc: &mut Report) {
    let (rules, is_flex) = (&language.lexicon.rules, language.lexicon.is_flex());
    // Of the rules for one kind, the first is entered last.
    let kinds = (rules.iter().rev()).filter_map(|rule| Some((rule.kind.as_deref()?, rule.line)));
    let made = BTreeMap::from_iter(kinds);
    let filter = language.settings.filter;
    for (&kind, &line) in &made {
        // `return yytext[0]` makes every character, and leaves it to the parser to refuse most.
        if parsed.tokens.contains_key(kind)
            || character_of(kind).is_some()
            || kind == UNDEFINED_TOKEN
            || filter.is_some_and(|filter| filter.consumed_tokens.contains(&kind))
            || language.settings.errors.contains_key(kind)
        {
            continue;
        }
        let message = format!("the grammar does not know the token {}", quoted(kind));
        let hint = match is_flex {
            true => format!("declare it with `%token {kind}`"),
            false => format!("use it in a production, or reserve it with `%token \"{kind}\"`"),
        };
        let warning = Diagnostic::new("unused-token", message).hint(hint);
        lex.warnings.push(warning.on_line(line));
    }

    let mentions = parsed.mentions.iter().filter(|_| !is_flex);
    for (kind, &span) in BTreeMap::from_iter(mentions.chain(&parsed.uses)) {
        if made.contains_key(kind.as_str()) || kind == ERROR_TOKEN || kind == UNDEFINED_TOKEN {
            continue;
        }
        let message = format!("no rule of the lex file makes the token {}", quoted(kind));
        let rule = match is_flex {
            true => format!("REGEX return {kind};"),
            false => format!("REGEX \"{kind}\""),
        };
        let spelling = rules.iter().find(|rule| rule.spellings.contains(kind));
        let named = (made.keys().copied()).filter(|made| character_of(made).is_none());
        let hint = (spelling.and_then(|rule| rule.kind.as_ref()))
            .map(|other| format!("a grammar names a token by its kind: write `\"{other}\"`"))
            .or_else(|| did_you_mean(kind, named))
            .unwrap_or_else(|| format!("add `{rule}` to `{}`", lex.file.name));
        let fault = Diagnostic::new("undefined-token", message).at(yacc.place(span));
        yacc.add(fault.hint(hint), parsed.uses.contains_key(kind));
    }
}
