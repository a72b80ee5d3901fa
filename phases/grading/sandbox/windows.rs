//! Starts a student's program on Windows, where a process cannot become another, has no process
//! group, and gets its arguments as one line.

use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{env, io};

use win32job::{ExtendedLimitInfo, Job};

use super::supervisor::NOT_STARTED;

/// The exit code of a batch file, and of the Store's stand-in for Python, for a missing command.
const NO_SUCH_COMMAND: i32 = 9009;

/// `cmd` is followed by a whole line, and then by the input's path, if there is one.
pub(super) fn command(program: &str, arguments: &[String]) -> Command {
    let (mut command, arguments) = match (program, arguments) {
        ("cmd", [line, input @ ..]) => return shell(line, input.first()),
        ("/usr/bin/env", [named, rest @ ..]) => return self::command(named, rest),
        ("python" | "python3" | "/usr/bin/python3", _) => (python(), arguments),
        _ => (Command::new(program), arguments),
    };
    command.args(arguments);
    command
}

/// Waits for the command. All that it has started dies with this process, however that ends.
pub(super) fn hand_over(mut command: Command) -> io::Result<i32> {
    let job = Job::create_with_limit_info(ExtendedLimitInfo::new().limit_kill_on_job_close())?;
    job.assign_current_process()?;
    // Closing the job would kill this process too, before it has given its exit code.
    job.into_handle();
    let code = command.status()?.code();
    Ok((code.filter(|&code| code != NO_SUCH_COMMAND)).unwrap_or(NOT_STARTED.into()))
}

fn shell(line: &str, input: Option<&String>) -> Command {
    // `cmd` reads only one line, and takes the `/` of `./compiler` for the start of a flag.
    let lines = line.lines().map(str::trim).filter(|line| !line.is_empty());
    let lines = lines.map(|line| {
        let (program, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
        program.replace('/', "\\") + rest
    });
    let mut line = Vec::from_iter(lines).join(" & ");
    let mut command = Command::new("cmd");
    if let Some(path) = input {
        // In a quoted variable, the `&` and `%` of a path are text.
        command.env("PHASEKIT_INPUT", path);
        line += " \"%PHASEKIT_INPUT%\"";
    }
    command.raw_arg(format!("/D /V:OFF /S /C \"{line}\""));
    command
}

/// Python's installer puts only its launcher `py` on the `PATH`, unless it is told otherwise. The
/// `python` in `WindowsApps` may be a stand-in that opens the Store, so it comes last.
fn python() -> Command {
    let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let installed = |name| folders.iter().map(move |folder| folder.join(name));
    let is_from_store = |path: &Path| path.iter().any(|part| part == "WindowsApps");
    if let Some(path) = installed("python.exe").find(|path| path.exists() && !is_from_store(path)) {
        return Command::new(path);
    }
    let Some(launcher) = installed("py.exe").find(|path| path.exists()) else {
        return Command::new("python");
    };
    let mut command = Command::new(launcher);
    command.arg("-3");
    command
}
