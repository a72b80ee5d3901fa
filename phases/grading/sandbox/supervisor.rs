//! Runs one program within its limits, and tells the grader how it ended.
//!
//! This code runs in processes of its own, started by the grader.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde::{Deserialize, Serialize};

use super::allowance::Limits;
use super::budget::Budget;
use super::capture::Capture;
use super::family::Family;
use super::outcome::{self, Ending, Hindrance};
use super::surroundings::Grants;
#[cfg(windows)]
use super::windows::hand_over;
use super::{confine, crash, folders};
use base::source::limits;

/// The exit code for a command that cannot be found or run, as in a shell.
pub const NOT_STARTED: u8 = 127;
const SHORTEST_PAUSE: Duration = Duration::from_millis(1);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);
/// The bytes that a program on one processor might take in a millisecond.
const FASTEST_GROWTH: u64 = 32 << 20;
/// A longer wait between two looks means that we were stopped, and most likely the program too.
const LONGEST_CHARGE: Duration = Duration::from_millis(100);
/// Measuring files costs more than measuring processes, so it is done less often.
const FILE_PAUSE: Duration = Duration::from_millis(100);

/// What the grader asks of a supervisor.
#[derive(Serialize, Deserialize)]
pub(super) struct Plan {
    pub command: Vec<String>,
    pub start: PathBuf,
    pub home: PathBuf,
    pub stdin: PathBuf,
    pub writable: Vec<PathBuf>,
    pub limits: Limits,
    pub budget: Option<Budget>,
    /// None for a trusted program.
    pub grants: Option<Grants>,
    pub is_build: bool,
}

/// What a supervisor answers. It goes by a pipe, which works when the disk is full.
type Outcome = (Ending, Option<Hindrance>);

/// Runs the program of a plan, then passes its output on, after the [`Outcome`]. The run is cut
/// short when `lifeline` closes, which it does when the grader is killed.
pub fn supervise(
    plan_path: &Path,
    mut lifeline: impl Read + Send + 'static,
    mut stdout: impl Write,
    mut stderr: impl Write,
) -> io::Result<()> {
    let plan = Plan::read(plan_path)?;
    let grader = thread::Builder::new().spawn(move || io::copy(&mut lifeline, &mut io::sink()))?;
    let mut command = Command::new(env::current_exe()?);
    command.args(["supervise", "--enter"]).arg(plan_path);
    command.stdin(fs::File::open(&plan.stdin)?);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());

    let handed_in = folders::bytes_in(&plan.writable, u64::MAX);
    let room = handed_in.saturating_add(plan.limits.file_mib << 20);
    let is_overfull = || folders::bytes_in(&plan.writable, room) > room;
    let (mut family, capture) = Family::start(command, plan.limits.output_mib << 20)?;
    let is_called_off = || grader.is_finished();
    let watched = watch(&mut family, &capture, &plan, is_overfull, is_called_off);
    drop(family);
    let Some((ending, hindrance)) = watched else {
        return Ok(());
    };
    let (output, errors) = capture.finish()?;
    // A limit that the program passed is its own fault, even if that is what filled the disk.
    // Python survives the signal for a large file, and fails in its own way.
    let outcome = if capture.is_flood() {
        (Ending::OutputLimit, None)
    } else if is_overfull() {
        (Ending::FileSizeLimit, None)
    } else if crash::has_filled_heap(ending, &errors) {
        (Ending::MemoryLimit, None)
    } else if outcome::was_denied_execution(ending, &plan.home) {
        (ending, Some(Hindrance::NoExecution))
    } else {
        (ending, hindrance)
    };
    stdout.write_all(&postcard::to_allocvec(&outcome).map_err(io::Error::other)?)?;
    stdout.write_all(&output)?;
    stdout.flush()?;
    stderr.write_all(&errors)
}

/// Waits until the first process ends or a limit is passed. None if the run is called off.
///
/// A program is charged for computing and for sleeping, but not for waiting its turn, so a
/// loaded machine gives the verdicts of an idle one.
fn watch(
    family: &mut Family,
    capture: &Capture,
    plan: &Plan,
    is_overfull: impl Fn() -> bool,
    is_called_off: impl Fn() -> bool,
) -> Option<Outcome> {
    let limits = &plan.limits;
    let allowed = Duration::from_secs_f64(limits.seconds);
    let patience = allowed.max(Duration::from_secs(1)) * limits::CLOCK_FACTOR;
    let needed_mib = limits.file_mib.min(limits::SPARE_MEBIBYTES);
    let (mut measured, mut files_measured) = (Instant::now(), Instant::now());
    let (mut passed, mut slept, mut was_busy) = (Duration::ZERO, Duration::ZERO, true);
    let (mut hindrance, mut memory_left) = (None, u64::MAX);
    while !is_called_off() {
        let safe_pause = Duration::from_millis(memory_left / FASTEST_GROWTH);
        thread::sleep(
            (passed / 10)
                .min(safe_pause)
                .clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
        );
        let status = family.reap();
        let usage = family.usage(limits.processes);
        let charge = measured.elapsed().min(LONGEST_CHARGE);
        passed += charge;
        if !usage.is_busy && !was_busy {
            slept += charge;
        }
        (measured, was_busy) = (Instant::now(), usage.is_busy);
        if outcome::room_in(&plan.home) < needed_mib << 20 {
            hindrance = Some(Hindrance::ShortOfRoom(needed_mib));
        }
        if let Some(budget) = plan.budget {
            memory_left = budget.left(usage.memory);
        }

        let ending = if capture.is_flood() {
            Ending::OutputLimit
        } else if usage.processes > limits.processes || usage.threads > limits::THREADS {
            Ending::ProcessLimit
        } else if usage.memory > limits.memory_mib << 20 {
            Ending::MemoryLimit
        } else if usage.computed + slept > allowed {
            Ending::TimeLimit
        } else if let Some(status) = status {
            ending_of(status)
        } else if let (Some(budget), 0) = (plan.budget, memory_left) {
            hindrance = Some(Hindrance::ShortOfMemory(budget.mebibytes));
            Ending::MemoryLimit
        } else if passed > patience {
            hindrance = Some(Hindrance::Overloaded);
            Ending::TimeLimit
        } else if files_measured.elapsed() < FILE_PAUSE {
            continue;
        } else if is_overfull() {
            return Some((Ending::FileSizeLimit, None));
        } else {
            files_measured = Instant::now();
            continue;
        };
        return Some((ending, hindrance));
    }
    None
}

fn ending_of(status: ExitStatus) -> Ending {
    #[cfg(unix)]
    match std::os::unix::process::ExitStatusExt::signal(&status) {
        Some(signal) if signal == rustix::process::Signal::XFSZ.as_raw() => {
            return Ending::FileSizeLimit;
        }
        Some(signal) => return Ending::Signalled(signal),
        None => {}
    }
    match status.code() {
        Some(code) if code != i32::from(NOT_STARTED) => Ending::Exited(code),
        _ => Ending::NotStarted,
    }
}

/// Confines this process as a plan says, and becomes its program. Where a process cannot
/// become another, this waits for the program and gives its exit code.
pub fn enter(plan_path: &Path) -> io::Result<i32> {
    let plan = Plan::read(plan_path)?;
    let (program, arguments) = (plan.command.split_first()).ok_or(io::ErrorKind::InvalidInput)?;
    #[cfg(windows)]
    let mut command = super::windows::command(program, arguments);
    #[cfg(unix)]
    let mut command = Command::new(program);
    #[cfg(unix)]
    command.args(arguments);
    command.current_dir(&plan.start);
    #[cfg(unix)]
    restrict_resources(&plan.limits)?;
    #[cfg(target_os = "linux")]
    if plan.budget.is_some() {
        super::budget::use_one_processor()?;
    }
    if let Some(grants) = &plan.grants {
        // Few programs need it, so the rest still run where it cannot be had.
        let _ = confine::replace_shared_memory(&plan.home);
        confine::this_process(grants, &plan.writable, plan.is_build)?;
    }
    hand_over(command).map_err(|cause| io::Error::other(format!("cannot run `{program}`: {cause}")))
}

#[cfg(unix)]
fn restrict_resources(limits: &Limits) -> io::Result<()> {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit, setsid};

    // In a session of its own the program has no terminal to read or to type on.
    setsid()?;
    // One byte beyond the limit is allowed, as the evidence that it was passed.
    let file_bytes = (limits.file_mib << 20) + 1;
    for (resource, most) in [(Resource::Fsize, file_bytes), (Resource::Core, 0)] {
        let maximum = Some(most.min(getrlimit(resource).maximum.unwrap_or(most)));
        let current = maximum;
        setrlimit(resource, Rlimit { current, maximum })?;
    }
    Ok(())
}

#[cfg(unix)]
fn hand_over(mut command: Command) -> io::Result<i32> {
    // A process that the grader was starting while it unpacked the program holds that file open
    // for a moment.
    for _ in 0..100 {
        let cause = std::os::unix::process::CommandExt::exec(&mut command);
        if cause.kind() != io::ErrorKind::ExecutableFileBusy {
            return Err(cause);
        }
        thread::sleep(LONGEST_PAUSE);
    }
    Err(io::ErrorKind::ExecutableFileBusy.into())
}

impl Plan {
    fn read(path: &Path) -> io::Result<Self> {
        Ok(serde_json::from_slice(&fs::read(path)?)?)
    }
}
