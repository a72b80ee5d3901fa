//! Words the cures that settle a shift against a reduction by precedence.
//!
//! Each declaration in backquotes can be pasted as it stands: it writes a token as the file does,
//! and gives none a second precedence. A textbook's notation has no declarations, so there the
//! cure is to rewrite the rules.

use crate::grammar::{Grammar, ProductionId, Symbol, TokenId};

/// The production that could be reduced, and the token that could be shifted.
type Clash = (ProductionId, TokenId);

const LEVELS: &str = "one rule for each level of precedence";

pub(super) fn dangling_else(grammar: &Grammar, clash @ (_, token): Clash) -> String {
    let name = typed(grammar, token);
    let advice = if grammar.tokens[token].in_yacc.is_none() {
        format!(
            "split the rule in two, for constructs that have their {name} all the way down \
             (matched) and for the others (open), and let only a matched one stand before {name}"
        )
    } else if grammar.tokens[token].precedence.is_some() {
        let (marker, ending) = marker(grammar, clash, "NO_ELSE");
        format!("declare `%nonassoc {marker}` above the line of {name}, and {ending}")
    } else {
        let (marker, ending) = marker(grammar, clash, "NO_ELSE");
        format!("declare `%nonassoc {marker}` and then `%nonassoc {name}`, and {ending}")
    };
    format!(
        "a dangling else: {name} may belong to the inner construct or to the outer. Shifting gives \
         it to the inner, as most languages do. To say so, {advice}; or close the construct with \
         a keyword"
    )
}

pub(super) fn operators(grammar: &Grammar, clash @ (production, token): Clash) -> String {
    let (name, reduced) = (typed(grammar, token), &grammar.productions[production]);
    let written = grammar.written(production, None);
    if grammar.tokens[token].in_yacc.is_none() {
        return format!(
            "nothing says whether `{written}` ends before {name}. This notation has no \
             declarations, so write {LEVELS}, from the loosest to the tightest. A rule names \
             itself only on the side to which its operator groups, and elsewhere the next level, \
             as in E -> E + T | T and T -> T * F | F; a sign goes last, as in F -> - F | id"
        );
    }
    let is_declared = |token: TokenId| grammar.tokens[token].precedence.is_some();
    let with_marker = |stem, associativity, place| {
        let (marker, ending) = marker(grammar, clash, stem);
        let first = match is_declared(token) {
            true => String::new(),
            false => format!("`%left {name}` and then "),
        };
        format!("Declare {first}`{associativity} {marker}`{place}, and {ending}")
    };
    let advice = match reduced.ranked_by {
        Some(sign) if is_unary_and_binary(grammar, production, sign) => format!(
            "{} is both a sign and a binary operator, and the sign needs a level of its own. {}",
            typed(grammar, sign),
            with_marker("UMINUS", "%right", " below the binary operators")
        ),
        None => format!(
            "`{written}` has no token to take a precedence from. {}",
            with_marker("OPERATION", "%left", " at the level that it is to have")
        ),
        Some(operator) if is_declared(operator) && is_declared(token) => format!(
            "%precedence does not say how a row of {name} groups. Change that word to %left, \
             %right or %nonassoc"
        ),
        Some(operator) if operator == token => format!(
            "nothing says how a row of {name} groups. Declare `%left {name}` (%right groups to the \
             right, and %nonassoc forbids a row)"
        ),
        Some(operator) => {
            let missing = [operator, token].into_iter().filter(|&it| !is_declared(it));
            let lines = missing.map(|it| format!("`%left {}`", typed(grammar, it)));
            format!(
                "nothing says whether {} or {name} binds tighter. Declare {}, with the tighter of \
                 the two on a later line",
                typed(grammar, operator),
                Vec::from_iter(lines).join(" and ")
            )
        }
    };
    format!("{advice}; or write {LEVELS}")
}

/// A token as the grammar's file writes it.
pub(super) fn typed(grammar: &Grammar, token: TokenId) -> &str {
    let token = &grammar.tokens[token];
    token.in_yacc.as_ref().unwrap_or(&token.name)
}

/// Whether `sign` opens the production, as in `'-' e`, and elsewhere stands between operands.
fn is_unary_and_binary(grammar: &Grammar, production: ProductionId, sign: TokenId) -> bool {
    let sign = Symbol::Token(sign);
    let is_binary =
        |row: &[Symbol]| matches!(*row, [Symbol::Rule(_), it, Symbol::Rule(_)] if it == sign);
    let mut rows = (grammar.productions.iter()).flat_map(|other| other.symbols.windows(3));
    grammar.productions[production].symbols[0] == sign && rows.any(is_binary)
}

/// A name for a new level that no symbol has, and the words that give the production that level.
fn marker(grammar: &Grammar, (production, _): Clash, stem: &str) -> (String, String) {
    let is_taken = |name: &str| {
        grammar.tokens.iter().any(|token| token.name == name)
            || grammar.rules.iter().any(|rule| rule.name == name)
    };
    let mut marker = stem.to_owned();
    while is_taken(&marker) {
        marker.push('_');
    }
    let (written, reduced) = (
        grammar.written(production, None),
        &grammar.productions[production],
    );
    let has_marker =
        (reduced.ranked_by).is_some_and(|it| !reduced.symbols.contains(&Symbol::Token(it)));
    let instead = if has_marker {
        " in place of its own"
    } else {
        ""
    };
    let ending = format!("end `{written}` with `%prec {marker}`{instead}");
    (marker, ending)
}
