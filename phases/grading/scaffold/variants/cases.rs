//! Carries the base's cases over to a variant, token by token, so that each keeps its lines.

use std::io;
use std::iter::zip;
use std::mem::take;

use super::design::{Design, Part};
use crate::hunt::Trial;
use crate::scaffold::samples::Sample;
use base::files::{Node, PhaseFile, RunFile, Token};
use base::source::{Cursor, Phase, Source, limits};
use exec::Options;
use language::Language;
use pipeline::Compiled;
use rpn::Productions;

/// No variant gives it a meaning.
const STRAY: &str = "`";

/// A case, with what the base makes of it.
pub struct Original<'a> {
    sample: &'a Sample,
    compiled: Compiled,
    run: RunFile,
}

/// What is written in the place of one token: added texts, and `None` for the token itself.
type Place = Vec<Option<&'static str>>;

impl<'a> Original<'a> {
    pub fn all(samples: &'a [Sample], base: &Language) -> Vec<Self> {
        let original = |sample: &'a Sample| {
            let (compiled, run) = outcome(&sample.1, base)?;
            Some(Self {
                sample,
                compiled,
                run,
            })
        };
        samples.iter().filter_map(original).collect()
    }

    fn tokens(&self) -> &[Token] {
        self.compiled.tokens.tokens()
    }

    fn has_code_of(&self, other: &Compiled) -> bool {
        let [ours, theirs] =
            [&self.compiled, other].map(|it| it.rpn.code.iter().map(|item| &item.word));
        ours.eq(theirs)
    }

    /// Whether it has the same output and first error. A syntax error may show on another line,
    /// since the forms differ.
    fn runs_like(&self, run: &RunFile) -> bool {
        let fault = |run: &RunFile| {
            let error = run.errors().first()?;
            let is_syntax = error.phase == Some(Phase::Parse);
            Some((
                error.phase,
                (!is_syntax).then(|| (error.code.clone(), error.line)),
            ))
        };
        run.output == self.run.output && fault(run) == fault(&self.run)
    }

    /// A case with no tree is mostly another with a slip in it, whose forms hold on both sides of that.
    fn places(&self, all: &[Self], design: &Design, productions: &Productions) -> Vec<Place> {
        let has_tree = |it: &&Self| it.compiled.tree.header.errors.is_empty();
        let is_same = |(one, other): &(&Token, &Token)| one.kind == other.kind;
        let own = self.tokens();
        let shared = |model: &Self| {
            let head = zip(own, model.tokens()).take_while(is_same).count();
            let tails = zip(
                own[head..].iter().rev(),
                model.tokens()[head..].iter().rev(),
            );
            (head, tails.take_while(is_same).count())
        };
        let nearest = || all.iter().filter(has_tree).max_by_key(|it| shared(it));
        let mut places = vec![vec![None]; own.len()];
        if let Some(model) = Some(self).filter(has_tree).or_else(nearest)
            && let Some(root) = model.compiled.tree.root()
        {
            let (mut modelled, (head, tail)) = (Vec::new(), shared(model));
            add_places(root, design, productions, &mut Vec::new(), &mut modelled);
            places[..head].clone_from_slice(&modelled[..head]);
            places[own.len() - tail..].clone_from_slice(&modelled[modelled.len() - tail..]);
        }
        places
    }

    fn rewrite(
        &self,
        places: &[Place],
        names: &dyn Fn(&str) -> String,
        design: &Design,
        variant: &Language,
    ) -> Option<String> {
        let source = &self.sample.1.text;
        let (mut cursor, mut text, mut end) = (Cursor::new(source), String::new(), 0);
        for (token, place) in zip(self.tokens(), places) {
            let start =
                (end..source.len()).find(|&at| cursor.advance_to(at) == token.position())?;
            append(&mut text, &gap(&source[end..start], design.base, variant));
            end = start + token.text.len();
            for (index, added) in place.iter().enumerate() {
                let word = match added {
                    Some(added) => design.added(added).1,
                    None if design.base.settings.is_name(&token.kind) => names(&token.text),
                    None => design.spelling(&token.kind, &token.text),
                };
                let is_spaced = index > 0 && !word.starts_with([')', ']', ';', ':']);
                append(&mut text, if is_spaced { " " } else { "" });
                append(&mut text, &word);
            }
        }
        Some(text + &gap(&source[end..], design.base, variant))
    }
}

/// `None` if one of them no longer means what it did.
pub fn carry(originals: &[Original], design: &Design, variant: &Language) -> Option<Vec<Sample>> {
    let productions = Productions::new(design.base);
    let carry_one = |(index, original): (usize, &Original)| {
        let places = original.places(originals, design, &productions);
        let (name, Trial { input, .. }) = original.sample;
        let trial_with = |names: &dyn Fn(&str) -> String| {
            let mut text = original.rewrite(&places, names, design, variant)?;
            // Only some have comments, so that a fault with those does not cost every case.
            if index % 3 == 0 && original.run.errors().is_empty() {
                text = design.comments().fold(text, commented);
            }
            let input = input.clone();
            Some(Trial { text, input })
        };
        let plain = trial_with(&str::to_owned)?;
        outcome(&plain, variant)
            .filter(|(code, run)| original.has_code_of(code) && original.runs_like(run))?;
        // Other names make other code, so only the run can vouch for them.
        let renamed = trial_with(&|name| design.name(name)).filter(|trial| {
            trial.text != plain.text
                && outcome(trial, variant).is_some_and(|(_, run)| original.runs_like(&run))
        });
        Some((name.clone(), renamed.unwrap_or(plain)))
    };
    originals.iter().enumerate().map(carry_one).collect()
}

pub fn outcome(trial: &Trial, language: &Language) -> Option<(Compiled, RunFile)> {
    let compiled = pipeline::compile(&Source::new("", &trial.text), language).ok()?;
    let options = Options::default()
        .max_steps(limits::HUNT_STEPS)
        .no_files(true);
    let run = pipeline::exec(
        &compiled.rpn,
        &mut &trial.input[..],
        &mut io::sink(),
        &options,
    );
    Some((compiled, run.ok()?))
}

/// Adds a place for each token under `node`. `waiting` has what goes before the next token.
fn add_places(
    node: &Node,
    design: &Design,
    productions: &Productions,
    waiting: &mut Place,
    places: &mut Vec<Place>,
) {
    let Node::Branch(branch) = node else {
        waiting.push(None);
        return places.push(take(waiting));
    };
    let parts = match productions.of(branch) {
        Ok(Some(production)) => design.parts(production),
        _ => (0..branch.children.len()).map(Part::Kept).collect(),
    };
    for (index, part) in parts.into_iter().enumerate() {
        match (part, places.last_mut()) {
            (Part::Kept(at), _) => {
                add_places(&branch.children[at], design, productions, waiting, places)
            }
            (Part::Dropped(_), _) => places.push(take(waiting)),
            (Part::Added(text), Some(previous)) if index > 0 => previous.push(Some(text)),
            (Part::Added(text), _) => waiting.push(Some(text)),
        }
    }
}

/// What lies between two tokens, less a comment of the base's. A stray character stays stray.
fn gap(text: &str, base: &Language, variant: &Language) -> String {
    let verdict = |language| {
        let file = pipeline::lex(&Source::new("", text), language);
        (file.tokens.is_empty(), file.header.errors.is_empty())
    };
    if text.trim().is_empty() || verdict(base) == verdict(variant) {
        return text.to_owned();
    }
    let indent = &text[text.trim_end_matches(' ').len()..];
    match verdict(base) {
        (_, false) => text.replace(text.trim(), STRAY),
        (_, true) => "\n".repeat(text.matches('\n').count()) + indent,
    }
}

/// Keeps words apart, and leaves no blank where a token was dropped or a bracket added.
fn append(text: &mut String, piece: &str) {
    if piece.starts_with(['\n', ';', ')', ']']) && !text.trim_end_matches(' ').ends_with('\n') {
        text.truncate(text.trim_end_matches(' ').len());
    }
    if text.ends_with(char::is_alphanumeric) && piece.starts_with(char::is_alphanumeric) {
        text.push(' ');
    }
    if piece != " " || !text.ends_with([' ', '(', '[']) {
        *text += piece;
    }
}

/// With a comment at the end of the first line, or one of two lines before it.
fn commented(text: String, (opening, closing): (&str, &str)) -> String {
    let (first, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    match closing {
        "" => format!("{first} {opening} a + 1 is no code{rest}"),
        _ => format!("{opening} a comment of\n   2 lines {closing} {text}"),
    }
}
