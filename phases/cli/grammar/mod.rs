//! `phasekit grammar`

mod check;
mod notation;
mod picture;
mod trace;
mod transform;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{input, output, png, verdict};
use base::files::Format;
use base::files::destination::Written;
use base::files::document::Document;
use base::source::{Error, limits, path_as_typed};
use language::project;
use picture::Subject;
use tables::lr::Method;
use workbench::check::Aliases;
use workbench::page::Page;
use workbench::pictures::graph::Graph;
use workbench::pictures::syntax;
use workbench::{Detail, Workbench, text};

/// Explains a grammar: FIRST and FOLLOW, its class, its table and its conflicts.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A language, or a file in yacc, BNF or EBNF; by default as phasekit.ron says, else standard input
    #[arg(value_name = "LANGUAGE|FILE")]
    language: Option<String>,

    /// The lexer, if it is not beside the grammar under the same name
    #[arg(value_name = "FILE.l")]
    lexer: Option<PathBuf>,

    /// Show this table and its item sets; by default the one that parse-phase uses
    #[arg(long, value_parser = PossibleValuesParser::new(Method::NAMES).try_map(|name| name.parse::<Method>()))]
    table: Option<Method>,

    /// Also list the conflicts that precedence settled
    #[arg(long)]
    settled: bool,

    /// Write here, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// How to write it; by default as the extension after -o says, else as text, or SVG for a picture
    #[arg(long, value_parser = output::format_among(&[REPORTS, PICTURES].concat()))]
    format: Option<Format>,

    #[command(flatten)]
    notation: notation::Arguments,

    #[command(flatten)]
    transform: transform::Arguments,

    #[command(flatten)]
    trace: trace::Arguments,

    #[command(flatten)]
    check: check::Arguments,

    #[command(flatten)]
    picture: picture::Arguments,

    #[command(flatten)]
    saved: input::Saved,
}

const REPORTS: &[Format] = &[
    Format::Text,
    Format::Markdown,
    Format::Latex,
    Format::Csv,
    Format::Json,
    Format::Html,
];
const PICTURES: &[Format] = &[Format::Svg, Format::Png, Format::Dot];

const EXAMPLES: &str = "\
Examples:
  phasekit grammar z99
  phasekit grammar parser.y lexer.l -o report.html
  phasekit grammar expr.y --table slr1
  phasekit grammar expr.y --table slr1 --parse \"id + id\"
  phasekit grammar expr.txt --transform left-recursion -o new.txt
  phasekit grammar expr.txt --equal new.txt
  phasekit grammar expr.txt --check answers.txt
  phasekit grammar z99 --draw lexer --only IntNum,RealNum -o numbers.svg";

pub(super) fn main(arguments: Arguments) -> Result<ExitCode, Error> {
    let mut path = arguments.output.filter(|path| !input::is_dash(path));
    // The report goes to standard output if the file is for the new grammar.
    let new_grammar = path.take_if(|path| arguments.transform.saves_to(path, arguments.format));
    let implied = path.as_deref().and_then(Format::of_path);
    let implied = implied.filter(|format| REPORTS.contains(format) || PICTURES.contains(format));
    let format = match (arguments.format.or(implied), &arguments.trace.parse) {
        (Some(format), Some(_)) => format,
        (asked, _) => checked(asked, arguments.picture.draw)?,
    };
    let language = match arguments.language {
        Some(name) => Some(name),
        None => project::default_name()?,
    };
    let (lexer, encoding) = (arguments.lexer.as_deref(), arguments.saved.encoding);
    let mut files = arguments
        .notation
        .open(language.as_deref(), lexer, encoding)?;
    let named = Path::new(language.as_deref().unwrap_or("-"));
    let mut repeated = Vec::from_iter([named].into_iter().chain(lexer).map(as_argument));
    repeated.extend(encoding.map(|it| format!("--encoding={it}")));
    repeated.extend(arguments.notation.repeated());
    repeated.extend(arguments.transform.repeated());
    let written = Written {
        extensions: format.extensions(),
        is_chosen: arguments.format.is_some(),
    };
    let other = arguments
        .transform
        .other(format, encoding, arguments.notation.options())?;
    let grammars = other.iter().chain([&files]).flat_map(|it| &it.paths);
    let read = Vec::from_iter(grammars.chain(&arguments.check.check).cloned());
    output::spare(path.as_deref(), written, read.clone())?;
    let rewriting = arguments
        .transform
        .rewrite(&mut files, new_grammar.is_some())?;
    let answers = arguments.check.read(arguments.saved.encoding)?;
    let mut workbench = Workbench::new(
        files.grammar_file.clone(),
        files.grammar.clone(),
        files.reading.clone(),
    )?;
    if let Some(path) = &new_grammar
        && !transform::save(&files.grammar, path, read)?
    {
        return Ok(verdict(false));
    }
    // JSON is for programs, which know a token by its kind.
    if let Some(lexicon) = files.lexicon.as_ref().filter(|_| format != Format::Json) {
        workbench.spell(lexicon);
    }

    let method = arguments.table.unwrap_or(files.method);
    let lexer = files.lexer();
    if arguments.picture.draw == Some(Subject::Lexer) && Format::TABLES.contains(&format) {
        let transitions = arguments.picture.lexer(lexer)?;
        output::deliver(path.as_deref(), |out| {
            Document::write(format, out, |document| transitions.write(document, 2))
        })?;
        return Ok(ExitCode::SUCCESS);
    }
    if let Some(subject) = arguments.picture.draw {
        let (picture, grammar) = (&arguments.picture, &workbench.grammar);
        let drawn = |graph: Graph| match format {
            Format::Dot => graph.dot(),
            _ => graph.svg().file().to_string(),
        };
        let text = match subject {
            Subject::Lexer if format == Format::Json => {
                serde_json::to_string_pretty(&picture.lexer(lexer)?).expect("its keys are text")
                    + "\n"
            }
            Subject::Lexer => drawn(picture.lexer(lexer)?.graph()),
            Subject::Automaton => drawn(picture.automaton(grammar, &workbench.table(method))?),
            Subject::Rules if format == Format::Dot => {
                syntax::dot(grammar, &picture.rules(grammar)?)
            }
            Subject::Rules => syntax::svg(grammar, &picture.rules(grammar)?)
                .file()
                .to_string(),
        };
        let bytes = match format {
            Format::Png => png::of_svg(&text, "`--only` draws a part of it")?,
            _ => text.into_bytes(),
        };
        output::deliver(path.as_deref(), |out| out.write_all(&bytes))?;
        return Ok(ExitCode::SUCCESS);
    }

    let mut table = workbench.table(method);
    table.summarise_over(match format {
        Format::Json | Format::Csv => limits::WRITTEN_ENTRIES,
        _ => limits::SHOWN_ENTRIES,
    });
    let parse = |text: &String| workbench.trace(text, &table, files.lexicon.as_ref());
    let parse = arguments.trace.parse.as_ref().map(parse).transpose()?;
    if let Some(parse) = parse.as_ref().filter(|_| PICTURES.contains(&format)) {
        return trace::draw(parse, format, path.as_deref());
    }
    let is_long =
        (table.automaton.as_ref()).is_some_and(|one| one.states.len() > limits::SHOWN_STATES);
    let detail = Detail {
        states: !Format::TABLES.contains(&format) || arguments.table.is_some() || !is_long,
        settled: arguments.settled || format == Format::Html,
    };
    let mut report = workbench.report(&table, detail);
    report.parse = parse;
    report.rewriting = rewriting;
    report.ll1_cure = workbench.cure(&repeated);
    let compare = |other| arguments.transform.compare(&files, &other);
    report.comparison = other.map(compare).transpose()?;
    let aliases = Aliases {
        lexicon: files.lexicon.as_ref(),
        empty: arguments.notation.empty.as_deref(),
    };
    report.check = (answers.map(|answers| workbench.check(&answers, aliases))).transpose()?;
    let page = Page {
        report: &report,
        grammar: &workbench.grammar,
        automaton: table.automaton.as_ref(),
        lexer,
        arguments: &repeated,
    };
    output::deliver(path.as_deref(), |out| match format {
        Format::Html => page.write(out),
        Format::Json => {
            serde_json::to_writer_pretty(&mut *out, &report)?;
            writeln!(out)
        }
        _ => Document::write(format, out, |document| text::write(&report, document)),
    })?;
    let is_right = report.check.is_none_or(|check| check.findings.is_empty())
        && report.comparison.is_none_or(|comparison| comparison.equal);
    Ok(verdict(
        is_right && report.parse.is_none_or(|parse| parse.accepted),
    ))
}

/// A path in a form that cannot be taken for a flag.
fn as_argument(path: &Path) -> String {
    match path_as_typed(path) {
        name if name.starts_with('-') && !input::is_dash(path) => format!("./{name}"),
        name => name,
    }
}

/// The format that was asked for, if it suits a report or a picture, else the usual one.
fn checked(asked: Option<Format>, picture: Option<Subject>) -> Result<Format, Error> {
    let refused = |message| Err(Error::new("bad-format", message));
    match (asked, picture) {
        (None, None) => Ok(Format::Text),
        (None, Some(_)) => Ok(Format::Svg),
        (Some(format), None) if PICTURES.contains(&format) => refused(
            "this format is for a picture: add `--draw` with `lexer`, `automaton` or `rules`",
        ),
        (Some(format), Some(Subject::Lexer)) if format != Format::Html => Ok(format),
        (Some(format), Some(_)) if REPORTS.contains(&format) => {
            refused("a picture is written as SVG, PNG or dot")
        }
        (Some(format), _) => Ok(format),
    }
}
