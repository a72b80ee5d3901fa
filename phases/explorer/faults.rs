//! Places each diagnostic in the source, the tokens and the code.

use super::data::{Fault, Program};
use super::text::Text;
use super::tokens::Tokens;
use base::source::{Diagnostic, Error, Phase, Severity, Source, render};

/// A fault with its text, and no links yet. `source` is what its position refers to.
pub(super) fn described(diagnostic: &Diagnostic, source: &Source) -> Fault {
    let alone = std::slice::from_ref(diagnostic);
    let rendered = render(alone, source, Severity::Error, false);
    Fault {
        phase: diagnostic.phase.map_or("file", Phase::name),
        code: diagnostic.code.clone(),
        message: diagnostic.message.clone(),
        hint: diagnostic.hint.clone(),
        rendered: rendered.trim_end().to_owned(),
        ..Fault::default()
    }
}

impl Fault {
    /// Places the fault where `diagnostic` says.
    pub(super) fn place(&mut self, diagnostic: &Diagnostic, text: Option<&Text>, tokens: &Tokens) {
        (self.line, self.column) = (diagnostic.line(), diagnostic.column());
        self.token = tokens.found.at(diagnostic.position());
        let Some(text) = text else { return };
        self.line = Some(text.line_of(diagnostic.position())).filter(|&line| line > 0);
        if let Some(start) = text.character_at(diagnostic.position()) {
            let token = self.token.filter(|_| diagnostic.length == 0);
            let end = text.unit(start + diagnostic.length.max(1) as usize);
            self.start = Some(text.unit(start));
            self.end = token.and_then(|it| tokens.list[it].end).or(Some(end));
        }
    }

    /// Places a fault at the token which is known to have caused it, unless it has a true position.
    pub(super) fn or_at(&mut self, token: Option<usize>, tokens: &Tokens) {
        if tokens.displaced == 0 && (self.token.is_some() || self.start.is_some()) {
            return;
        }
        if let Some(index) = token.filter(|&token| token < tokens.list.len()) {
            let found = &tokens.list[index];
            (self.line, self.column) = (tokens.lines[index].or(self.line), found.column);
            (self.start, self.end, self.token) = (found.start, found.end, token);
        }
    }
}

impl Program {
    /// Says that the files could not be read, over the stages that they last gave.
    pub fn fail(&mut self, error: &Error) {
        let first = error.diagnostics().next().cloned().unwrap_or_default();
        self.errors = vec![Fault {
            phase: "file",
            rendered: error.to_string(),
            ..described(&first, &Source::default())
        }];
    }
}
