//! Runs a command that nobody vouches for, confined and within limits.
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
mod budget;
mod capture;
#[cfg_attr(not(target_os = "linux"), path = "unconfined.rs")]
mod confine;
mod crash;
#[cfg_attr(not(target_os = "linux"), path = "lone_child.rs")]
mod family;
mod folders;
mod outcome;
pub mod supervisor;
mod surroundings;
#[cfg(windows)]
mod windows;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs, io};

use cap_std::ambient_authority;
use cap_std::fs::Dir;

use crate::data_files::DataFiles;
use base::source::{Diagnostic, Error, Origin, limits};

pub use allowance::Limits;
use budget::Budget;
use capture::Capture;
pub(crate) use capture::readable;
pub(crate) use folders::TemporaryFolder;
pub(crate) use outcome::{Ending, Hindrance, Ran};
use supervisor::Plan;
use surroundings::Grants;
pub(crate) use surroundings::resolved;

/// Runs students' programs. One serves a whole class, from any number of threads.
pub struct Sandbox {
    limits: Limits,
    budget: Option<Budget>,
    secret: BTreeSet<PathBuf>,
    trust: bool,
    /// Worked out at the first run, since a class of answer files needs none.
    grants: OnceLock<Grants>,
}

/// Our copy of a submission, ready to be run.
pub(crate) struct Code<'a> {
    sandbox: &'a Sandbox,
    pub root: PathBuf,
    /// The folder within `root` that a command's relative paths start from.
    pub start: PathBuf,
    /// Code that only phasekit itself will read need not be. The limits still hold.
    pub is_confined: bool,
}

/// What a program is given for one case.
#[derive(Default)]
pub(crate) struct Input<'a> {
    /// The name and the text of the file whose path is the last argument.
    pub name: String,
    pub text: String,
    /// The files that this one names, by their paths from its folder.
    pub other_sources: &'a [Origin],
    pub stdin: &'a [u8],
    pub data_files: Option<&'a DataFiles>,
}

impl Sandbox {
    /// `secret` is what no student may read: the assignment, every submission, the reports.
    /// With `trust` the limits hold, but nothing is confined.
    pub fn new(limits: Limits, secret: &[PathBuf], trust: bool) -> Result<Self, Error> {
        limits.validate()?;
        Ok(Self {
            limits,
            budget: None,
            secret: secret.iter().map(|path| resolved(path)).collect(),
            trust,
            grants: OnceLock::new(),
        })
    }

    /// Keeps the grader and its program within so many MiB. Programs must then run one at a time.
    pub fn within(self, mebibytes: Option<u64>) -> Self {
        let budget = mebibytes.map(Budget::new);
        Self { budget, ..self }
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

    /// For the instructor's own code, which is run even where nothing can be confined.
    pub(crate) fn for_instructor(&self) -> Self {
        Self {
            limits: self.limits,
            budget: self.budget,
            secret: self.secret.clone(),
            trust: self.require_confinement().is_err() || self.trust,
            grants: OnceLock::new(),
        }
    }

    /// Whether this path, which holds no links, was named as secret.
    pub(crate) fn is_secret(&self, path: &Path) -> bool {
        self.secret.contains(path)
    }

    pub(crate) fn admit(&self, root: &Path, start: &Path) -> Code<'_> {
        Code {
            sandbox: self,
            root: root.to_owned(),
            start: root.join(start).components().collect(),
            is_confined: !self.trust,
        }
    }
}

impl Code<'_> {
    /// Runs a command to its end. When this returns, none of its processes is left.
    /// An `Err` is a fault of the machine.
    ///
    /// With an `input` it runs in a fresh likeness of `start`. Without one it is a build, which
    /// runs in `start` itself and may change the code.
    pub fn run(&self, command: &[String], input: Option<&Input>) -> io::Result<Ran> {
        let folder = TemporaryFolder::new()?;
        let plan = self.prepare(command, input, folder.path())?;
        let plan_path = folder.path().join("plan.json");
        fs::write(&plan_path, serde_json::to_vec(&plan)?)?;

        let mut command = Command::new(env::current_exe()?);
        command.arg("supervise").arg(plan_path).env_clear();
        let usable = plan.budget.map_or(u64::MAX, |budget| budget.usable());
        let memory_mib = plan.limits.memory_mib.min(usable);
        command.envs(surroundings::environment(&plan.home, memory_mib));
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
        let (output, errors) = capture.finish()?;
        if !status.success() {
            let cause = capture::readable_tail(&errors, &[]);
            return Err(io::Error::other(format!("{status} {cause}").trim_end()));
        }
        let ((ending, hindrance), stdout) =
            postcard::take_from_bytes(&output).map_err(io::Error::other)?;
        let inputs = folder.path().join("input");
        let ours = [&plan.start, &inputs, &self.root, folder.path()];
        let mut stdout = stdout.to_vec();
        // A build's output is only ever shown.
        if input.is_none() {
            stdout = capture::readable_tail(&stdout, &ours).into_bytes();
        }
        Ok(Ran {
            ending,
            hindrance,
            limits: plan.limits,
            stdout,
            stderr: capture::readable_tail(&errors, &ours),
            first_errors: readable(&errors[..errors.len().min(limits::ERROR_HEAD)], &ours),
        })
    }

    /// Lays out the folder of one run. The program may write only in `home` and `work`.
    fn prepare(&self, command: &[String], input: Option<&Input>, top: &Path) -> io::Result<Plan> {
        let [home, work, inputs] = ["home", "work", "input"].map(|name| top.join(name));
        for folder in [&home, &work, &inputs] {
            fs::create_dir(folder)?;
        }
        let mut plan = Plan {
            command: command.to_vec(),
            start: self.start.clone(),
            stdin: inputs.join(".stdin"),
            writable: vec![home.clone()],
            home,
            limits: self.sandbox.limits,
            budget: self.sandbox.budget,
            grants: None,
            is_build: input.is_none(),
        };
        fs::write(&plan.stdin, input.map_or(&[][..], |input| input.stdin))?;
        if let Some(input) = input {
            // Only the first use of a file has its text, so that is written last.
            for Origin { name, text, .. } in input.other_sources.iter().rev() {
                let folder = Dir::open_ambient_dir(&inputs, ambient_authority())?;
                folder.create_dir_all(Path::new(name).parent().unwrap_or(Path::new("")))?;
                folder.write(name, text.as_bytes())?;
            }
            let path = inputs.join(Path::new(&input.name).file_name().unwrap_or_default());
            fs::write(&path, &input.text)?;
            plan.start = folders::mirror(&self.root, &self.start, &work)?;
            if let Some(data_files) = input.data_files {
                data_files.copy_into(&inputs)?;
                data_files.copy_into(&plan.start)?;
            }
            plan.command.push(path.to_string_lossy().into_owned());
            plan.writable.push(work);
        } else {
            plan.limits = plan.limits.for_builds();
            plan.writable.push(self.root.clone());
        }
        if self.is_confined {
            let Sandbox { grants, secret, .. } = self.sandbox;
            let mut grants = grants.get_or_init(|| Grants::all_but(secret)).clone();
            grants.readable.extend([self.root.clone(), inputs]);
            plan.grants = Some(grants);
        }
        Ok(plan)
    }
}
