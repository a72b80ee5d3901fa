//! Results go in; JUnit XML comes out, with a suite for each student and a test for each phase
//! of each case.

use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};
use tempfile::SpooledTempFile;

use super::{Report, UNMARKED, feedback, points};
use crate::grader::results::{CaseResult, Outline, StudentResult, Summary, Verdict};
use crate::submission::Unmarked;
use base::files::write_whole;
use base::source::Error;

/// Bytes of suites that are kept in memory, so that a full temporary folder seldom costs the report.
const IN_MEMORY: usize = 8 << 20;

pub(super) struct Junit {
    path: PathBuf,
    /// The suites wait here, since the totals stand before them.
    suites: SpooledTempFile,
    totals: Counts,
}

#[derive(Default)]
struct Counts {
    tests: usize,
    failures: usize,
    errors: usize,
}

impl Junit {
    pub fn new(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            suites: SpooledTempFile::new(IN_MEMORY),
            totals: Counts::default(),
        }
    }
}

impl Report for Junit {
    fn add(&mut self, result: &StudentResult) -> Result<(), Error> {
        self.totals.add(result);
        let mut out = BufWriter::new(&mut self.suites);
        write_suite(&mut Writer::new_with_indent(&mut out, b' ', 2), result)
            .and_then(|()| writeln!(out))
            .and_then(|()| out.flush())
            .map_err(|cause| Error::io("write", &self.path, &cause))
    }

    fn finish(&mut self, outline: &Outline, _: &[Summary]) -> Result<(), Error> {
        write_whole(&self.path, |out| {
            let mut xml = Writer::new_with_indent(out, b' ', 0);
            xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
            let root = self.totals.tag("testsuites", &outline.title);
            xml.write_event(Event::Start(root))?;
            let out = xml.into_inner();
            writeln!(out)?;
            self.suites.rewind()?;
            io::copy(&mut self.suites, out)?;
            writeln!(out, "</testsuites>")
        })
    }
}

impl Counts {
    fn add(&mut self, result: &StudentResult) {
        if result.marks.is_err() {
            self.tests += 1;
            self.errors += 1;
        }
        for case in result.phases().iter().flat_map(|phase| &phase.cases) {
            let element = fault_element(result, case);
            self.tests += 1;
            self.failures += usize::from(element == Some("failure"));
            self.errors += usize::from(element == Some("error"));
        }
    }

    fn tag(&self, element: &'static str, name: &str) -> BytesStart<'static> {
        BytesStart::new(element).with_attributes([
            ("name", &*legal(name)),
            ("tests", &self.tests.to_string()),
            ("failures", &self.failures.to_string()),
            ("errors", &self.errors.to_string()),
        ])
    }
}

/// A missing answer is a failure and not a skipped test, or handing in nothing would pass in CI.
fn fault_element(result: &StudentResult, case: &CaseResult) -> Option<&'static str> {
    match case.verdict {
        Verdict::Passed => None,
        Verdict::Failed => Some("error"),
        _ if result.refusal().is_some() => Some("error"),
        _ => Some("failure"),
    }
}

fn write_suite(xml: &mut Writer<impl Write>, result: &StudentResult) -> io::Result<()> {
    let mut counts = Counts::default();
    counts.add(result);
    let suite = counts.tag("testsuite", &result.student);
    xml.write_event(Event::Start(suite.borrow()))?;
    let score = (result.marks.as_ref()).map_or(UNMARKED.into(), |marks| points(marks.score));
    xml.create_element("properties")
        .write_inner_content(|xml| {
            for (name, score) in [("score", score), ("max_score", points(result.max_score))] {
                xml.create_element("property")
                    .with_attributes([("name", name), ("value", &score)])
                    .write_empty()?;
            }
            Ok(())
        })?;
    if let Err(unmarked) = &result.marks {
        write_unmarked(xml, &result.student, unmarked)?;
    }
    for phase in result.phases() {
        let class = legal(&format!("{}.{}", result.student, phase.phase));
        for case in &phase.cases {
            write_case(xml, &class, result, case)?;
        }
    }
    let hunts = result.phases().iter().filter_map(|phase| {
        let hunt = feedback::of_hunt(phase.hunted.as_ref()?);
        Some(format!("{}: {hunt}", phase.phase))
    });
    let remarks = feedback::paragraphs(
        result
            .refusal()
            .into_iter()
            .map(feedback::of_refusal)
            .chain(hunts),
    );
    if !remarks.is_empty() {
        xml.create_element("system-out")
            .write_text_content(BytesText::new(&legal(&remarks)))?;
    }
    xml.write_event(Event::End(suite.to_end()))
}

/// One test that errs stands for all, since none of the student's cases has a result.
fn write_unmarked(
    xml: &mut Writer<impl Write>,
    student: &str,
    unmarked: &Unmarked,
) -> io::Result<()> {
    xml.create_element("testcase")
        .with_attributes([("name", UNMARKED), ("classname", &legal(student))])
        .write_inner_content(|xml| {
            xml.create_element("error")
                .with_attributes([
                    ("type", unmarked.cause.name()),
                    ("message", &legal(&unmarked.message)),
                ])
                .write_text_content(BytesText::new(&legal(&feedback::of_unmarked(unmarked))))
                .map(drop)
        })
        .map(drop)
}

fn write_case(
    xml: &mut Writer<impl Write>,
    class: &str,
    result: &StudentResult,
    case: &CaseResult,
) -> io::Result<()> {
    let test = xml
        .create_element("testcase")
        .with_attributes([("name", &*legal(&case.name)), ("classname", class)]);
    let Some(element) = fault_element(result, case) else {
        return test.write_empty().map(drop);
    };
    let (code, message, text) = match result.refusal() {
        Some(refusal) => (refusal.code, &*refusal.message, refusal.message.clone()),
        None => {
            let code = case.mistake().map(|finding| finding.code);
            let code = code.unwrap_or(case.verdict.name());
            (code, feedback::headline(case), feedback::of_case(case))
        }
    };
    test.write_inner_content(|xml| {
        xml.create_element(element)
            .with_attributes([("type", code), ("message", &legal(message))])
            .write_text_content(BytesText::new(&legal(&text)))
            .map(drop)
    })
    .map(drop)
}

/// Replaces the characters that XML 1.0 cannot hold, even when escaped.
fn legal(text: &str) -> String {
    let is_illegal = |character| matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_illegal, "\u{fffd}")
}
