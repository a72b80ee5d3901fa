//! Reads what a student's whole interpreter printed as a run: its output, and the line of its error.
//!
//! No format is asked of a message, so the line is sought in the forms that people write.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex_automata::meta::Regex;

use super::reference::Reference;
use crate::sandbox::readable;
use base::files::RunFile;
use base::source::{Diagnostic, Phase, Position};

/// The ways to name a line, each with its number as the only group.
const PLAIN_FORMS: [&str; 4] = [
    // line 5, Line: 5, "lineno": 5, у рядку 5
    r#"(?i)(?:^|[^a-z])(?:line(?:[ _]?(?:no|num|number))?|ln|row|ряд(?:ок|ку|ка|\.)|строк[аеи]|стр\.|zeile|ligne|l[ií]n[eih]a|riga|wiersz)[ :=#№."'(\[]*([0-9]+)"#,
    // p.z99:5:3, p.z99(5,3)
    r"\.[A-Za-z][A-Za-z0-9]*(?:: ?|\()([0-9]+)",
    // 5:3
    r"([0-9]+):[0-9]+",
    // 5: unknown name
    r"(?m)^([0-9]+): ",
];
/// These may be something else, so they count only where no plain form does.
const DOUBTFUL_FORMS: [&str; 4] = [
    // the 5th line, у 5 рядку
    r"(?i)([0-9]+)(?:st|nd|rd|th|-[а-я]+)? (?:line|ряд|строк)",
    // (5, 3), [5]
    r"[(\[]([0-9]+)(?:[,;] ?[0-9]+)?[)\]]",
    // at 5, L5, error:5:
    r"(?:(?-u:\b)at |@|(?-u:\b)L|:)([0-9]+)",
    // 5 | a = ;
    r"(?m)^[ >]*([0-9]+) *\|",
];
/// The folders of a path are passed over, since a random name such as `x4Ln7` reads as a line.
const FOLDERS: &str = r"/[^\s:]*/";
/// A shorter row of numbers may well be a line, a column and an operand.
const SHORTEST_LIST: usize = 4;

/// `errors` is the standard error of a program that exited with a failure, and else `None`.
pub(crate) fn run_of(reference: &Reference, printed: &[u8], errors: Option<&str>) -> RunFile {
    let mut run = super::run::of_output(reference, printed);
    let Some(errors) = errors else {
        return run;
    };
    let mut message = errors.to_owned();
    if first_line_named(errors).is_none() {
        let end = end_of_output(reference.outcome.run.output(), printed);
        let rest = readable(&printed[end..], &[]);
        if errors.trim().is_empty() || first_line_named(&rest).is_some() {
            message = format!("{rest}\n{errors}");
            run.output.truncate(end);
        }
    }
    let length = reference.source().text().lines().count();
    let line = first_line_named(&message).filter(|_| !lists_every_line(&message, length));
    let summary = message.trim().lines().next().unwrap_or_default();
    let mut error = Diagnostic::new("rejected", summary).at(Position::new(line.unwrap_or(0), 0));
    // A whole program need not have our phases.
    error.phase = (reference.fault_by(Phase::Exec)).map_or(Some(Phase::Exec), |fault| fault.phase);
    run.header.errors.push(error);
    run
}

/// Where a message on standard output begins: after the right output, or else at the last line.
fn end_of_output(expected: &[u8], printed: &[u8]) -> usize {
    let mut wanted = expected.trim_ascii_end().iter().peekable();
    for (offset, byte) in printed.iter().enumerate() {
        if wanted.peek().is_none() {
            return offset;
        }
        if wanted.next_if_eq(&byte).is_none() && !byte.is_ascii_whitespace() {
            let mut lines = printed.trim_ascii_end().iter();
            return lines.rposition(|&byte| byte == b'\n').unwrap_or(0);
        }
    }
    printed.len()
}

/// Only the first error counts, and a warning is none.
fn first_line_named(message: &str) -> Option<u32> {
    static FORMS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
        let with_folders = |forms: [&str; 4]| Regex::new_many(&[&[FOLDERS], &forms[..]].concat());
        [PLAIN_FORMS, DOUBTFUL_FORMS].map(|forms| with_folders(forms).expect("valid patterns"))
    });
    let is_warning = |line: &&str| line.to_lowercase().contains("warning");
    let (warnings, others): (Vec<_>, Vec<_>) = message.lines().partition(is_warning);
    let text = [others, warnings].concat().join("\n");
    let mut matches = FORMS.iter().flat_map(|forms| forms.captures_iter(&text));
    let number = matches.find_map(|found| found.get_group(1))?;
    text[number.range()].parse().ok()
}

/// The numbers beside a quoted piece of the source are no such list.
fn lists_every_line(message: &str, length: usize) -> bool {
    let own_words = message.lines().filter(|line| !line.contains('|'));
    let words = own_words.flat_map(|line| line.split(|sign: char| !sign.is_ascii_digit()));
    let numbers: HashSet<usize> = words.flat_map(str::parse).collect();
    (1..=length.max(SHORTEST_LIST)).all(|line| numbers.contains(&line))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_found_however_it_is_written() {
        for message in [
            "error on line 5",
            "[Line 5] Error at '7': expected 2 operands",
            "column 3, line: 5",
            r#"{"column": 3, "line": 5}"#,
            "program.z99:5:3: error",
            "program.z99:5: error 12",
            "/tmp/.tmp4Ln7ab/row2/program.z99:5: error",
            "program.pas(5,3) Fatal: 7",
            "5:3: `a` is declared on line 2 already",
            "5: division by 0",
            "error[E12]: no\n --> p.z99:5:3\n4 | a\n5 | b",
            "Помилка: рядок 5, позиція 3",
            "ПОМИЛКА У РЯДКУ 5",
            "помилка у 5-му рядку",
            "syntax error at (5, 3)",
            "error at 5",
            "warning: line 2: unused\nerror: line 5",
            "line 5: no `;`\nline 9: no `)`",
        ] {
            assert_eq!(first_line_named(message), Some(5), "{message}");
        }
        for message in ["", "5", "division of 5 by 0", "newline 5", "1 2 3 4 5"] {
            assert_eq!(first_line_named(message), None, "{message}");
        }
    }

    #[test]
    fn a_list_of_every_line_names_none() {
        assert!(lists_every_line("line 1, 2, 3, 4, 5, 6", 5));
        assert!(!lists_every_line("line 1, column 2", 2));
        assert!(!lists_every_line("line 4\n1 | a\n2 | b\n3 | c\n4 | d", 4));
    }

    #[test]
    fn a_message_follows_the_output() {
        assert_eq!(end_of_output(b"1\n2\n", b"1\r\n2\r\nline 5\nhere\n"), 4);
        assert_eq!(end_of_output(b"1\n2\n", b"1\n3\nline 5\n"), 3);
        assert_eq!(end_of_output(b"", b"line 5\n"), 0);
    }
}
