//! Generates the lexer and parser tables of every language in this folder.
//!
//! It runs the code that compiles a user's language, so the two cannot drift apart.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use base::source::Diagnostic;
use cfgrammar::Spanned;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use tables::{Lexicon, Syntax};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for entry in fs::read_dir(".")? {
        let yacc = entry?.path();
        if yacc.extension().is_some_and(|extension| extension == "y") {
            let tables = (
                load(&yacc.with_extension("l"), Lexicon::read)?,
                syntax(&yacc)?,
            );
            let name = yacc.with_extension("tables");
            let name = name.file_name().ok_or("a grammar has no name")?;
            fs::write(out.join(name), postcard::to_allocvec(&tables)?)?;
        }
    }
    Ok(())
}

fn syntax(path: &Path) -> Result<Syntax, String> {
    let syntax = load(path, read_syntax)?;
    match syntax.table.conflicts() {
        Some(conflicts) if syntax.has_unexpected_conflicts() => {
            let (path, grammar) = (path.display(), &syntax.grammar);
            eprintln!("{}{}", conflicts.pp_sr(grammar), conflicts.pp_rr(grammar));
            Err(format!(
                "{path} has conflicts that `%expect` does not declare"
            ))
        }
        _ => Ok(syntax),
    }
}

fn read_syntax(text: &str) -> Result<Syntax, Vec<Diagnostic>> {
    let dialect = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::new(dialect, text).map_err(|errors| {
        Vec::from_iter(errors.iter().map(|error| {
            let offset = error.spans().last().map_or(0, |span| span.start());
            Diagnostic::new("bad-grammar", error.to_string()).at(tables::position_in(text, offset))
        }))
    })?;
    if let Some(cycle) = Syntax::cycle(&grammar, text) {
        return Err(vec![cycle]);
    }
    Syntax::compile(grammar, text).map_err(|fault| vec![fault])
}

fn load<T>(path: &Path, read: fn(&str) -> Result<T, Vec<Diagnostic>>) -> Result<T, String> {
    let name = path.display();
    let text = fs::read_to_string(path).map_err(|cause| format!("{name}: {cause}"))?;
    read(&text.replace("\r\n", "\n")).map_err(|faults| {
        let describe = |fault: &Diagnostic| format!("{name}:{}: {}", fault.line, fault.message);
        faults.iter().map(describe).collect::<Vec<_>>().join("; ")
    })
}
