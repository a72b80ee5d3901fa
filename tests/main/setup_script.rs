//! The `setup.sh` of a new assignment or language, given wheels that fit and wheels that do not.
//! `.ci/wheel` gives it a real one.

use std::env::consts::ARCH;
use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Output};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{Scratch, require_python};

const SCRIPT: &str = ".github/setup.sh";

fn new_language() -> Scratch {
    require_python();
    let scratch = Scratch::new();
    scratch.run("phasekit new language .").exits(0);
    scratch
}

/// Its `phasekit` is a shell script that runs `command`.
fn add_wheel(scratch: &Scratch, version: &str, platform: &str, command: &str) {
    let name = format!(".github/phasekit-{version}-py3-none-{platform}.whl");
    let mut wheel = ZipWriter::new(File::create(scratch.path(&name)).unwrap());
    let binary = format!("phasekit-{version}.data/scripts/phasekit");
    (wheel.start_file(binary, SimpleFileOptions::default())).unwrap();
    writeln!(wheel, "#!/bin/sh\n{command}").unwrap();
    wheel.finish().unwrap();
}

/// Runs it on a `PATH` with no installed phasekit.
fn set_up(scratch: &Scratch) -> Output {
    let folders = Vec::from_iter(std::env::split_paths(&std::env::var("PATH").unwrap()));
    let without_ours = (folders.iter()).filter(|folder| !folder.join("phasekit").exists());
    let mut script = Command::new("bash");
    script.env("PATH", std::env::join_paths(without_ours).unwrap());
    script.arg(scratch.path(SCRIPT)).output().unwrap()
}

#[test]
fn the_newest_wheel_that_runs_here_is_taken_before_the_source() {
    let scratch = new_language();
    let linux = format!("manylinux_2_17_{ARCH}.manylinux2014_{ARCH}");
    add_wheel(&scratch, "0.9.0", &linux, "echo old");
    add_wheel(&scratch, "0.10.0", &linux, "echo fits");
    add_wheel(&scratch, "0.11.0", &linux, "exit 1");
    add_wheel(&scratch, "0.12.0", "win_amd64", "echo windows");
    add_wheel(
        &scratch,
        "0.12.0",
        &format!("macosx_11_0_{ARCH}"),
        "echo mac",
    );
    scratch.write(&format!(".github/phasekit-1.0-py3-none-{linux}.whl"), "cut");
    scratch.write(".github/phasekit.tar.gz", "not to be built");
    let entries = || fs::read_dir(scratch.path(".github")).unwrap().count();
    let before = entries();
    let ran = set_up(&scratch);
    assert!(ran.status.success(), "{ran:?}");
    assert!(scratch.read(".github/phasekit").contains("echo fits"));
    assert_eq!(entries(), before + 1);
}

#[test]
fn a_wheel_for_another_system_is_named_with_the_one_that_is_needed() {
    let scratch = new_language();
    add_wheel(&scratch, "0.1.0", "win_amd64", "true");
    let ran = set_up(&scratch);
    assert_eq!(ran.status.code(), Some(1));
    let errors = String::from_utf8(ran.stderr).unwrap();
    assert!(errors.contains("win_amd64.whl is"), "{errors}");
    assert!(errors.contains(&format!("manylinux*_{ARCH}.whl")));
    assert!(!scratch.path(".github/phasekit").exists());
}
