//! Sorts the files of the command line by the stage that each stands for.

use std::path::Path;

use base::files::{Content, Format, Header, PhaseFile, RpnFile, RunFile, TokenFile, TreeFile};
use base::source::{Diagnostic, Error, Phase, Source, limits};
use language::project;
use parse::parse;
use pipeline::psm;

/// At most one file for each stage.
#[derive(Default)]
pub struct Given {
    pub(super) source: Option<Named<Source>>,
    pub(super) tokens: Option<Named<TokenFile>>,
    pub(super) tree: Option<Named<TreeFile>>,
    pub(super) code: Option<Named<Code>>,
    pub(super) run: Option<Named<RunFile>>,
}

/// A file's content, with its path as it was typed.
pub(super) struct Named<T> {
    pub name: String,
    pub content: T,
}

pub(super) enum Code {
    Tables(Box<RpnFile>),
    /// Read later, since the program's tables may settle what its words are.
    Blackboard(Source),
}

impl Given {
    /// Tells each file's stage from its content, and where that is not enough from its extension.
    pub fn sort(files: Vec<Source>, has_chosen_language: bool) -> Result<Self, Error> {
        let mut given = Self::default();
        let mut doubtful = Vec::new();
        for file in files {
            let path = Path::new(&file.name);
            let is_program = project::is_program(path);
            let format = Format::of_path(path).filter(|format| format.is_only_for_phase_files());
            let content = Content::read(&file);
            match (content, format) {
                _ if psm::is_psm(&file.text) => {
                    given.add(&file.name, Content::Rpn(pipeline::read_rpn(&file)?))?
                }
                (Ok(Content::Plain) | Err(_), _) if is_program => given.add_source(file)?,
                (Ok(Content::Plain) | Err(_), Some(Format::Postfix)) => given.add_postfix(file)?,
                (Ok(Content::Plain), Some(_)) => return Err(not_a_phase_file(&file)),
                (Err(error), Some(_)) => return Err(error),
                (Err(error), None) if !has_chosen_language && opens_as_data(&file) => {
                    return Err(error);
                }
                (Ok(Content::Plain) | Err(_), None) => doubtful.push(file),
                // `[]` is as likely a program.
                (Ok(Content::Tokens(_)), None) if file.text.trim() == "[]" => doubtful.push(file),
                (Ok(content), _) => given.add(&file.name, content)?,
            }
        }
        // Of a source in a user's language and postfix, the second has the plainer extension.
        doubtful.sort_by_key(|file| ["txt", "rpn"].contains(&extension(&file.name)));
        for file in doubtful {
            let is_postfix = match &given.source {
                Some(source) => extension(&source.name) != extension(&file.name),
                None => extension(&file.name) == "rpn" && !has_chosen_language,
            };
            if is_postfix {
                given.add_postfix(file)?;
            } else {
                given.add_source(file)?;
            }
        }
        Ok(given)
    }

    /// The name of the earliest stage's file.
    pub fn first_name(&self) -> &str {
        let source = self.source.as_ref().map(|file| &file.name);
        let tokens = self.tokens.as_ref().map(|file| &file.name);
        let tree = self.tree.as_ref().map(|file| &file.name);
        let code = self.code.as_ref().map(|file| &file.name);
        let run = self.run.as_ref().map(|file| &file.name);
        let first = source.or(tokens).or(tree).or(code).or(run);
        first.map_or("", String::as_str)
    }

    /// The name and the header of each phase file, the earliest first.
    pub(super) fn headers(&self) -> impl Iterator<Item = (&str, &Header)> {
        fn of<T: PhaseFile>(file: &Option<Named<T>>) -> Option<(&str, &Header)> {
            file.as_ref().map(|it| (&*it.name, it.content.header()))
        }
        let code = self.code.as_ref().and_then(|file| match &file.content {
            Code::Tables(code) => Some((&*file.name, &code.header)),
            Code::Blackboard(_) => None,
        });
        let all = [of(&self.tokens), of(&self.tree), code, of(&self.run)];
        all.into_iter().flatten()
    }

    pub(super) fn stated_language(&self) -> Option<&str> {
        let mut stated = self.headers().map(|(_, header)| header.language.as_str());
        stated.find(|name| !name.is_empty())
    }

    fn add(&mut self, name: &str, content: Content) -> Result<(), Error> {
        match content {
            Content::Tokens(file)
                if file.tokens.is_empty()
                    && let Some(content) = later_failure(&file.header) =>
            {
                self.add(name, content)
            }
            Content::Tokens(file) => put(&mut self.tokens, "tokens", name, file),
            Content::Tree(file) => put(&mut self.tree, "tree", name, file),
            Content::Leaves(leaves) => {
                let language = pipeline::language_of(Some(Path::new(name)), &leaves.header, None)?;
                put(&mut self.tree, "tree", name, parse(&leaves, &language))
            }
            Content::Rpn(file) => put(&mut self.code, "RPN", name, Code::Tables(Box::new(file))),
            Content::Run(file) => put(&mut self.run, "run", name, file),
            Content::Plain => Ok(()),
        }
    }

    fn add_source(&mut self, file: Source) -> Result<(), Error> {
        // It was read before it was known to be a source, under the limit of a phase file.
        Source::read_bytes(&file.name, file.text.as_bytes(), limits::SOURCE)?;
        put(&mut self.source, "source", &file.name.clone(), file)
    }

    fn add_postfix(&mut self, file: Source) -> Result<(), Error> {
        let name = file.name.clone();
        put(&mut self.code, "RPN", &name, Code::Blackboard(file))
    }
}

/// A file with nothing but errors is that of the phase which found them.
fn later_failure(header: &Header) -> Option<Content> {
    let (phase, header) = (header.errors.first()?.phase?, header.clone());
    Some(match phase {
        Phase::Lex => return None,
        Phase::Parse => Content::Tree(TreeFile::new(header, None)),
        Phase::Rpn => Content::Rpn(RpnFile {
            header,
            ..RpnFile::default()
        }),
        Phase::Exec => Content::Run(RunFile {
            header,
            ..RunFile::default()
        }),
    })
}

fn put<T>(place: &mut Option<Named<T>>, stage: &str, name: &str, content: T) -> Result<(), Error> {
    if let Some(Named { name: other, .. }) = place {
        let message = format!("both `{other}` and `{name}` stand for the {stage}");
        let hint = "a page shows one program, with at most one file for each stage";
        return Err(Diagnostic::new("same-stage", message).hint(hint).into());
    }
    let name = name.to_owned();
    *place = Some(Named { name, content });
    Ok(())
}

fn extension(name: &str) -> &str {
    let extension = Path::new(name).extension();
    extension.and_then(|it| it.to_str()).unwrap_or_default()
}

fn opens_as_data(file: &Source) -> bool {
    let text = file.text.trim_start();
    text.starts_with(['(', '{', '[']) || text.starts_with("#![")
}

fn not_a_phase_file(file: &Source) -> Error {
    let message = format!("`{}` is neither RON nor JSON", file.name);
    Diagnostic::new("wrong-format", message)
        .hint("the explorer takes a program, phase files in RON or JSON, and NAME.postfix")
        .into()
}
