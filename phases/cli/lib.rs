//! The five commands. Only this crate touches arguments, the terminal and exit codes.
//!
//! Each command is a module with its `Arguments` and its `main`. An `Err` from `main` is a fault
//! of the call or of a file, and exits with 2.

mod check;
mod completions;
mod coverage;
mod debug;
mod exec;
mod explore;
mod grade;
mod grammar;
mod input;
mod interpret;
mod lex;
mod machine;
mod new;
mod output;
mod parse;
mod png;
mod regex;
mod repl;
mod report;
mod rpn;
mod run;
mod stage;
mod standings;
mod supervise;
mod terminal;
mod test;
mod trace;

use std::process::ExitCode;
use std::str::FromStr;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use base::source::Error;

/// The exit code for a fault of the call, or a missing or malformed file.
const CALL_AT_FAULT: u8 = 2;

/// A toolkit for compiler courses: four phases, four files that a student can read.
#[derive(Parser)]
#[command(name = "phasekit", version, after_help = EXAMPLES)]
enum Command {
    Run(run::Arguments),
    Test(test::Arguments),
    #[command(hide = true)]
    Supervise(supervise::Arguments),
    #[command(hide = true)]
    Interpret(interpret::Arguments),
    Check(check::Arguments),
    Grade(grade::Arguments),
    Coverage(coverage::Arguments),
    New(new::Arguments),
    Grammar(grammar::Arguments),
    Regex(regex::Arguments),
    Report(report::Arguments),
    Explore(explore::Arguments),
    Repl(repl::Arguments),
    Completions(completions::Arguments),
}

const EXAMPLES: &str = "\
Examples:
  phasekit run sum.z99 --keep out
  phasekit explore sum.z99 -o sum.html
  phasekit test fixtures
  phasekit check sum.z99 sum.tokens.json
  phasekit grade lab1 --class downloads --csv marks.csv

One phase at a time:
  lex-phase sum.z99 | parse-phase | rpn-phase | exec-phase";

/// Runs `phasekit`.
pub fn phasekit() -> ExitCode {
    exit_code(match Command::parse() {
        Command::Supervise(arguments) => Ok(supervise::main(arguments)),
        Command::Interpret(arguments) => interpret::main(arguments),
        Command::Run(arguments) => run::main(arguments),
        Command::Test(arguments) => test::main(arguments),
        Command::Check(arguments) => check::main(arguments),
        Command::Grade(arguments) => grade::main(arguments),
        Command::Coverage(arguments) => coverage::main(arguments),
        Command::New(arguments) => new::main(arguments),
        Command::Grammar(arguments) => grammar::main(arguments),
        Command::Regex(arguments) => regex::main(arguments),
        Command::Report(arguments) => report::main(arguments),
        Command::Explore(arguments) => explore::main(arguments),
        Command::Repl(arguments) => repl::main(arguments),
        Command::Completions(arguments) => completions::main(arguments),
    })
}

/// Runs `lex-phase`.
pub fn lex_phase() -> ExitCode {
    exit_code(lex::main(Parser::parse()))
}

/// Runs `parse-phase`.
pub fn parse_phase() -> ExitCode {
    exit_code(parse::main(Parser::parse()))
}

/// Runs `rpn-phase`.
pub fn rpn_phase() -> ExitCode {
    exit_code(rpn::main(Parser::parse()))
}

/// Runs `exec-phase`.
pub fn exec_phase() -> ExitCode {
    exit_code(exec::main(Parser::parse()))
}

/// The parser of a flag that takes one of `names`.
fn among<T>(names: &[&'static str]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// The exit code is 1 for a fault of the program.
fn verdict(is_sound: bool) -> ExitCode {
    ExitCode::from(u8::from(!is_sound))
}

fn exit_code(result: Result<ExitCode, Error>) -> ExitCode {
    result.unwrap_or_else(|error| {
        terminal::show_error(&error);
        CALL_AT_FAULT.into()
    })
}
