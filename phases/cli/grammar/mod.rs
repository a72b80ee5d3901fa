//! `phasekit grammar`

mod check;
mod notation;
mod picture;
mod trace;
mod transform;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::output::{self, Output, PICTURES};
use super::{among, input, verdict};
use base::files::Format;
use base::source::{Error, limits, path_as_typed};
use language::project;
use tables::lr::Method;
use workbench::page::Page;
use workbench::spellings::Aliases;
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
    #[arg(long, value_parser = among::<Method>(Method::NAMES))]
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
    let Arguments {
        notation,
        transform,
        trace,
        check,
        picture,
        ..
    } = arguments;
    let mut path = arguments.output;
    // The report goes to standard output if the file is for the new grammar.
    let new_grammar = path.take_if(|path| transform.saves_to(path, arguments.format));
    let offered = match picture.draw {
        Some(subject) => subject.formats(),
        None if trace.parse.is_some() => [REPORTS, PICTURES].concat(),
        None => REPORTS.to_vec(),
    };
    let subjects = "`lexer`, `automaton` or `rules`";
    let output = Output::among(&offered, path, arguments.format, subjects)?;
    let format = output.format;

    let language = match arguments.language {
        Some(name) => Some(name),
        None => project::default_name()?,
    };
    let (lexer, encoding) = (arguments.lexer.as_deref(), arguments.saved.encoding);
    let mut files = notation.open(language.as_deref(), lexer, encoding)?;
    let named = Path::new(language.as_deref().unwrap_or("-"));
    let mut repeated = Vec::from_iter([named].into_iter().chain(lexer).map(as_argument));
    repeated.extend(encoding.map(|it| format!("--encoding={it}")));
    repeated.extend(notation.repeated());
    repeated.extend(transform.repeated());
    let other = transform.other(encoding, notation.options())?;
    let grammars = other.iter().chain([&files]).flat_map(|it| &it.paths);
    let read = Vec::from_iter(grammars.chain(&check.check).cloned());
    output.spare(read.clone())?;
    let rewriting = transform.rewrite(&mut files, new_grammar.is_some())?;
    let answers = check.read(encoding)?;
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
    if let Some(subject) = picture.draw {
        picture.draw(subject, &workbench, method, lexer, &output)?;
        return Ok(ExitCode::SUCCESS);
    }

    let mut table = workbench.table(method);
    table.summarise_over(match format {
        Format::Json | Format::Csv => limits::WRITTEN_ENTRIES,
        _ => limits::SHOWN_ENTRIES,
    });
    let aliases = Aliases {
        lexicon: files.lexicon.as_ref(),
        empty: notation.empty.as_deref(),
    };
    let parse = |text: String| workbench.trace(&text, &table, aliases);
    let parse = trace.parse.map(parse).transpose()?;
    if let Some(parse) = parse.as_ref().filter(|_| PICTURES.contains(&format)) {
        return trace::draw(parse, &output);
    }
    let comparison = (other.map(|other| transform.compare(&files, &other))).transpose()?;
    let check = (answers.map(|answers| workbench.check(&answers, aliases))).transpose()?;
    // None if no question was asked. The flags allow only one.
    let is_right = (parse.as_ref().map(|parse| parse.accepted))
        .or(comparison.as_ref().map(|comparison| comparison.equal))
        .or(check.as_ref().map(|check| check.findings.is_empty()));
    if let Some(is_right) = is_right.filter(|_| Format::TABLES.contains(&format)) {
        output.document(|document| {
            text::opening(&files.reading, rewriting.as_ref(), document)?;
            parse.iter().try_for_each(|it| it.write(document))?;
            comparison.iter().try_for_each(|it| it.write(document))?;
            check.iter().try_for_each(|it| it.write(document))
        })?;
        return Ok(verdict(is_right));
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
    report.comparison = comparison;
    report.check = check;
    let page = Page {
        report: &report,
        grammar: &workbench.grammar,
        automaton: table.automaton.as_ref(),
        lexer,
        arguments: &repeated,
    };
    match format {
        Format::Html => output.deliver(|out| page.write(out)),
        Format::Json => output.json(&report),
        _ => output.document(|document| text::write(&report, document)),
    }?;
    Ok(verdict(is_right.unwrap_or(true)))
}

/// A path in a form that cannot be taken for a flag.
fn as_argument(path: &Path) -> String {
    match path_as_typed(path) {
        name if name.starts_with('-') && !input::is_dash(path) => format!("./{name}"),
        name => name,
    }
}
