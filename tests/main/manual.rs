//! Runs every `console` block of the README and the notes.
//!
//! A page has one scratch folder, with a copy of the folders in `COPIED`. A `$ command` line
//! goes to `sh`, and the lines below it must be what it prints, errors included. `$ cat FILE`
//! of a file that does not exist yet creates it, which is how a page gives its examples.
//! `BLESS=1 cargo test manual` writes the actual output into the pages, and `PAGE=labs/1` picks
//! the pages whose path has that text.

use std::process::{Command, Stdio};
use std::{env, fs};

use crate::support::{Scratch, binaries, files_in, project};

const COPIED: [&str; 3] = ["fixtures", "grammar", "course-notes"];

#[test]
fn every_example_prints_what_its_page_shows() {
    let mut pages = files_in(&project().join("course-notes"), "md");
    pages.push(project().join("README.md"));
    let wanted = env::var("PAGE").unwrap_or_default();
    pages.retain(|path| path.to_string_lossy().contains(&wanted));
    let (mut commands, mut differences) = (0, String::new());
    for path in pages {
        let page = fs::read_to_string(&path).unwrap();
        let mut session = Session::new();
        let actual = session.replay(&page);
        commands += session.commands;
        if actual == page {
            continue;
        }
        if env::var_os("BLESS").is_some() {
            fs::write(&path, actual).unwrap();
        } else {
            let diff = similar::TextDiff::from_lines(&page, &actual);
            differences += &diff
                .unified_diff()
                .header(&path.to_string_lossy(), "actual")
                .to_string();
        }
    }
    assert!(commands > 0 && differences.is_empty(), "{differences}");
}

/// Only the blocks under the README's "Start" are not replayed, since they install phasekit and run
/// these tests. `.ci/wheel` tries the commands for a wheel.
#[test]
fn the_first_command_of_the_readme_does_what_it_says() {
    let readme = fs::read_to_string(project().join("README.md")).unwrap();
    let mut pages = files_in(&project().join("course-notes"), "md").into_iter();
    let is_unchecked = |page: &_| fs::read_to_string(page).unwrap().contains("```sh");
    assert_eq!(pages.find(is_unchecked), None);
    let [_, block] = readme.split("```sh\ncargo run -- ").collect::<Vec<_>>()[..] else {
        panic!("the README starts with `cargo run`");
    };
    assert!(!block.contains("```sh"));
    let (arguments, claim) = block.lines().next().unwrap().split_once('#').unwrap();
    let scratch = Scratch::new();
    scratch.copy("fixtures/z99");
    let ran = scratch.run(&format!("phasekit {arguments}")).exits(0);
    let printed = ran.output.trim_end();
    assert_eq!(
        claim,
        format!(" prints {printed}, leaves four files in out/")
    );
    assert_eq!(files_in(&scratch.path("out"), "ron").len(), 4);
}

struct Session {
    scratch: Scratch,
    commands: usize,
    /// The exit code of the last command, for `echo $?`.
    status: i32,
}

impl Session {
    fn new() -> Self {
        Self {
            scratch: Scratch::new(),
            commands: 0,
            status: 0,
        }
    }

    /// The page with the actual output below each command.
    fn replay(&mut self, page: &str) -> String {
        let mut replayed = String::new();
        let mut lines = page.split_inclusive('\n').peekable();
        let mut is_console = false;
        while let Some(line) = lines.next() {
            replayed += line;
            if line.starts_with("```") {
                is_console = line.trim_end() == "```console";
            } else if is_console {
                let command = line
                    .strip_prefix("$ ")
                    .expect("a console block starts with `$ `");
                // A row of a parse trace starts with `$` too, and has a second one before a gap.
                let is_command = |line: &str| line.starts_with("$ ") && !line.contains("$  ");
                let is_output = |line: &&str| !is_command(line) && !line.starts_with("```");
                let shown: String = std::iter::from_fn(|| lines.next_if(is_output)).collect();
                replayed += &self.run(command.trim_end(), &shown);
            }
        }
        replayed
    }

    fn run(&mut self, command: &str, shown: &str) -> String {
        if self.commands == 0 {
            for folder in COPIED {
                self.scratch.copy(folder);
            }
        }
        self.commands += 1;
        if let Some(name) = command
            .strip_prefix("cat ")
            .filter(|name| !name.contains(' '))
            && !self.scratch.path(name).exists()
        {
            self.scratch.write(name, shown);
        }
        let result = Command::new("sh")
            .args([
                "-c",
                &format!("exec 2>&1; (exit {}); {command}", self.status),
            ])
            .env(
                "PATH",
                format!("{}:{}", binaries().display(), env::var("PATH").unwrap()),
            )
            .env_remove("CLICOLOR_FORCE")
            .current_dir(self.scratch.path(""))
            .stdin(Stdio::null())
            .output()
            .unwrap();
        self.status = result.status.code().unwrap();
        // Editors strip the white space at the end of a line.
        let output = String::from_utf8(result.stdout).unwrap();
        output
            .trim_end()
            .lines()
            .flat_map(|line| [line.trim_end(), "\n"])
            .collect()
    }
}
