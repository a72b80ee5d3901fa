//! A process that registers ten operators and runs a script with them, against CPython doing nothing.

use std::env;
use std::process::ExitCode;

use phasekit::embed::{Interpreter, Operator};

use crate::measure::{Job, race};
use crate::row::Row;

/// Makes the benchmark's own binary that process.
pub const HOST_FLAG: &str = "--register-operators";
const SPELLINGS: [&str; 10] = [
    "<+>", "<*>", "|>", "**", "<=>", "+++", "⊕", "plus:", "mod", "~>",
];

pub fn rows() -> Vec<Row> {
    let program = env::current_exe().unwrap();
    let (folder, name) = (program.parent().unwrap(), program.file_name().unwrap());
    let host = Job::peer(&format!("./{} {HOST_FLAG}", name.display()), folder);
    let results = race(&[&host, &Job::python("-c pass", folder)]);
    assert_eq!(results[0].output, b"55\n");
    let what = "ten operators and a script / python3 -c pass";
    vec![Row::time(what, &results[0], &results[1], 1.0)]
}

pub fn act_as_host() -> ExitCode {
    let mut script = Interpreter::new().unwrap();
    let mut text = "<% 0".to_owned();
    for (weight, spelling) in (1..).zip(SPELLINGS) {
        let operator = Operator::infix(spelling).above("+");
        (script.add_operator(operator, move |a: i64, b: i64| a + b + weight)).unwrap();
        text += &format!(" {spelling} 0");
    }
    script.run(&text).unwrap();
    print!("{}", script.take_output());
    ExitCode::SUCCESS
}
