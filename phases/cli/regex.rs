//! `phasekit regex`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{input, output, png, terminal, verdict};
use base::files::Format;
use base::files::destination::Written;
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
    #[arg(long, value_parser = PossibleValuesParser::new(Plus::NAMES).try_map(|name| name.parse::<Plus>()))]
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
const PICTURES: &[Format] = &[Format::Svg, Format::Png, Format::Dot];

const EXAMPLES: &str = "\
Examples:
  phasekit regex \"(a|b)*abb\" -o steps.md
  phasekit regex \"(a|b)*abb\" --draw minimal -o dfa.png
  phasekit regex \"(0+1)*00\" --plus union --match 100
  phasekit regex \"(ab)*a\" --equal \"a(ba)*\"";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let path = arguments
        .output
        .as_deref()
        .filter(|path| !input::is_dash(path));
    let implied = path.and_then(Format::of_path);
    let implied = implied.filter(|format| REPORTS.contains(format) || PICTURES.contains(format));
    let format = checked(arguments.format.or(implied), arguments.draw)?;
    let written = Written {
        extensions: format.extensions(),
        is_chosen: arguments.format.is_some(),
    };
    output::spare(path, written, [])?;
    let read = |name, text| {
        let regex = Regex::read(name, text, arguments.plus)?;
        terminal::show_file_warnings(&[(regex.source.clone(), regex.doubts.clone())]);
        Ok::<_, Error>(regex)
    };
    let regex = read("<regex>", &arguments.regex)?;
    if let Some(subject) = arguments.draw {
        let bytes = drawn(&regex, subject, format)?;
        output::deliver(path, |out| out.write_all(&bytes))?;
        return Ok(ExitCode::SUCCESS);
    }

    let deliver = |report: Option<Report>,
                   content: &dyn Fn(&mut Document) -> std::io::Result<()>| {
        output::deliver(path, |out| match report {
            Some(report) => {
                serde_json::to_writer_pretty(&mut *out, &report)?;
                writeln!(out)
            }
            None => Document::write(format, out, content),
        })
    };
    let automata = regex.automata();
    let built = automata.as_ref().ok();
    let json = |answer| {
        (format == Format::Json)
            .then(|| Report::new(&regex, built, answer))
            .transpose()
    };
    if let Some(text) = &arguments.text {
        let way = regex.path(text)?;
        let report = json(Some(Answer::of_path(&way)))?;
        deliver(report, &|document| {
            text::path(&regex, built, &way, document)
        })?;
        Ok(verdict(way.matches))
    } else if let Some(other) = &arguments.equal {
        let other = read("<equal>", other)?;
        let difference = regex.difference(&other)?;
        let difference = difference.as_ref();
        let report = json(Some(Answer::of_difference(difference)))?;
        deliver(report, &|document| {
            text::comparison([&regex, &other], difference, document)
        })?;
        Ok(verdict(difference.is_none()))
    } else {
        let automata = automata
            .as_ref()
            .map_err(|limit| too_large(limit.clone()))?;
        deliver(json(None)?, &|document| {
            text::automata(&regex, automata, document)
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn drawn(regex: &Regex, subject: Subject, format: Format) -> Result<Vec<u8>, Error> {
    let automata = || regex.automata().map_err(too_large);
    let graph = match subject {
        Subject::Nfa => picture::nfa(regex),
        Subject::Dfa => picture::dfa("The DFA", &automata()?.subsets),
        Subject::Minimal => picture::dfa("The minimal DFA", &automata()?.minimal),
    };
    let svg = || graph.svg().file().to_string();
    match format {
        Format::Dot => Ok(graph.dot().into_bytes()),
        Format::Png => png::of_svg(&svg(), "draw a part of the expression"),
        _ => Ok(svg().into_bytes()),
    }
}

fn too_large(limit: Diagnostic) -> Diagnostic {
    limit.hint("`--match` and `--draw nfa` need no DFA")
}

/// The format that was asked for, if it suits tables or a picture, else the usual one.
fn checked(asked: Option<Format>, picture: Option<Subject>) -> Result<Format, Error> {
    let (suitable, complaint) = match picture {
        Some(_) => (PICTURES, "a picture is written as SVG, PNG or dot"),
        None => (
            REPORTS,
            "this format is for a picture: add `--draw` with `nfa`, `dfa` or `minimal`",
        ),
    };
    let format = Some(asked.unwrap_or(suitable[0])).filter(|it| suitable.contains(it));
    format.ok_or_else(|| Error::new("bad-format", complaint))
}
