//! Watches the parse of a bison grammar: lists the errors that bison's parser reports, and refuses
//! a parse that comes to what cannot be followed.

use super::driver::{Driver, Refusal};
use super::explain::SyntaxError;
use super::recovery::{Search, Stop, endless, with_later_errors};
use super::{Step, Terminal, Trace};
use base::files::Token;
use base::source::names::quoted;
use base::source::{Diagnostic, Span, limits};
use language::bison::{Effect, Verdict, character_of};
use language::{Language, not_followed, unknown_action};

/// Empty if bison's parser accepts the tokens without a word.
pub(super) fn errors(
    tokens: &[Token],
    terminals: &[Terminal],
    language: &Language,
) -> Vec<Diagnostic> {
    let trace = Trace::of(tokens, terminals.to_vec(), language);
    let mut watcher = Watcher {
        tokens,
        search: Search::new(&language.syntax, terminals, limits::PARSE_STEPS),
        settled: trace.driver.clone(),
        earlier: None,
        is_doomed: false,
        rejection: None,
        last_reported: None,
        errors: Vec::new(),
        trace,
    };
    let outcome = watcher.watch();
    let mut errors = watcher.errors;
    if let Err(refusal) = outcome {
        // One error is a verdict, whatever comes after it.
        let noted =
            |last: Diagnostic| last.note(format!("the list ends here: {}", refusal.message));
        let last = errors.pop().map(noted);
        errors.push(last.unwrap_or(refusal));
    }
    errors
}

struct Watcher<'a> {
    tokens: &'a [Token],
    trace: Trace<'a>,
    search: Search<'a>,
    /// The driver before the reductions that the next token has caused, and one token earlier.
    settled: Driver<'a>,
    earlier: Option<Driver<'a>>,
    /// Whether the next token is known not to fit.
    is_doomed: bool,
    /// That of the latest action, for a parse that fails with no other error.
    rejection: Option<Diagnostic>,
    /// How many tokens had been read at the latest report. A token is blamed once.
    last_reported: Option<usize>,
    errors: Vec<Diagnostic>,
}

impl Watcher<'_> {
    /// Fails where the parse cannot be followed further.
    fn watch(&mut self) -> Result<(), Diagnostic> {
        let departures = &self.trace.language.departures;
        for _ in 0..limits::PARSE_STEPS {
            let (is_steered, is_quiet) = (self.trace.is_steered(), self.trace.is_recovering());
            let (state, shifted) = (self.trace.state(), self.trace.shifted);
            let lookahead = self.trace.lookahead().filter(|_| !is_steered);
            if let Some(doubt) = lookahead.and_then(|token| departures.cells.get(&(state, token))) {
                return Err(self.refusal(doubt));
            }
            match self.trace.next() {
                Some(Step::Reduce(production)) => {
                    if let Some(effect) = departures.effects.get(&production) {
                        self.action(effect)?;
                    }
                }
                Some(step @ (Step::Shift(_) | Step::Discard)) => {
                    let before = std::mem::replace(&mut self.settled, self.trace.driver.clone());
                    let has_taken = step != Step::Discard && self.trace.shifted > shifted;
                    (self.earlier, self.is_doomed) = (has_taken.then_some(before), false);
                }
                Some(Step::Pop(_)) => {}
                Some(Step::Error) if self.trace.is_endless => return self.endless(),
                Some(Step::Error) if is_steered => {}
                Some(Step::Error) => {
                    expect_known(&self.trace)?;
                    if !is_quiet {
                        self.report_syntax_error()?;
                    }
                }
                Some(Step::Accept) => return Ok(()),
                None => {
                    let rejection = self.rejection.take().filter(|_| self.errors.is_empty());
                    self.errors.extend(rejection);
                    return Ok(());
                }
            }
        }
        Err(self.too_long())
    }

    fn action(&mut self, effect: &Effect) -> Result<(), Diagnostic> {
        match &effect.verdict {
            Some(Verdict::Reject(rejection) | Verdict::Raise(rejection)) => {
                let (file, line) = (&self.trace.language.yacc_file.name, rejection.line);
                let note = format!("the action is at {file}:{line}");
                let rejection = rejection.clone().at(self.place()).note(note);
                let is_new = self.last_reported < Some(self.trace.shifted);
                if effect.reports && is_new {
                    self.last_reported = Some(self.trace.shifted);
                    self.errors.push(rejection.clone());
                }
                self.rejection = Some(rejection);
            }
            Some(Verdict::Unknown { doubt, may_accept }) => {
                // What can only reject makes no difference on the way to a syntax error.
                self.is_doomed = self.is_doomed || self.is_unexpected();
                if *may_accept || !self.is_doomed || self.trace.is_recovering() {
                    return Err(self.refusal(doubt));
                }
            }
            Some(Verdict::Accept) | None => {}
        }
        Ok(())
    }

    fn is_unexpected(&self) -> bool {
        self.settled.clone().take(self.trace.lookahead()) == Err(Refusal::Unexpected)
    }

    fn report_syntax_error(&mut self) -> Result<(), Diagnostic> {
        let (language, index) = (self.trace.language, self.trace.shifted);
        if self.last_reported.replace(index + 1) == Some(index + 1) {
            return Ok(());
        }
        let error = SyntaxError {
            language,
            tokens: self.tokens,
            search: &self.search,
            stop: Stop {
                index,
                drivers: vec![self.settled.clone()],
                earlier: Vec::from_iter(self.earlier.clone()),
                is_after_repair: false,
            },
        };
        if language.departures.error_token.is_none() {
            self.errors.extend(with_later_errors(error));
            return Ok(());
        }
        let diagnostic = error.diagnostic();
        if self.search.is_spent() {
            return Err(self.too_long());
        }
        self.errors.push(diagnostic);
        Ok(())
    }

    /// A cyclic grammar can reduce by default for ever before a token that does not fit.
    fn endless(&mut self) -> Result<(), Diagnostic> {
        let index = self.trace.shifted;
        if self.last_reported != Some(index + 1) && self.is_unexpected() {
            expect_known(&self.trace)?;
            return self.report_syntax_error();
        }
        let token = self.tokens.get(index).or(self.tokens.last());
        let span = token.map(Token::span).unwrap_or_default();
        self.errors.push(endless(self.trace.language).at(span));
        Ok(())
    }

    /// The token that was shifted last.
    fn place(&self) -> Span {
        let token = self.tokens.get(self.trace.shifted.saturating_sub(1));
        token.map(Token::span).unwrap_or_default()
    }

    fn refusal(&self, doubt: &Diagnostic) -> Diagnostic {
        not_followed(doubt, &self.trace.language.yacc_file).at(self.place())
    }

    fn too_long(&self) -> Diagnostic {
        limits::exceeded("the program", limits::PARSE_STEPS, "tree nodes").at(self.place())
    }
}

/// A name that a flex action returns and the grammar lacks is C's, and may hold any token.
fn expect_known(trace: &Trace) -> Result<(), Diagnostic> {
    let language = trace.language;
    let ([token, ..], None) = (trace.remaining(), trace.lookahead()) else {
        return Ok(());
    };
    let kind = token.kind();
    let mut rules = language.lexicon.rules.iter();
    match rules.find(|rule| rule.flex.is_some() && rule.kind.as_deref() == Some(kind)) {
        Some(rule) if character_of(kind).is_none() && kind != "YYUNDEF" => {
            let what = format!(
                "the result {}, which is no token of the grammar",
                quoted(kind)
            );
            Err(
                not_followed(&unknown_action(&what, rule.line), &language.lex_file)
                    .at(token.span()),
            )
        }
        _ => Ok(()),
    }
}
