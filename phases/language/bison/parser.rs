//! Parses a yacc file into its declarations and productions, with their symbols as written.

use cfgrammar::Span;
use cfgrammar::yacc::AssocKind;

use super::scanner::{Code, Kind, Lexeme};
use base::source::names::{did_you_mean, is_among, quoted};
use base::source::{Diagnostic, Position};

#[derive(Default)]
pub(super) struct Written<'a> {
    pub code: Code,
    pub tokens: Vec<Token<'a>>,
    /// Those of `%nterm`, which need no production.
    pub nonterminals: Vec<Lexeme<'a>>,
    /// Those of `%implicit_tokens`, which may stand anywhere in a sentence.
    pub implicit_tokens: Vec<Lexeme<'a>>,
    /// Loosest first, but for those that name their place.
    pub levels: Vec<Level<'a>>,
    /// `yyparse` takes the first.
    pub starts: Vec<Lexeme<'a>>,
    /// `%expect` and `%expect-rr`
    pub expected: [Option<(usize, Span)>; 2],
    pub spare: Vec<Lexeme<'a>>,
    /// Each `%epp`: a token, and what messages call it.
    pub descriptions: Vec<(Lexeme<'a>, Lexeme<'a>)>,
    /// Each `%define`: a variable, and its value without braces or quotes.
    pub definitions: Vec<(Lexeme<'a>, &'a str)>,
    pub has_no_default_precedence: bool,
    /// The declaration that asks for a GLR parser.
    pub glr: Option<Lexeme<'a>>,
    pub productions: Vec<Production<'a>>,
}

impl<'a> Written<'a> {
    /// The tokens that `%token` or a precedence declares.
    pub fn declared(&self) -> impl Iterator<Item = Lexeme<'a>> {
        let ranked = self
            .levels
            .iter()
            .flat_map(|level| level.tokens.iter().copied());
        self.tokens.iter().map(|token| token.name).chain(ranked)
    }
}

#[derive(Clone)]
pub(super) struct Level<'a> {
    /// `%precedence` has none.
    pub associativity: Option<AssocKind>,
    pub tokens: Vec<Lexeme<'a>>,
    pub place: Option<Place<'a>>,
}

/// `%like "Plus"`, or `%above "Plus"`.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub joins: bool,
    pub token: Lexeme<'a>,
}

pub(super) struct Token<'a> {
    pub name: Lexeme<'a>,
    pub number: Option<usize>,
    pub alias: Option<Lexeme<'a>>,
}

pub(super) struct Production<'a> {
    pub rule: Lexeme<'a>,
    /// Symbols, and the actions that stand between them.
    pub parts: Vec<Lexeme<'a>>,
    pub action: Option<Lexeme<'a>>,
    /// The names in square brackets after its parts.
    pub labels: Vec<Lexeme<'a>>,
    pub precedence: Option<Lexeme<'a>>,
    /// The `%?` of a predicate.
    pub predicate: Option<Lexeme<'a>>,
    pub span: Span,
    pub start: Position,
}

/// The directives that [`Parser::declaration`] acts on.
const OF_THE_LANGUAGE: &str = "%token %left %right %nonassoc %precedence %start %expect \
    %expect-rr %expect-unused %epp %define %default-prec %glr-parser \
    %nondeterministic-parser %skeleton %nterm %implicit-tokens %above %like";

/// Directives that shape only the generated code.
const OF_THE_CODE: &str = "%actiontype %avoid-insert %code %debug %defines %destructor \
    %error-verbose %file-prefix %fixed-output-files %grmtools %header %initial-action %language \
    %lex-param %locations %name-prefix %no-lines %output %param %parse-generics %parse-param \
    %printer %pure-parser %require %token-table %type %union %verbose %yacc";

const SHAPE: &str = "after a line `%%`, each rule is `name: symbols { action } | ... ;`";

/// `lexemes` ends with [`Kind::End`].
pub(super) fn parse<'a>(lexemes: &[Lexeme<'a>], code: Code) -> Result<Written<'a>, Diagnostic> {
    let mut parser = Parser {
        rest: lexemes,
        written: Written {
            code,
            ..Written::default()
        },
    };
    parser.file()?;
    Ok(parser.written)
}

struct Parser<'a, 'b> {
    rest: &'b [Lexeme<'a>],
    written: Written<'a>,
}

impl<'a> Parser<'a, '_> {
    /// `file: declaration* "%%" (rule | declaration)+`
    fn file(&mut self) -> Result<(), Diagnostic> {
        while self.take(Kind::Divider).is_none() {
            if let Some(directive) = self.take(Kind::Directive) {
                self.declaration(directive)?;
            } else if self.take(Kind::Prologue).is_none() && !self.take_sign(";") {
                return Err(self.expected("a declaration or `%%`").hint(SHAPE));
            }
        }
        while self.rest[0].kind != Kind::End || self.written.productions.is_empty() {
            if let Some(directive) = self.take(Kind::Directive) {
                self.declaration(directive)?;
            } else if !self.take_sign(";") {
                self.rule()?;
            }
        }
        Ok(())
    }

    fn declaration(&mut self, directive: Lexeme<'a>) -> Result<(), Diagnostic> {
        match directive.text.replace('_', "-").as_str() {
            "%token" | "%term" => self.tokens()?,
            "%left" => self.level(Some(AssocKind::Left))?,
            "%right" => self.level(Some(AssocKind::Right))?,
            "%nonassoc" | "%binary" => self.level(Some(AssocKind::Nonassoc))?,
            "%precedence" => self.level(None)?,
            "%above" | "%like" => {
                let message = format!("`{}` can only end a line of precedence", directive.text);
                return Err(directive
                    .fault(message)
                    .hint(r#"as in `%left "Avg" %like "Plus"`"#));
            }
            "%no-default-prec" => self.written.has_no_default_precedence = true,
            "%default-prec" => self.written.has_no_default_precedence = false,
            "%glr-parser" | "%nondeterministic-parser" => self.written.glr = Some(directive),
            "%skeleton" => {
                if self.operands().iter().any(|name| name.text.contains("glr")) {
                    self.written.glr = Some(directive);
                }
            }
            "%start" => {
                let first = self.need(Kind::Name, "a rule's name")?;
                self.written.starts.push(first);
                self.symbols(|written| &mut written.starts);
            }
            "%nterm" => self.symbols(|written| &mut written.nonterminals),
            "%implicit-tokens" => self.symbols(|written| &mut written.implicit_tokens),
            "%expect" => self.written.expected[0] = Some(self.number()?),
            "%expect-rr" => self.written.expected[1] = Some(self.number()?),
            "%expect-unused" => self.symbols(|written| &mut written.spare),
            "%epp" => {
                let token = self.symbol().ok_or_else(|| self.expected("a token"))?;
                let description = self.need(Kind::Quoted, "a description in quotes")?;
                self.written.descriptions.push((token, description));
            }
            "%define" => {
                let variable = self.need(Kind::Name, "a variable")?;
                let value = self.operands().first().map_or("", |value| value.text);
                let value = value.trim_matches(['{', '}', '"']).trim();
                self.written.definitions.push((variable, value));
            }
            other if is_among(OF_THE_CODE, other) => _ = self.operands(),
            other => {
                let known = OF_THE_LANGUAGE.split(' ').chain(OF_THE_CODE.split(' '));
                let message = format!("unknown declaration {}", quoted(directive.text));
                return Err(directive
                    .fault(message)
                    .maybe_hint(did_you_mean(other, known)));
            }
        }
        Ok(())
    }

    /// `tokens: (TAG | symbol NUMBER? alias?)*`
    fn tokens(&mut self) -> Result<(), Diagnostic> {
        while let Some(token) = self.declared()? {
            let is_translated = matches!(self.rest, [a, b, ..] if (a.text, b.text) == ("_", "("));
            if is_translated {
                self.rest = &self.rest[2..];
            }
            let has_alias = self.written.code != Code::Rust
                && !token.name.text.starts_with('"')
                && self.rest[0].text.starts_with('"');
            let alias = has_alias.then(|| self.advance());
            if is_translated && !self.take_sign(")") {
                return Err(self.expected("`)`"));
            }
            self.written.tokens.push(Token { alias, ..token });
        }
        Ok(())
    }

    /// `level: (TAG | symbol NUMBER?)* (("%above" | "%like") symbol)?`
    fn level(&mut self, associativity: Option<AssocKind>) -> Result<(), Diagnostic> {
        let mut tokens = Vec::new();
        while let Some(token) = self.declared()? {
            tokens.push(token.name);
            self.written.tokens.extend(token.number.map(|_| token));
        }
        let mut place = None;
        if let "%above" | "%like" = self.rest[0].text {
            let joins = self.advance().text == "%like";
            let token = self.symbol().ok_or_else(|| self.expected("a token"))?;
            place = Some(Place { joins, token });
        }
        self.written.levels.push(Level {
            associativity,
            tokens,
            place,
        });
        Ok(())
    }

    /// The next token of a declaration, with its number.
    fn declared(&mut self) -> Result<Option<Token<'a>>, Diagnostic> {
        while self.take(Kind::Tag).is_some() {}
        let Some(name) = self.symbol() else {
            return Ok(None);
        };
        let number = (self.rest[0].kind == Kind::Number).then(|| self.number());
        Ok(Some(Token {
            name,
            number: number.transpose()?.map(|(number, _)| number),
            alias: None,
        }))
    }

    /// `symbols: (TAG | symbol)*`
    fn symbols(&mut self, list: for<'w> fn(&'w mut Written<'a>) -> &'w mut Vec<Lexeme<'a>>) {
        while let Some(next) = self.take(Kind::Tag).or_else(|| self.symbol()) {
            list(&mut self.written).extend((next.kind != Kind::Tag).then_some(next));
        }
    }

    /// Whatever stands before the next declaration.
    fn operands(&mut self) -> Vec<Lexeme<'a>> {
        let is_operand = |next: &&Lexeme| {
            use Kind::{Directive, Divider, End, Prologue};
            next.text != ";" && !matches!(next.kind, Directive | Prologue | Divider | End)
        };
        let operands = Vec::from_iter(self.rest.iter().take_while(is_operand).copied());
        self.rest = &self.rest[operands.len()..];
        operands
    }

    /// `rule: NAME label? ":" production (";"* "|" production)*`
    fn rule(&mut self) -> Result<(), Diagnostic> {
        let rule = (self.need(Kind::Name, "a rule")).map_err(|fault| fault.hint(SHAPE))?;
        self.rest = after_label(self.rest);
        if !self.take_sign(":") {
            return Err(self.expected("`:` after the rule's name").hint(SHAPE));
        }
        loop {
            self.production(rule)?;
            while self.take_sign(";") {}
            if !self.take_sign("|") {
                return Ok(());
            }
        }
    }

    /// `production: ((symbol | TAG? BLOCK) label? | "%empty" | "%prec" symbol)*`
    fn production(&mut self, rule: Lexeme<'a>) -> Result<(), Diagnostic> {
        let first = self.rest[0];
        let (mut parts, mut precedence, mut empty) = (Vec::new(), None, None);
        let (mut predicate, mut labels) = (None, Vec::new());
        loop {
            if let Some(part) = self.symbol().or_else(|| self.take(Kind::Block)) {
                parts.push(part);
                let rest = after_label(self.rest);
                labels.extend(self.rest[..self.rest.len() - rest.len()].get(1));
                self.rest = rest;
                continue;
            }
            match self.rest[0].text {
                "%empty" => empty = Some(self.advance()),
                "%prec" if precedence.is_some() => {
                    return Err(self.rest[0].fault("this production has a `%prec` already"));
                }
                "%prec" => {
                    self.advance();
                    precedence = Some(self.symbol().ok_or_else(|| self.expected("a token"))?);
                }
                "%dprec" | "%expect" | "%expect-rr" => {
                    self.advance();
                    self.number()?;
                }
                "%merge" => _ = self.advance(),
                // Old yaccs write it before an action.
                "=" if self.rest[1].kind == Kind::Block => _ = self.advance(),
                "%?" => predicate = Some(self.advance()),
                "|" | ";" => break,
                _ => match self.rest[0].kind {
                    Kind::Tag => _ = self.advance(),
                    Kind::Name | Kind::Directive | Kind::End => break,
                    _ => return Err(self.expected("a symbol, `|` or `;`").hint(SHAPE)),
                },
            }
        }
        let action = parts.pop_if(|last| last.kind == Kind::Block);
        // Rust only computes a value, and cannot steer the parser.
        let action = action.filter(|_| self.written.code != Code::Rust);
        if let Some(empty) = empty.filter(|_| !parts.is_empty()) {
            return Err(empty.fault("`%empty` stands in a production that has symbols"));
        }
        let marked = parts.iter().chain(&empty).chain(&precedence);
        let end = marked.map(|part| part.span.end()).max().unwrap_or(0);
        self.written.productions.push(Production {
            rule,
            parts,
            action,
            labels,
            precedence,
            predicate,
            span: Span::new(first.span.start(), end.max(first.span.start())),
            start: first.position,
        });
        Ok(())
    }

    /// A name before `:` is no symbol: it starts the next rule, since `;` is optional.
    fn symbol(&mut self) -> Option<Lexeme<'a>> {
        match self.rest[0].kind {
            Kind::Name if after_label(&self.rest[1..])[0].text != ":" => Some(self.advance()),
            _ => self.take(Kind::Quoted),
        }
    }

    fn number(&mut self) -> Result<(usize, Span), Diagnostic> {
        let number = self.need(Kind::Number, "a number")?;
        let value = match number.text.to_lowercase().strip_prefix("0x") {
            Some(digits) => usize::from_str_radix(digits, 16),
            None => number.text.parse(),
        };
        let message = || format!("{} cannot be read as a number", quoted(number.text));
        let value = value.map_err(|_| number.fault(message()))?;
        Ok((value, number.span))
    }

    /// The caller has seen that the next lexeme is not the last.
    fn advance(&mut self) -> Lexeme<'a> {
        let next = self.rest[0];
        self.rest = &self.rest[1..];
        next
    }

    fn take(&mut self, kind: Kind) -> Option<Lexeme<'a>> {
        (self.rest[0].kind == kind).then(|| self.advance())
    }

    fn take_sign(&mut self, sign: &str) -> bool {
        self.rest[0].text == sign && self.take(Kind::Sign).is_some()
    }

    fn need(&mut self, kind: Kind, what: &str) -> Result<Lexeme<'a>, Diagnostic> {
        self.take(kind).ok_or_else(|| self.expected(what))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let next = self.rest[0];
        let found = match next.kind {
            Kind::End => "the end of the grammar".to_owned(),
            Kind::Block | Kind::Prologue => "a block of code".to_owned(),
            _ => quoted(next.text),
        };
        next.fault(format!("expected {what}, found {found}"))
    }
}

/// `label: "[" NAME "]"`, by which an action may call a symbol.
fn after_label<'a, 'b>(lexemes: &'b [Lexeme<'a>]) -> &'b [Lexeme<'a>] {
    match lexemes {
        [open, _, close, rest @ ..] if (open.text, close.text) == ("[", "]") => rest,
        _ => lexemes,
    }
}
