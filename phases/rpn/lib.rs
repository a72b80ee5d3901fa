//! The third phase translates a parse tree to postfix code, with its tables of names, constants
//! and labels.
//!
//! A grammar gives each production a template, and [`expand`] fills those in. It checks
//! types in the same walk, on a stack that it keeps in step with the code. A production may have a
//! [`rewrite`] instead, which is put in its place first.

pub mod code;
mod expand;
mod productions;
pub mod reading;
pub mod rewrite;

use std::collections::HashSet;

use base::files::{Header, Node, RpnFile, TreeFile, is_default};
use base::source::allowance::Allowance;
use base::source::{Diagnostic, Error, Phase};
use language::Language;
use language::template::Templates;

pub use productions::Productions;

/// The code of a program, or else its static errors.
pub type Translation = Result<RpnFile, Vec<Diagnostic>>;

/// Rust that translates the tree of a language which templates cannot describe.
pub type Translator = fn(&Node, &Language, &Header) -> Translation;

/// Translates a program. All its static errors, in source order, are the file's `errors`.
///
/// It is an `Error` if the language does not say how it is translated.
pub fn rpn(
    file: &TreeFile,
    language: &Language,
    translator: Option<Translator>,
) -> Result<RpnFile, Error> {
    if translator.is_some() && !is_default(&language.settings.machine) {
        let message = "a language with a `translator` takes no `machine` settings";
        let hint = "the translator chooses them; remove `machine`, or write templates instead";
        return Err(Diagnostic::new("bad-setting", message).hint(hint).into());
    }
    // The errors of an earlier phase are passed on, with no code.
    let root = file.tree.as_ref().filter(|_| file.header.errors.is_empty());
    let translation = match root {
        None => Ok(RpnFile::default()),
        Some(_) if file.is_abstract => {
            let message = "this tree is for reading, and only a whole parse tree can be translated";
            let hint = "run parse-phase without `--abstract` and `--line`";
            return Err(Diagnostic::new("abstract-tree", message).hint(hint).into());
        }
        Some(root) => match rewrite::rewritten(root, language) {
            Ok(None) => translate(root, language, translator, &file.header)?,
            Ok(Some(tree)) => translate(&tree.root, language, translator, &file.header)?
                .map_err(|faults| faults.into_iter().map(|it| tree.fitted(it)).collect()),
            Err(fault) => Err(vec![fault]),
        },
    };
    let (code, faults) = match translation {
        Ok(code) => (code, Vec::new()),
        Err(faults) => (RpnFile::default(), in_source_order(faults, &file.header)),
    };
    let mut header = file.header.with(Phase::Rpn, faults);
    header.language.clone_from(&language.name);
    Ok(RpnFile { header, ..code })
}

/// Reads and checks the language's prelude, unless that is done. [`rpn`] needs this first.
///
/// `parse` makes the tree of the text that starts at a byte of the `.y`.
pub fn load_prelude(
    language: &Language,
    parse: impl FnOnce(usize) -> TreeFile,
) -> Result<(), Error> {
    let templates = language.templates.as_ref();
    let Some(templates) = templates.filter(|_| language.settings.translator.is_none()) else {
        return Ok(());
    };
    let (library, file) = (&templates.library, &language.yacc_file);
    let load = || {
        let tree = (library.prelude.as_ref()).map_or_else(TreeFile::default, |it| parse(it.offset));
        if !tree.header.errors.is_empty() {
            return Err(Error::within(file, tree.header.errors));
        }
        let mut root = tree.tree;
        if let Some(written) = &root {
            expect_sound(written, language)?;
            let rewritten = rewrite::rewritten(written, language);
            let rewritten = rewritten.map_err(|fault| Error::within(file, vec![fault]))?;
            root = rewritten.map(|it| it.root).or(root);
        }
        expand::survey(root, language, templates)
            .map_err(|faults| Error::within(file, in_source_order(faults, &tree.header)))
    };
    library
        .definitions
        .get_or_init(load)
        .as_ref()
        .map(drop)
        .map_err(Error::clone)
}

/// `root` holds no form that has a sound rewrite.
fn translate(
    root: &Node,
    language: &Language,
    translator: Option<Translator>,
    header: &Header,
) -> Result<Translation, Error> {
    if let Err(fault) = expect_memory(root, translator) {
        return Ok(Err(vec![fault]));
    }
    expect_sound(root, language)?;
    let meaningless = rewrite::meaningless(root, language);
    match (translator, &language.templates) {
        _ if !meaningless.is_empty() => Ok(Err(meaningless)),
        (Some(translate), _) => {
            Ok(translate(root, language, header)
                .map_err(|faults| rewrite::advised(faults, language)))
        }
        (None, Some(templates)) => Ok(expand::expand(root, language, templates)),
        (None, None) => Err(no_templates(&language.name)),
    }
}

/// A language that is being marked may have faulty templates, so long as the tree needs none.
fn expect_sound(root: &Node, language: &Language) -> Result<(), Error> {
    let Some(templates) = language.templates.as_ref().filter(|it| it.has_faults()) else {
        return Ok(());
    };
    let used = Productions::new(language).used_in(root);
    templates.expect_sound(&language.yacc_file, |it| used.contains(&it))
}

/// The code that other `templates` than the language's own give, unless it has a fault.
pub fn by_templates(root: &Node, language: &Language, templates: &Templates) -> Option<RpnFile> {
    let rewritten = rewrite::rewritten(root, language).ok()?;
    let root = rewritten.as_ref().map_or(root, |tree| &tree.root);
    expand::expand(root, language, templates).ok()
}

/// Rust translates in several passes, so the system is asked for their worst case at once.
/// Templates ask for more as they are expanded.
fn expect_memory(root: &Node, translator: Option<Translator>) -> Result<(), Diagnostic> {
    const LEVEL_BYTES: usize = 8 << 10;
    let token_bytes = if translator.is_some() { 700 } else { 150 };
    let (mut tokens, mut levels) = (0, 0);
    for (depth, node) in root.walk() {
        tokens += usize::from(node.token().is_some());
        levels = levels.max(depth);
    }
    Allowance::default().expect_room(0, tokens * token_bytes + levels * LEVEL_BYTES)
}

/// Each fault once, although a template may repeat a child, and with it the child's faults.
fn in_source_order(mut faults: Vec<Diagnostic>, header: &Header) -> Vec<Diagnostic> {
    header.source.sort_faults(&mut faults);
    let mut seen = HashSet::new();
    faults.retain(|fault| seen.insert((fault.position(), fault.message.clone())));
    faults
}

fn no_templates(name: &str) -> Error {
    let message = format!("the language `{name}` can be lexed and parsed, but not translated");
    let hint =
        format!("its grammar needs actions, which are templates only where `{name}.ron` exists");
    Diagnostic::new("no-templates", message).hint(hint).into()
}
