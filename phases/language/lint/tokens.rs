//! A lex file and a grammar go in; the tokens that only one of them knows are reported.

use std::collections::{BTreeMap, BTreeSet};

use cfgrammar::yacc::ast::{GrammarAST, Symbol};

use super::{Report, whole_line};
use crate::Language;
use crate::bison::{ERROR_TOKEN, character_of};
use base::source::Diagnostic;
use base::source::names::{did_you_mean, quoted};

pub(super) fn check(language: &Language, ast: &GrammarAST, lex: &mut Report, yacc: &mut Report) {
    let is_flex = language.lexicon.is_flex();
    let mut made = BTreeMap::new();
    for rule in &language.lexicon.rules {
        if let Some(kind) = &rule.kind {
            made.entry(kind.as_str()).or_insert(rule.line);
        }
    }
    let mut used = BTreeMap::new();
    for symbol in ast.prods.iter().flat_map(|production| &production.symbols) {
        if let Symbol::Token(kind, span) = symbol {
            used.entry(kind.as_str()).or_insert(*span);
        }
    }

    let filter = language.settings.filter;
    for (&kind, &line) in &made {
        // `return yytext[0]` makes every character, and leaves it to the parser to refuse most.
        if ast.has_token(kind)
            || character_of(kind).is_some()
            || kind == "YYUNDEF"
            || filter.is_some_and(|filter| filter.consumed_tokens.contains(&kind))
            || language.settings.errors.contains_key(kind)
        {
            continue;
        }
        let message = format!("the grammar does not know the token {}", quoted(kind));
        let hint = if is_flex {
            format!("declare it with `%token {kind}`")
        } else {
            format!("use it in a production, or reserve it with `%token \"{kind}\"`")
        };
        let warning = Diagnostic::new("unused-token", message).hint(hint);
        lex.warnings.push(warning.at(whole_line(line)));
    }

    let markers: BTreeSet<&str> = (ast.prods.iter())
        .filter_map(|production| production.precedence.as_deref())
        .collect();
    let ranked = ast.precs.iter().map(|(kind, (_, span))| (kind, span));
    let mut mentioned: BTreeMap<&str, _> = (ranked.chain(ast.tokens.iter().zip(&ast.spans)))
        .map(|(kind, span)| (kind.as_str(), *span))
        .filter(|(kind, _)| !markers.contains(kind) && !is_flex)
        .collect();
    mentioned.extend(&used);
    for (kind, span) in mentioned {
        if made.contains_key(kind) || kind == ERROR_TOKEN {
            continue;
        }
        let message = format!("no rule of the lex file makes the token {}", quoted(kind));
        let rule = if is_flex {
            format!("REGEX return {kind};")
        } else {
            format!("REGEX \"{kind}\"")
        };
        let hint = kind_spelled(language, kind)
            .map(|other| format!("a grammar names a token by its kind: write `\"{other}\"`"))
            .or_else(|| {
                did_you_mean(
                    kind,
                    made.keys()
                        .copied()
                        .filter(|made| character_of(made).is_none()),
                )
            })
            .unwrap_or_else(|| format!("add `{rule}` to `{}`", lex.file.name));
        let fault = Diagnostic::new("undefined-token", message)
            .at(yacc.place(span))
            .hint(hint);
        if used.contains_key(kind) {
            yacc.errors.push(fault);
        } else {
            yacc.warnings.push(fault);
        }
    }
}

/// The kind of the token that is written `text`.
fn kind_spelled<'a>(language: &'a Language, text: &str) -> Option<&'a str> {
    let mut rules = language.lexicon.rules.iter();
    let rule = rules.find(|rule| rule.spellings.iter().any(|spelling| spelling == text))?;
    rule.kind.as_deref()
}
