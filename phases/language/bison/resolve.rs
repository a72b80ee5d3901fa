//! A file as it is written goes in; each symbol comes out as a token or a rule, under one name.

use std::collections::{HashMap, HashSet};

use cfgrammar::Span;
use cfgrammar::yacc::ast::{ASTWithValidityInfo, Symbol};
use cfgrammar::yacc::{AssocKind, Precedence, YaccKind};

use super::names::{character_of, character_token, inside, prose};
use super::parser::{Production, Written};
use super::scanner::{Kind, Lexeme};
use super::{Dialect, ERROR_TOKEN, Yacc};
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, limits};

/// bison's own name for the end of the input.
const END_TOKEN: &str = "YYEOF";

pub(super) fn resolve(text: &str, written: &Written, dialect: Dialect) -> Result<Yacc, Diagnostic> {
    // cfgrammar makes an empty tree only by reading an empty file.
    let ast = ASTWithValidityInfo::new(YaccKind::Grmtools, "")
        .ast()
        .clone();
    let ranked = written.levels.iter().flat_map(|(_, tokens)| tokens);
    let markers = (written.productions.iter()).filter_map(|one| one.precedence.as_ref());
    let declared = (written.tokens.iter().map(|token| &token.name)).chain(ranked);
    let mut resolver = Resolver {
        text,
        dialect,
        tokens: declared.chain(markers).map(|token| token.text).collect(),
        rules: written
            .productions
            .iter()
            .map(|one| one.rule.text)
            .collect(),
        aliases: HashMap::new(),
        inner_actions: 0,
        yacc: Yacc {
            ast,
            unassociative: HashSet::new(),
            other_names: HashMap::new(),
            end_tokens: HashSet::from([END_TOKEN.to_owned()]),
            token_prefix: written.token_prefix.to_owned(),
            glr: written.glr.map(|directive| directive.span),
            predicates: HashMap::new(),
            ends: HashMap::new(),
            has_default_precedence: !written.has_no_default_precedence,
        },
    };
    resolver.tokens(written);
    resolver.levels(written)?;
    for production in &written.productions {
        resolver.production(production)?;
    }
    resolver.remarks(written)?;
    Ok(resolver.yacc)
}

struct Resolver<'a> {
    text: &'a str,
    dialect: Dialect,
    /// The declared tokens and the defined rules, as they are written.
    tokens: HashSet<&'a str>,
    rules: HashSet<&'a str>,
    /// The token that a string, with its quotes, stands for.
    aliases: HashMap<&'a str, String>,
    inner_actions: usize,
    yacc: Yacc,
}

impl<'a> Resolver<'a> {
    fn tokens(&mut self, written: &Written<'a>) {
        for token in &written.tokens {
            let name = self.name(token.name);
            if let Some(alias) = token.alias {
                self.aliases.insert(alias.text, name.clone());
                (self.yacc.other_names).insert(inside(alias.text).to_owned(), name.clone());
            }
            if token.number == Some(0) {
                self.yacc.end_tokens.insert(name);
                continue;
            }
            self.token(token.name);
            if let Some(number) = token.number {
                let character = u8::try_from(number).map(|byte| character_token(byte.into()));
                for other in character.into_iter().chain([number.to_string()]) {
                    self.yacc.other_names.insert(other, name.clone());
                }
            }
            if let Some(alias) = token.alias {
                // "a number" describes a token, and "+" spells it.
                let text = prose(alias.text);
                let is_spelling = !text.contains(char::is_alphabetic);
                let text = if is_spelling { quoted(&text) } else { text };
                (self.yacc.ast.epp).insert(name, (token.name.span, (text, alias.span)));
            }
        }
    }

    fn levels(&mut self, written: &Written) -> Result<(), Diagnostic> {
        for (level, (associativity, tokens)) in (0..).zip(&written.levels) {
            for &token in tokens {
                let name = self.name(token);
                if associativity.is_none() {
                    self.yacc.unassociative.insert(name.clone());
                }
                // A tie that `%precedence` leaves open is settled by shifting, as under `%right`.
                let kind = associativity.unwrap_or(AssocKind::Right);
                let ranked = (Precedence { level, kind }, token.span);
                if self.yacc.ast.precs.insert(name, ranked).is_some() {
                    return Err(self.fault("bad-grammar", token, "has a precedence already"));
                }
            }
        }
        Ok(())
    }

    fn production(&mut self, production: &Production) -> Result<(), Diagnostic> {
        let rule = production.rule;
        if self.tokens.contains(rule.text) {
            return Err(self.fault("bad-grammar", rule, "is a token, so it cannot have a rule"));
        }
        if self.yacc.ast.get_rule(rule.text).is_none() {
            self.yacc.ast.add_rule((rule.text.into(), rule.span), None);
        }
        let (mut symbols, mut end) = (Vec::new(), None);
        for &part in &production.parts {
            if part.kind == Kind::Block {
                symbols.push(self.inner_action(part)?);
            } else if self.is_end(part) {
                end = Some(part.span);
            } else {
                symbols.push(self.symbol(part)?);
            }
        }
        let precedence = production.precedence.map(|token| self.token(token));
        let action = production.action.map(code_of);
        let number = self.yacc.ast.prods.len();
        self.yacc.ends.extend(end.map(|span| (number, span)));
        (self.yacc.predicates).extend(production.predicate.map(|sign| (number, sign.span)));
        let ast = &mut self.yacc.ast;
        ast.add_prod(
            rule.text.into(),
            symbols,
            precedence,
            action,
            production.span,
        );
        if ast.prods.len() >= limits::PRODUCTIONS {
            let limit = limits::PRODUCTIONS;
            let message = format!("this grammar is over the limit of {limit} productions");
            return Err(Diagnostic::new("limit", message)
                .at(tables::position_in(self.text, production.span.start())));
        }
        Ok(())
    }

    /// An action between symbols is an empty rule of its own, which can cause conflicts.
    fn inner_action(&mut self, block: Lexeme) -> Result<Symbol, Diagnostic> {
        if self.dialect.has_templates {
            let message = "expected `|` or `;` after this template";
            return Err(Diagnostic::new("bad-grammar", message)
                .at(tables::position_in(self.text, block.span.start()))
                .hint("a production has one action, at its end, and a rule ends with `;`"));
        }
        self.inner_actions += 1;
        let name = format!("$@{}", self.inner_actions);
        self.yacc.ast.add_rule((name.clone(), block.span), None);
        (self.yacc.ast).add_prod(
            name.clone(),
            Vec::new(),
            None,
            Some(code_of(block)),
            block.span,
        );
        Ok(Symbol::Rule(name, block.span))
    }

    /// The declarations that speak of symbols which stand elsewhere.
    fn remarks(&mut self, written: &Written) -> Result<(), Diagnostic> {
        let start = written.start.unwrap_or(written.productions[0].rule);
        if !self.rules.contains(start.text) {
            return Err(self.fault("undefined-rule", start, "is the start, but has no rule"));
        }
        for &symbol in &written.spare {
            let symbol = self.symbol(symbol)?;
            self.yacc.ast.expect_unused.push(symbol);
        }
        for &(token, description) in &written.descriptions {
            let name = self.name(token);
            if !self.yacc.ast.has_token(&name) {
                return Err(self.fault("bad-grammar", token, "is no token of this grammar"));
            }
            let description = (prose(description.text), description.span);
            self.yacc.ast.epp.insert(name, (token.span, description));
        }
        let ast = &mut self.yacc.ast;
        ast.start = Some((start.text.to_owned(), start.span));
        (ast.expect, ast.expectrr) = (written.expect, written.expect_rr);
        Ok(())
    }

    fn symbol(&mut self, symbol: Lexeme) -> Result<Symbol, Diagnostic> {
        let name = symbol.text;
        if self.rules.contains(name) {
            return Ok(Symbol::Rule(name.to_owned(), symbol.span));
        }
        let is_token = symbol.kind == Kind::Quoted
            || name == ERROR_TOKEN
            || self.tokens.contains(name)
            || self.tokens.contains(format!("\"{name}\"").as_str());
        if is_token {
            return Ok(Symbol::Token(self.token(symbol), symbol.span));
        }
        let mut known = Vec::from_iter(self.rules.union(&self.tokens).copied());
        known.sort_unstable();
        let hint = did_you_mean(name, known).unwrap_or_else(|| {
            format!(
                "if it is a token, declare `%token {name}`, or write it in quotes: `\"{name}\"`"
            )
        });
        let message = format!("the rule `{name}` is not defined");
        Err(Diagnostic::new("undefined-rule", message)
            .at(tables::position_in(self.text, symbol.span.start()))
            .hint(hint))
    }

    /// The table itself looks for the end of the input, so no production needs to.
    fn is_end(&self, symbol: Lexeme) -> bool {
        self.yacc.end_tokens.contains(&self.name(symbol))
    }

    /// Enters a token in the grammar, and gives its name.
    fn token(&mut self, token: Lexeme) -> String {
        let name = self.name(token);
        if self.yacc.ast.tokens.insert(name.clone()) {
            self.yacc.ast.spans.push(token.span);
        }
        name
    }

    fn name(&self, symbol: Lexeme) -> String {
        if symbol.kind != Kind::Quoted {
            return symbol.text.to_owned();
        }
        let character = character_of(symbol.text).filter(|_| !self.dialect.has_bare_characters);
        (self.aliases.get(symbol.text).cloned())
            .or_else(|| character.map(character_token))
            .unwrap_or_else(|| inside(symbol.text).to_owned())
    }

    fn fault(&self, code: &'static str, symbol: Lexeme, fault: &str) -> Diagnostic {
        let message = format!("{} {fault}", quoted(symbol.text));
        Diagnostic::new(code, message).at(tables::position_in(self.text, symbol.span.start()))
    }
}

/// An action without its braces, and its place.
fn code_of(block: Lexeme) -> (String, Span) {
    let (code, start) = (inside(block.text).trim(), block.span.start() + 1);
    (code.to_owned(), Span::new(start, start + code.len()))
}
