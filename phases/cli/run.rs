//! `phasekit run`

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::debug;
use super::input::{Input, LanguageChoice};
use super::machine::{self, Machine, Printing};
use super::output::{Output, format_among, report};
use base::files::Format;
use base::source::{Error, Phase};
use pipeline::Compiled;

/// Runs a program through all four phases.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: Input,

    /// Leave the four files in DIR: NAME.tokens.ron, NAME.tree.ron, NAME.rpn.ron and NAME.run.ron
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,

    /// The format of the files that --keep leaves
    #[arg(long, default_value = "ron", value_parser = format_among(&[Format::Ron, Format::Json]))]
    format: Format,

    /// Show the syntax tree, the scopes and the final call stack on standard error
    #[arg(long)]
    debug: bool,

    /// How to write what --debug shows
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "text",
        requires = "debug"
    )]
    #[arg(value_parser = format_among(Format::TABLES))]
    debug_format: Format,

    #[command(flatten)]
    machine: Machine,

    #[command(flatten)]
    language: LanguageChoice,
}

const EXAMPLES: &str = "\
Examples:
  phasekit run sum.z99
  phasekit run sum.z99 --input numbers.txt --keep out";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let (input, mut machine, format) = (arguments.input, arguments.machine, arguments.format);
    let mut source = input.read_program()?;
    let is_psm = arguments.language.language.is_none() && pipeline::psm::is_psm(&source.text);
    // A PSM program opens no file, and would mean something else without its map.
    (source.reach.folder).take_if(|_| machine.flags.no_files && !is_psm);
    let (Compiled { tokens, tree, rpn }, language) = if is_psm {
        (pipeline::compile_psm(&source)?, None)
    } else {
        let language = arguments.language.for_program(input.path())?;
        (pipeline::compile(&source, &language)?, Some(language))
    };

    let mut run_output = None;
    if let Some(folder) = arguments.keep {
        fs::create_dir_all(&folder).map_err(|cause| Error::io("create", &folder, &cause))?;
        let mut inputs = input.origins(&rpn.header);
        inputs.extend(language.iter().flat_map(|it| it.paths.clone()));
        inputs.extend(machine.data.clone());
        let name = input
            .path()
            .and_then(Path::file_stem)
            .unwrap_or("program".as_ref());
        let paths = Phase::ALL.map(|phase| {
            let extension = format!("{}.{format}", phase.product());
            (phase, folder.join(name).with_added_extension(extension))
        });
        let [lexed, parsed, translated, ran] = paths.clone().map(|(phase, path)| {
            let output = Output::new(phase, Some(path), Some(format))?;
            output.spare(inputs.clone()).map(|()| output)
        });
        let (lexed, parsed, translated) = (lexed?, parsed?, translated?);
        run_output = Some(ran?);
        // Wherever this command is interrupted, no file of an earlier one stands beside its own.
        for (_, path) in paths[usize::from(!is_psm)..]
            .iter()
            .rev()
            .filter(|(_, path)| path.is_file())
        {
            fs::remove_file(path).map_err(|cause| Error::io("replace", path, &cause))?;
        }
        // These come before the run, so that they are there even if it never ends.
        if !is_psm {
            lexed.write(&tokens)?;
            parsed.write(&tree)?;
        }
        translated.write(&rpn)?;
    }
    if arguments.debug {
        debug::show_program(&tree, &rpn, language.as_ref(), arguments.debug_format);
        machine.keeps_calls = true;
    }
    drop((tokens, tree));

    let printing = if run_output.is_some() {
        Printing::ShownAndKept
    } else {
        Printing::Shown
    };
    let Some(run) = machine.run(&rpn, &input, printing)? else {
        return Ok(ExitCode::SUCCESS);
    };
    debug::show_calls(&run, language.as_ref(), arguments.debug_format);
    let verdict = report(&run, 0);
    if let Some(output) = run_output {
        output.write(&run)?;
    }
    Ok(machine::own_status(&run).unwrap_or(verdict))
}
