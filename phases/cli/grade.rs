//! `phasekit grade` marks submissions, prints their table and writes the reports.

use std::fs::{self, File};
use std::iter::zip;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use tempfile::TempDir;

use super::input::Saved;
use super::output::format_among;
use super::standings::Standings;
use super::terminal;
use base::files::Format;
use base::files::document::Document;
use base::source::{Diagnostic, Error, Phase, Source, limits, path_as_typed};
use grading::grader::results::{Marks, StudentResult};
use grading::grader::{BAD_CASE, Grader, Hunts, Request, Variant, Variants};
use grading::reports::{
    Reports, Targets, write_gradescope_failure, write_gradescope_interim,
    write_gradescope_placeholder,
};
use grading::roster::{Roll, Roster};
use grading::sandbox::Sandbox;
use grading::submission::{self, Class, Entry, Twins};

/// Grade students' answer files, phases, whole programs, languages or exercises
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  phasekit grade lab1 my-solution
  phasekit grade lab1 --class downloads --csv marks.csv --html feedback
  phasekit grade lab1 --class download.zip --roster roster.csv --csv marks.csv")]
pub(super) struct Arguments {
    /// A folder of programs, with an optional assignment.ron
    assignment: PathBuf,
    /// A folder, a zip or a tar.gz, named for the student
    #[arg(value_name = "SUBMISSION")]
    submissions: Vec<PathBuf>,
    /// A Canvas or Moodle download, zipped or not, or a folder of submissions
    #[arg(long, value_name = "PATH")]
    class: Option<PathBuf>,
    /// A CSV file of the students' ids, e-mails and variants, or Canvas's or Moodle's own sheet;
    /// a second one adds to the first
    #[arg(long, value_name = "FILE")]
    roster: Vec<PathBuf>,
    /// Grade only these of lex, parse, rpn and exec
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    phases: Option<Vec<String>>,
    /// A built-in language, or the path of your own without extension
    #[arg(long, value_name = "L")]
    language: Option<String>,
    #[command(flatten)]
    saved: Saved,
    /// Run students' programs even where they cannot be confined
    #[arg(long)]
    trust: bool,
    /// Run one program at a time, in so much memory all told [default with --gradescope: 768]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(256..))]
    memory: Option<u64>,
    /// Also try students' programs on generated programs; this changes no mark
    #[arg(long)]
    hunt: bool,
    /// Another number gives --hunt other programs
    #[arg(long, value_name = "N", default_value_t = 1, requires = "hunt")]
    seed: u64,
    /// How to print the table of marks
    #[arg(long, default_value = "text", value_parser = format_among(Format::TABLES), help_heading = "Reports")]
    format: Format,
    /// Write a gradebook
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    csv: Option<PathBuf>,
    /// The assignment of Canvas's gradebook that gets the marks, by its name or number
    #[arg(long, value_name = "NAME", help_heading = "Reports", requires = "csv")]
    column: Option<String>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    junit: Option<PathBuf>,
    /// Write Gradescope's results.json, whatever happens
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    gradescope: Option<PathBuf>,
    /// Write a class overview and a page for each student
    #[arg(long, value_name = "DIR", help_heading = "Reports")]
    html: Option<PathBuf>,
}

/// Low marks are no failure of the command: it exits 0 once everyone has a mark.
pub(super) fn main(mut arguments: Arguments) -> Result<ExitCode, Error> {
    let targets = Targets {
        csv: arguments.csv.clone(),
        column: arguments.column.clone(),
        junit: arguments.junit.clone(),
        gradescope: arguments.gradescope.clone(),
        html: arguments.html.clone(),
    };
    if arguments.gradescope.is_some() {
        arguments.memory.get_or_insert(limits::GRADESCOPE_MEBIBYTES);
    }
    if arguments.memory.is_some() {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1);
        // Only a machine that can start no thread refuses, and then nothing runs in parallel.
        let _ = one_thread.build_global();
    }
    let graded = (targets.gradescope.as_deref())
        .map_or(Ok(()), write_gradescope_placeholder)
        .and_then(|()| save_piped(&mut arguments.submissions))
        .and_then(|_saved| grade(&arguments, &targets));
    if let (Err(error), Some(path)) = (&graded, &targets.gradescope) {
        // The first error is the one to show, should this fail too.
        let _ = tell_gradescope(path, error);
    }
    let standings = graded?;
    terminal::print(|out| {
        Document::write(arguments.format, out, |document| standings.write(document))
    })?;
    let unmarked = standings.into_errors().reduce(Error::and);
    unmarked.map_or(Ok(ExitCode::SUCCESS), Err)
}

fn grade(arguments: &Arguments, targets: &Targets) -> Result<Standings, Error> {
    let handed_in = [&arguments.submissions, arguments.class.as_slice()].concat();
    let request = Request {
        path: &arguments.assignment,
        encoding: arguments.saved.encoding,
        language: arguments.language.as_deref(),
        phases: arguments.phases.as_deref().map(phases_named).transpose()?,
        submissions: &arguments.submissions,
        class: arguments.class.as_deref(),
    };
    let roster = Roster::read(&arguments.roster, arguments.saved.encoding)?;
    let variants = Variants::open(&request, &roster)?;
    let mut class = find_submissions(arguments, &variants, targets)?;
    let entries = std::mem::take(&mut class.entries);
    let mut reports = Reports::begin(targets, &variants, &roster)?;
    let mut standings = Standings::new(&variants, entries.len(), reports.column());

    let mut secret = [variants.secrets(), handed_in, arguments.roster.clone()].concat();
    secret.extend(targets.paths().cloned());
    // An entry of the class folder may be a link to somewhere else.
    secret.extend(entries.iter().map(|entry| entry.path.clone()));
    let mut roll = Roll::call(&roster, entries, &variants);
    let groups = || zip(&variants.all, &roll.groups);
    let answers = groups().map(|(it, (entries, _))| entries.len() * it.assignment.answer_count());
    let progress = progress_bar(answers.sum());
    let handed_in = groups().flat_map(|(Variant { assignment, .. }, (entries, _))| {
        let (hand_in, cases) = (assignment.settings.hand_in, &assignment.case_names);
        entries.iter().map(move |entry| (entry, hand_in, cases))
    });
    let twins = Twins::among(&Vec::from_iter(handed_in));
    let mut report = |mut result: StudentResult| {
        (result.about.private_notes).extend(twins.note_on(&result.student));
        standings.add(&result);
        reports.add(result)
    };
    for (variant, (entries, places)) in groups().filter(|(_, (entries, _))| !entries.is_empty()) {
        let mut places = places.iter().copied();
        grade_variant(
            arguments,
            variant,
            entries,
            &secret,
            &progress,
            |mut result| {
                roster.describe(places.next().flatten(), &mut result.about);
                result.about.variant = variant.name.clone();
                report(result)
            },
        )?;
    }
    roll.unmarked.into_iter().try_for_each(report)?;
    // Where only some submissions were named, the rest of the class may well have one.
    roll.absent.retain(|_| arguments.class.is_some());
    reports.finish(&roll.absent, &class.strays)?;
    standings.absent = roll.absent;
    standings.twins = twins.groups;
    Ok(standings)
}

fn grade_variant(
    arguments: &Arguments,
    Variant { assignment, .. }: &Variant,
    entries: &[Entry],
    secret: &[PathBuf],
    progress: &ProgressBar,
    report: impl FnMut(StudentResult) -> Result<(), Error>,
) -> Result<(), Error> {
    if let Some(language) = assignment.language() {
        terminal::show_warnings(language);
    }
    let sandbox =
        Sandbox::new(assignment.settings.limits, secret, arguments.trust)?.within(arguments.memory);
    let hand_in = assignment.settings.hand_in;
    if entries.iter().any(|entry| entry.holds_programs(hand_in)) {
        sandbox.require_confinement()?;
    }
    let hunts = (arguments.hunt).then(|| Hunts::new(assignment, arguments.seed));
    let keep_marks = arguments.gradescope.as_deref().map(|path| {
        // A fault in writing is reported when the final marks meet it.
        |marks: &Marks| drop(write_gradescope_interim(path, &assignment.outline, marks))
    });
    let grader = Grader {
        assignment,
        sandbox: &sandbox,
        hunts: hunts.as_ref(),
        on_progress: &|| progress.inc(1),
        on_interim: keep_marks.as_ref().map(|keep| keep as _),
    };
    grader.grade_all(entries, report)
}

/// A zip is read from its end, so one that comes through a pipe is first saved in a folder.
fn save_piped(submissions: &mut [PathBuf]) -> Result<Vec<TempDir>, Error> {
    let mut folders = Vec::new();
    for path in submissions {
        if !path.exists() || path.is_file() || path.is_dir() {
            continue;
        }
        let failed = |cause| Error::io("save", path, &cause);
        let pipe = File::open(&path).map_err(failed)?;
        let bytes = Source::read_bytes(&path.to_string_lossy(), pipe, limits::PHASE_FILE)?;
        let folder = TempDir::new().map_err(failed)?;
        let saved = folder
            .path()
            .join(path.file_name().unwrap_or_default())
            .with_extension("zip");
        fs::write(&saved, bytes).map_err(failed)?;
        *path = saved;
        folders.push(folder);
    }
    Ok(folders)
}

/// Not left to clap, whose refusal would come before the Gradescope file is written.
fn phases_named(names: &[String]) -> Result<Vec<Phase>, Error> {
    let phases: Result<_, String> = names.iter().map(|name| name.trim().parse()).collect();
    phases.map_err(|message| Error::new("unknown-phase", message))
}

/// Finding nobody is an error, so that a mistyped folder cannot pass for a graded class.
fn find_submissions(
    arguments: &Arguments,
    variants: &Variants,
    targets: &Targets,
) -> Result<Class, Error> {
    let class: Option<&Path> = arguments.class.as_deref();
    let cases = variants.all.iter().flat_map(|it| &it.assignment.case_names);
    let mut found = submission::find(&arguments.submissions, class, &cases.cloned().collect())?;
    // The roster and the last run's reports are the instructor's own, and need no word.
    let own = || targets.paths().chain(&arguments.roster);
    (found.strays).retain(|name| !own().any(|path| path.ends_with(name)));
    show_strays(&found.strays);
    let entries = &mut found.entries;
    if class.is_some() {
        // The assignment and the last run's pages may lie among the students' folders.
        let own = [Some(&variants.folder), arguments.html.as_ref()];
        let is_own = |entry: &Entry| {
            let is_same = |path| same_file::is_same_file(path, &entry.path).unwrap_or(false);
            entry.path.is_dir() && own.into_iter().flatten().any(is_same)
        };
        entries.retain(|entry| arguments.submissions.contains(&entry.path) || !is_own(entry));
    }
    if entries.is_empty() {
        let message = class.map_or("there is no submission to grade".to_owned(), |class| {
            format!("found no submission in `{}`", path_as_typed(class))
        });
        let hint = "name a student's folder or zip, or give `--class` a folder that holds them";
        return Err(Diagnostic::new("no-submissions", message).hint(hint).into());
    }
    if entries.len() > 1 && arguments.gradescope.is_some() {
        let message = format!(
            "a Gradescope file holds one submission, and there are {}",
            entries.len()
        );
        let fault = Diagnostic::new("several-submissions", message);
        return Err(fault.hint("for a class, use `--csv`").into());
    }
    Ok(found)
}

fn show_strays(strays: &[String]) {
    let warning = |name| {
        let message = format!("`{name}` belongs to no student, and is not graded");
        Diagnostic::new("stray-file", message)
    };
    let warnings = strays.iter().map(warning);
    terminal::show_file_warnings(&[(Source::default(), warnings.collect())]);
}

/// Students read this, so it has no source line, and no name that may be a hidden case's.
fn tell_gradescope(path: &Path, error: &Error) -> Result<(), Error> {
    let fault = error.diagnostics().next();
    let cause = fault
        .filter(|fault| fault.code() != BAD_CASE)
        .map_or("a case of the assignment is at fault", Diagnostic::message);
    let advice = "This is not a mark of 0. Please tell your instructor, whose log has the details.";
    write_gradescope_failure(path, &format!("Nothing was graded: {cause}\n{advice}"))
}

/// It is drawn only where standard error is a terminal.
fn progress_bar(answers: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("grading {wide_bar} {pos}/{len} answers, {eta} left");
    ProgressBar::new(answers as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}
