//! Words a syntax error: what was found, what could stand there, and what would mend it.
//!
//! A repair is one token added, removed or replaced, after which the parse goes on.

use cfgrammar::{PIdx, Symbol, TIdx};

use super::driver::Driver;
use super::recovery::{Search, Stop};
use super::{Step, Terminal, advice};
use base::files::Token;
use base::source::lookalike::difference;
use base::source::names::{nearest, one_of, quoted};
use base::source::{Diagnostic, Position, Span};
use language::{Advice, Language};

const MISSING_TOKEN: &str = "missing-token";

/// A repair counts if this many of the tokens after it then fit.
const TOKENS_TO_CONFIRM: usize = 4;
/// Rival repairs are followed for this many tokens.
const TOKENS_TO_COMPARE: usize = 30;
/// The reductions that are searched for the operation before a chained operator.
const MOST_REDUCTIONS: usize = 30;
/// More alternatives than this go into a note, to keep the first line short.
const MOST_IN_MESSAGE: usize = 4;

pub(super) struct SyntaxError<'a, 'b> {
    pub language: &'a Language,
    pub tokens: &'a [Token],
    pub search: &'b Search<'a>,
    pub stop: Stop<'a>,
}

impl SyntaxError<'_, '_> {
    pub fn diagnostic(&self) -> Diagnostic {
        let expected = self.search.expected(&self.stop.drivers);
        let mut kinds = Vec::from_iter(expected.iter().map(|&it| self.kind(it).to_owned()));
        kinds.sort();
        let rules = &self.language.settings.advice;
        let advice = advice::find(rules, &kinds, self.tokens, self.stop.index);
        let diagnostic = match (self.chain(&expected), advice) {
            (Some(hint), _) => self.unexpected(&expected).hint(hint),
            (_, Some((rule, subject))) => self.advised(rule, subject, &expected),
            _ => self.with_repair(&expected),
        };
        Diagnostic {
            expected: kinds,
            ..diagnostic
        }
    }

    /// The language knows better than any repair that could be guessed.
    fn advised(&self, rule: &Advice, subject: &Token, expected: &[TIdx<u32>]) -> Diagnostic {
        let mut diagnostic = match (&rule.unsupported, &rule.expects) {
            (Some(feature), _) => Diagnostic::unsupported(feature).at(subject.span()),
            (_, Some(kind)) if self.with_repair(expected).code == MISSING_TOKEN => {
                self.expecting(MISSING_TOKEN, &one_of(self.language.describe(kind)))
            }
            _ => self.unexpected(expected),
        };
        diagnostic.notes.clear();
        diagnostic.maybe_hint(rule.hint.clone())
    }

    fn with_repair(&self, expected: &[TIdx<u32>]) -> Diagnostic {
        let (insertions, replacements) = (self.likeliest(self.repairs(0)), self.repairs(1));
        let slip = (self.decimal_comma())
            .or_else(|| self.misspelling(&replacements))
            .or_else(|| self.earlier_misspelling())
            .or_else(|| self.earlier_gap(expected));
        let (None, [missing]) = (&slip, &self.describe(&insertions)[..]) else {
            let hint = slip.or_else(|| self.repair_hint(&insertions, &replacements));
            return self.unexpected(expected).maybe_hint(hint);
        };
        let diagnostic = self.expecting(MISSING_TOKEN, missing);
        match self.previous().filter(|token| token.column > 0) {
            Some(token) => diagnostic.note_at(
                token.position().after(&token.text),
                format!("add {missing} here"),
            ),
            None => diagnostic.hint(format!("add {missing}")),
        }
    }

    fn unexpected(&self, expected: &[TIdx<u32>]) -> Diagnostic {
        let all = self.describe(expected);
        let (is_short, options) = (all.len() <= MOST_IN_MESSAGE, one_of(all));
        let mut diagnostic = self.expecting("unexpected-token", &options);
        if is_short {
            return diagnostic;
        }
        let found = self.found().map(|token| quoted(&token.text));
        diagnostic.message = format!(
            "unexpected {}",
            found.as_deref().unwrap_or("end of the file")
        );
        diagnostic.note(format!("expected {options}"))
    }

    fn expecting(&self, code: &str, wanted: &str) -> Diagnostic {
        let found = self.found().map(|token| quoted(&token.text));
        let found = found.as_deref().unwrap_or("the end of the file");
        Diagnostic::new(code, format!("expected {wanted}, found {found}")).at(self.span())
    }

    fn found(&self) -> Option<&Token> {
        self.tokens.get(self.stop.index)
    }

    fn previous(&self) -> Option<&Token> {
        self.tokens.get(self.stop.index.checked_sub(1)?)
    }

    /// The end of the file is blamed on the last token.
    pub fn span(&self) -> Span {
        let start = Position::new(1, 1);
        self.found()
            .or(self.previous())
            .map_or(start.into(), Token::span)
    }

    fn kind(&self, token: TIdx<u32>) -> &str {
        self.language
            .syntax
            .grammar
            .token_name(token)
            .unwrap_or("$end")
    }

    /// The tokens as the user types them, sorted.
    fn describe(&self, tokens: &[TIdx<u32>]) -> Vec<String> {
        let describe = |&token: &TIdx<u32>| match self.language.syntax.grammar.token_name(token) {
            Some(kind) => self.language.describe(kind),
            None => vec!["the end of the file".to_owned()],
        };
        let mut names: Vec<String> = tokens.iter().flat_map(describe).collect();
        names.sort();
        names.dedup();
        names
    }

    /// The tokens that mend the parse when one takes the place of `skipped` tokens.
    fn repairs(&self, skipped: usize) -> Vec<TIdx<u32>> {
        let mut repairs = self.search.expected(&self.stop.drivers);
        repairs.retain(|&token| self.is_mended_by(Some(token), skipped));
        repairs
    }

    fn is_mended_by(&self, inserted: Terminal, skipped: usize) -> bool {
        let (start, count) = (self.stop.index + skipped, self.search.terminals.len());
        let goal = count.min(start + TOKENS_TO_CONFIRM);
        start < count && self.reach(inserted, skipped, goal) == goal
    }

    /// The index of the token at which the parse stops again after a repair, or else `goal`.
    fn reach(&self, inserted: Terminal, skipped: usize, goal: usize) -> usize {
        let mut drivers = match inserted {
            Some(end) if end == self.language.syntax.grammar.eof_token_idx() => return 0,
            Some(_) => self.search.after(&self.stop.drivers, inserted),
            None => self.stop.drivers.clone(),
        };
        let stops = |&index: &usize| {
            drivers = self.search.after(&drivers, self.search.terminals[index]);
            drivers.is_empty()
        };
        (self.stop.index + skipped..goal)
            .find(stops)
            .unwrap_or(goal)
    }

    /// The same error, as if it had shown a token sooner.
    fn earlier(&self) -> Option<Self> {
        let stop = Stop {
            index: self.stop.index.checked_sub(1)?,
            drivers: self.stop.earlier.clone(),
            ..Stop::default()
        };
        Some(Self { stop, ..*self })
    }

    /// Without `begin`, the first name of a statement passes for one that is being declared. So a
    /// token may be missing before the last, if that takes the parse further than any repair here.
    fn earlier_gap(&self, expected: &[TIdx<u32>]) -> Option<String> {
        let (earlier, previous) = (self.earlier()?, quoted(&self.previous()?.text));
        let goal = (self.stop.index + TOKENS_TO_COMPARE).min(self.search.terminals.len());
        let mut insertions = earlier.repairs(0);
        let reach = |&token: &TIdx<u32>| earlier.reach(Some(token), 0, goal);
        let furthest = insertions.iter().map(reach).max()?;
        insertions.retain(|token| reach(token) == furthest);
        let mut rivals = expected
            .iter()
            .flat_map(|&it| [(Some(it), 0), (Some(it), 1)])
            .chain([(None, 1)]);
        let is_best = rivals.all(|(token, skipped)| self.reach(token, skipped, goal) < furthest);
        let names = self.describe(&earlier.likeliest(insertions));
        (is_best && names.len() <= MOST_IN_MESSAGE)
            .then(|| format!("add {} before {previous}", one_of(names)))
    }

    /// `a < b < c`, where the grammar lets no comparison be an operand of another.
    fn chain(&self, expected: &[TIdx<u32>]) -> Option<String> {
        let (found, operator) = (self.found()?, self.search.terminals[self.stop.index]?);
        let is_sign = |text: &&str| !text.starts_with(char::is_alphanumeric);
        self.language
            .spellings(found.kind())
            .into_iter()
            .find(is_sign)?;
        let ends_operation = |driver: &Driver, next| {
            let mut driver = driver.clone();
            std::iter::from_fn(|| match driver.step(Some(next)) {
                Ok(Step::Reduce(production)) => Some(production),
                _ => None,
            })
            .take(MOST_REDUCTIONS)
            .any(|production| self.is_operation(production, operator))
        };
        // After an earlier error there may be many drivers, of which any could be wrong.
        let is_chained = (self.stop.drivers.iter())
            .all(|driver| expected.iter().any(|&next| ends_operation(driver, next)));
        let found = quoted(&found.text);
        is_chained
            .then(|| format!("{found} does not chain: it takes two operands, so split this in two"))
    }

    /// Whether `operator`, or another of its precedence, stands between the production's two operands.
    fn is_operation(&self, production: PIdx<u32>, operator: TIdx<u32>) -> bool {
        let grammar = &self.language.syntax.grammar;
        let level = |token| grammar.token_precedence(token).map(|it| it.level);
        match *grammar.prod(production) {
            [_, Symbol::Token(token), Symbol::Rule(_)] => {
                token == operator || level(token).is_some() && level(token) == level(operator)
            }
            [_, Symbol::Rule(rule), Symbol::Rule(_)] => (grammar.rule_to_prods(rule).iter())
                .any(|&it| grammar.prod(it) == [Symbol::Token(operator)]),
            _ => false,
        }
    }

    /// Where a gap could hold many tokens, one that is often forgotten is likelier than the rest.
    fn likeliest(&self, insertions: Vec<TIdx<u32>>) -> Vec<TIdx<u32>> {
        let gap_start = (self.previous()).map(|token| token.position().after(&token.text));
        let has_gap = gap_start != self.found().map(Token::position);
        let mut usual = self.language.settings.often_forgotten.iter();
        let found =
            usual.find_map(|kind| insertions.iter().find(|&&token| self.kind(token) == kind));
        match found {
            Some(&token) if has_gap => vec![token],
            _ => insertions,
        }
    }

    /// `2,5`
    fn decimal_comma(&self) -> Option<String> {
        let [whole, comma, fraction] = self
            .tokens
            .get(self.stop.index.checked_sub(1)?..self.stop.index + 2)?
        else {
            return None;
        };
        let is_digits = |token: &Token| token.text.bytes().all(|byte| byte.is_ascii_digit());
        let touch =
            |left: &Token, right: &Token| left.position().after(&left.text) == right.position();
        (comma.text == ","
            && is_digits(whole)
            && is_digits(fraction)
            && touch(whole, comma)
            && touch(comma, fraction))
        .then(|| {
            format!(
                "a real has a decimal point, not a comma: write `{0}.{1}` for `{0},{1}`",
                whole.text, fraction.text
            )
        })
    }

    /// `thne` where `then` would mend the program.
    fn misspelling(&self, replacements: &[TIdx<u32>]) -> Option<String> {
        let found = self.found()?;
        let keyword = self.nearest_keyword(found, replacements)?;
        let difference = difference(&found.text, keyword);
        Some(format!("did you mean `{keyword}`?{difference}"))
    }

    /// A misspelt keyword often passes for a name, and only the next token is refused.
    fn earlier_misspelling(&self) -> Option<String> {
        let previous = self.previous()?;
        let keyword = self.nearest_keyword(previous, &self.earlier()?.repairs(1))?;
        Some(format!(
            "did you mean `{keyword}` instead of {}?{}",
            quoted(&previous.text),
            difference(&previous.text, keyword)
        ))
    }

    fn nearest_keyword(&self, token: &Token, among: &[TIdx<u32>]) -> Option<&str> {
        let is_word = token.text.chars().count() > 1 && token.text.starts_with(char::is_alphabetic);
        let keywords = among
            .iter()
            .flat_map(|&token| self.language.spellings(self.kind(token)))
            .filter(|keyword| keyword.starts_with(char::is_alphabetic));
        nearest(&token.text, keywords).filter(|_| is_word)
    }

    fn repair_hint(&self, insertions: &[TIdx<u32>], replacements: &[TIdx<u32>]) -> Option<String> {
        let few = |tokens| {
            Some(self.describe(tokens)).filter(|names| (1..=MOST_IN_MESSAGE).contains(&names.len()))
        };
        let Some(found) = self.found().map(|token| quoted(&token.text)) else {
            return few(insertions).map(|names| format!("add {}", one_of(names)));
        };
        let repairs = [
            few(insertions).map(|names| format!("add {} before {found}", one_of(names))),
            self.is_mended_by(None, 1)
                .then(|| format!("remove {found}")),
            few(replacements).map(|names| format!("replace {found} with {}", one_of(names))),
        ];
        let repairs: Vec<String> = repairs.into_iter().flatten().collect();
        (!repairs.is_empty()).then(|| repairs.join("; or "))
    }
}
