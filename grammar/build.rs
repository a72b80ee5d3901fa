//! Generates the lexer and parser tables of every language in this folder.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use cfgrammar::Spanned;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use tables::{Lexicon, Syntax};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=.");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for entry in fs::read_dir(".")? {
        let yacc = PathBuf::from(entry?.file_name());
        if yacc.extension().is_some_and(|extension| extension == "y") {
            let tables = compile(&yacc).map_err(|cause| format!("{}: {cause}", yacc.display()))?;
            fs::write(out.join(yacc.with_extension("tables")), tables)?;
        }
    }
    Ok(())
}

fn compile(yacc: &Path) -> Result<Vec<u8>, Box<dyn Error>> {
    let read = |path: &Path| fs::read_to_string(path).map(|text| text.replace("\r\n", "\n"));
    let lexicon = Lexicon::read(&read(&yacc.with_extension("l"))?)
        .map_err(|fault| format!("line {} of its lex file: {}", fault.line, fault.message))?;
    let dialect = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let text = read(yacc)?;
    let grammar = YaccGrammar::new(dialect, &text).map_err(|errors| {
        let before = text.get(..errors[0].spans()[0].start()).unwrap_or(&text);
        format!("line {}: {}", before.split('\n').count(), errors[0])
    })?;
    let declared = [grammar.expect(), grammar.expectrr()].map(Option::unwrap_or_default);
    let syntax = Syntax::new(grammar).ok_or("its start rule is cyclic")?;
    if let Some(conflicts) = syntax.table.conflicts()
        && syntax.conflict_counts() != declared
    {
        let grammar = &syntax.grammar;
        eprintln!("{}{}", conflicts.pp_sr(grammar), conflicts.pp_rr(grammar));
        return Err("it has conflicts that `%expect` does not declare".into());
    }
    Ok(postcard::to_allocvec(&(lexicon, syntax))?)
}
