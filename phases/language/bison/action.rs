//! Tells what the C of a bison action does to the parse. The values of symbols are unknown.

use super::departures::{Effect, Verdict};
use crate::c::tree::{Program, Statement};
use crate::c::{self, Evaluator, Generator, Jump, Memory, Reader, Uses, Way, unknown_action};
use base::source::Diagnostic;

/// Adds the code of each `%{ %}` and `%code`, and what follows the rules, to `reader`.
pub fn read_definitions(text: &str, reader: &mut Reader) {
    reader.start_file(Generator::Bison, c::is_cpp(text));
    let mut parts = text.splitn(if text.starts_with("%%") { 2 } else { 3 }, "\n%%");
    let mut head = (!text.starts_with("%%"))
        .then(|| parts.next())
        .flatten()
        .unwrap_or_default();
    let mut pieces = Vec::new();
    while let Some((_, rest)) = head.split_once('%') {
        head = rest;
        if let Some((code, after)) = rest.strip_prefix('{').and_then(|it| it.split_once("%}")) {
            pieces.push(code);
            head = after;
        } else if let Some((_, code)) = rest.strip_prefix("code").and_then(|it| it.split_once('{'))
        {
            let (mut tokens, mut depth) = (c::tokens(code), 1);
            tokens.find(|&token| {
                depth += i32::from(token == "{") - i32::from(token == "}");
                depth == 0
            });
            head = tokens.rest;
            let code = &code[..code.len() - head.len()];
            pieces.push(code.strip_suffix('}').unwrap_or(code));
        }
    }
    reader.definitions(&pieces, parts.nth(1).unwrap_or_default());
}

/// The ways in which `code` can end when the variables are as in `memory`.
pub fn evaluate(code: &Statement, program: &Program, memory: Memory) -> (Vec<Way>, Uses) {
    let mut evaluator = Evaluator::new(program, &|_| None, None, memory);
    (evaluator.run(code), evaluator.uses)
}

/// What the action at `line` does to the parse.
pub(super) fn effect(ways: &[Way], can_recover: bool, line: u32) -> Effect {
    let has = |way: &Way, word| way.world.mark(word).is_some();
    let surely = |way: &Way, word| way.world.mark(word).is_some_and(|mark| mark.is_certain);
    let is_sure = |word| ways.iter().all(|way| surely(way, word));
    let unknown = |what: &str, may_accept| Verdict::Unknown {
        doubt: unknown_action(what, line),
        may_accept,
    };
    // Each way's verdict, and the word that gives it.
    let verdicts = Vec::from_iter(ways.iter().map(|way| {
        let word = match &way.jump {
            Jump::Exit { word, .. } | Jump::Word(word) => word,
            Jump::Return(_) => "return",
            Jump::Goto(_) => "goto",
            Jump::Break | Jump::Continue => "",
        };
        let message = format!("the grammar rejects this with `{word}`");
        let rejection = Diagnostic::new("rejected", message).on_line(line);
        let verdict = match (&way.jump, word) {
            (_, "") => return None,
            (_, "YYERROR") if can_recover => Verdict::Raise(rejection),
            (_, "YYERROR" | "YYABORT" | "YYNOMEM") => Verdict::Reject(rejection),
            (_, "YYACCEPT") => Verdict::Accept,
            (Jump::Return(status), _) if status.number() == Some(0) => Verdict::Accept,
            (Jump::Return(status), _) if status.number().is_some() => Verdict::Reject(rejection),
            // `yyerror` only prints, but it makes an `exit(0)` after it a failure.
            (
                Jump::Exit {
                    is_success: true, ..
                },
                _,
            ) if !has(way, "yyerror") => Verdict::Accept,
            (Jump::Exit { .. }, _) => Verdict::Reject(rejection),
            _ => unknown(&format!("`{word}`"), true),
        };
        Some((verdict, word, way))
    }));
    let may_accept = verdicts
        .iter()
        .flatten()
        .any(|(verdict, _, way)| match verdict {
            Verdict::Reject(_) => false,
            Verdict::Raise(_) => !has(way, "yyerror"),
            _ => true,
        });
    let kind =
        |it: &Option<(Verdict, &str, &Way)>| it.as_ref().map(|it| std::mem::discriminant(&it.0));
    let is_agreed = verdicts.iter().all(|it| kind(it) == kind(&verdicts[0]));
    let is_guarded =
        |word: &&'static str| !is_sure(*word) && ways.iter().any(|way| has(way, *word));
    let guarded = ["yyclearin", "yyerrok"]
        .into_iter()
        .take(1 + usize::from(can_recover))
        .find(is_guarded);
    let steers = |way: &&Way| way.world.is_split || way.world.steering != Default::default();
    let doubt = (ways.iter().find_map(|way| way.world.doubt.clone()))
        .or_else(|| {
            ways.iter()
                .find(steers)
                .map(|_| "a change of the scanner's state".to_owned())
        })
        .or_else(|| guarded.map(|word| format!("a guarded `{word}`")));
    let verdict = match (doubt, verdicts.into_iter().flatten().next()) {
        (Some(what), _) => Some(unknown(&what, true)),
        (None, Some((_, word, _))) if !is_agreed => {
            Some(unknown(&format!("a guarded `{word}`"), may_accept))
        }
        (None, first) => first.map(|(verdict, ..)| verdict),
    };
    Effect {
        ends_recovery: can_recover && is_sure("yyerrok"),
        clears_lookahead: is_sure("yyclearin"),
        reports: ways.iter().any(|way| has(way, "yyerror")),
        verdict,
    }
}
