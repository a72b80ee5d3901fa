//! The rules of `course-notes/architecture.md`.

use std::fs;

use crate::support::{files_in, project};

const PHASES: [&str; 4] = ["lex", "parse", "rpn", "exec"];
const SHARED: [&str; 4] = ["source", "language", "files", "words"];
const ABOVE: [&str; 5] = ["pipeline", "embed", "repl", "classroom", "cli"];

/// A file's code, without its comments and unit tests.
fn code_of(path: &std::path::Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// The first name of each path that starts with `root`, looking into `{…}` groups.
fn names_after(root: &str, code: &str) -> Vec<String> {
    let first_name = |path: &str| {
        path.trim_start()
            .chars()
            .take_while(|&c| c.is_alphanumeric() || c == '_')
            .collect()
    };
    let mut names: Vec<String> = Vec::new();
    for path in code.split(root).skip(1) {
        let mut depth = 0;
        names.push(first_name(path));
        for (index, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(first_name(&path[index + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn imports_are_seen_in_every_form() {
    let code = "use crate::lex::lex; use crate::{files::{A, B}, rpn}; crate::exec::exec()";
    assert_eq!(
        names_after("crate::", code),
        ["lex", "files", "rpn", "exec"]
    );
}

#[test]
fn phases_import_only_the_shared_modules() {
    for module in PHASES.into_iter().chain(SHARED) {
        let folder = project().join("phases").join(module);
        for file in files_in(&folder, "rs") {
            let depth = file.strip_prefix(&folder).unwrap().components().count();
            let way_out = "super::".repeat(depth + usize::from(!file.ends_with("mod.rs")));
            let code = code_of(&file);
            // In an inline module, the same `super` leads only to the file's own items.
            let mut upward = names_after(&way_out, &code);
            upward.retain(|name| PHASES.contains(&&**name) || ABOVE.contains(&&**name));
            for name in [names_after("crate::", &code), upward].concat() {
                assert!(
                    name == module || SHARED.contains(&&*name),
                    "{} imports `{name}`",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn only_cli_touches_the_terminal() {
    let source = project().join("phases");
    for file in files_in(&source, "rs") {
        if file.starts_with(source.join("cli")) || file.starts_with(source.join("bin")) {
            continue;
        }
        let code = code_of(&file);
        for call in [
            "println!",
            "print!",
            "stdout()",
            "stderr()",
            "stdin()",
            "process::exit",
            "env::args",
        ] {
            assert!(!code.contains(call), "{} uses `{call}`", file.display());
        }
    }
}

#[test]
fn the_manual_lists_every_limit() {
    let manual = fs::read_to_string(project().join("course-notes/limits.md")).unwrap();
    let limits = names_after(
        " const ",
        &code_of(&project().join("phases/source/limits.rs")),
    );
    assert!(!limits.is_empty());
    for limit in limits {
        assert!(
            manual.contains(&format!("`{limit}`")),
            "limits.md lacks `{limit}`"
        );
    }
}
