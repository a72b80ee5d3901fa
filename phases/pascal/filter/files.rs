//! Joins the files of a program into one row of tokens.
//!
//! An included file stands in the place of its directive. Each of the user's units follows the
//! `end.` of the text before it, so that no later phase needs a file but its input.

use std::cell::OnceCell;
use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use smol_str::SmolStr;

use super::Filter;
use super::directives::file_directive;
use crate::switches::Dialect;
use base::files::{Token, TokenFile};
use base::source::names::quoted;
use base::source::{Diagnostic, Origin, OriginId, Position, Source, limits, path_as_typed};
use language::Language;
use lex::{Scan, Scanned, scan};

/// The tokens of a program, with those of the files that it includes and of the units that it uses.
/// `dialect` holds in each unit and in the program, until its `{$mode}`.
pub fn lex(program: &Source, language: &Language, dialect: Dialect) -> TokenFile {
    let texts = vec![OnceCell::new(); limits::PROGRAM_FILES];
    let mut files = Files {
        program,
        language,
        dialect,
        texts: &texts,
        filter: Filter::new(scan(program, language), dialect),
        origins: Vec::new(),
        folders: vec![PathBuf::new()],
        search_path: Vec::new(),
        sought: HashSet::from_iter(unit_name(program, language).map(|it| it.to_ascii_lowercase())),
        waiting: VecDeque::new(),
        is_in_uses: false,
    };
    let mut file = lex::token_file(&mut files, program, language);
    file.header.source.origins = files.origins;
    file
}

/// Whether a text is a unit, which only a program can run.
pub fn is_unit(source: &Source, language: &Language) -> bool {
    unit_name(source, language).is_some()
}

struct Files<'a> {
    program: &'a Source,
    language: &'a Language,
    dialect: Dialect,
    /// A place for the text of each origin, which its scanner borrows.
    texts: &'a [OnceCell<Source>],
    /// Of the program, and then of each unit in turn.
    filter: Filter<'a>,
    origins: Vec<Origin>,
    /// The folder of each text, by its [`OriginId`], from that of the program.
    folders: Vec<PathBuf>,
    /// What `{$UNITPATH}` and `{$INCLUDEPATH}` have named.
    search_path: Vec<PathBuf>,
    /// The lower-case names of the units that need not be sought again.
    sought: HashSet<String>,
    /// The units that are named and not yet read, each with the path after its `in`.
    waiting: VecDeque<(Token, Option<Token>)>,
    is_in_uses: bool,
}

impl Iterator for Files<'_> {
    type Item = Scanned;

    fn next(&mut self) -> Option<Scanned> {
        loop {
            let outcome = match self.filter.next() {
                Some(Ok(token)) if token.kind == "Directive" => self.obey(&token),
                Some(Ok(token)) => return Some(self.pass(token)),
                Some(fault) => return Some(fault),
                // The parser is to miss the `end.` in the file that lacks it.
                None if !self.filter.has_met_end => return None,
                None => {
                    let (name, path) = self.waiting.pop_front()?;
                    self.start_unit(&name, path.as_ref())
                }
            };
            if let Err(fault) = outcome {
                return Some(Err(fault.into()));
            }
        }
    }
}

impl<'a> Files<'a> {
    /// Notes the units that a `uses` clause names.
    fn pass(&mut self, token: Token) -> Scanned {
        match token.kind() {
            "Uses" => self.is_in_uses = true,
            "Semi" => self.is_in_uses = false,
            "Ident" | "Forward" | "Out" | "Modifier" if self.is_in_uses => {
                self.waiting.push_back((token.clone(), None));
            }
            "StringConst" if self.is_in_uses => {
                if let Some((_, path)) = self.waiting.back_mut() {
                    *path = Some(token.clone());
                }
            }
            _ => {}
        }
        let text = (token.origin as usize).checked_sub(1);
        let text = text.and_then(|index| self.texts[index].get());
        match text.and_then(|text| text.damage_in(&token.text, token.position())) {
            Some(fault) => Err(fault.into()),
            None => Ok(token),
        }
    }

    /// `{$I file}`, `{$UNITPATH folder;folder}` or `{$INCLUDEPATH folder;folder}`
    fn obey(&mut self, directive: &Token) -> Result<(), Diagnostic> {
        let (name, argument) = file_directive(directive).unwrap_or_default();
        if name.ends_with("PATH") {
            let folder = &self.folders[directive.origin as usize];
            let named = argument.split(';').map(|it| folder.join(path_of(it)));
            let room = limits::SEARCHED_FOLDERS - self.search_path.len();
            self.search_path.extend(named.take(room));
            return Ok(());
        }
        if argument.starts_with('%') {
            let fault = Diagnostic::unsupported("facts about the compilation");
            return Err(fault
                .at(directive.span())
                .hint("write the text as a string"));
        }
        if self.filter.outer.len() == limits::INCLUDE_DEPTH {
            let message = format!(
                "files are included more than {} deep",
                limits::INCLUDE_DEPTH
            );
            let fault = Diagnostic::new("limit", message).hint("does a file include itself?");
            return Err(self.stop(fault.at(directive.span())));
        }
        let path = path_of(argument);
        let found = self.seek(&path, &["", "inc", "pp", "pas"], directive, |_| true)?;
        let found = found.ok_or_else(|| self.missing(&path, directive))?;
        let scan = self.add_origin(found, directive, directive.position())?;
        self.filter.include(scan);
        Ok(())
    }

    /// A name that has no file is left to the checker, which knows the library's units.
    fn start_unit(&mut self, name: &Token, path: Option<&Token>) -> Result<(), Diagnostic> {
        let language = self.language;
        if !self.sought.insert(name.text.to_ascii_lowercase()) {
            return Ok(());
        }
        if self.sought.len() > limits::PROGRAM_FILES {
            return Err(self.too_many(name));
        }
        let found = match path {
            Some(written) => {
                let path = path_of(&written.text);
                let found = self.seek(&path, &["", "pp", "pas"], written, |_| true)?;
                found.ok_or_else(|| self.missing(&path, written))?
            }
            // A program may have the name of a library's unit that its neighbour uses.
            None => {
                let (path, is_unit) = (Path::new(name.text()), |it: &Source| is_unit(it, language));
                match self.seek(path, &["pas", "pp"], name, is_unit)? {
                    Some(found) => found,
                    None => return Ok(()),
                }
            }
        };
        let own = unit_name(&found.1, language);
        if !(own.as_ref()).is_some_and(|own| own.eq_ignore_ascii_case(&name.text)) {
            let holds = own.map_or("no unit".into(), |it| format!("the unit {}", quoted(&it)));
            let message = format!("{} holds {holds}", quoted(&found.1.name));
            let hint = format!("it must start with `unit {};`", name.text);
            return Err(Diagnostic::new("wrong-unit", message)
                .at(name.span())
                .hint(hint));
        }
        self.filter = Filter::new(
            self.add_origin(found, name, Position::default())?,
            self.dialect,
        );
        Ok(())
    }

    /// Looks beside the text that names the file, then beside the program, then along the path.
    fn seek(
        &self,
        path: &Path,
        extensions: &[&str],
        naming: &Token,
        is_wanted: impl Fn(&Source) -> bool,
    ) -> Result<Option<(PathBuf, Source)>, Diagnostic> {
        let mut folders = vec![&self.folders[naming.origin as usize], &self.folders[0]];
        folders.dedup();
        for folder in folders.into_iter().chain(&self.search_path) {
            for extension in extensions {
                let path = folder.join(path).with_added_extension(extension);
                let found = (self.program.seek(&path)).map_err(|it| it.at(naming.span()))?;
                if let Some(found) = found.filter(|(_, source)| is_wanted(source)) {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn add_origin(
        &mut self,
        (path, source): (PathBuf, Source),
        naming: &Token,
        from: Position,
    ) -> Result<Scan<'a>, Diagnostic> {
        let read = self.texts.iter().map_while(OnceCell::get);
        let bytes = read.chain([&source]).map(|it| it.text.len() as u64);
        let has_room = bytes.sum::<u64>() <= limits::OTHER_SOURCES.mebibytes << 20;
        let Some(place) = self.texts.get(self.origins.len()).filter(|_| has_room) else {
            return Err(self.too_many(naming));
        };
        let is_new = self.origins.iter().all(|it| it.name != source.name);
        self.origins.push(Origin {
            name: source.name.clone(),
            text: Some(source.text.clone())
                .filter(|_| is_new)
                .unwrap_or_default(),
            from,
            expanded: false,
        });
        self.folders.push(path.parent().unwrap_or(&path).to_owned());
        let origin = self.origins.len() as OriginId;
        Ok(scan(place.get_or_init(|| source), self.language).within(origin))
    }

    fn missing(&self, path: &Path, naming: &Token) -> Diagnostic {
        let name = quoted(&path_as_typed(path));
        let hint = match self.program.reach.folder {
            Some(_) => "a path starts from the folder of the file that names it",
            None => "no files are read here",
        };
        let fault = Diagnostic::new("missing-file", format!("cannot find the file {name}"));
        fault.at(naming.span()).hint(hint)
    }

    fn too_many(&mut self, naming: &Token) -> Diagnostic {
        let (count, size) = (limits::PROGRAM_FILES, limits::OTHER_SOURCES.mebibytes);
        let message = format!("a program may have {count} other files, of {size} MiB in all");
        self.stop(Diagnostic::new("limit", message).at(naming.span()))
    }

    /// Nothing more is read after `fault`.
    fn stop(&mut self, fault: Diagnostic) -> Diagnostic {
        (self.filter.is_finished, self.filter.has_met_end) = (true, false);
        fault
    }
}

/// The name after the `unit` that a text starts with.
fn unit_name(source: &Source, language: &Language) -> Option<SmolStr> {
    let tokens = Filter::new(scan(source, language), Dialect::default()).flatten();
    let mut tokens = tokens.filter(|token| token.kind != "Directive");
    tokens.next().filter(|first| first.kind == "Unit")?;
    Some(tokens.next()?.text)
}

/// A path as it is written in a program, perhaps in quotes and for Windows.
fn path_of(written: &str) -> PathBuf {
    let bare = written.trim().trim_matches(['\'', '"']);
    bare.replace('\\', "/").into()
}
