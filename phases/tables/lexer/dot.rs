//! Keeps a greedy `.*` from swallowing a program: in lrlex's notation, `.` matches a line end too.

use regex_syntax::hir::{Capture, Class, Dot, Hir, HirKind, Repetition};

/// `pattern` with each `.*` or `.+` that ends it stopped at the line's end, as in lex.
pub(super) fn stop_at_line_end(pattern: &Hir) -> Hir {
    match pattern.kind() {
        HirKind::Repetition(many) if is_runaway(many) => {
            Hir::repetition(many.with(Hir::dot(Dot::AnyCharExceptLF)))
        }
        HirKind::Repetition(many) => Hir::repetition(many.with(stop_at_line_end(&many.sub))),
        HirKind::Capture(group) => Hir::capture(Capture {
            sub: Box::new(stop_at_line_end(&group.sub)),
            ..group.clone()
        }),
        HirKind::Alternation(options) => {
            Hir::alternation(options.iter().map(stop_at_line_end).collect())
        }
        HirKind::Concat(parts) => {
            let needs_text =
                |part: &Hir| part.properties().minimum_len() != Some(0) && !is_only_line_ends(part);
            let (head, tail) = parts.split_at(parts.iter().rposition(needs_text).unwrap_or(0));
            let tail = tail.iter().map(stop_at_line_end);
            Hir::concat(head.iter().cloned().chain(tail).collect())
        }
        _ => pattern.clone(),
    }
}

/// Whether `pattern` holds a greedy `.*` or `.+` whose dot is any character at all.
pub(super) fn repeats_anything(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Repetition(many) if is_runaway(many) => true,
        other => other.subs().iter().any(repeats_anything),
    }
}

fn is_runaway(many: &Repetition) -> bool {
    many.greedy && many.max.is_none() && is_anything(&many.sub)
}

fn is_anything(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Capture(group) => is_anything(&group.sub),
        _ => *pattern == Hir::dot(Dot::AnyChar),
    }
}

/// As in the `\n` of `#.*\n`.
fn is_only_line_ends(pattern: &Hir) -> bool {
    match pattern.kind() {
        HirKind::Literal(literal) => literal.0.iter().all(|byte| b"\r\n".contains(byte)),
        HirKind::Class(Class::Unicode(class)) => {
            (class.iter()).all(|range| range.start() >= '\n' && range.end() <= '\r')
        }
        HirKind::Class(Class::Bytes(_)) => false,
        other => other.subs().iter().all(is_only_line_ends),
    }
}
