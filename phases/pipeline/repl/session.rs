//! The evaluator for a language of templates: an entry goes through all four phases.
//!
//! Each entry is translated behind the earlier ones that declared a name, so it is checked just
//! as in a program. Only its own code then runs, on the values that the last run left.

use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Write};

use smol_str::SmolStr;

use super::grammar::{self, Fit, Grammar};
use super::{Entry, Evaluator, Faults, Stages, code, runs_to_end};
use crate::{lex, rpn};
use base::files::{Node, PhaseFile, RpnFile, Token, TokenFile, TreeFile, VariableValue};
use base::source::{Diagnostic, Error, Source};
use exec::{Globals, Options};
use language::Language;
use lex::ends_inside_token;
use parse::parse;

pub(super) struct Session {
    grammar: Grammar,
    options: Options,
    declarations: Vec<Declaration>,
    /// Every name of the outermost scope, with its type if it is a variable.
    names: HashMap<SmolStr, Option<SmolStr>>,
    functions: Vec<SmolStr>,
    globals: Globals,
    last: Stages,
}

/// An earlier entry that declared names.
struct Declaration {
    tokens: Vec<Token>,
    names: HashSet<SmolStr>,
}

/// An entry in one of its forms, translated behind the earlier declarations.
struct Translation {
    tokens: Vec<Token>,
    tree: TreeFile,
    rpn: RpnFile,
    /// Names that the entry declares anew, so that their old declarations are left out.
    replaced: HashSet<SmolStr>,
}

impl Session {
    pub fn new(language: Language, options: Options) -> Result<Self, Error> {
        let mut session = Self {
            grammar: Grammar::new(language)?,
            options,
            declarations: Vec::new(),
            names: HashMap::new(),
            functions: Vec::new(),
            globals: Globals::default(),
            last: Stages::default(),
        };
        // An empty program gives the predefined variables their values.
        let empty = session.translate(grammar::empty_entry().into(), HashSet::new());
        session.names = names_of(&empty.rpn);
        let faults = session.run(&empty.rpn, &mut io::empty(), &mut io::sink());
        match faults.unwrap_or_default().into_iter().next() {
            Some(fault) => Err(fault.into()),
            None => Ok(session),
        }
    }

    fn lex(&self, text: &str) -> TokenFile {
        lex(&Source::excerpt("", text), &self.grammar.language)
    }

    /// A comment that a start state keeps open would swallow a token that followed it.
    fn ends_in_comment(&self, text: &str, file: &TokenFile) -> bool {
        let rules = self.grammar.language.lexicon.rules.iter();
        let mut spellings =
            (rules.filter(|rule| rule.kind.is_some())).flat_map(|rule| &rule.spellings);
        spellings.next().is_some_and(|token| {
            let longer = self.lex(&format!("{text}{token}"));
            longer.errors().is_empty() && longer.tokens == file.tokens
        })
    }

    /// The first form that translates, or else the first form with its faults.
    fn choose(&self, forms: Vec<Vec<Token>>) -> Option<Translation> {
        let mut first = None;
        for tokens in forms {
            let mut translation = self.translate(tokens, HashSet::new());
            let replaced = self.replaceable(&translation);
            if !replaced.is_empty() {
                translation = self.translate(translation.tokens, replaced);
            }
            if translation.rpn.errors().is_empty() {
                return Some(translation);
            }
            first.get_or_insert(translation);
        }
        first
    }

    fn translate(&self, tokens: Vec<Token>, replaced: HashSet<SmolStr>) -> Translation {
        let language = &self.grammar.language;
        let kept = (self.declarations.iter()).filter(|old| old.names.is_disjoint(&replaced));
        let all = TokenFile {
            tokens: grammar::session(kept.flat_map(|old| &old.tokens), &tokens),
            ..TokenFile::default()
        };
        let mut tree = parse(&all, language);
        // A later error would be worded in the tokens that only a session has.
        tree.header.errors.truncate(1);
        let rpn = rpn(&tree, language).expect("`open` refuses a language with no templates");
        Translation {
            tokens,
            tree,
            rpn,
            replaced,
        }
    }

    /// The names of each earlier entry that this one declares all over again.
    fn replaceable(&self, translation: &Translation) -> HashSet<SmolStr> {
        let faults = translation.rpn.errors().iter();
        let duplicates = faults.filter(|fault| fault.code == "duplicate-name");
        let places: HashSet<_> = duplicates.map(Diagnostic::position).collect();
        let again: HashSet<SmolStr> = (translation.tokens.iter())
            .filter(|token| places.contains(&token.position()))
            .map(|token| token.text.clone())
            .collect();
        (self.declarations.iter())
            .filter(|old| old.names.is_subset(&again))
            .flat_map(|old| old.names.iter().cloned())
            .collect()
    }

    /// Keeps an entry for later ones to see, if it declares anything.
    fn remember(&mut self, tokens: Vec<Token>, file: &RpnFile, replaced: &HashSet<SmolStr>) {
        (self.declarations).retain(|old| old.names.is_disjoint(replaced));
        for name in replaced {
            self.names.remove(name);
            self.globals.forget(name);
        }
        let all = names_of(file);
        // A first store counts too, where it gives a variable its type.
        if all != self.names {
            let new = all.keys().filter(|&name| !self.names.contains_key(name));
            let names = new.cloned().collect();
            self.declarations.push(Declaration { tokens, names });
        }
        self.names = all;
        let own = file.routines.iter().filter(|row| code::is_own(row));
        self.functions = own.map(|row| row.name.clone()).collect();
    }

    fn run(&mut self, file: &RpnFile, input: &mut dyn Read, output: &mut dyn Write) -> Faults {
        let purpose = exec::Purpose::Resume(&mut self.globals);
        let run = crate::run(file, input, output, &self.options, purpose)?;
        Ok(run.header.errors)
    }
}

impl Evaluator for Session {
    fn wants_more(&self, text: &str) -> bool {
        let file = self.lex(text);
        match file.errors() {
            _ if ends_inside_token(text, &self.grammar.language) => true,
            [] if self.ends_in_comment(text, &file) => true,
            [] if file.tokens.is_empty() => false,
            [] => matches!(
                self.grammar.fit(&file.tokens),
                Fit::Partial { is_sound: true, .. }
            ),
            [fault, ..] => runs_to_end(fault, text),
        }
    }

    fn evaluate(&mut self, entry: &Entry, input: &mut dyn Read, output: &mut dyn Write) -> Faults {
        let mut file = self.lex(&entry.text);
        entry.number_lines(&mut file);
        let faults = std::mem::take(&mut file.header.errors);
        if faults.is_empty() && file.tokens.iter().all(|token| token.text.trim().is_empty()) {
            return Ok(faults);
        }
        self.last = Stages::default();
        let file = self.last.tokens.insert(file);
        if !faults.is_empty() {
            return Ok(faults);
        }
        let forms = match self.grammar.fit(&file.tokens) {
            Fit::Whole(forms) => forms,
            Fit::Partial { tokens, .. } => vec![tokens],
        };
        let Some(mut chosen) = self.choose(forms) else {
            return Ok(Vec::new());
        };
        self.last.trees = trees_of_entry(chosen.tree);
        if !chosen.rpn.errors().is_empty() {
            return Ok(chosen.rpn.header.errors);
        }
        let set_up = match code::remove_earlier(&mut chosen.rpn) {
            Ok(length) => length,
            Err(fault) => return Ok(vec![fault]),
        };
        let lost = self.globals.lost() - &chosen.replaced;
        if let Err(fault) = code::expect_none_lost(&chosen.rpn, entry.lines_before, lost) {
            return Ok(vec![fault]);
        }
        let is_earlier =
            |name: &SmolStr| self.names.contains_key(name) && !chosen.replaced.contains(name);
        code::keep_new(self.last.rpn.insert(chosen.rpn.clone()), set_up, is_earlier);
        // Before the run, since one that fails may have assigned to the new names.
        self.remember(chosen.tokens, &chosen.rpn, &chosen.replaced);
        self.run(&chosen.rpn, input, output)
    }

    fn stages(&self) -> &Stages {
        &self.last
    }

    fn definitions(&self) -> Vec<VariableValue> {
        let functions = self.functions.iter().map(|name| VariableValue {
            name: name.clone(),
            type_name: "function".into(),
            value: Some(String::new()),
        });
        (self.globals.rows().iter().cloned())
            .chain(functions)
            .collect()
    }

    fn forms(&self) -> Vec<String> {
        let mut forms = self.grammar.forms.clone();
        forms.dedup();
        forms
    }
}

/// The variables and the routines of the outermost scope.
fn names_of(file: &RpnFile) -> HashMap<SmolStr, Option<SmolStr>> {
    let variables = file.identifiers.iter().filter(|row| file.is_global(row));
    let own = file.routines.iter().filter(|row| code::is_own(row));
    let routines = own.map(|row| (row.name.clone(), None));
    variables
        .map(|row| (row.name.clone(), Some(row.type_name.clone())))
        .chain(routines)
        .collect()
}

/// What stands under the last `repl_entry`, less the token that chose its form.
fn trees_of_entry(session: TreeFile) -> Vec<TreeFile> {
    let children = |node: Option<Node>| match node {
        Some(Node::Branch(mut branch)) => std::mem::take(&mut branch.children).into_vec(),
        _ => Vec::new(),
    };
    let symbols = children(children(session.tree).pop()).into_iter().skip(1);
    let file = |node| TreeFile::new(Default::default(), Some(node));
    symbols.map(file).collect()
}
