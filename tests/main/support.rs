//! A scratch folder in which to run the binaries as a user would.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// Prints 7.
pub const SUM: &str = "program sum\nvar a: int;\nbegin\n  a = 1 + 2 * 3;\n  write(a);\nend.\n";

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn binaries() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_phasekit")).parent().unwrap()
}

/// Without this, a missing interpreter would look like a fault of the grader.
pub fn require_python() {
    let version = Command::new("python3").arg("--version").output();
    assert!(version.is_ok(), "this test needs `python3` on the PATH");
}

/// A Z99 program whose statements start on line 4.
pub fn program(statements: &str) -> String {
    format!("program p\nvar a, b: int; x: real;\nbegin\n{statements}\nend.\n")
}

/// Every file in and below `folder` that has this extension, or every file for `""`.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_in(&path, extension));
        } else if extension.is_empty() || path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        }
    }
    files.sort();
    files
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write(name, content);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a folder of the project here, under the same name.
    pub fn copy(&self, folder: &str) {
        for file in files_in(&project().join(folder), "") {
            let name = file.strip_prefix(project()).unwrap();
            self.write(name.to_str().unwrap(), fs::read(&file).unwrap());
        }
    }

    /// One of our binaries with its arguments, which are split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(binaries().join(words.next().unwrap()));
        command
            .args(words)
            .current_dir(self.0.path())
            .env_remove("CLICOLOR_FORCE");
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, pipeline: &str) -> Ran {
        self.feed(pipeline, "")
    }

    /// Runs a line of the shell with so many MiB of address space, and a minute of processor time.
    #[cfg(target_os = "linux")]
    pub fn capped(&self, mebibytes: usize, line: &str) -> Ran {
        let caps = format!("ulimit -v {}; ulimit -t 60", mebibytes << 10);
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{caps}; PATH=\"$0:$PATH\"; {line}")]);
        let result = (shell.arg(binaries()).current_dir(self.0.path()).output()).unwrap();
        Ran {
            command: line.to_owned(),
            code: result.status.code(),
            output: String::from_utf8(result.stdout).unwrap(),
            errors: String::from_utf8(result.stderr).unwrap(),
        }
    }

    /// Runs `a | b | c` on `input`. The result has the last exit code and everyone's errors.
    pub fn feed(&self, pipeline: &str, input: impl AsRef<[u8]>) -> Ran {
        let (mut data, mut errors, mut code) = (input.as_ref().to_vec(), String::new(), None);
        for line in pipeline.split('|') {
            let mut child = self.command(line).spawn().unwrap();
            let mut stdin = child.stdin.take().unwrap();
            // A command may end without reading its input.
            let feeder = std::thread::spawn(move || stdin.write_all(&data).ok());
            let result = child.wait_with_output().unwrap();
            feeder.join().unwrap();
            errors += &String::from_utf8_lossy(&result.stderr);
            (data, code) = (result.stdout, result.status.code());
        }
        Ran {
            command: pipeline.to_owned(),
            code,
            output: String::from_utf8(data).unwrap(),
            errors,
        }
    }
}

#[derive(Debug)]
pub struct Ran {
    pub command: String,
    pub code: Option<i32>,
    pub output: String,
    pub errors: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        let Self {
            command,
            output,
            errors,
            ..
        } = &self;
        assert_eq!(self.code, Some(code), "{command}\n{output}{errors}");
        self
    }

    /// Succeeds with exactly this output and no message.
    #[track_caller]
    pub fn prints(self, output: &str) {
        let ran = self.exits(0);
        assert_eq!(
            (&*ran.output, &*ran.errors),
            (output, ""),
            "{}",
            ran.command
        );
    }

    #[track_caller]
    pub fn shows(self, text: &str) -> Self {
        assert!(
            self.output.contains(text),
            "{}: no {text:?} in\n{}",
            self.command,
            self.output
        );
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.errors.contains(text),
            "{}: no {text:?} in\n{}",
            self.command,
            self.errors
        );
        self
    }
}
