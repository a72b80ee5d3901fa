//! Tells each symbol of a yacc file as a token or a rule, under one name, and numbers them.

use std::collections::{HashMap, HashSet};
use std::mem::replace;

use cfgrammar::{PIdx, Span};

use super::names::{character_of, character_token, inside, prose};
use super::parser::{Level, Production, Written};
use super::scanner::{Kind, Lexeme};
use super::{Dialect, ERROR_TOKEN, UNDEFINED_TOKEN, Verdict, Yacc};
use super::{levels, numbers};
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
    resolver.implicit_tokens(&written.implicit_tokens);
    if dialect.is_bisons() {
        resolver.unused_tokens(written);
    }
    let other_names = numbers::names(written, &resolver.yacc, |token| resolver.name(token))?;
    let mut yacc = resolver.yacc;
    yacc.other_names.extend(other_names);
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
        for rule in &written.nonterminals {
            let add = || grammar.add_rule(rule.text, rule.span, rule.position);
            self.rules.entry(rule.text).or_insert_with(add);
        }
    }

    fn tokens(&mut self, written: &Written<'a>) {
        // bison's own name for the end of the input.
        self.yacc.end_tokens.insert("YYEOF".to_owned());
        self.declared
            .extend(written.declared().map(|token| token.text));
        let mut aliased = HashSet::new();
        for token in &written.tokens {
            let name = self.name(token.name);
            // A string stands for one token, and a token has one string: the first.
            let is_free = |alias: &Lexeme| !self.aliases.contains_key(alias.text);
            let alias = token
                .alias
                .filter(is_free)
                .filter(|_| aliased.insert(name.clone()));
            if let Some(alias) = alias {
                self.aliases.insert(alias.text, name.clone());
                (self.yacc.other_names).insert(inside(alias.text).to_owned(), name.clone());
            }
            if token.number == Some(0) || name == "YYEOF" {
                self.yacc.end_tokens.insert(name);
                continue;
            }
            let id = self.token(token.name);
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
        let levels = levels::in_order(&written.levels, |token| self.name(token))?;
        for (
            level,
            Level {
                associativity,
                tokens,
                ..
            },
        ) in (0..).zip(levels)
        {
            let precedence = Precedence {
                level,
                associativity,
            };
            for token in tokens {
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
        let start = *(written.starts.first()).unwrap_or(&written.productions[0].rule);
        let Some(&rule) = self.rules.get(start.text) else {
            let message = format!("{} is the start, but has no rule", quoted(start.text));
            return Err(Diagnostic::new("undefined-rule", message).at(start.position));
        };
        self.yacc.grammar.productions[START].symbols = vec![Symbol::Rule(rule), Symbol::Token(END)];
        self.yacc.grammar.expected_conflicts = written.expected;
        let spare = written.spare.iter().chain(&written.starts);
        self.yacc.spare = Result::from_iter(spare.map(|&one| self.symbol(one)))?;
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

    /// As in grmtools, the rule `~` takes any row of them, at the start and after each token.
    fn implicit_tokens(&mut self, tokens: &[Lexeme]) {
        let Some(&Lexeme { span, position, .. }) = tokens.first() else {
            return;
        };
        let tokens = Vec::from_iter(tokens.iter().map(|&one| Symbol::Token(self.token(one))));
        let grammar = &mut self.yacc.grammar;
        let [row, top] = ["~", "^~"].map(|name| grammar.add_rule(name, span, position));
        for production in &mut grammar.productions[1..] {
            let followed = production.symbols.iter().flat_map(|&symbol| match symbol {
                Symbol::Token(_) => vec![symbol, Symbol::Rule(row)],
                Symbol::Rule(_) => vec![symbol],
            });
            production.symbols = followed.collect();
        }
        let start = replace(
            &mut grammar.productions[START].symbols[0],
            Symbol::Rule(top),
        );
        grammar.add_production(top, span, position.line).symbols = vec![Symbol::Rule(row), start];
        for token in tokens {
            grammar.add_production(row, span, position.line).symbols =
                vec![token, Symbol::Rule(row)];
        }
        grammar.add_production(row, span, position.line);
    }

    /// A precedence declares its token, so the lexer may return one that no production holds.
    fn unused_tokens(&mut self, written: &Written) {
        for token in written.declared() {
            let name = self.name(token);
            if !self.yacc.tokens.contains_key(&name) && !self.yacc.end_tokens.contains(&name) {
                self.token(token);
            }
        }
    }

    fn symbol(&mut self, symbol: Lexeme) -> Result<Symbol, Diagnostic> {
        let name = symbol.text;
        if let Some(&rule) = self.rules.get(name) {
            return Ok(Symbol::Rule(rule));
        }
        let is_token = symbol.kind == Kind::Quoted
            || [ERROR_TOKEN, "YYerror", UNDEFINED_TOKEN].contains(&name)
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
        match symbol.text {
            "YYerror" => return ERROR_TOKEN.to_owned(),
            name if symbol.kind != Kind::Quoted => return name.to_owned(),
            _ => {}
        }
        // To bison, `"IF"` is another token than `IF`.
        let bare = inside(symbol.text);
        let is_taken = self.declared.contains(bare) || bare == ERROR_TOKEN;
        let own = if is_taken && self.yacc.dialect.is_bisons() {
            symbol.text
        } else {
            bare
        };
        let character =
            character_of(symbol.text).filter(|_| !self.yacc.dialect.has_bare_characters);
        (self.aliases.get(symbol.text).cloned())
            .or_else(|| character.map(character_token))
            .unwrap_or_else(|| own.to_owned())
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
