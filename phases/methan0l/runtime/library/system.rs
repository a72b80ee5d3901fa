//! The global functions that tell of, or touch, what is around a script: the console, the clock,
//! memory and the toolkit itself.

use std::env::consts;
use std::path::Path;

use crate::runtime::native::{Native, Outcome};
use crate::runtime::value::Value;
use crate::runtime::{Interpreter, convert, paths, text};

pub(super) const FUNCTIONS: &[Native] = &[
    Native::new("read_line", 0, read_line),
    Native::new("err", 1, print_error),
    Native::new("now", 0, now),
    Native::new("pause", 1, pause),
    Native::new("measure_time", 1, measure_time),
    Native::new("mem_in_use", 0, memory_in_use),
    Native::new("max_mem", 0, |interpreter, _| {
        Ok(max_memory(interpreter).into())
    }),
    Native::new("mem_info", 0, print_memory),
    // Limits and folders are for whoever starts the run to choose.
    Native::new("set_max_mem", 1, do_nothing),
    Native::new("enforce_mem_limit", 1, do_nothing),
    Native::new("pause_on_exit", 1, do_nothing),
    Native::new("sync_work_dir", 0, do_nothing),
    Native::new("get_version", 0, |interpreter, _| {
        string(interpreter, env!("CARGO_PKG_VERSION"))
    }),
    Native::new("get_major_version", 0, |_, _| Ok(version()[0].into())),
    Native::new("get_minor_version", 0, |_, _| Ok(version()[1].into())),
    Native::new("get_release_version", 0, |_, _| Ok(version()[2].into())),
    Native::new("get_version_code", 0, version_code),
    Native::new("get_os_name", 0, |interpreter, _| {
        string(interpreter, consts::OS)
    }),
    Native::new("get_arch", 0, |interpreter, _| {
        string(interpreter, consts::ARCH)
    }),
    Native::new("get_runpath", 0, |interpreter, _| {
        above_executable(interpreter, 0)
    }),
    Native::new("get_bin_path", 0, |interpreter, _| {
        above_executable(interpreter, 0)
    }),
    Native::new("get_rundir", 0, |interpreter, _| {
        above_executable(interpreter, 1)
    }),
    Native::new("get_home_dir", 0, |interpreter, _| {
        string(interpreter, &paths::home(interpreter).to_string_lossy())
    }),
];

fn read_line(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    if let Some(&prompt) = arguments.first() {
        let prompt = text::text(interpreter, prompt)?;
        interpreter.console.write(&prompt)?;
    }
    let line = interpreter.read_line()?;
    Ok(interpreter.heap.new_string(line))
}

fn print_error(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let mut line = text::text(interpreter, arguments[0])?;
    line.push(b'\n');
    (interpreter.options).write_error(&line, &mut interpreter.console)?;
    Ok(Value::Nil)
}

fn now(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    Ok(Value::Int(
        interpreter.options.system.now().as_millis() as i64
    ))
}

fn pause(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let milliseconds = convert::int(interpreter, arguments[0])?;
    (interpreter.options).pause(milliseconds, &mut interpreter.console)?;
    Ok(Value::Nil)
}

/// The translator passes the argument unevaluated, unless this is called as a pseudo-method.
fn measure_time(interpreter: &mut Interpreter, arguments: &[Value]) -> Outcome {
    let start = interpreter.options.system.stopwatch();
    match arguments[0] {
        Value::Expression(code) => interpreter.evaluate(code)?,
        Value::Unit(_) | Value::Function(_) => interpreter.call(arguments[0], &[])?,
        evaluated => evaluated,
    };
    let elapsed = interpreter.options.system.stopwatch() - start;
    Ok((elapsed.as_secs_f64() * 1000.0).into())
}

fn memory_in_use(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    Ok(interpreter.heap.used().into())
}

fn max_memory(interpreter: &Interpreter) -> i64 {
    interpreter.heap.max_memory().try_into().unwrap_or(i64::MAX)
}

fn print_memory(interpreter: &mut Interpreter, _: &[Value]) -> Outcome {
    let line = format!(
        "{} of {} bytes in use\n",
        interpreter.heap.used(),
        max_memory(interpreter)
    );
    interpreter.console.write(line.as_bytes())?;
    Ok(Value::Nil)
}

fn do_nothing(_: &mut Interpreter, _: &[Value]) -> Outcome {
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
fn version_code(_: &mut Interpreter, _: &[Value]) -> Outcome {
    Ok(Value::Int(
        version().iter().fold(0, |code, part| code * 1000 + part),
    ))
}

/// The path of the running binary, without its last `levels` parts.
fn above_executable(interpreter: &mut Interpreter, levels: usize) -> Outcome {
    let executable = interpreter.options.system.executable();
    let path = executable.ancestors().nth(levels).unwrap_or(Path::new(""));
    string(interpreter, &path.to_string_lossy())
}

fn string(interpreter: &mut Interpreter, text: &str) -> Outcome {
    Ok(interpreter.heap.new_string(text))
}
