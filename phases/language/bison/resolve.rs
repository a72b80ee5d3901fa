//! Tells each symbol of a yacc file as a token or a rule, under one name, and numbers them.

use std::collections::{HashMap, HashSet};

use cfgrammar::{PIdx, Span};

use super::names::{character_of, character_token, inside, prose};
use super::parser::{Production, Written};
use super::scanner::{Kind, Lexeme};
use super::{Dialect, ERROR_TOKEN, Verdict, Yacc};
use crate::unknown_action;
use base::source::names::{did_you_mean, quoted};
use base::source::{Diagnostic, Position, limits};
use tables::grammar::{END, Precedence, RuleId, START, Symbol, TokenId};

pub(super) fn resolve(written: &Written, dialect: Dialect) -> Result<Yacc, Diagnostic> {
    let mut resolver = Resolver::default();
    resolver.yacc.dialect = dialect;
    resolver.rules(written);
    resolver.tokens(written);
    resolver.levels(written)?;
    for production in &written.productions {
        resolver.production(production, !written.has_no_default_precedence)?;
    }
    resolver.remarks(written)?;
    let mut yacc = resolver.yacc;
    for token in &mut yacc.grammar.tokens {
        token.precedence = resolver.precedences.get(&token.name).copied();
    }
    let mut of_end = (yacc.end_tokens.iter()).filter_map(|name| resolver.precedences.get(name));
    yacc.grammar.tokens[END].precedence = of_end.next().copied();
    yacc.grammar.analyse();
    Ok(yacc)
}

#[derive(Default)]
struct Resolver<'a> {
    /// The declared tokens and the defined rules, as they are written.
    declared: HashSet<&'a str>,
    rules: HashMap<&'a str, RuleId>,
    /// An action between symbols is an empty rule of its own. These are by the action's offset.
    inner_actions: HashMap<usize, RuleId>,
    /// The token that a string, with its quotes, stands for.
    aliases: HashMap<&'a str, String>,
    precedences: HashMap<String, Precedence>,
    yacc: Yacc,
}

impl<'a> Resolver<'a> {
    /// Rules are numbered first, since a production may name one that comes later.
    fn rules(&mut self, written: &Written<'a>) {
        let (grammar, nowhere) = (&mut self.yacc.grammar, Span::new(0, 0));
        grammar.add_token("$end", nowhere);
        let accept = grammar.add_rule("$accept", nowhere, Position::default());
        grammar.add_production(accept, nowhere, 0);
        for production in &written.productions {
            let Production { rule, parts, .. } = production;
            let add = || grammar.add_rule(rule.text, rule.span, rule.position);
            self.rules.entry(rule.text).or_insert_with(add);
            for block in parts.iter().filter(|part| part.kind == Kind::Block) {
                let name = format!("$@{}", self.inner_actions.len() + 1);
                let rule = grammar.add_rule(&name, block.span, block.position);
                self.inner_actions.insert(block.span.start(), rule);
            }
            (self.declared).extend(production.precedence.map(|marker| marker.text));
        }
    }

    fn tokens(&mut self, written: &Written<'a>) {
        // bison's own name for the end of the input.
        self.yacc.end_tokens.insert("YYEOF".to_owned());
        for token in &written.tokens {
            self.declared.insert(token.name.text);
            let name = self.name(token.name);
            if let Some(alias) = token.alias {
                self.aliases.insert(alias.text, name.clone());
                (self.yacc.other_names).insert(inside(alias.text).to_owned(), name.clone());
            }
            if token.number == Some(0) {
                self.yacc.end_tokens.insert(name);
                continue;
            }
            let id = self.token(token.name);
            if let Some(number) = token.number {
                let character = u8::try_from(number).map(|byte| character_token(char::from(byte)));
                for other in character.into_iter().chain([number.to_string()]) {
                    self.yacc.other_names.insert(other, name.clone());
                }
            }
            if let Some(alias) = token.alias {
                // "a number" describes a token, and "+" spells it.
                let text = prose(alias.text);
                let is_spelling = !text.contains(char::is_alphabetic);
                let text = if is_spelling { quoted(&text) } else { text };
                self.yacc.grammar.tokens[id].description = Some((text, alias.span));
            }
        }
    }

    fn levels(&mut self, written: &Written<'a>) -> Result<(), Diagnostic> {
        for (level, &(associativity, ref tokens)) in (0..).zip(&written.levels) {
            let precedence = Precedence {
                level,
                associativity,
            };
            for &token in tokens {
                self.declared.insert(token.text);
                let name = self.name(token);
                self.yacc.mentions.entry(name.clone()).or_insert(token.span);
                if self.precedences.insert(name, precedence).is_some() {
                    return Err(about(token, "has a precedence already"));
                }
            }
        }
        Ok(())
    }

    /// With `has_default_precedence`, one that has no `%prec` takes that of its last token.
    fn production(
        &mut self,
        written: &Production,
        has_default_precedence: bool,
    ) -> Result<(), Diagnostic> {
        if self.declared.contains(written.rule.text) {
            return Err(about(written.rule, "is a token, so it cannot have a rule"));
        }
        let (mut symbols, mut ranking) = (Vec::new(), None);
        for &part in &written.parts {
            if part.kind == Kind::Block {
                symbols.push(self.inner_action(part)?);
            } else if self.yacc.end_tokens.contains(&self.name(part)) {
                symbols.push(Symbol::Token(END));
                ranking = Some(part).filter(|_| has_default_precedence);
            } else if let Symbol::Token(_) = *symbols.push_mut(self.symbol(part)?) {
                self.yacc.uses.entry(self.name(part)).or_insert(part.span);
                ranking = Some(part).filter(|_| has_default_precedence);
            }
        }
        if let Some(marker) = written.precedence {
            self.token(marker);
            self.yacc.mentions.remove(&self.name(marker));
        }
        let ranking = written.precedence.or(ranking).map(|token| self.name(token));
        let (grammar, departures) = (&mut self.yacc.grammar, &mut self.yacc.departures);
        // cfgrammar does not count the added production first.
        let number = PIdx(grammar.productions.len() as u32 - 1);
        if let Some(sign) = written.predicate {
            let doubt = unknown_action("the predicate `%?`", sign.position.line);
            let may_accept = false;
            let effect = departures.effects.entry(number).or_default();
            effect.verdict = Some(Verdict::Unknown { doubt, may_accept });
        }
        let (rule, start) = (self.rules[written.rule.text], written.start);
        let production = grammar.add_production(rule, written.span, start.line);
        production.symbols = symbols;
        production.ranked_by = (ranking.as_ref()).and_then(|it| self.yacc.tokens.get(it).copied());
        production.precedence = ranking.and_then(|token| self.precedences.get(&token).copied());
        production.action = written.action.map(code_of);
        if grammar.productions.len() > limits::PRODUCTIONS {
            let fault = limits::exceeded("this grammar", limits::PRODUCTIONS, "productions");
            return Err(fault.at(start));
        }
        Ok(())
    }

    fn inner_action(&mut self, block: Lexeme) -> Result<Symbol, Diagnostic> {
        if self.yacc.dialect.has_templates {
            let hint = "a production has one action, at its end, and a rule ends with `;`";
            return Err((block.fault("expected `|` or `;` after this template")).hint(hint));
        }
        let (rule, line) = (self.inner_actions[&block.span.start()], block.position.line);
        let production = self.yacc.grammar.add_production(rule, block.span, line);
        production.action = Some(code_of(block));
        Ok(Symbol::Rule(rule))
    }

    /// The declarations that speak of symbols which stand elsewhere.
    fn remarks(&mut self, written: &Written) -> Result<(), Diagnostic> {
        let start = written.start.unwrap_or(written.productions[0].rule);
        let Some(&rule) = self.rules.get(start.text) else {
            let message = format!("{} is the start, but has no rule", quoted(start.text));
            return Err(Diagnostic::new("undefined-rule", message).at(start.position));
        };
        self.yacc.grammar.productions[START].symbols = vec![Symbol::Rule(rule), Symbol::Token(END)];
        self.yacc.grammar.expected_conflicts = written.expected;
        self.yacc.spare = Result::from_iter(written.spare.iter().map(|&one| self.symbol(one)))?;
        for &(token, text) in &written.descriptions {
            let id = self.yacc.tokens.get(&self.name(token));
            let id = *id.ok_or_else(|| about(token, "is no token of this grammar"))?;
            self.yacc.grammar.tokens[id].description = Some((prose(text.text), text.span));
        }
        for &(variable, value) in &written.definitions {
            // bison still takes the old spellings of its variables.
            let name = (variable.text.replace('_', "-")).replace("reductions", "reduction");
            self.yacc.definitions.insert(name, value.to_owned());
        }
        self.yacc.glr_line = written.glr.map(|directive| directive.position.line);
        Ok(())
    }

    fn symbol(&mut self, symbol: Lexeme) -> Result<Symbol, Diagnostic> {
        let name = symbol.text;
        if let Some(&rule) = self.rules.get(name) {
            return Ok(Symbol::Rule(rule));
        }
        let is_token = symbol.kind == Kind::Quoted
            || name == ERROR_TOKEN
            || self.declared.contains(name)
            || self.declared.contains(format!("\"{name}\"").as_str());
        if is_token {
            return Ok(Symbol::Token(self.token(symbol)));
        }
        let declare = format!(
            "if it is a token, declare `%token {name}`, or write it in quotes: `\"{name}\"`"
        );
        let known = self.rules.keys().chain(&self.declared).copied();
        let message = format!("the rule `{name}` is not defined");
        let fault = Diagnostic::new("undefined-rule", message).at(symbol.position);
        Err(fault.hint(did_you_mean(name, known).unwrap_or(declare)))
    }

    /// Enters a token in the grammar, unless it is there.
    fn token(&mut self, token: Lexeme) -> TokenId {
        let known = self.yacc.tokens.entry(self.name(token));
        let id = *known.or_insert_with_key(|name| {
            self.yacc.mentions.insert(name.clone(), token.span);
            self.yacc.grammar.add_token(name, token.span)
        });
        // The productions come last, and bison holds a declaration to the form that they use.
        self.yacc.grammar.tokens[id].in_yacc = Some(token.text.to_owned());
        id
    }

    fn name(&self, symbol: Lexeme) -> String {
        if symbol.kind != Kind::Quoted {
            return symbol.text.to_owned();
        }
        let character =
            character_of(symbol.text).filter(|_| !self.yacc.dialect.has_bare_characters);
        (self.aliases.get(symbol.text).cloned())
            .or_else(|| character.map(character_token))
            .unwrap_or_else(|| inside(symbol.text).to_owned())
    }
}

fn about(symbol: Lexeme, fault: &str) -> Diagnostic {
    symbol.fault(format!("{} {fault}", quoted(symbol.text)))
}

/// An action without its braces, and its place.
fn code_of(block: Lexeme) -> (String, Span) {
    let (code, start) = (inside(block.text).trim(), block.span.start() + 1);
    (code.to_owned(), Span::new(start, start + code.len()))
}
