//! Lays a program out for people to read: a statement to a line, indented by its depth.

use super::derive::Deriver;
use super::program::Program;

const INDENT: &str = "  ";

impl Deriver {
    /// The text of each token, with the blanks before it, and then the end of the last line.
    pub fn lay_out(&self, program: &Program) -> Vec<String> {
        let tokens = &program.tokens;
        let mut open_brackets = 0;
        let is_bracketed: Vec<bool> = (tokens.iter())
            .map(|token| {
                let is_inside = open_brackets > 0;
                open_brackets += i32::from(token.text == "(") - i32::from(token.text == ")");
                is_inside
            })
            .collect();
        let mut statements: Vec<_> = (program.phrases.iter())
            .filter(|it| !it.range.is_empty() && !is_bracketed[it.range.start])
            .filter(|phrase| self.is_statement(&phrase.rule))
            .map(|phrase| phrase.range.clone())
            .collect();
        statements.dedup();
        let depth = |at: usize| statements.iter().filter(|it| it.contains(&at)).count();

        let mut pieces = Vec::new();
        let mut is_line_full = false;
        for (at, token) in tokens.iter().enumerate() {
            is_line_full |= statements.iter().any(|it| it.start == at || it.end == at);
            let gap = if at == 0 {
                is_line_full = false;
                String::new()
            } else if is_line_full
                && self.vocabulary.line_end == "\n"
                && !self.vocabulary.clings(token)
            {
                is_line_full = false;
                format!("\n{}", INDENT.repeat(depth(at).saturating_sub(depth(0))))
            } else {
                self.vocabulary.gap(&tokens[at - 1], token).to_owned()
            };
            pieces.push(gap + &token.text);
        }
        pieces.extend((self.vocabulary.line_end == "\n").then(|| "\n".to_owned()));
        pieces
    }
}
