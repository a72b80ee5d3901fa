//! Commands go in; the time, peak memory and output of each come out.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The fastest round counts, since other work on the machine only ever adds time.
const ROUNDS: usize = 5;
/// A short command gets more rounds, until this has passed.
const SHORTEST_RACE: Duration = Duration::from_millis(500);

/// A command line, split at spaces, and the folder that it runs in.
pub struct Job {
    program: PathBuf,
    arguments: Vec<String>,
    folder: PathBuf,
    /// The code of the error that it must end with, if it is not to succeed.
    fault: Option<&'static str>,
}

#[derive(Default)]
pub struct Measured {
    pub seconds: f64,
    /// The peak of resident memory.
    pub mebibytes: f64,
    pub output: Vec<u8>,
}

/// Runs each job once for its output and memory, and then for its time. The jobs take turns, so
/// that all meet the same load.
pub fn race(jobs: &[&Job]) -> Vec<Measured> {
    let mut results: Vec<Measured> = jobs.iter().map(|job| job.observe()).collect();
    let (start, mut rounds) = (Instant::now(), 0);
    while rounds < ROUNDS || start.elapsed() < SHORTEST_RACE {
        for (job, result) in jobs.iter().zip(&mut results) {
            result.seconds = result.seconds.min(job.time());
        }
        rounds += 1;
    }
    results
}

impl Job {
    /// One of our five binaries.
    pub fn ours(line: &str, folder: &Path) -> Self {
        let mut job = Self::peer(line, folder);
        job.program = Path::new(env!("CARGO_BIN_EXE_phasekit")).with_file_name(job.program);
        job
    }

    /// A program on the `PATH`, or `./one` in the folder.
    pub fn peer(line: &str, folder: &Path) -> Self {
        let mut words = line.split(' ');
        let name = words.next().unwrap();
        Self {
            program: (name.strip_prefix("./")).map_or(name.into(), |name| folder.join(name)),
            arguments: words.map(str::to_owned).collect(),
            folder: folder.to_owned(),
            fault: None,
        }
    }

    pub fn failing_with(mut self, code: &'static str) -> Self {
        self.fault = Some(code);
        self
    }

    /// CPython itself: `python3` may be a version manager's script, which is slow to start.
    pub fn python(arguments: &str, folder: &Path) -> Self {
        let asking = "python3 -c print(__import__('sys').executable)";
        let path = String::from_utf8(Self::peer(asking, folder).run()).unwrap();
        Self {
            program: path.trim_end().into(),
            ..Self::peer(&format!("python3 {arguments}"), folder)
        }
    }

    /// Runs the job, which must succeed, and gives what it prints.
    pub fn run(&self) -> Vec<u8> {
        self.finish(&mut Command::new(&self.program))
    }

    /// A child inherits its parent's peak memory, so a small parent, GNU time, must ask for it.
    pub fn observe(&self) -> Measured {
        let peak = tempfile::NamedTempFile::new().unwrap();
        let mut time = Command::new("time");
        time.args(["--quiet", "--format=%M", "--output"])
            .arg(peak.path());
        let output = self.finish(time.arg(&self.program));
        let kibibytes: f64 = fs::read_to_string(peak).unwrap().trim().parse().unwrap();
        Measured {
            seconds: f64::INFINITY,
            mebibytes: kibibytes / 1024.0,
            output,
        }
    }

    fn time(&self) -> f64 {
        let start = Instant::now();
        self.finish(Command::new(&self.program).stdout(Stdio::null()));
        start.elapsed().as_secs_f64()
    }

    fn finish(&self, command: &mut Command) -> Vec<u8> {
        let ran = (command.args(&self.arguments).current_dir(&self.folder))
            .output()
            .unwrap_or_else(|error| panic!("cannot start {:?}: {error}", command.get_program()));
        let errors = String::from_utf8_lossy(&ran.stderr);
        let is_expected = self
            .fault
            .map_or(ran.status.success(), |code| errors.contains(code));
        assert!(is_expected, "{command:?}: {errors}");
        ran.stdout
    }
}
