//! `phasekit regex`

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;

use super::output::{self, Output, PICTURES};
use super::{among, terminal, verdict};
use base::files::Format;
use base::files::document::Document;
use base::source::{Diagnostic, Error};
use workbench::regex::json::{Answer, Report};
use workbench::regex::{Plus, Regex, picture, text};

/// Makes a regular expression into an NFA, a DFA and the minimal DFA, step by step.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// In quotes; with | * + ? ( ) [a-z] ε ∅, and \ before a sign
    #[arg(allow_hyphen_values = true)]
    regex: String,

    /// What `+` means; by default `repeat`, one or more times
    #[arg(long, value_parser = among::<Plus>(Plus::NAMES))]
    plus: Option<Plus>,

    /// Show the path over this whole text, and exit with 1 if it does not match
    #[arg(
        long = "match",
        value_name = "TEXT",
        allow_hyphen_values = true,
        group = "task"
    )]
    text: Option<String>,

    /// Compare with this expression, and exit with 1 and a shortest text if they differ
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true, group = "task")]
    equal: Option<String>,

    /// Write a picture in place of the tables
    #[arg(long, value_name = "WHAT", group = "task")]
    draw: Option<Subject>,

    /// Write here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as text, or SVG for a picture
    #[arg(long, value_parser = output::format_among(&[REPORTS, PICTURES].concat()))]
    format: Option<Format>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    /// Thompson's NFA
    Nfa,
    /// The DFA of the subset construction
    Dfa,
    /// The minimal DFA
    Minimal,
}

const REPORTS: &[Format] = &[
    Format::Text,
    Format::Markdown,
    Format::Latex,
    Format::Csv,
    Format::Json,
];

const EXAMPLES: &str = "\
Examples:
  phasekit regex \"(a|b)*abb\" -o steps.md
  phasekit regex \"(a|b)*abb\" --draw minimal -o dfa.png
  phasekit regex \"(0+1)*00\" --plus union --match 100
  phasekit regex \"(ab)*a\" --equal \"a(ba)*\"";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let offered = arguments.draw.map_or(REPORTS, |_| PICTURES);
    let subjects = "`nfa`, `dfa` or `minimal`";
    let output = Output::among(offered, arguments.output, arguments.format, subjects)?;
    output.spare([])?;
    let read = |name, text| {
        let regex = Regex::read(name, text, arguments.plus)?;
        terminal::show_file_warnings(&[(regex.source.clone(), regex.doubts.clone())]);
        Ok::<_, Error>(regex)
    };
    let regex = read("<regex>", &arguments.regex)?;
    if let Some(subject) = arguments.draw {
        return draw(&regex, subject, &output).map(|()| ExitCode::SUCCESS);
    }

    let automata = regex.automata();
    let built = automata.as_ref().ok();
    let deliver = |answer, content: &dyn Fn(&mut Document) -> io::Result<()>| match output.format {
        Format::Json => output.json(&Report::new(&regex, built, answer)?),
        _ => output.document(content),
    };
    if let Some(text) = &arguments.text {
        let way = regex.path(text)?;
        deliver(Some(Answer::of_path(&way)), &|document| {
            text::path(&regex, built, &way, document)
        })?;
        Ok(verdict(way.matches))
    } else if let Some(other) = &arguments.equal {
        let other = read("<equal>", other)?;
        let difference = regex.difference(&other)?;
        let difference = difference.as_ref();
        deliver(Some(Answer::of_difference(difference)), &|document| {
            text::comparison([&regex, &other], difference, document)
        })?;
        Ok(verdict(difference.is_none()))
    } else {
        let automata = automata.as_ref().map_err(|it| too_large(it.clone()))?;
        deliver(None, &|document| text::automata(&regex, automata, document))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn draw(regex: &Regex, subject: Subject, output: &Output) -> Result<(), Error> {
    let automata = || regex.automata().map_err(too_large);
    let graph = match subject {
        Subject::Nfa => picture::nfa(regex),
        Subject::Dfa => picture::dfa("The DFA", &automata()?.subsets),
        Subject::Minimal => picture::dfa("The minimal DFA", &automata()?.minimal),
    };
    let hint = "draw a part of the expression";
    output.picture(|| graph.svg(), || graph.dot(), hint)
}

fn too_large(limit: Diagnostic) -> Diagnostic {
    limit.hint("`--match` and `--draw nfa` need no DFA")
}
