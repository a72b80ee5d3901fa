//! Adds lines of a lex file and of a grammar to a language that is loaded already.
//!
//! The result is the language of a copy with those lines in its files. But a fault is shown in the
//! added text, a conflict is an error, and the lexer's automata are not built again.

use std::ops::Range;

use cfgrammar::yacc::AssocKind;

use base::source::names::quoted;
use base::source::{Diagnostic, Error, Source, limits};
use tables::conflicts::Explainer;
use tables::grammar::{Grammar, Production, Symbol};
use tables::lr::Method;
use tables::sets::Sets;
use tables::{Lexicon, Syntax, without_comments};

use crate::Language;
use crate::bison::Yacc;
use crate::load::{read_lexicon, read_yacc, span_in, syntax_of};
use crate::rewrite::lacks_rewrite;

/// A language's two files with more lines in them.
pub struct Extended<'a> {
    base: &'a Language,
    lex: Insertion,
    yacc: Insertion,
}

/// A text within a file.
struct Insertion {
    added: Source,
    whole: Source,
    /// The lines of `whole` that are `added`.
    lines: Range<u32>,
}

impl<'a> Extended<'a> {
    /// The token rules go before those of `base`, and the grammar's lines after its own.
    /// Either text needs a `%%` only where its lines could be taken for the wrong part.
    pub fn new(base: &'a Language, tokens: Source, grammar: Source) -> Self {
        let divider = dividers(&without_comments(&base.lex_file.text)).next();
        let divider = divider.unwrap_or(0);
        let place = match dividers(&without_comments(&tokens.text)).next() {
            Some(_) => divider..divider + 1,
            None => divider + 1..divider + 1,
        };
        let lex = Insertion::new(&base.lex_file, place, &tokens.text, &tokens);

        // Declarations may stand among the rules, so the grammar's lines stay together.
        let (text, own) = (&base.yacc_file.text, dividers(&grammar.text).next());
        let end = dividers(text).nth(1).unwrap_or(text.lines().count());
        let undivided = grammar.text.lines().enumerate().map(|(index, line)| {
            let is_divider = own == Some(index);
            line.replacen("%%", "  ", usize::from(is_divider)) + "\n"
        });
        let undivided = String::from_iter(undivided);
        let yacc = Insertion::new(&base.yacc_file, end..end, &undivided, &grammar);
        Self { base, lex, yacc }
    }

    /// Offers `edit` each added action, and puts what it gives in that action's place. With the
    /// action come the children of its production: each a rule's name, or `None` for a token.
    pub fn edit_actions(
        &mut self,
        mut edit: impl FnMut(&str, &[Option<&str>]) -> Result<Option<String>, Diagnostic>,
    ) -> Result<(), Error> {
        let grammar = self.read().map_err(|error| self.relocated(error))?.grammar;
        let mut text = self.yacc.whole.text.to_string();
        for production in self.added(&grammar).rev() {
            let Some((action, span)) = &production.action else {
                continue;
            };
            let rule = |&symbol| matches!(symbol, Symbol::Rule(_)).then(|| grammar.name(symbol));
            let edited = edit(action, &Vec::from_iter(production.symbols.iter().map(rule)));
            let edited = edited.map_err(|fault| self.relocated(self.at(production, fault)))?;
            if let Some(edited) = edited {
                let start = text.len() - text[span.start()..].trim_start().len();
                let breaks = "\n".repeat(action.matches('\n').count());
                text.replace_range(start..start + action.len(), &(edited + &breaks));
            }
        }
        self.yacc.whole.text = text.into();
        Ok(())
    }

    /// The language, if the added lines have none of the mistakes that loading a copy finds.
    pub fn checked(&self, settings_file: &Source) -> Result<Language, Error> {
        let language = self.build(settings_file)?;
        let (grammar, file) = (&language.syntax.grammar, &self.yacc.whole);
        let faults = language.rewrites.meaningless.iter().map(|&production| {
            let span = grammar.prod_span(production);
            lacks_rewrite(&language, production).at(span_in(file, span.start()..span.end()))
        });
        let faults = Vec::from_iter(faults.filter(|it| self.yacc.lines.contains(&it.line)));
        let checked = match faults[..] {
            [] => language.linted(None),
            _ => Err(Error::within(file, faults)),
        };
        checked.map_err(|error| self.relocated(error))
    }

    /// The language, without the search for rules that cannot be used.
    pub fn build(&self, settings_file: &Source) -> Result<Language, Error> {
        let build = || {
            let (mut lexicon, yacc) = (self.lexicon()?, self.read()?);
            yacc.name_tokens(&mut lexicon);
            let tables = (lexicon, self.syntax(&yacc)?);
            let files = [&self.lex, &self.yacc].map(|file| file.whole.clone());
            let mut language = Language::new(&self.base.name, tables, files, Some(settings_file))?;
            language.dialect = self.base.dialect;
            language.with_sound_templates()
        };
        build().map_err(|error| self.relocated(error))
    }

    fn read(&self) -> Result<Yacc, Error> {
        read_yacc(&self.yacc.whole, self.base.dialect)
    }

    fn added<'g>(&self, grammar: &'g Grammar) -> impl DoubleEndedIterator<Item = &'g Production> {
        let productions = grammar.productions.iter();
        productions.filter(|production| self.yacc.lines.contains(&production.line))
    }

    fn lexicon(&self) -> Result<Lexicon, Error> {
        let Insertion { whole, lines, .. } = &self.lex;
        let head = whole
            .text
            .split_inclusive('\n')
            .take(lines.end as usize - 1);
        let head = read_lexicon(&Source::new(&whole.name, &String::from_iter(head)), "")?;
        let shift = whole.text.lines().count() - self.base.lex_file.text.lines().count();
        let joined = head.followed_by(&self.base.lexicon, shift as u32);
        joined.map_or_else(|| read_lexicon(whole, &self.yacc.whole.text), Ok)
    }

    /// LALR(1) is by far the quickest table to build. Where it fails, a copy's table decides.
    fn syntax(&self, yacc: &Yacc) -> Result<Syntax, Error> {
        let (grammar, known) = (&yacc.grammar, self.base.syntax.conflict_counts());
        let is_settled = |syntax: &Syntax| {
            let counts = syntax.conflict_counts();
            counts[0] <= known[0] && counts[1] <= known[1]
        };
        if grammar.cyclic().is_empty()
            && let Ok(syntax) = Syntax::as_bison(grammar, Method::Lalr1)
            && is_settled(&syntax)
        {
            return Ok(syntax);
        }
        let syntax = syntax_of(yacc, &self.yacc.whole)?;
        let conflict = (!is_settled(&syntax)).then(|| self.conflict(grammar, &syntax));
        conflict.flatten().map_or(Ok(syntax), Err)
    }

    /// Explains the conflict that the added productions have most to do with.
    fn conflict(&self, grammar: &Grammar, syntax: &Syntax) -> Option<Error> {
        let sets = Sets::of(grammar);
        let automaton = syntax.automaton(grammar, &sets)?;
        let is_added = |production: &&Production| self.yacc.lines.contains(&production.line);
        let rivals = |conflict: &tables::lr::Conflict| {
            let items = conflict.items(grammar);
            [items[0], items[items.len() - 1]].map(|item| item.production)
        };
        let conflict = automaton.conflicts.iter().min_by_key(|conflict| {
            let productions = rivals(conflict).map(|rival| &grammar.productions[rival]);
            2 - productions.into_iter().filter(is_added).count()
        })?;
        let has_token = |one: &&Production| one.symbols.contains(&Symbol::Token(conflict.token));
        let productions = rivals(conflict).map(|rival| &grammar.productions[rival]);
        let culprit = (productions.into_iter().rfind(is_added))
            .or_else(|| self.added(grammar).find(has_token))
            .or_else(|| self.added(grammar).next())
            .unwrap_or(productions[1]);

        let explainer = Explainer::new(grammar, &sets, &automaton);
        let mut example = explainer.stack(conflict);
        example.extend(["•", &grammar.tokens[conflict.token].name]);
        let kind = match conflict.shifts[..] {
            [] => "reduce",
            _ => "shift",
        };
        let [first, second] = rivals(conflict).map(|rival| grammar.written(rival, None));
        let message = format!("{kind}/reduce conflict between `{first}` and `{second}`");
        let fault = Diagnostic::new("conflict", message)
            .note(format!("for example at `{}`", example.join(" ")))
            .hint(explainer.example(conflict, limits::WARNING_STEPS).cure);
        Some(self.at(culprit, fault))
    }

    fn at(&self, production: &Production, fault: Diagnostic) -> Error {
        let (file, span) = (&self.yacc.whole, production.span);
        Error::within(
            file,
            vec![fault.at(span_in(file, span.start()..span.end()))],
        )
    }

    fn relocated(&self, error: Error) -> Error {
        error.relocated(|file, fault| match file.name == self.lex.whole.name {
            true => self.lex.relocate(fault),
            false => self.yacc.relocate(fault),
        })
    }
}

impl Language {
    /// The directive that has given a token its precedence, if one has.
    #[doc(hidden)]
    pub fn grouping_of(&self, token: &str) -> Option<&'static str> {
        let grammar = &self.syntax.grammar;
        Some(
            match grammar.token_precedence(grammar.token_idx(token)?)?.kind {
                AssocKind::Left => "%left",
                AssocKind::Right => "%right",
                AssocKind::Nonassoc => "%nonassoc",
            },
        )
    }
}

impl Insertion {
    /// Puts `text` in the place of some lines of `file`, which are counted from 0.
    fn new(file: &Source, replaced: Range<usize>, text: &str, added: &Source) -> Self {
        let (before, after) = (file.text.lines(), file.text.lines().skip(replaced.end));
        let lines = before.take(replaced.start).chain(text.lines()).chain(after);
        let whole = String::from_iter(lines.flat_map(|line| [line, "\n"]));
        let first = replaced.start as u32 + 1;
        Self {
            added: added.clone(),
            whole: Source::new(&added.name, &whole),
            lines: first..first + text.lines().count() as u32,
        }
    }

    /// Moves a fault of the whole file into the added text, which it gives.
    fn relocate(&self, fault: &mut Diagnostic) -> Source {
        let own = |line| (self.lines.contains(&line)).then(|| line + 1 - self.lines.start);
        fault.notes.retain_mut(|note| {
            let line = own(note.line).or((note.line == 0).then_some(0));
            line.inspect(|&line| note.line = line).is_some()
        });
        let noted = fault.notes.iter().map(|note| note.line).find(|&it| it > 0);
        match (own(fault.line), noted) {
            (Some(line), _) => fault.line = line,
            // An added rule has spoilt one of the language's own.
            (None, noted) => {
                let line = self
                    .whole
                    .text
                    .lines()
                    .nth((fault.line as usize).wrapping_sub(1));
                let note =
                    line.map(|line| format!("that concerns the language's {}", quoted(line)));
                *fault = note.into_iter().fold(fault.clone(), Diagnostic::note);
                (fault.line, fault.column, fault.length) = (noted.unwrap_or(1), 0, 0);
                fault.hint = None;
            }
        }
        self.added.clone()
    }
}

/// The lines that are `%%`, counted from 0.
fn dividers(text: &str) -> impl Iterator<Item = usize> {
    let is_divider = |line: &str| {
        let rest = line.trim().strip_prefix("%%").map(str::trim_start);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    (text.lines().enumerate()).filter_map(move |(index, line)| is_divider(line).then_some(index))
}
