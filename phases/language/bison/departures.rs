//! The places at which bison's parser would do something other than run our table.
//!
//! A parse that never comes to one has bison's verdict.

use std::cmp::Ordering;
use std::collections::HashMap;

use cfgrammar::yacc::AssocKind;
use cfgrammar::{PIdx, Span, TIdx};
use lrtable::{Action, StIdx};

use super::{ERROR_TOKEN, Yacc};
use crate::c::{Flow, Library, Step, unknown_action};
use base::source::Diagnostic;
use tables::Syntax;

#[derive(Default)]
pub struct Departures {
    /// What a reduction by each of these productions does to the parse.
    pub reductions: HashMap<PIdx<u32>, (Verdict, Diagnostic)>,
    /// The productions that name the end of the input, which our table leaves out of them.
    pub ends: HashMap<PIdx<u32>, Diagnostic>,
    /// The cells of the table in which bison would choose otherwise.
    pub cells: HashMap<(StIdx<u32>, TIdx<u32>), Diagnostic>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Accept,
    Reject,
    Unknown { may_accept: bool },
}

impl Yacc {
    /// The actions of `text`, which is this file's, may call the functions of `lex_text`.
    pub fn departures(self, syntax: &Syntax, text: &str, lex_text: &str) -> Departures {
        let breaks = Vec::from_iter(text.match_indices('\n').map(|(offset, _)| offset));
        let line = |span: Span| breaks.partition_point(|&at| at < span.start()) as u32 + 1;
        let (mut departures, dialect) = (self.departures, self.dialect);
        let can_recover = self.tokens.contains_key(ERROR_TOKEN);
        let mut library = Library::of(&Library::around_rules(text), lex_text);
        for (number, production) in (0..).zip(&self.grammar.productions[1..]) {
            // Every statement of C has a `;`. Without one, this is a template that lacks settings.
            if let Some((code, span)) = &production.action
                && !dialect.has_templates
                && (dialect.is_bisons() || code.contains(';'))
                && let Some((verdict, what)) = verdict(library.flow(&[code]), can_recover)
            {
                let fault = match verdict {
                    Verdict::Reject => Diagnostic::new("rejected", what).on_line(line(*span)),
                    _ => unknown_action(&what, line(*span)),
                };
                (departures.reductions.entry(PIdx(number))).or_insert((verdict, fault));
            }
        }
        let Some(conflicts) = syntax.table.conflicts() else {
            return departures;
        };
        let glr = (self.glr_line)
            .map(|line| unknown_action("a GLR parser into both ways of a conflict", line));
        for &(token, _, later, state) in conflicts.rr_conflicts() {
            let is_lost = dialect.is_bisons() && is_lost_precedence(syntax, state, token, later);
            let what = "precedence between a shift and two reductions";
            let lost = is_lost.then(|| unknown_action(what, line(syntax.grammar.prod_span(later))));
            (departures.cells).extend(glr.clone().or(lost).map(|doubt| ((state, token), doubt)));
        }
        for &(token, _, state) in conflicts.sr_conflicts() {
            (departures.cells).extend(glr.clone().map(|doubt| ((state, token), doubt)));
        }
        departures
    }
}

impl Departures {
    pub fn is_empty(&self) -> bool {
        self.reductions.is_empty() && self.ends.is_empty() && self.cells.is_empty()
    }
}

/// lrtable drops the `later` of two reductions before precedence could let it beat a shift.
fn is_lost_precedence(
    syntax: &Syntax,
    state: StIdx<u32>,
    token: TIdx<u32>,
    later: PIdx<u32>,
) -> bool {
    let Syntax { grammar, table, .. } = syntax;
    let ranks = (grammar.token_precedence(token)).zip(grammar.prod_precedence(later));
    matches!(table.action(state, token), Action::Shift(_))
        && ranks.is_some_and(|(token, later)| match later.level.cmp(&token.level) {
            Ordering::Equal => token.kind != AssocKind::Right,
            order => order == Ordering::Greater,
        })
}

/// What an action does to the parse, if anything, and the step that does it.
fn verdict(flow: Option<Flow>, can_recover: bool) -> Option<(Verdict, String)> {
    let Some(Flow { steps, .. }) = flow else {
        let verdict = Verdict::Unknown { may_accept: true };
        return Some((verdict, "an action of this size".to_owned()));
    };
    // `yyerror` only prints, but it makes an `exit(0)` after it a failure.
    let is_report = |step: &Step| step.word == "yyerror";
    let first = steps
        .iter()
        .position(|step| !is_report(step) && step.word != "break")?;
    let (step, has_reported) = (&steps[first], steps[..first].iter().any(is_report));
    let verdict_of = |step: &Step| match (step.word, &step.rest[..]) {
        ("YYERROR", _) if can_recover && !has_reported => Verdict::Unknown { may_accept: true },
        ("YYERROR" | "YYABORT" | "YYNOMEM", _) => Verdict::Reject,
        ("YYACCEPT", _) => Verdict::Accept,
        ("return", [status] | ["(", status, ")"]) => match status.parse() {
            Ok(0_u32) => Verdict::Accept,
            Ok(_) => Verdict::Reject,
            Err(_) => Verdict::Unknown { may_accept: true },
        },
        _ if step.reports_success() && !has_reported => Verdict::Accept,
        _ if step.ends_program() => Verdict::Reject,
        (word, _) => Verdict::Unknown {
            may_accept: !matches!(word, "yyerror" | "break"),
        },
    };
    let may_accept = steps.iter().any(|step| verdict_of(step).may_accept());
    Some(match verdict_of(step) {
        Verdict::Accept if step.is_certain => {
            let what = format!("{} before the grammar's sentence ends", step.describe());
            (Verdict::Accept, what)
        }
        Verdict::Reject if step.is_certain => {
            let message = format!("the grammar rejects this with {}", step.describe());
            (Verdict::Reject, message)
        }
        _ => (Verdict::Unknown { may_accept }, step.describe()),
    })
}

impl Verdict {
    pub fn may_accept(self) -> bool {
        matches!(self, Self::Accept | Self::Unknown { may_accept: true })
    }
}
