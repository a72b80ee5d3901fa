//! A command that nobody vouches for goes in; how it ended and what it printed come out.
//!
//! ```text
//! grader > phasekit supervise > phasekit supervise --enter > (becomes) the student's program
//! ```
//!
//! The supervisor stays outside the confinement, adopts every orphan, measures, and kills. It also
//! collects the output, so a grader that is stopped holds no program up. The third process
//! confines itself and then becomes the program, which spares us the `unsafe` of working between
//! `fork` and `exec`.
//! `course-notes/confinement.md` says what is and is not stopped.

mod allowance;
mod capture;
#[cfg_attr(not(target_os = "linux"), path = "unconfined.rs")]
mod confine;
#[cfg_attr(not(target_os = "linux"), path = "lone_child.rs")]
mod family;
mod hindrance;
mod scratch;
pub mod supervisor;
mod surroundings;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs, io};

use serde::{Deserialize, Serialize};

use super::data_files::DataFiles;

use base::source::{Diagnostic, Error};

pub use allowance::Limits;
use capture::Capture;
pub use hindrance::Hindrance;
pub use scratch::Scratch;
use supervisor::{Outcome, Plan};
use surroundings::Grants;

/// Runs students' programs. One serves a whole class, from any number of threads.
pub struct Sandbox {
    limits: Limits,
    secret: BTreeSet<PathBuf>,
    trust: bool,
    /// Worked out at the first run, since a class of answer files needs none.
    grants: OnceLock<Grants>,
}

/// One command of a submission.
pub struct Job<'a> {
    pub command: Vec<String>,
    /// Whether the command is phasekit itself, which the limits hold but nothing confines.
    pub is_ours: bool,
    /// Our copy of the submission.
    pub code: &'a Path,
    /// The folder within `code` that the command's relative paths start from.
    pub start: &'a Path,
    pub purpose: Purpose<'a>,
}

pub enum Purpose<'a> {
    /// Runs in `start` itself, and may change the code.
    Build,
    /// Runs in a fresh likeness of `start`, with the path of the input as its last argument.
    Case {
        input_name: &'a str,
        input: &'a [u8],
        stdin: &'a [u8],
        data_files: &'a DataFiles,
    },
}

pub struct Ran {
    pub ending: Ending,
    /// With one of these, a wrong answer or a failure may not be the program's fault.
    pub hindrance: Option<Hindrance>,
    /// The limits that it ran under.
    pub limits: Limits,
    pub stdout: Vec<u8>,
    /// The end of standard error, less the names of temporary folders.
    pub stderr: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    TimeLimit,
    MemoryLimit,
    OutputLimit,
    FileSizeLimit,
    ProcessLimit,
    NotStarted,
}

impl Sandbox {
    /// `secret` is what no student may read: the assignment, every submission, the reports.
    /// With `trust` the limits hold, but nothing is confined.
    pub fn new(limits: Limits, secret: &[PathBuf], trust: bool) -> Result<Self, Error> {
        limits.validate()?;
        Ok(Self {
            limits,
            secret: secret.iter().map(|path| resolved(path)).collect(),
            trust,
            grants: OnceLock::new(),
        })
    }

    /// Fails where programs can be neither confined nor trusted. Answer files need neither.
    pub fn require_confinement(&self) -> Result<(), Error> {
        if self.trust {
            return Ok(());
        }
        confine::probe().map_err(|cause| {
            let message = format!("students' programs cannot be confined here: {cause}");
            let hint = "`--trust` runs them with all your rights; \
                        give it only in a container or an account that holds nothing of value";
            Diagnostic::new("no-confinement", message).hint(hint).into()
        })
    }

    /// Whether this path, which holds no links, was named as secret.
    pub fn is_secret(&self, path: &Path) -> bool {
        self.secret.contains(path)
    }

    /// Runs a job to its end. When this returns, none of its processes is left.
    /// An `Err` is a fault of the machine.
    pub fn run(&self, job: Job) -> io::Result<Ran> {
        let limits = match job.purpose {
            Purpose::Build => self.limits.for_builds(),
            Purpose::Case { .. } => self.limits,
        };
        let scratch = Scratch::new()?;
        let code = job.code;
        let plan = self.prepare(job, limits, scratch.path())?;
        let plan_path = scratch.path().join("plan.json");
        fs::write(&plan_path, serde_json::to_vec(&plan)?)?;

        let mut command = Command::new(env::current_exe()?);
        command.arg("supervise").arg(plan_path).env_clear();
        command.envs(surroundings::environment(&plan.home, &limits));
        command.stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        // Ctrl-C must not reach the supervisor, which has to clear up after the grader is gone.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut supervisor = command.spawn()?;
        // Its standard input is a lifeline: closing that ends the run.
        let _lifeline = supervisor.stdin.take();
        let capture = Capture::start(&mut supervisor, u64::MAX)?;
        let status = supervisor.wait()?;
        let printed = capture.finish()?;
        if !status.success() {
            let cause = capture::readable_tail(&printed.stderr, &[]);
            return Err(io::Error::other(format!("{status} {cause}").trim_end()));
        }
        let (Outcome { ending, hindrance }, stdout) =
            postcard::take_from_bytes(&printed.stdout).map_err(io::Error::other)?;
        let ours = [
            &plan.start,
            &scratch.path().join("input"),
            code,
            scratch.path(),
        ];
        Ok(Ran {
            ending,
            hindrance,
            limits,
            stdout: stdout.to_vec(),
            stderr: capture::readable_tail(&printed.stderr, &ours),
        })
    }

    /// Lays out the folder of one run. The program may write only in `home` and `work`.
    fn prepare(&self, job: Job, limits: Limits, scratch: &Path) -> io::Result<Plan> {
        let [home, work, inputs] = ["home", "work", "input"].map(|name| scratch.join(name));
        for folder in [&home, &work, &inputs] {
            fs::create_dir(folder)?;
        }
        let mut plan = Plan {
            command: job.command,
            start: job.start.to_owned(),
            stdin: inputs.join(".stdin"),
            writable: vec![home.clone()],
            home,
            limits,
            grants: None,
            is_build: matches!(job.purpose, Purpose::Build),
        };
        match job.purpose {
            Purpose::Build => {
                fs::write(&plan.stdin, [])?;
                plan.writable.push(job.code.to_owned());
            }
            Purpose::Case {
                input_name,
                input,
                stdin,
                data_files,
            } => {
                let input_path = inputs.join(Path::new(input_name).file_name().unwrap_or_default());
                fs::write(&input_path, input)?;
                fs::write(&plan.stdin, stdin)?;
                scratch::mirror(job.start, &work)?;
                data_files.copy_into(&inputs)?;
                data_files.copy_into(&work)?;
                plan.command.push(input_path.to_string_lossy().into_owned());
                plan.writable.push(work.clone());
                plan.start = work;
            }
        }
        if !self.trust && !job.is_ours {
            let mut grants = self
                .grants
                .get_or_init(|| Grants::all_but(&self.secret))
                .clone();
            grants.readable.extend([job.code.to_owned(), inputs]);
            plan.grants = Some(grants);
        }
        Ok(plan)
    }
}

/// A path without links, as far as it exists: a report may not be written yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    path.canonicalize()
        .unwrap_or_else(|_| match (path.parent(), path.file_name()) {
            (Some(parent), Some(name)) => resolved(parent).join(name),
            _ => path.clone(),
        })
}
