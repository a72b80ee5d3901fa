//! Numbers the tokens as bison does, since a lexer may return a number where a name is expected.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::{character_of, character_token};
use super::parser::Written;
use super::scanner::Lexeme;
use super::{ERROR_TOKEN, UNDEFINED_TOKEN, Yacc};
use base::source::Diagnostic;
use base::source::names::quoted;

/// The first number after those of the characters.
const AFTER_CHARACTERS: usize = 256;

/// The token that C means by each number, character or name of bison's own making.
pub(super) fn names(
    written: &Written,
    yacc: &Yacc,
    name_of: impl Fn(Lexeme) -> String,
) -> Result<HashMap<String, String>, Diagnostic> {
    let mut names = HashMap::new();
    for (number, name) in numbered(written, yacc, name_of)? {
        if let Ok(byte) = u8::try_from(number) {
            names.insert(character_token(char::from(byte)), name.clone());
        }
        names.insert(number.to_string(), name);
    }
    let prefix = yacc.defined("api.prefix").unwrap_or("yy").to_uppercase();
    names.extend(["EOF", "UNDEF"].map(|own| (format!("{prefix}{own}"), format!("YY{own}"))));
    Ok(names)
}

fn numbered(
    written: &Written,
    yacc: &Yacc,
    name_of: impl Fn(Lexeme) -> String,
) -> Result<BTreeMap<usize, String>, Diagnostic> {
    let characters = (yacc.tokens.keys()).filter_map(|it| Some((character_of(it)?, it.clone())));
    let mut tokens = BTreeMap::from_iter(characters.map(|(one, name)| (one as usize, name)));
    // To bison a character is one byte.
    tokens.retain(|&number, _| number < AFTER_CHARACTERS);
    for token in &written.tokens {
        let (Some(number @ 1..), name) = (token.number, name_of(token.name)) else {
            continue;
        };
        if let Some(other) = tokens.insert(number, name.clone()).filter(|it| *it != name) {
            let message = format!("{number} is the number of {} already", quoted(&other));
            return Err(token.name.fault(message));
        }
    }
    // The others follow the highest number, in the order of their declarations.
    let mut last = (tokens.keys().copied()).fold(AFTER_CHARACTERS, usize::max);
    (tokens.entry(AFTER_CHARACTERS)).or_insert_with(|| ERROR_TOKEN.to_owned());
    let mut done = HashSet::<String>::from_iter(tokens.values().chain(&yacc.end_tokens).cloned());
    if yacc
        .defined("api.token.raw")
        .is_some_and(|it| it != "false")
    {
        (tokens, last) = (BTreeMap::new(), 1);
        done = yacc
            .end_tokens
            .iter()
            .cloned()
            .chain([ERROR_TOKEN.to_owned()])
            .collect();
    }
    // A `%token` fixes the place of a name, even after its precedence.
    let mut seen = HashSet::new();
    let mut declared = Vec::from_iter(written.declared().filter(|token| seen.insert(token.text)));
    declared.sort_by_key(|token| token.span.start());
    let own = [ERROR_TOKEN, UNDEFINED_TOKEN].map(str::to_owned);
    for name in own.into_iter().chain(declared.into_iter().map(name_of)) {
        if done.insert(name.clone()) {
            last = last.saturating_add(1);
            tokens.insert(last, name);
        }
    }
    // A lexer that returns `error` starts recovery, and makes no token.
    tokens.retain(|_, name| name != ERROR_TOKEN);
    Ok(tokens)
}
