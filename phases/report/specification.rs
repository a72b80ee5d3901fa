//! The sections that describe the language itself: its grammar, tokens, lexer and RPN schemes.

use std::io;

use crate::ebnf::Ebnf;
use crate::scheme::{builtin, rewrite, scheme};
use crate::{Draw, Report, tokens};
use base::files::document::Document;
use base::files::table::Table;
use workbench::pictures::lexer::{Lexer, Selection};
use workbench::pictures::syntax;

/// In pixels. A larger picture would be too small to read on a page, or run off it.
const PAGE: (usize, usize) = (1100, 800);

impl Report {
    pub(crate) fn write_grammar(&self, document: &mut Document) -> io::Result<()> {
        let (language, grammar) = (&self.language, &self.grammar);
        let ebnf = Ebnf { language, grammar };
        document.heading(2, "Grammar")?;
        document.paragraph(&format!(
            "The start symbol is {}. In EBNF, {{ }} repeats any number of times and [ ] is \
             optional. A name that has no rule is a kind of token.",
            grammar.start_name()
        ))?;
        let rules = grammar.rule_ids().map(|rule| ebnf.rule(rule));
        document.preformatted(&String::from_iter(rules))?;
        let levels = ebnf.precedence();
        if levels.is_empty() {
            return Ok(());
        }
        document.heading(3, "Precedence")?;
        document.paragraph("Where the rules allow two readings, a higher level binds tighter.")?;
        document.table(&Table::new(&["level", "associativity", "of"], levels))
    }

    pub(crate) fn write_tokens(&self, document: &mut Document) -> io::Result<()> {
        let seen = Vec::from_iter(self.plan.fixtures.iter().flat_map(|one| &one.tokens));
        let headings = ["kind", "spelling or pattern", "example"];
        document.heading(2, "Tokens")?;
        document.table(&Table::new(&headings, tokens::rows(&self.language, &seen)))
    }

    pub(crate) fn write_lexer(&self, document: &mut Document, draw: Draw) -> io::Result<()> {
        document.heading(2, "Lexer")?;
        let transitions = match Lexer::of(&self.language).transitions(Selection::KeywordsFolded) {
            Ok(transitions) => transitions,
            Err(error) => return document.paragraph(&format!("No diagram: {}.", error.message())),
        };
        // As text, the legend leaves the picture more of its page.
        let mut graph = transitions.graph();
        let legend = std::mem::take(&mut graph.caption);
        draw(document, "lexer", &graph.svg())?;
        document.lines(legend.lines())?;
        transitions.write(document, 3)
    }

    pub(crate) fn write_rewrites(&self, document: &mut Document) -> io::Result<()> {
        let (language, grammar) = (&self.language, &self.grammar);
        let productions = grammar.rule_ids().flat_map(|rule| grammar.useful(rule));
        let rows = Vec::from_iter(productions.filter_map(|it| rewrite(language, grammar, it)));
        if rows.is_empty() {
            return Ok(());
        }
        document.heading(2, "Rewrites")?;
        document.table(&Table::new(&["construct", "stands for"], rows))
    }

    pub(crate) fn write_schemes(&self, document: &mut Document, draw: Draw) -> io::Result<()> {
        let (language, grammar) = (&self.language, &self.grammar);
        document.heading(2, "RPN schemes")?;
        if language.settings.translator.is_some() {
            return document.paragraph(
                "This language has no templates, and so no schemes: its translator is written in Rust.",
            );
        }
        if language.templates.is_none() {
            return document.paragraph("This grammar has no templates, and so no schemes.");
        }
        document.paragraph(
            "In a scheme, <part> is the code of that part, and name: places a label. A hidden \
             variable starts with #, and ^ marks what belongs to an enclosing construct. Parentheses \
             hold a step of the translator. Any other production gives the code of its parts in order.",
        )?;
        let spelled = grammar.spelled(&language.lexicon);
        for rule in grammar.rule_ids() {
            let productions = grammar.useful(rule);
            let rows = Vec::from_iter(productions.filter_map(|it| scheme(language, grammar, it)));
            if rows.is_empty() {
                continue;
            }
            document.heading(3, &grammar.rules[rule].name)?;
            let mut diagram = syntax::diagram(&spelled, rule);
            diagram.title = format!("The syntax of {}", diagram.title);
            if diagram.width <= PAGE.0 && diagram.height <= PAGE.1 {
                draw(document, "syntax", &diagram)?;
            }
            document.table(&Table::new(&["construct", "RPN"], rows))?;
        }
        self.write_library(document)
    }

    fn write_library(&self, document: &mut Document) -> io::Result<()> {
        let Some(library) = self.language.templates.as_ref().map(|it| &it.library) else {
            return Ok(());
        };
        let rows = Vec::from_iter(library.all_builtins().map(builtin));
        if !rows.is_empty() {
            document.heading(3, "Builtins")?;
            document.paragraph(
                "An operator or a call of one of these names is the first scheme that fits its operands.",
            )?;
            document.table(&Table::new(&["builtin", "RPN"], rows))?;
        }
        if let Some(prelude) = &library.prelude {
            document.heading(3, "Prelude")?;
            document
                .paragraph("A program's code starts with the definitions here that it needs.")?;
            document.preformatted(self.language.yacc_file.text[prelude.offset..].trim_start())?;
        }
        Ok(())
    }
}
