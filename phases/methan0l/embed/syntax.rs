//! The language of one interpreter, as its host has extended it so far.
//!
//! An operator with a token of its own conflicts with nothing, since the grammar treats that token
//! as it does `*` or `$$`. So such operators wait, and the tables are built once for all of them.

use base::files::{RpnFile, TokenFile, TreeFile};
use base::source::names::quoted;
use base::source::{Error, Source};
use language::{Extended, Language};

use super::extension::{Binding, hidden};
use super::operator::Fixity;
use super::{Extension, Operator};
use crate::runtime::Callback;

pub(super) struct Syntax {
    language: Language,
    settings: Source,
    waiting: Vec<Lines>,
    /// Of extensions and operators so far.
    count: usize,
}

/// What a plain operator adds to the two files.
struct Lines {
    tokens: String,
    grammar: String,
    spelling: String,
    kind: String,
    /// The token that has its level, and the directive that gave it.
    level: (String, &'static str),
}

impl Syntax {
    pub fn new(language: Language, settings: Source) -> Self {
        Self {
            language,
            settings,
            waiting: Vec::new(),
            count: 0,
        }
    }

    pub fn compile(&mut self, source: &Source) -> Result<RpnFile, Error> {
        rpn::rpn(&self.parse(source)?, &self.language, Some(crate::translate))
    }

    pub fn parse(&mut self, source: &Source) -> Result<TreeFile, Error> {
        Ok(parse::parse(&self.lex(source)?, &self.language))
    }

    /// Whether `source` is no program, but the start of one.
    pub fn is_unfinished(&mut self, source: &Source) -> Result<bool, Error> {
        let TokenFile { header, tokens } = self.lex(source)?;
        Ok(match header.errors.first() {
            None => {
                !parse::accepts(&tokens, &self.language)
                    && parse::fitting_tokens(&tokens, &self.language) == tokens.len()
            }
            Some(fault) => lex::runs_to_end(fault, source.text()),
        })
    }

    fn lex(&mut self, source: &Source) -> Result<TokenFile, Error> {
        self.add_waiting()?;
        Ok(lex::lex(source, &self.language))
    }

    /// Gives the functions that the machine must now know.
    pub fn extend(&mut self, extension: Extension) -> Result<Vec<(String, Callback)>, Error> {
        self.add_waiting()?;
        let (language, functions) = extension.apply(&self.language, &self.settings, self.count)?;
        self.language = language;
        self.count += 1;
        Ok(functions)
    }

    /// Gives the name under which the machine must now know the function.
    pub fn add_operator(&mut self, operator: &Operator, bound: &Binding) -> Result<String, Error> {
        let name = hidden("operator", self.count);
        let lines = self.lines_of(operator, bound, &name)?;
        if lines.tokens.is_empty() {
            self.add_waiting()?;
            self.language = self.with(&[lines])?;
        } else {
            self.waiting.push(lines);
        }
        self.count += 1;
        Ok(name)
    }

    fn add_waiting(&mut self) -> Result<(), Error> {
        let waiting = std::mem::take(&mut self.waiting);
        if !waiting.is_empty() {
            self.language = self.with(&waiting)?;
        }
        Ok(())
    }

    fn with(&self, operators: &[Lines]) -> Result<Language, Error> {
        let tokens = String::from_iter(operators.iter().map(|lines| &*lines.tokens));
        let grammar = String::from_iter(operators.iter().map(|lines| &*lines.grammar));
        let tokens = Source::new("operator.l", &tokens);
        let extended = Extended::new(&self.language, tokens, Source::new("operator.y", &grammar));
        extended.build(&self.settings)
    }

    fn lines_of(&self, operator: &Operator, bound: &Binding, name: &str) -> Result<Lines, Error> {
        let (pattern, spelling) = (operator.pattern()?, operator.spelling.clone());
        let (kind, tokens) = match self.kind_of(&spelling) {
            Some(kind) => (kind.to_owned(), String::new()),
            None => {
                let kind = format!("Operator{}", self.count + 1);
                let rule = format!("{pattern} \"{kind}\"\n");
                (kind, rule)
            }
        };
        // A prefix operator leaves the level of its token to an infix one of the same spelling.
        let expression = Some("expression");
        let (symbols, operands, ranked, peers) = match operator.fixity {
            Fixity::Prefix => (
                format!("\"{kind}\" expression %prec \"{kind}Prefix\""),
                vec![(2, expression)],
                format!("{kind}Prefix"),
                "an expression",
            ),
            Fixity::Infix => (
                format!("expression \"{kind}\" expression"),
                vec![(1, expression), (3, expression)],
                kind.clone(),
                "an operator",
            ),
            Fixity::Postfix => (
                format!("expression \"{kind}\""),
                vec![(1, expression)],
                kind.clone(),
                "an operator",
            ),
        };
        if self.grouping_of(&ranked).is_some() {
            let hint = "choose another spelling; `Interpreter::operator` overloads a built-in one";
            return Err(operator.fault("has a level already").hint(hint).into());
        }
        let (grouping, place) = self.level_of(operator)?;
        let rewrite = bound.rewrite(name, &operands, &self.language)?;
        let mut grammar =
            format!("expression: {symbols} {{ {rewrite} }} ;\n{grouping} \"{ranked}\" {place}\n");
        if !tokens.is_empty() {
            grammar += &format!("%epp \"{kind}\" \"{peers}\"\n");
        }
        Ok(Lines {
            tokens,
            grammar,
            spelling,
            kind,
            level: (ranked, grouping),
        })
    }

    /// `%left` and `%above "Star"`, say.
    fn level_of(&self, operator: &Operator) -> Result<(&'static str, String), Error> {
        let (relation, other) = &operator.place;
        let kind = self.kind_of(other).unwrap_or(other);
        let ranked = |token: String| Some((self.grouping_of(&token)?, token));
        let level = ranked(kind.to_owned()).or_else(|| ranked(format!("{kind}Prefix")));
        let refusal = |why| operator.fault(&format!("cannot be placed by {}{why}", quoted(other)));
        let (theirs, token) = level.ok_or_else(|| refusal(", which is no operator"))?;
        let grouping = match (*relation, operator.grouping) {
            ("%above", own) => own.unwrap_or("%left"),
            (_, Some(own)) if own != theirs => {
                let hint = "give it a level of its own, with `above`";
                return Err(refusal(", which groups otherwise").hint(hint).into());
            }
            _ => theirs,
        };
        Ok((grouping, format!("{relation} \"{token}\"")))
    }

    /// The kind of the token that is so spelled, in the middle of a line.
    fn kind_of(&self, spelling: &str) -> Option<&str> {
        let waiting = self.waiting.iter().find(|it| it.spelling == spelling);
        let mut rules = self.language.lexicon.rules.iter();
        let rule =
            rules.find(|it| it.states.contains(&0) && it.spellings.contains(&spelling.into()));
        waiting
            .map(|it| &*it.kind)
            .or(rule.and_then(|it| it.kind.as_deref()))
    }

    /// The directive that has given a token its level, if one has.
    fn grouping_of(&self, token: &str) -> Option<&'static str> {
        let waiting = self.waiting.iter().find(|it| it.level.0 == token);
        (waiting.map(|it| it.level.1)).or_else(|| self.language.grouping_of(token))
    }
}
