//! The look that every HTML page shares. A page is one file, and fetches nothing.
//!
//! A page's template extends `base.html`, which embeds `page.css`, and may import `parts.html`.
//! Every value is escaped as it is placed, so a user's text stays text.

use std::io::{self, Write};
use std::path::Path;

use minijinja::syntax::SyntaxConfig;
use minijinja::value::Value;
use minijinja::{AutoEscape, Environment, HtmlEscape, UndefinedBehavior};

use base::files::destination::{self, PAGE_SIGNATURE, Written};
use base::files::document::Document;
use base::files::{Format, write_whole};
use base::source::Error;
use base::source::names::counted;

/// A template's name and its text.
pub type Template = (&'static str, &'static str);

const SHARED: [Template; 3] = [
    ("base.html", include_str!("base.html")),
    ("parts.html", include_str!("parts.html")),
    ("page.css", include_str!("page.css")),
];

/// The shared templates together with those of one command.
pub struct Pages(Environment<'static>);

impl Pages {
    pub fn new(own: &[Template]) -> Result<Self, Error> {
        let broken = |cause| Error::new("page", format!("a page's template is broken: {cause}"));
        let mut templates = Environment::new();
        let mut syntax = SyntaxConfig::builder();
        syntax.trim_blocks(true).lstrip_blocks(true);
        templates.set_syntax(syntax.build().map_err(broken)?);
        templates.set_auto_escape_callback(|_| AutoEscape::Html);
        templates.set_undefined_behavior(UndefinedBehavior::SemiStrict);
        templates.add_global(
            "signature",
            Value::from_safe_string(PAGE_SIGNATURE.to_owned()),
        );
        templates.add_filter("counted", counted);
        templates.add_filter("prose", prose);
        for (name, text) in SHARED.iter().chain(own) {
            templates.add_template(name, text).map_err(broken)?;
        }
        Ok(Self(templates))
    }

    /// For a command to add filters and functions of its own.
    pub fn templates(&mut self) -> &mut Environment<'static> {
        &mut self.0
    }

    /// Fills in a template, and writes the page whole.
    pub fn write(&self, path: &Path, template: &str, data: Value) -> Result<(), Error> {
        destination::check(path, Written::PAGE)?;
        write_whole(path, |out| self.render(template, data, out))
    }

    pub fn render(&self, template: &str, data: Value, out: &mut dyn Write) -> io::Result<()> {
        let template = self.0.get_template(template).map_err(io::Error::other)?;
        let rendered = template.render_captured_to(data, &mut *out);
        rendered.map_err(io::Error::other)?;
        writeln!(out)
    }
}

/// A message as HTML, with what stands in backquotes set as code.
fn prose(message: &str) -> Value {
    Value::from_safe_string(with_code(message, |text| HtmlEscape(text).to_string()))
}

/// What a [`Document`] is given, as a part of a page. Its paragraphs are set as prose.
pub fn embedded(content: impl FnOnce(&mut Document) -> io::Result<()>) -> io::Result<Value> {
    let mut html = Vec::new();
    Document::write(Format::Html, &mut html, |document| content(document))?;
    let html = String::from_utf8(html).map_err(io::Error::other)?;
    let lines = html
        .split_inclusive('\n')
        .map(|line| match line.starts_with("<p>") {
            true => with_code(line, str::to_owned),
            false => line.to_owned(),
        });
    Ok(Value::from_safe_string(lines.collect()))
}

fn with_code(message: &str, escape: fn(&str) -> String) -> String {
    let mut html = String::new();
    let mut rest = message;
    while let Some((before, after)) = rest.split_once('`') {
        // The quoted text may itself hold a backquote: as its first character, or as a literal.
        let is_literal = |at: usize| matches!(after.get(at - 1..at + 2), Some("'`'" | "\"`\""));
        let mut ends = after.match_indices('`').map(|(at, _)| at);
        let Some(end) = ends.find(|&at| at > 0 && !is_literal(at)) else {
            break;
        };
        html += &format!("{}<code>{}</code>", escape(before), escape(&after[..end]));
        rest = &after[end + 1..];
    }
    html + &escape(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_sets_quotes_as_code_and_escapes_everything() {
        let html = |message| prose(message).to_string();
        assert_eq!(html("<b> `<` & `x"), "&lt;b&gt; <code>&lt;</code> &amp; `x");
        assert_eq!(html("`%left \"`\"`"), "<code>%left &quot;`&quot;</code>");
        assert_eq!(html("found ``` here"), "found <code>`</code> here");
    }
}
