//! The evaluator for Methan0l: each entry is a program, and all run in one interpreter's main unit.

use std::cell::Cell;
use std::io::{Read, Write};
use std::rc::Rc;
use std::sync::Arc;

use super::{Entry, Evaluator, Faults, Stages, calculator, runs_to_end};
use crate::{lex, rpn};
use base::files::{PhaseFile, TokenFile, VariableValue};
use base::source::Source;
use exec::Options;
use language::Language;
use methan0l::runtime::{Callback, Ending, Host, Streams};
use parse::{fitting_tokens, parse};

/// What a call stack calls the earlier entries.
const SESSION: &str = "the session";

pub struct Script {
    language: Arc<Language>,
    host: Host,
    /// A script sets it too, with `enable_cas_mode`.
    is_calculator: Rc<Cell<bool>>,
    has_exited: bool,
    last: Stages,
}

impl Script {
    pub(super) fn new(language: Language, options: Options) -> Self {
        let language = Arc::new(language);
        let mut host = Host::new(&options.loader(crate::loader(Arc::clone(&language))));
        host.number_results(calculator::SHOW, calculator::RECALL);
        let is_calculator = Rc::new(Cell::new(false));
        let mode = Rc::clone(&is_calculator);
        let set_mode = Callback::new(move |is_on: bool| mode.set(is_on));
        host.define_function("enable_cas_mode", set_mode);
        Self {
            language,
            host,
            is_calculator,
            has_exited: false,
            last: Stages::default(),
        }
    }

    /// Turns calculator mode on or off.
    pub fn toggle_calculator(&mut self) {
        self.is_calculator.update(|is_on| !is_on);
    }

    /// Runs a program in the main unit, so that what it defines stays.
    pub fn load(
        &mut self,
        source: &Source,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Faults {
        let tokens = lex(source, &self.language);
        self.run(tokens, false, Streams { input, output })
    }

    /// The name, base, fields and methods of each class so far.
    pub fn classes(&self) -> Vec<[String; 4]> {
        self.host.classes()
    }

    /// Whether an entry has called `exit()`.
    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    /// Runs what `on_exit` has registered.
    pub fn finish(&mut self, input: &mut dyn Read, output: &mut dyn Write) -> Faults {
        let ending = self.host.run_exit_handlers(Streams { input, output }).err();
        self.faults_of(ending)
    }

    fn lex(&self, text: &str) -> TokenFile {
        let mut file = lex(&Source::excerpt(SESSION, text), &self.language);
        if self.is_calculator.get() {
            calculator::join_recalls(&mut file.tokens, &self.language);
        }
        file
    }

    fn run(&mut self, tokens: TokenFile, shows_results: bool, streams: Streams) -> Faults {
        let mut tree = parse(&tokens, &self.language);
        // `:tree` shows the entry as it was typed.
        let typed = shows_results.then(|| parse(&tokens, &self.language));
        if let Some(root) = tree.tree.as_mut().filter(|_| shows_results) {
            calculator::call_recalls(root);
            calculator::show_results(root);
        }
        let code = rpn(&tree, &self.language).expect("the language has a translator");
        self.last = Stages {
            tokens: Some(tokens),
            trees: Vec::from_iter(Some(typed.unwrap_or(tree)).filter(|it| it.tree.is_some())),
            rpn: None,
        };
        if !code.errors().is_empty() {
            return Ok(code.header.errors);
        }
        let ending = self.host.run(self.last.rpn.insert(code), streams).err();
        self.faults_of(ending)
    }

    fn faults_of(&mut self, ending: Option<Ending>) -> Faults {
        self.has_exited |= matches!(ending, Some(Ending::Exit(_)));
        match ending {
            None | Some(Ending::Exit(_)) => Ok(Vec::new()),
            Some(Ending::Faults(faults)) => Ok(faults),
            Some(Ending::Output(error)) => Err(error),
        }
    }
}

impl Evaluator for Script {
    fn wants_more(&self, text: &str) -> bool {
        let file = self.lex(text);
        match file.errors().first() {
            Some(fault) => runs_to_end(fault, text),
            None => fitting_tokens(&file.tokens, &self.language) == file.tokens.len(),
        }
    }

    fn evaluate(&mut self, entry: &Entry, input: &mut dyn Read, output: &mut dyn Write) -> Faults {
        let mut file = self.lex(&entry.text);
        if file.tokens.is_empty() && file.errors().is_empty() {
            return Ok(Vec::new());
        }
        entry.number_lines(&mut file);
        self.run(file, self.is_calculator.get(), Streams { input, output })
    }

    fn stages(&self) -> &Stages {
        &self.last
    }

    fn definitions(&self) -> Vec<VariableValue> {
        self.host.variables()
    }

    fn forms(&self) -> Vec<String> {
        vec!["sequence".to_owned()]
    }

    fn as_script(&mut self) -> Option<&mut Script> {
        Some(self)
    }
}
