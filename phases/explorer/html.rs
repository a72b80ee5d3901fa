//! Writes the page as one file, with its data, styles and script inside.

use std::io::{self, Write};

use minijinja::context;
use minijinja::value::Value;

use super::Program;
use page::{Pages, Template};

const TEMPLATES: &[Template] = &[
    ("explorer.html", include_str!("page/explorer.html")),
    ("explorer.css", include_str!("page/explorer.css")),
    ("rows.css", include_str!("page/rows.css")),
];

/// The modules of the script. Each comes after those whose constants and classes it needs to load.
const MODULES: &[&str] = &[
    include_str!("page/data.js"),
    include_str!("page/dom.js"),
    include_str!("page/text.js"),
    include_str!("page/state.js"),
    include_str!("page/outline.js"),
    include_str!("page/watch.js"),
    include_str!("page/list.js"),
    include_str!("page/arrows.js"),
    include_str!("page/parse-history.js"),
    include_str!("page/run-history.js"),
    include_str!("page/pointing.js"),
    include_str!("page/layout.js"),
    include_str!("page/card.js"),
    include_str!("page/links.js"),
    include_str!("page/run-view.js"),
    include_str!("page/transport.js"),
    include_str!("page/pane.js"),
    include_str!("page/place.js"),
    include_str!("page/keys.js"),
    include_str!("page/tree-pane.js"),
    include_str!("page/tokens-pane.js"),
    include_str!("page/tables-pane.js"),
    include_str!("page/source-pane.js"),
    include_str!("page/code-pane.js"),
    include_str!("page/parse-view.js"),
    include_str!("page/notices.js"),
    include_str!("page/readout.js"),
    include_str!("page/main.js"),
];

impl Program {
    pub fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        let values = context! {
            name => &self.name,
            watching => self.watch.is_some(),
            data => Value::from_safe_string(self.to_json()?),
            script => Value::from_safe_string(joined(MODULES)),
        };
        let pages = Pages::new(TEMPLATES).map_err(io::Error::other)?;
        pages.render("explorer.html", values, out)
    }

    /// JSON that can stand in a `<script>`: with no `<`, a user's text cannot end the element.
    pub fn to_json(&self) -> io::Result<String> {
        let json = serde_json::to_string(self)?.replace('<', "\\u003c");
        Ok((json.replace('\u{2028}', "\\u2028")).replace('\u{2029}', "\\u2029"))
    }
}

/// The modules as one. Their top-level names are unique, so they need no imports there.
fn joined(modules: &[&str]) -> String {
    let mut script = String::new();
    let mut is_import = false;
    for line in modules.iter().flat_map(|module| module.lines()) {
        if is_import || line.starts_with("import ") {
            is_import = !line.trim_end().ends_with(';');
        } else {
            script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    script
}

#[cfg(test)]
mod tests {
    #[test]
    fn modules_lose_their_imports_and_exports() {
        let first = "export const a = 1;\r\n";
        let second =
            "import {\n  a,\n} from \"./a.js\";\nimport { b } from \"./b.js\";\nshow(a);\n";
        assert_eq!(super::joined(&[first, second]), "const a = 1;\nshow(a);\n");
    }
}
