//! The grammar of a session: the language's own, under a new start rule.
//!
//! ```yacc
//! repl_session: repl_start repl_earlier "<new>" repl_entry { $1 $2 0 drop $4 } ;
//! repl_start: "<start>" { 0 drop } ;
//! repl_earlier: | repl_earlier repl_entry ;
//! repl_entry: "<empty>" { 0 drop } | "<0>" statementList | "<1>" expression { $2 write } | ... ;
//! ```
//!
//! No text is lexed as one of these tokens. The session puts one before each entry to choose its
//! form, so forms that overlap make no conflict.

use cfgrammar::Symbol;

use super::forms;
use base::files::Token;
use base::source::{Error, Position};
use language::Language;
use parse::fitting_tokens;

/// Where `<new>` stands, and so the `0 drop` that parts the earlier code from the new.
pub(super) const BOUNDARY: Position = Position::new(u32::MAX, 1);
/// Where `<start>` stands, after the code that sets up the library.
pub(super) const START: Position = Position::new(u32::MAX, 2);

pub(super) struct Grammar {
    pub language: Language,
    /// The symbols of each form, as yacc spells them.
    pub forms: Vec<String>,
}

/// How an entry's tokens fit the forms. Each row of tokens opens with its form's own.
pub(super) enum Fit {
    /// The entry in each form that it has, of which there is at least one.
    Whole(Vec<Vec<Token>>),
    /// The entry in the form that it follows furthest, and whether it follows that to its end.
    Partial { tokens: Vec<Token>, is_sound: bool },
}

impl Grammar {
    pub fn new(mut language: Language) -> Result<Self, Error> {
        // The prelude is a program of the language's own grammar.
        crate::load_prelude(&language)?;
        let grammar = &language.syntax.grammar;
        let spell = |symbol: &Symbol<u32>| match *symbol {
            Symbol::Rule(rule) => grammar.rule_name_str(rule).to_owned(),
            Symbol::Token(token) => format!("\"{}\"", grammar.token_name(token).unwrap_or("")),
        };
        let mut rules = String::from(
            "repl_session: repl_start repl_earlier \"<new>\" repl_entry { $1 $2 0 drop $4 } ; \
             repl_start: \"<start>\" { 0 drop } ; \
             repl_earlier: | repl_earlier repl_entry ; \
             repl_entry: \"<empty>\" { 0 drop }",
        );
        let mut forms = Vec::new();
        for (index, (symbols, template)) in forms::find(&language).iter().enumerate() {
            let symbols = Vec::from_iter(symbols.iter().map(spell)).join(" ");
            rules += &format!(" | \"<{index}>\" {symbols} {template}");
            forms.push(symbols);
        }
        let own_rules = (grammar.iter_rules()).filter(|&rule| rule != grammar.start_rule_idx());
        let starts = own_rules.map(|rule| grammar.rule_name_span(rule).start());
        let (declarations, own_rules) =
            (language.yacc_file.text).split_at(starts.min().unwrap_or(0));
        // With no `%start`, the first rule is the start.
        let declarations = declarations.replace("%start", "%expect-unused");
        let text = format!("{declarations}{rules} ; {own_rules}");
        language.settings.lists.push("repl_earlier".into());
        let language = language.with_grammar(&text)?;
        Ok(Self { language, forms })
    }

    /// `tokens` is not empty.
    pub fn fit(&self, tokens: &[Token]) -> Fit {
        // Where a line end is a token, an expression has no place for it.
        let is_visible = |token: &Token| !token.text.trim().is_empty();
        let visible = tokens
            .iter()
            .rposition(is_visible)
            .map_or(0, |last| last + 1);
        let in_form = |form: usize, count: usize| {
            let opening = marker(&format!("<{form}>"), tokens[0].position());
            [&[opening], &tokens[..count]].concat()
        };
        let (mut whole, mut furthest) = (Vec::new(), (0, 0));
        for form in 0..self.forms.len() {
            let fitting = self.fitting(&in_form(form, tokens.len()));
            if fitting > tokens.len() {
                whole.push(in_form(form, tokens.len()));
            } else if visible < tokens.len() && self.fitting(&in_form(form, visible)) > visible {
                whole.push(in_form(form, visible));
            } else if fitting > furthest.1 {
                furthest = (form, fitting);
            }
        }
        if !whole.is_empty() {
            return Fit::Whole(whole);
        }
        Fit::Partial {
            tokens: in_form(furthest.0, tokens.len()),
            is_sound: furthest.1 == tokens.len(),
        }
    }

    /// How many of an entry's own tokens fit its form, counting its end as one.
    fn fitting(&self, entry: &[Token]) -> usize {
        const MARKERS: usize = 3;
        fitting_tokens(&session([], entry), &self.language).saturating_sub(MARKERS)
    }
}

/// The tokens of a `repl_session`.
pub(super) fn session<'a>(
    earlier: impl IntoIterator<Item = &'a Token>,
    entry: &[Token],
) -> Vec<Token> {
    let mut tokens = vec![marker("<start>", START)];
    tokens.extend(earlier.into_iter().cloned());
    tokens.push(marker("<new>", BOUNDARY));
    tokens.extend_from_slice(entry);
    tokens
}

pub(super) fn empty_entry() -> [Token; 1] {
    [marker("<empty>", Position::default())]
}

fn marker(kind: &str, position: Position) -> Token {
    Token::new(kind, "", position)
}
