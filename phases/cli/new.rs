//! `phasekit new` writes a working assignment or language to start from.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::TypedValueParser;

use super::{coverage, terminal};
use base::source::names::counted;
use base::source::{Error, path_as_typed};
use grading::scaffold;
use grading::submission::HandIn;
use language::{builtin, project};

/// Write a working assignment or language to start from
#[derive(clap::Args)]
#[command(after_help = format!("{EXAMPLE}\n\n{LANGUAGE_EXAMPLE}\n\n{VARIANTS_EXAMPLE}"))]
pub(super) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
}

/// The most untested things that are listed.
const SHOWN: usize = 10;

const EXAMPLE: &str = "\
Example:
  phasekit new assignment lab1
  phasekit grade lab1 lab1/starter";

const LANGUAGE_EXAMPLE: &str = "\
A language of your own:
  phasekit new language mine --from z99
  phasekit test mine";

const VARIANTS_EXAMPLE: &str = "\
A variant for each student:
  phasekit new variants lab1 --count 30
  phasekit grade lab1 --class download.zip --roster roster.csv";

#[derive(clap::Subcommand)]
enum Kind {
    /// Cases, a Python starter, a Gradescope autograder and a GitHub workflow
    #[command(after_help = EXAMPLE)]
    Assignment {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// A built-in language, or the path of your own without extension; by default as phasekit.ron says, else z99
        #[arg(long, value_name = "L")]
        language: Option<String>,
        /// What students write: each phase, or one whole interpreter or compiler
        #[arg(long, value_name = "WHAT", default_value = "phases", value_parser = hand_in())]
        hand_in: HandIn,
    },
    /// The three files of a language to change, and a fixture
    #[command(after_help = LANGUAGE_EXAMPLE)]
    Language {
        /// A new or empty folder; the language takes its name
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// What to copy: a built-in language, an example (pl0, basic, c, tiger, lox, scheme, ml), or the path of your own
        #[arg(long, value_name = "L", default_value = builtin::DEFAULT)]
        from: String,
    },
    /// An assignment for each of many variants of a language, with a page that describes it
    #[command(after_help = VARIANTS_EXAMPLE)]
    Variants {
        /// A new or empty folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The base: a built-in language, an example such as `pl0` or `c`, or the path of your own; by default as phasekit.ron says, else z99
        #[arg(long, value_name = "L")]
        from: Option<String>,
        /// How many variants
        #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u16).range(1..1000))]
        count: u16,
        /// The same seed gives the same variants, whatever the count
        #[arg(long, value_name = "S", default_value_t = 1)]
        seed: u64,
        /// What students write: each phase, or one whole interpreter or compiler
        #[arg(long, value_name = "WHAT", default_value = "phases", value_parser = hand_in())]
        hand_in: HandIn,
    },
}

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let or_default = |name: Option<String>| project::name_or(name.as_deref(), builtin::DEFAULT);
    let advice = match arguments.kind {
        Kind::Assignment {
            folder,
            language,
            hand_in,
        } => assignment(&folder, &or_default(language)?, hand_in),
        Kind::Language { folder, from } => language(&folder, &from),
        Kind::Variants {
            folder,
            from,
            count,
            seed,
            hand_in,
        } => variants(&folder, &or_default(from)?, count.into(), seed, hand_in),
    }?;
    terminal::print(|out| writeln!(out, "{advice}")).map(|()| ExitCode::SUCCESS)
}

/// A language to start from is the instructor's to write, so that kind is not offered.
fn hand_in() -> impl TypedValueParser<Value = HandIn> {
    let offered = [HandIn::Phases, HandIn::Program].map(HandIn::name);
    super::among(&offered)
}

fn language(folder: &Path, origin: &str) -> Result<String, Error> {
    let fixture = path_as_typed(&folder.join(scaffold::language(folder, origin)?));
    let folder = path_as_typed(folder);
    Ok(format!(
        "wrote a copy of {origin} to `{folder}`; its README.md tells what to change\n\
         run it with `phasekit run {fixture}`\n\
         test it with `phasekit test {folder}`"
    ))
}

fn assignment(folder: &Path, language: &str, hand_in: HandIn) -> Result<String, Error> {
    let language = pipeline::find_language(language, &[]).inspect(terminal::show_warnings)?;
    let (cases, untested) = scaffold::assignment(folder, language, hand_in)?;
    let folder = path_as_typed(folder);
    let untested = report(&untested, &folder);
    Ok(format!(
        "wrote an assignment of {cases} cases to `{folder}`\n\
         {untested}\n\
         try it there with `phasekit grade . starter`\n\
         its README.md tells how to put it on Gradescope or GitHub"
    ))
}

fn variants(
    folder: &Path,
    origin: &str,
    count: usize,
    seed: u64,
    hand_in: HandIn,
) -> Result<String, Error> {
    let (cases, untested) = scaffold::variants(folder, origin, count, seed, hand_in)?;
    let untested = report(&untested, &path_as_typed(&folder.join("v01")));
    let (folder, variants) = (path_as_typed(folder), counted(count, "variant"));
    Ok(format!(
        "wrote {variants} of {origin} to `{folder}`, each an assignment of {cases} cases\n\
         as programs of {origin}, {untested}\n\
         give each student one of its folders, and note which in its roster.csv"
    ))
}

fn report(untested: &[String], folder: &str) -> String {
    match untested.len() {
        0..=SHOWN => coverage::report(untested),
        count => format!(
            "the cases leave {count} things untested, which `phasekit coverage {folder}` lists"
        ),
    }
}
