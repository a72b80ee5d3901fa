//! The global functions that tell of, or touch, what is around a script: the console, the clock,
//! memory and the toolkit itself.

use std::env::consts;
use std::path::Path;
use std::time::Duration;

use super::new_string;
use crate::runtime::{Machine, Native, Outcome, Value, convert, paths, text};

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("read_line", 0, read_line),
    Native::new("err", 1, print_error),
    Native::new("now", 0, now),
    Native::new("pause", 1, pause),
    Native::new("sleep", 1, pause),
    Native::new("measure_time", 1, measure_time),
    Native::new("mem_in_use", 0, memory_in_use),
    Native::new("max_mem", 0, |machine, _| Ok(max_memory(machine).into())),
    Native::new("mem_info", 0, print_memory),
    // Limits and folders are for whoever starts the run to choose.
    Native::new("set_max_mem", 1, do_nothing),
    Native::new("enforce_mem_limit", 1, do_nothing),
    Native::new("pause_on_exit", 1, do_nothing),
    Native::new("sync_work_dir", 0, do_nothing),
    Native::new("get_version", 0, |machine, _| {
        new_string(machine, env!("CARGO_PKG_VERSION"))
    }),
    Native::new("get_major_version", 0, |_, _| Ok(version()[0].into())),
    Native::new("get_minor_version", 0, |_, _| Ok(version()[1].into())),
    Native::new("get_release_version", 0, |_, _| Ok(version()[2].into())),
    Native::new("get_version_code", 0, version_code),
    Native::new("get_os_name", 0, |machine, _| {
        new_string(machine, consts::OS)
    }),
    Native::new("get_arch", 0, |machine, _| {
        new_string(machine, consts::ARCH)
    }),
    Native::new("get_runpath", 0, above_executable::<0>),
    Native::new("get_bin_path", 0, above_executable::<0>),
    Native::new("get_rundir", 0, above_executable::<1>),
    Native::new("get_home_dir", 0, |machine, _| {
        new_string(machine, paths::text(&paths::home(machine)))
    }),
];

fn read_line(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    if let Some(&prompt) = arguments.first() {
        let prompt = text::text(machine, prompt)?;
        machine.console.write(&prompt)?;
    }
    let line = machine.read_line()?;
    Ok(machine.heap.new_string(line))
}

fn print_error(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let mut line = text::text(machine, arguments[0])?;
    line.push(b'\n');
    (machine.options).write_error(&line, &mut machine.console)?;
    Ok(Value::Nil)
}

fn now(machine: &mut Machine, _: &[Value]) -> Outcome {
    let now = machine
        .options
        .system
        .now()
        .saturating_add(machine.skipped_time);
    Ok(Value::Int(now.as_millis().try_into().unwrap_or(i64::MAX)))
}

/// A run with a limit on steps does not wait, but its clocks move on as if it had.
fn pause(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let milliseconds = convert::int(machine, arguments[0])?;
    (machine.options).pause(milliseconds, &mut machine.console)?;
    if machine.options.max_steps.is_some() {
        let skipped = Duration::from_millis(milliseconds.try_into().unwrap_or(0));
        machine.skipped_time = machine.skipped_time.saturating_add(skipped);
    }
    Ok(Value::Nil)
}

/// The translator passes the argument unevaluated, unless this is called as a pseudo-method.
fn measure_time(machine: &mut Machine, arguments: &[Value]) -> Outcome {
    let clock = |machine: &Machine| {
        machine
            .options
            .system
            .stopwatch()
            .saturating_add(machine.skipped_time)
    };
    let start = clock(machine);
    match arguments[0] {
        Value::Expression(code) => machine.evaluate(code)?,
        Value::Unit(_) | Value::Function(_) => machine.call(arguments[0], &[])?,
        evaluated => evaluated,
    };
    let elapsed = clock(machine) - start;
    Ok((elapsed.as_secs_f64() * 1000.0).into())
}

fn memory_in_use(machine: &mut Machine, _: &[Value]) -> Outcome {
    Ok(machine.heap.used().into())
}

fn max_memory(machine: &Machine) -> i64 {
    machine.heap.max_memory().try_into().unwrap_or(i64::MAX)
}

fn print_memory(machine: &mut Machine, _: &[Value]) -> Outcome {
    let (used, most) = (machine.heap.used(), max_memory(machine));
    let line = format!("{used} of {most} bytes in use\n");
    machine.console.write(line.as_bytes())?;
    Ok(Value::Nil)
}

fn do_nothing(_: &mut Machine, _: &[Value]) -> Outcome {
    Ok(Value::Nil)
}

fn version() -> [i64; 3] {
    let parts = [
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ];
    parts.map(|part| part.parse().unwrap_or_default())
}

/// Three digits for each part, so a later version has a larger code.
fn version_code(_: &mut Machine, _: &[Value]) -> Outcome {
    let [major, minor, release] = version();
    Ok(Value::Int((major * 1000 + minor) * 1000 + release))
}

/// The path of the running binary, without its last `LEVELS` parts.
fn above_executable<const LEVELS: usize>(machine: &mut Machine, _: &[Value]) -> Outcome {
    let executable = machine.options.system.executable();
    let path = executable.ancestors().nth(LEVELS).unwrap_or(Path::new(""));
    new_string(machine, paths::text(path))
}
