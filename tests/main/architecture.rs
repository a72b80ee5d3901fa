//! The rules of `course-notes/architecture.md`.

use std::fs;

use crate::support::{files_in, project};

const PHASES: [&str; 4] = ["lex", "parse", "rpn", "exec"];
const SHARED: [&str; 3] = ["base", "tables", "language"];

/// A file's code, without its comments and unit tests.
fn code_of(path: &std::path::Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn a_phase_depends_on_no_other_phase_and_on_no_language() {
    let folder = project().join("phases");
    for phase in PHASES {
        let manifest = fs::read_to_string(folder.join(phase).join("Cargo.toml")).unwrap();
        let lines = manifest
            .lines()
            .take_while(|&line| line != "[dev-dependencies]");
        let names = lines.filter_map(|line| line.split(['.', ' ']).next());
        let ours =
            Vec::from_iter(names.filter(|name| folder.join(name).join("Cargo.toml").is_file()));
        assert!(ours.contains(&"base"), "{phase}: {ours:?}");
        assert!(
            ours.iter().all(|name| SHARED.contains(name)),
            "{phase}: {ours:?}"
        );
    }
}

#[test]
fn the_code_of_a_phase_names_no_language() {
    for phase in PHASES {
        for file in files_in(&project().join("phases").join(phase), "rs") {
            let code = code_of(&file).to_lowercase();
            let named = ["pascal", "methan0l"].map(|name| code.contains(name));
            assert_eq!(named, [false; 2], "{}", file.display());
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
fn files_clocks_and_threads_are_reached_only_through_the_seam() {
    // The seam itself, and what only the commands use: the grader and the saving of results.
    let exempt = [
        "base/source/system.rs",
        "base/source/scratch.rs",
        "base/files/destination.rs",
        "base/files/save.rs",
        "bin",
        "cli",
        "grading",
    ];
    let calls = "fs:: File::open File::create .exists() .try_exists() .is_file() .is_dir() \
        .metadata() .read_dir() .canonicalize() path::absolute WalkDir tempfile cap_std \
        Instant SystemTime thread:: rayon process:: env::var env::current env::temp_dir \
        Rng::new fastrand::u fastrand::i fastrand::f fastrand::bool";
    let source = project().join("phases");
    for file in files_in(&source, "rs") {
        let is_exempt = |path| file.starts_with(source.join(path));
        if exempt.iter().any(is_exempt) || file.ends_with("tests.rs") {
            continue;
        }
        let code = code_of(&file);
        for call in calls.split(' ') {
            assert!(!code.contains(call), "{} uses `{call}`", file.display());
        }
    }
}

#[test]
fn unsafe_code_is_forbidden_but_in_one_module_behind_a_feature() {
    let read = |path: &str| fs::read_to_string(project().join(path)).unwrap();
    let (source, modules) = (project().join("phases"), project().join("phases/modules"));
    assert!(read("Cargo.toml").contains("[workspace.lints.rust]\nunsafe_code = \"forbid\""));
    let mut manifests = files_in(&source, "toml");
    manifests.retain(|path| path.ends_with("Cargo.toml") && !path.starts_with(&modules));
    manifests.extend(["Cargo.toml", "grammar/Cargo.toml"].map(|path| project().join(path)));
    for manifest in manifests {
        let text = fs::read_to_string(&manifest).unwrap();
        assert!(text.contains("[lints]\nworkspace = true"), "{text}");
        assert!(!text.contains("modules.workspace"), "{text}");
    }
    assert!(
        read("phases/methan0l/Cargo.toml")
            .contains("modules = { workspace = true, optional = true }")
    );
    assert!(read("phases/modules/Cargo.toml").contains("unsafe_code = \"deny\""));
    let code = String::from_iter(files_in(&modules, "rs").iter().map(|file| code_of(file)));
    assert_eq!(code.matches("unsafe_code").count(), 1);
    assert!(code.contains("#[allow(unsafe_code)]\nmod foreign;"));
}

#[test]
fn the_manual_lists_every_limit() {
    let manual = fs::read_to_string(project().join("course-notes/limits.md")).unwrap();
    let code = code_of(&project().join("phases/base/source/limits.rs"));
    let limits = Vec::from_iter(
        code.split("pub const ")
            .skip(1)
            .filter_map(|rest| rest.split(':').next()),
    );
    assert!(!limits.is_empty());
    for limit in limits {
        assert!(
            manual.contains(&format!("`{limit}`")),
            "limits.md lacks `{limit}`"
        );
    }
}

#[test]
fn the_tour_is_short_and_shows_what_it_names() {
    let page = fs::read_to_string(project().join("course-notes/architecture.md")).unwrap();
    let tour = page.split("## ").nth(1).unwrap();
    let mut lines = 0;
    for stop in tour.lines().filter(|line| line.starts_with("| `")) {
        let mut quoted = stop.split('`').skip(1).step_by(2);
        let text = fs::read_to_string(project().join(quoted.next().unwrap())).unwrap();
        assert!(text.contains(quoted.next().unwrap()), "{stop}");
        lines += text.lines().count();
    }
    assert!((1..=3_000).contains(&lines), "{lines}");
}
