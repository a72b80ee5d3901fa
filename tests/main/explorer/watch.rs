//! `--watch`, as far as its files show it.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::Page;
use crate::support::Scratch;

const STAMP: &str = "p.html.stamp.js";

struct Watcher<'a>(&'a Scratch, Child);

impl<'a> Watcher<'a> {
    fn start(scratch: &'a Scratch, arguments: &str) -> Self {
        let mut command = scratch.command(&format!("phasekit explore --watch {arguments}"));
        Self(scratch, command.stderr(Stdio::null()).spawn().unwrap())
    }

    /// Waits for a page that passes `test`, and whose stamp is in the script.
    #[track_caller]
    fn shows(&self, test: impl Fn(&Page) -> bool) -> Page {
        for _ in 0..1200 {
            if let Ok(script) = fs::read_to_string(self.0.path(STAMP)) {
                let page = Page::read(&self.0.read("p.html"));
                if test(&page) && script.contains(page.0["watch"]["stamp"].as_str().unwrap()) {
                    return page;
                }
            }
            sleep(Duration::from_millis(50));
        }
        panic!("the page did not follow");
    }

    #[track_caller]
    fn prints(&self, output: &str) -> Page {
        self.shows(|page| page.0["run"]["output"] == output && page.list("errors").is_empty())
    }

    #[track_caller]
    fn ends_cleanly_on(&mut self, signal: Signal) {
        kill_process(Pid::from_child(&self.1), signal).unwrap();
        assert!(self.1.wait().unwrap().success());
        assert!(!self.0.path(STAMP).exists());
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        let _ = (self.1.kill(), self.1.wait());
    }
}

#[test]
fn the_page_follows_the_program_its_input_and_its_language() {
    let scratch = Scratch::with("p.ls", "{ int x; read x; write x + 1 }");
    scratch.write("in", "1");
    scratch.run("phasekit new language mine --from ls").exits(0);
    let mut watcher = Watcher::start(&scratch, "p.ls --input in --language mine");
    let first = watcher.prints("2\n");
    assert_eq!(first.0["watch"]["script"], STAMP);
    scratch.write("in", "5");
    assert_ne!(watcher.prints("6\n").0["watch"], first.0["watch"]);

    fs::remove_file(scratch.path("p.ls")).unwrap();
    let page = watcher.shows(|page| page.0["errors"][0]["phase"] == "file");
    assert_eq!(page.0["source"], first.0["source"]);
    scratch.write("p.ls", "{ int x; read x; write x + 2 }");
    watcher.prints("7\n");

    let grammar = scratch.read("mine/mine.y");
    scratch.write("mine/mine.y", "%%\nbroken");
    watcher.shows(|page| {
        page.0["errors"][0]["rendered"]
            .to_string()
            .contains("mine.y")
    });
    scratch.write("mine/mine.y", grammar);
    watcher.prints("7\n");

    watcher.ends_cleanly_on(Signal::INT);
    let alone = scratch.run("phasekit explore p.ls --input in --language mine");
    assert!(alone.output == scratch.read("p.html"));
}

#[test]
fn the_page_follows_a_module() {
    let scratch = Scratch::with("p.mt0", "import: \"part\"\n<% x");
    scratch.write("part.mt0", "x = 1");
    let mut watcher = Watcher::start(&scratch, "p.mt0");
    watcher.prints("1\n");
    scratch.write("part.mt0", "x = 2");
    watcher.prints("2\n");
    watcher.ends_cleanly_on(Signal::TERM);
}

#[test]
fn the_page_follows_the_projects_settings() {
    let scratch = Scratch::with("p.mine", "write 5");
    scratch.run("phasekit new language mine --from ls").exits(0);
    let watcher = Watcher::start(&scratch, "p.mine");
    watcher.shows(|page| !page.list("errors").is_empty());
    scratch.write("phasekit.ron", r#"(language: "mine")"#);
    watcher.prints("5\n");
}
