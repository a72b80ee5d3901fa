//! Refuses a lex file that would take too much time or memory to compile.
//!
//! lrlex compiles each rule as it reads it, so this must look first.

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{Ast, RepetitionKind, RepetitionRange};

use base::source::{Diagnostic, limits};

/// About how many ranges of characters each class of Unicode has.
const WIDE_CLASSES: [(&str, usize); 6] = [
    (r"\w", 800),
    (r"\W", 800),
    (r"\p", 800),
    (r"\P", 800),
    (r"\d", 70),
    (r"\D", 70),
];

pub(super) fn check(text: &str) -> Result<(), Diagnostic> {
    if text.lines().filter(|line| !line.is_empty()).count() > limits::LEX_RULES {
        return Err(limits::exceeded("this file", limits::LEX_RULES, "rules").on_line(1));
    }
    let (mut states, mut pieces, mut is_in_rules) = (0, 0_usize, false);
    for (number, line) in (1..).zip(text.lines()) {
        if is_in_rules {
            pieces = pieces.saturating_add(pieces_of_rule(line));
        } else if line.starts_with('%') && !line.starts_with("%grmtools") {
            is_in_rules = line.starts_with("%%");
            states += line.split_whitespace().count() - 1;
        }
        if states > limits::FLEX_STATES {
            let fault = limits::exceeded("this file", limits::FLEX_STATES, "start states");
            return Err(fault.on_line(number));
        }
        if pieces > limits::LEX_PIECES {
            let message = format!(
                "this rule takes the patterns over their size limit of {} characters and ranges",
                limits::LEX_PIECES
            );
            return Err(Diagnostic::new("limit", message)
                .on_line(number)
                .hint("use smaller counts in `{n}`"));
        }
    }
    Ok(())
}

fn pieces_of_rule(line: &str) -> usize {
    let pattern = line
        .rsplit_once([' ', '\t'])
        .map_or(line, |(pattern, _)| pattern);
    match ParserBuilder::new().octal(true).build().parse(pattern) {
        Ok(tree) => pieces(&tree, pattern),
        // lrlex knows a few more escapes, and explains what is really wrong.
        Err(_) => pieces_of_text(pattern),
    }
}

/// The size of a pattern with its counts written out.
fn pieces(tree: &Ast, pattern: &str) -> usize {
    let sum = |parts: &[Ast]| {
        (parts.iter().map(|part| pieces(part, pattern))).fold(0, usize::saturating_add)
    };
    match tree {
        Ast::Repetition(repetition) => {
            use RepetitionRange::{AtLeast, Bounded, Exactly};
            let count = match repetition.op.kind {
                RepetitionKind::Range(Exactly(count) | AtLeast(count) | Bounded(_, count)) => count,
                _ => 1,
            };
            pieces(&repetition.ast, pattern).saturating_mul(count.max(1) as usize)
        }
        Ast::Group(group) => pieces(&group.ast, pattern),
        Ast::Alternation(alternation) => sum(&alternation.asts),
        Ast::Concat(concatenation) => sum(&concatenation.asts),
        leaf => pieces_of_text(&pattern[leaf.span().start.offset..leaf.span().end.offset]).max(1),
    }
}

fn pieces_of_text(text: &str) -> usize {
    let wide = WIDE_CLASSES.map(|(class, ranges)| text.matches(class).count() * ranges);
    text.len() + wide.iter().sum::<usize>()
}
