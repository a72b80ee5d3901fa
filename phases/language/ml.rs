//! Knows the lexers and grammars of OCaml and Moscow ML, whose own faults would only mislead.

use std::path::Path;

use base::source::{Diagnostic, Source};

/// A lexer of ocamllex or mosmllex has no `%%`, and opens its rules with `rule NAME = parse`.
pub fn refuse_lexer(text: &str) -> Result<(), Diagnostic> {
    let opening = text.lines().position(|line| {
        let mut words = line.split_whitespace();
        words.next() == Some("rule") && words.any(|word| word.contains('='))
    });
    let Some(index) = opening.filter(|_| !text.lines().any(|line| line.starts_with("%%"))) else {
        return Ok(());
    };
    let message = "this lexer is written for ocamllex or mosmllex, whose notation is not read";
    let hint = "write a line `%%`, and then a line for each case: `[0-9]+ \"INT\"` for \
        `['0'-'9']+ { INT … }`, and `[ \\t\\n]+ ;` for text that is skipped";
    let fault = Diagnostic::new("bad-lex-file", message).hint(hint);
    Err(fault.on_line(index as u32 + 1))
}

/// Their grammars are mostly yacc's, so it matters only when one cannot be read.
pub fn noting_grammar(fault: Diagnostic, file: &Source) -> Diagnostic {
    let extension = Path::new(&file.name).extension().unwrap_or_default();
    if extension != "mly" && extension != "grm" {
        return fault;
    }
    fault.note(
        "this is a grammar for ocamlyacc, Menhir or mosmlyac. Only what it shares with yacc is \
        read: comments in `/* */`, and symbols with no `x =` or parameters",
    )
}
