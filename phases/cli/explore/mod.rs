//! `phasekit explore`

mod watch;

use std::ffi::OsStr;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};

use super::input::{self, LanguageChoice, Saved, is_dash, unless_dash};
use super::machine::RunFlags;
use super::output::{deliver, spare};
use super::{terminal, verdict};
use base::files::Format;
use base::files::destination::Written;
use base::source::folder::{FOLDER_SETTINGS, upwards_from};
use base::source::{Encoding, Error, Phase, limits, path_as_typed};
use explorer::{Depends, Explored, Given};

/// Writes a page that shows every stage of a program, and steps through its parse and its run.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A program, its phase files, or both; at most one for each stage. `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Where the page goes; by default standard output, or NAME.html if that is a terminal
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// What the program reads; by default standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,

    /// Write the page again whenever a file changes, until Ctrl+C; the open page follows
    #[arg(long)]
    watch: bool,

    /// Stop the run with an error after N steps, a step being one RPN item
    #[arg(long, value_name = "N", default_value_t = limits::EXPLORED_STEPS)]
    max_steps: u64,

    #[command(flatten)]
    flags: RunFlags,

    #[command(flatten)]
    choice: LanguageChoice,

    #[command(flatten)]
    saved: Saved,
}

const EXAMPLES: &str = "\
Examples:
  phasekit explore sum.z99 --input numbers.txt -o sum.html
  phasekit explore sum.z99 mine.tokens.json mine.rpn.json -o mine.html
  phasekit explore first.calc --language mine/calc --watch";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let page = arguments.page();
    if arguments.watch {
        return watch::main(arguments, page);
    }
    let (note, inputs) = mpsc::channel();
    let depends: Depends = Arc::new(move |path| drop(note.send(path.to_owned())));
    let explored = arguments.explore(&mut StandardInput::default(), &depends)?;
    spare(page.as_deref(), Written::PAGE, inputs.try_iter())?;
    deliver(page.as_deref(), |out| explored.program.write_page(out))?;
    show_faults(&explored);
    if let (None, Some(path)) = (&arguments.output, &page) {
        terminal::print(|out| writeln!(out, "{}", path_as_typed(path)))?;
    }
    Ok(verdict(explored.faults.is_empty()))
}

impl Arguments {
    /// None for standard output.
    fn page(&self) -> Option<PathBuf> {
        if self.output.is_some() || !(self.watch || io::stdout().is_terminal()) {
            return self.output.clone().filter(|path| !is_dash(path));
        }
        let first = self.files.iter().find(|path| !is_dash(path));
        let stem = first.and_then(|path| path.file_stem());
        let mut page = PathBuf::from(stem.unwrap_or("program".as_ref()));
        let is_product = |it: &OsStr| Phase::ALL.iter().any(|phase| it == phase.product());
        if page.extension().is_some_and(is_product) {
            page.set_extension("");
        }
        page.add_extension("html");
        Some(page)
    }

    fn explore(&self, stdin: &mut StandardInput, depends: &Depends) -> Result<Explored, Error> {
        let paths = self.files.iter().chain(&self.input);
        paths.filter(|it| !is_dash(it)).for_each(|it| depends(it));
        let folders = self.files.iter().filter_map(|file| file.parent());
        for folder in folders.chain([Path::new("")]).flat_map(upwards_from) {
            depends(&folder.join(FOLDER_SETTINGS));
        }
        let read = |path: &PathBuf| {
            // We write phase files in UTF-8, however their program was saved.
            let is_phase_file = Format::of_path(path).is_some_and(Format::is_only_for_phase_files);
            let encoding = is_phase_file
                .then_some(Encoding::UTF_8)
                .or(self.saved.encoding);
            input::read(unless_dash(path), encoding, limits::PHASE_FILE)
        };
        let mut files: Vec<_> = self.files.iter().map(read).collect::<Result<_, _>>()?;
        // Sorting reads the map and the functions of a PSM file.
        for file in &mut files {
            file.reach.watcher = Some(depends.clone());
        }
        let given = Given::sort(files, self.choice.language.is_some())?;
        let language = explorer::language_of(&given, self.choice.language.as_deref(), depends)?;
        let language = language.map(|it| self.choice.in_mode(it)).transpose()?;
        language.iter().for_each(terminal::show_warnings);

        let options = self.flags.options(Some(self.max_steps));
        stdin.offset = 0;
        let input: &mut dyn Read = match self.input.as_deref().and_then(unless_dash) {
            Some(path) => &mut input::open(path)?,
            None => stdin,
        };
        explorer::explore(given, language, input, options, depends)
    }
}

fn show_faults(explored: &Explored) {
    for faults in explored.faults.chunk_by(|one, other| one.1 == other.1) {
        let diagnostics: Vec<_> = faults.iter().map(|(fault, _)| fault.clone()).collect();
        terminal::show_faults(&diagnostics, &faults[0].1);
    }
}

/// Read only when the program asks, and kept, so that each run under `--watch` gets the same.
#[derive(Default)]
struct StandardInput {
    kept: Vec<u8>,
    offset: usize,
    has_ended: bool,
}

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.offset == self.kept.len() && !self.has_ended && !buffer.is_empty() {
            if self.kept.is_empty() && io::stdin().is_terminal() {
                terminal::show("The program waits for input. Type it, or give `--input FILE`.\n");
            }
            let count = io::stdin().read(buffer)?;
            if self.kept.len() + count > limits::EXPLORED_INPUT {
                let message = "standard input is over the explorer's limit; use `--input FILE`";
                return Err(io::Error::other(message));
            }
            self.kept.extend(&buffer[..count]);
            self.has_ended = count == 0;
        }
        let count = (&self.kept[self.offset..]).read(buffer)?;
        self.offset += count;
        Ok(count)
    }
}
