//! `phasekit completions` prints a script with which a shell completes all five commands.

use std::collections::HashSet;
use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Command, exec, lex, parse, rpn, terminal};
use base::source::Error;

/// Prints a script that completes the five commands' flags when you press Tab.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

const EXAMPLES: &str = "\
Examples, each a line for the file that its shell reads at the start:
  eval \"$(phasekit completions bash)\"
  eval \"$(phasekit completions zsh)\"
  phasekit completions fish | source
  phasekit completions powershell | Out-String | Invoke-Expression
  eval (phasekit completions elvish | slurp)";

pub(super) fn main(Arguments { shell }: Arguments) -> Result<ExitCode, Error> {
    let commands = [
        without_hidden_subcommands(&Command::command()),
        lex::Arguments::command(),
        parse::Arguments::command(),
        rpn::Arguments::command(),
        exec::Arguments::command(),
    ];
    let mut scripts = Vec::new();
    for mut command in commands {
        let name = command.get_name().to_owned();
        clap_complete::generate(shell, &mut command, name, &mut scripts);
    }
    // Each script for PowerShell opens with the same `using` lines, which must not be repeated.
    let mut seen = HashSet::new();
    let scripts = String::from_utf8_lossy(&scripts);
    let mut lines = Vec::from_iter(scripts.lines());
    lines.retain(|&line| !line.starts_with("using ") || seen.insert(line));
    terminal::print(|out| writeln!(out, "{}", lines.join("\n")))?;
    Ok(ExitCode::SUCCESS)
}

/// clap_complete would offer them, though only the grader calls them.
fn without_hidden_subcommands(command: &clap::Command) -> clap::Command {
    let shown = command.get_subcommands().filter(|own| !own.is_hide_set());
    clap::Command::new("phasekit")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommands(shown.cloned())
}
