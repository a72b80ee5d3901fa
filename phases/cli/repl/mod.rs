//! `phasekit repl`: gathers lines into entries, and obeys the commands among them.

mod lines;
mod script;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;

use super::input::Saved;
use super::{terminal, verdict};
use base::files::variables_table;
use base::source::names::{choices, quoted};
use base::source::{Diagnostic, Encoding, Error, Position, Span, limits};
use exec::Options;
use language::{Language, project};
use pipeline::repl::{self, Entry, Evaluator, Stage};

use lines::{Line, Lines};

/// Runs statements and expressions as they are typed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A built-in language, or the path of your own .l, .y and .ron without the extension; by default as phasekit.ron says, else calc
    #[arg(long)]
    language: Option<String>,

    /// In Methan0l, print and number each result: @1 recalls the first, and @_ the latest
    #[arg(long)]
    calculator: bool,

    /// Let Methan0l load shared libraries, whose code can do all that you can
    #[arg(long)]
    allow_native: bool,

    #[command(flatten)]
    saved: Saved,
}

const EXAMPLES: &str = "\
Examples:
  phasekit repl
  phasekit repl --language ls
  phasekit repl --language methan0l --calculator
  phasekit repl --language mine/mine < entries.txt";

#[derive(Clone, Copy)]
enum Command {
    Show(Stage),
    Variables,
    Load,
    Classes,
    Calculator,
    Help,
    Quit,
}

/// A command's name, and what `:help` says of it.
type Row = (&'static str, Command, &'static str);

#[rustfmt::skip]
const COMMANDS: [Row; 6] = [
    (":tokens", Command::Show(Stage::Tokens), "the tokens of the last entry"),
    (":tree",   Command::Show(Stage::Tree),   "its syntax tree"),
    (":rpn",    Command::Show(Stage::Rpn),    "its postfix code"),
    (":vars",   Command::Variables,           "the variables and functions so far"),
    (":help",   Command::Help,                "this list"),
    (":quit",   Command::Quit,                "leave, as Ctrl+D does"),
];

/// Set by Ctrl+C while an entry runs.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let name = project::name_or(arguments.language.as_deref(), "calc")?;
    let language = Language::find(&name).inspect(terminal::show_warnings)?;
    let name = language.name().rsplit('/').next().unwrap_or("").to_owned();
    let mut options = Options::default()
        .keep_output(false)
        .allow_native(arguments.allow_native);
    options.interrupt = Some(&INTERRUPTED);
    let mut repl = Repl {
        evaluator: repl::open(language, options)?,
        lines: Lines::open(arguments.saved.encoding.unwrap_or_default())?,
        encoding: arguments.saved.encoding,
        pending: None,
        has_failed: false,
        commands: COMMANDS.into(),
    };
    repl.begin_script(arguments.calculator)?;
    let is_typed = repl.lines.is_typed();
    if is_typed {
        terminal::catch(SIGINT, &INTERRUPTED)?;
        terminal::show(&format!(
            "phasekit {}, {name}. Type :help for help, :quit to leave.\n",
            env!("CARGO_PKG_VERSION")
        ));
    }
    while repl.take_line(&name)? && !repl.has_exited() {}
    repl.finish_script()?;
    Ok(verdict(is_typed || !repl.has_failed))
}

struct Repl {
    evaluator: Box<dyn Evaluator>,
    lines: Lines,
    /// An entry that needs more lines.
    pending: Option<Entry>,
    has_failed: bool,
    /// That of the files that `:load` reads, if the user has named it.
    encoding: Option<Encoding>,
    commands: Vec<Row>,
}

impl Repl {
    /// Like every step below, it tells whether the session goes on.
    fn take_line(&mut self, name: &str) -> Result<bool, Error> {
        let prompt = match self.pending {
            None => format!("{name}> "),
            Some(_) => format!("{}> ", ".".repeat(name.chars().count())),
        };
        let line = match self.lines.next(&prompt)? {
            Line::Text(line) => line,
            Line::Interrupt => {
                self.pending = None;
                return Ok(true);
            }
            Line::End => return self.evaluate().map(|_| false),
        };
        if self.is_command(line.trim()) {
            // A blank line stands in for it, so that the entry's later lines keep their numbers.
            self.pending.iter_mut().for_each(|entry| entry.text += "\n");
            self.lines.remember(&line);
            return self.obey(&line);
        }
        let entry = self.pending.get_or_insert(Entry {
            text: String::new(),
            lines_before: self.lines.count() - 1,
        });
        entry.text.extend([&line, "\n"]);
        if !self.evaluator.wants_more(&entry.text) {
            return self.evaluate();
        }
        if self.lines.count() - entry.lines_before < limits::ENTRY_LINES {
            return Ok(true);
        }
        // Its remaining lines must not run as entries of their own.
        let (first, limit) = (entry.lines_before + 1, limits::ENTRY_LINES);
        let message = format!("the entry at line {first} is over the limit of {limit} lines");
        let hint = "give a long program to `phasekit run`";
        Err(Diagnostic::new("limit", message).hint(hint).into())
    }

    /// A line inside an entry may well start with a colon, so there only a known name counts.
    fn is_command(&mut self, line: &str) -> bool {
        let is_script = self.evaluator.as_script().is_some();
        let is_mark = |first| first == ':' || first == '/' && is_script;
        let word = line.strip_prefix(is_mark).unwrap_or("");
        self.pending.is_none() && word.starts_with(char::is_alphabetic)
            || self.commands.iter().any(|command| command.0 == line)
    }

    fn evaluate(&mut self) -> Result<bool, Error> {
        let Some(entry) = self.pending.take() else {
            return Ok(true);
        };
        self.lines.remember(&entry.text);
        INTERRUPTED.store(false, Ordering::Relaxed);
        let (mut input, mut output) = self.lines.streams();
        let result = self.evaluator.evaluate(&entry, &mut input, &mut output);
        let result = result.and_then(|faults| output.end_line().map(|()| faults));
        let Some(faults) = terminal::unless_closed(result)? else {
            return Ok(false);
        };
        if INTERRUPTED.load(Ordering::Relaxed) {
            // The terminal has echoed `^C`.
            terminal::show("\n");
        }
        self.report(&faults);
        Ok(true)
    }

    fn obey(&mut self, line: &str) -> Result<bool, Error> {
        let typed = line.trim();
        let start = Position::new(self.lines.count(), 1);
        let indent = &line[..line.len() - line.trim_start().len()];
        let span = Span::of(start.after(indent), typed);
        let (word, operand) = typed.split_once(char::is_whitespace).unwrap_or((typed, ""));
        // Methan0l's own spellings are `/help` and, for the calculator, `/cas`.
        let word = if word == "/cas" { "calc" } else { &word[1..] };
        let fits = |row: &&Row| {
            row.0[1..].starts_with(word) && (operand.is_empty() || matches!(row.1, Command::Load))
        };
        let mut meant = self.commands.iter().filter(fits);
        let (Some(&(_, command, _)), None) = (meant.next(), meant.next()) else {
            let message = format!("there is no command {}", quoted(typed));
            let hint = choices(
                typed,
                &Vec::from_iter(self.commands.iter().map(|row| row.0)),
            );
            self.report(&[Diagnostic::new("unknown-command", message)
                .at(span)
                .hint(hint)]);
            return Ok(true);
        };
        match command {
            Command::Show(stage) => match self.evaluator.stages().text(stage) {
                Some(text) => terminal::print(|out| out.write_all(text.as_bytes()))?,
                None => {
                    let message = "there is no entry yet, or the last one failed before this stage";
                    self.report(&[Diagnostic::new("no-stage", message).at(span)]);
                }
            },
            Command::Variables => terminal::print(|out| {
                variables_table(&self.evaluator.definitions()).write_text(out)
            })?,
            Command::Load => return self.load(operand.trim(), span),
            Command::Classes => self.list_classes()?,
            Command::Calculator => self.toggle_calculator(),
            Command::Help => terminal::print(|out| self.write_help(out))?,
            Command::Quit => return Ok(false),
        }
        Ok(true)
    }

    fn write_help(&self, out: &mut dyn Write) -> io::Result<()> {
        for (name, _, meaning) in &self.commands {
            writeln!(out, "{name:9}{meaning}")?;
        }
        writeln!(out, "\nCtrl+C stops a run, or drops an unfinished entry.")?;
        writeln!(out, "In the words of the grammar, an entry is one of:")?;
        (self.evaluator.forms().iter()).try_for_each(|form| writeln!(out, "  {form}"))
    }

    fn report(&mut self, faults: &[Diagnostic]) {
        if !faults.is_empty() {
            self.has_failed = true;
            terminal::show_faults(faults, &self.lines.transcript());
        }
    }
}
