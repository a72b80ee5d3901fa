//! Makes the stages that the given files lack, and notes where each stage is from.
//!
//! A given file is never replaced. A later stage is made from the one before it, and an earlier
//! one from what the files hold.

use super::data::{Notes, remark};
use super::given::{Code, Given, Named};
use base::files::{Header, RpnFile, TokenFile, TreeFile};
use base::source::{Diagnostic, Error, Source};
use language::Language;
use parse::parse;
use pipeline::{blackboard, lex, rpn};

#[derive(Default)]
pub(super) struct Stages {
    pub source: Option<Source>,
    pub tokens: Option<TokenFile>,
    /// It has a tree.
    pub tree: Option<TreeFile>,
    /// It has no errors.
    pub code: Option<RpnFile>,
    pub is_tree_given: bool,
    pub is_code_given: bool,
    pub notes: Notes,
    /// Each with the text that its position refers to.
    pub faults: Vec<(Diagnostic, Source)>,
    /// Why the next stage cannot be made.
    pub obstacle: String,
}

impl Stages {
    /// Without a language, there is only what the files hold.
    pub fn complete(given: &mut Given, language: Option<&Language>) -> Result<Self, Error> {
        let mut stages = Self::default();
        (stages.is_tree_given, stages.is_code_given) = (given.tree.is_some(), given.code.is_some());
        stages.take_source(given);
        // What is made only to look back from a later file cannot put the program at fault.
        let is_forward = given.source.is_some() || given.tree.is_none() && given.code.is_none();
        let has_tokens = is_forward || given.tokens.is_some();
        stages.take_tokens(given, language, is_forward);
        stages.take_tree(given.tree.take(), language, has_tokens);
        stages.take_code(given.code.take(), language)?;
        Ok(stages)
    }

    fn take_source(&mut self, given: &Given) {
        let mut holders = given.headers();
        if let Some(file) = &given.source {
            self.source = Some(file.content.clone());
        } else if let Some((name, header)) = holders.find(|(_, it)| !it.source.text.is_empty()) {
            // A file that was typed by hand may hold other line ends.
            self.source = Some(Source {
                encoding: header.source.encoding,
                origins: header.source.origins.clone(),
                ..Source::new(&header.source.name, &header.source.text)
            });
            self.notes.source = format!("From {name}");
        } else {
            self.obstacle = format!("Not in {}", given.first_name());
            self.notes.source = format!("{}; name the source too, to see it", self.obstacle);
        }
    }

    fn take_tokens(&mut self, given: &mut Given, language: Option<&Language>, counts: bool) {
        let tree = given.tree.as_ref().filter(|_| given.source.is_none());
        let tree = tree.and_then(|file| Some((file, file.content.tree.as_ref()?)));
        let tokens = if let Some(Named { name, content }) = given.tokens.take() {
            self.notes.tokens = self.origin(&name, &content.header);
            self.report(&content.header);
            content
        } else if let Some((file, root)) = tree {
            self.notes.tokens = format!("The leaves of {}", file.name);
            TokenFile {
                header: file.content.header.clone(),
                tokens: root.leaves().cloned().collect(),
            }
        } else if let (Some(source), Some(language)) = (&self.source, language) {
            let tokens = lex(source, language);
            if counts {
                self.report(&tokens.header);
            }
            if given.source.is_none() {
                self.notes.tokens = "Made from the source".into();
            }
            tokens
        } else {
            if self.obstacle.is_empty() {
                self.obstacle = "Not made: the language's files were not found".into();
            }
            self.notes.tokens.clone_from(&self.obstacle);
            return;
        };
        if !tokens.header.errors.is_empty() {
            self.obstacle = "Not reached: the lexer found an error".into();
        }
        if let Some(source) = self.source.as_mut().filter(|it| it.origins.is_empty()) {
            source.origins.clone_from(&tokens.header.source.origins);
        }
        self.tokens = Some(tokens);
    }

    fn take_tree(
        &mut self,
        given: Option<Named<TreeFile>>,
        language: Option<&Language>,
        counts: bool,
    ) {
        let tokens = self
            .tokens
            .as_ref()
            .filter(|it| it.header.errors.is_empty());
        let tree = if let Some(Named { name, content }) = given {
            self.notes.tree = self.origin(&name, &content.header);
            self.report(&content.header);
            content
        } else if let (Some(tokens), Some(language)) = (tokens, language) {
            let tree = parse(tokens, language);
            if !self.notes.tokens.is_empty() && tree.tree.is_some() {
                self.notes.tree = "Made from the tokens".into();
            }
            if counts {
                self.report(&tree.header);
            }
            tree
        } else {
            self.notes.tree.clone_from(&self.obstacle);
            return;
        };
        if !tree.header.errors.is_empty() {
            self.obstacle = stopped_by(&tree.header);
        }
        if tree.tree.is_some() {
            self.tree = Some(tree);
        } else {
            remark(&mut self.notes.tree, &self.obstacle);
        }
    }

    fn take_code(
        &mut self,
        given: Option<Named<Code>>,
        language: Option<&Language>,
    ) -> Result<(), Error> {
        let tree = self.tree.as_ref().filter(|it| it.header.errors.is_empty());
        let translate = || Some(rpn(tree?, language?));
        let code = match given.map(|file| (file.name, file.content)) {
            Some((name, Code::Tables(code))) => {
                self.notes.code = self.origin(&name, &code.header);
                Some(*code)
            }
            Some((name, Code::Blackboard(text))) => {
                let ours = translate().and_then(Result::ok);
                self.notes.code = format!("From {name}");
                Some(match ours.filter(|ours| ours.header.errors.is_empty()) {
                    Some(ours) => {
                        self.notes.tables = format!("Made from the tree; labels from {name}");
                        // Its own refusal names neither the file nor the word.
                        blackboard::read(&text, &ours).or_else(|_| pipeline::read_rpn(&text))?
                    }
                    None => pipeline::read_rpn(&text)?,
                })
            }
            None => match translate() {
                Some(Ok(code)) => {
                    if !self.notes.tree.is_empty() && code.header.errors.is_empty() {
                        self.notes.code = "Made from the tree".into();
                    }
                    Some(code)
                }
                Some(Err(_)) => {
                    self.obstacle = match tree.is_some_and(|tree| tree.is_abstract) {
                        true => "Not made: the tree is abstract".into(),
                        false => "Not made: the language has no templates".into(),
                    };
                    None
                }
                None => None,
            },
        };
        if let Some(code) = code.as_ref().filter(|it| !it.header.errors.is_empty()) {
            self.report(&code.header);
            self.obstacle = stopped_by(&code.header);
        }
        self.code = code.filter(|code| code.header.errors.is_empty());
        if self.code.is_none() {
            remark(&mut self.notes.code, &self.obstacle);
        }
        if self.notes.tables.is_empty() {
            self.notes.tables.clone_from(&self.notes.code);
        }
        Ok(())
    }

    /// Whether positions in a file with this source are positions in the source of the page.
    pub fn is_about(&self, source: &Source) -> bool {
        let is_same = |own: &Source| own.text.lines().eq(source.text.lines());
        source.text.is_empty() || self.source.as_ref().is_some_and(is_same)
    }

    fn origin(&self, name: &str, header: &Header) -> String {
        if self.is_about(&header.source) {
            format!("From {name}")
        } else {
            format!("From {name}, which was made from another source text")
        }
    }

    /// Keeps the errors that no earlier file has passed on to this one.
    pub fn report(&mut self, header: &Header) {
        let source = match &self.source {
            Some(own) if header.source.text.is_empty() => own,
            _ => &header.source,
        };
        let earlier = self.faults.iter().zip(&header.errors);
        let passed_on = earlier
            .take_while(|((one, _), other)| one == *other)
            .count();
        let own = header.errors[passed_on..].iter();
        (self.faults).extend(own.map(|fault| (fault.clone(), source.clone())));
    }
}

fn stopped_by(header: &Header) -> String {
    let phase = header.errors.first().and_then(Diagnostic::phase);
    let names = ["the lexer", "the parser", "the translator", "the machine"];
    let finder = phase.map_or("an earlier phase", |phase| names[phase as usize]);
    format!("Not reached: {finder} found an error")
}
