//! JUnit XML for a CI system. A class has a suite for each student, with a test for each phase of
//! each case; fixtures are one suite.

use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use itertools::Itertools;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesStart, BytesText, Event};
use tempfile::SpooledTempFile;

use super::feedback::{self, UNMARKED, points};
use super::targets;
use crate::fixtures::{Finding, Tested};
use crate::grader::results::{CaseResult, StudentResult};
use crate::marking::Verdict;
use crate::submission::Refusal;
use base::files::write_whole;
use base::source::Error;

/// Bytes of suites that are kept in memory, so that a full temporary folder seldom costs the report.
const IN_MEMORY: usize = 8 << 20;

pub struct Junit<'a> {
    path: &'a Path,
    title: &'a str,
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

/// Why a test did not pass: `failure` or `error`, a code, a line and the whole feedback.
type Fault<'a> = (&'static str, &'a str, String, String);
/// A name, a class, and a fault unless it passed.
type Test<'a> = (&'a str, String, Option<Fault<'a>>);

struct Suite<'a> {
    name: &'a str,
    properties: Vec<(&'static str, String)>,
    tests: Vec<Test<'a>>,
    remarks: String,
}

impl<'a> Junit<'a> {
    /// Refuses a path that cannot be written, or that holds something other than a report.
    pub fn new(path: &'a Path, title: &'a str) -> Result<Self, Error> {
        targets::prepare(path, "xml")?;
        Ok(Self {
            path,
            title,
            suites: SpooledTempFile::new(IN_MEMORY),
            totals: Counts::default(),
        })
    }

    pub(super) fn add_student(
        &mut self,
        result: &StudentResult,
        max_score: f64,
    ) -> Result<(), Error> {
        let mut properties = vec![
            ("score", result.score().map_or(UNMARKED.into(), points)),
            ("max_score", points(max_score)),
            ("id", result.about.id.clone()),
            ("variant", result.about.variant.clone()),
        ];
        properties.retain(|(_, value)| !value.is_empty());
        self.add(Suite {
            name: &result.student,
            properties,
            tests: tests_of(result),
            remarks: remarks_on(result),
        })
    }

    pub fn add_fixtures(&mut self, all: &[Tested]) -> Result<(), Error> {
        let tests =
            (all.iter()).map(|it| (&*it.title, self.title.to_owned(), fault_of_fixture(it)));
        self.add(Suite {
            name: self.title,
            properties: Vec::new(),
            tests: tests.collect(),
            remarks: String::new(),
        })
    }

    pub fn finish(mut self) -> Result<(), Error> {
        write_whole(self.path, |out| {
            let mut xml = Writer::new_with_indent(&mut *out, b' ', 0);
            xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
            let root = self.totals.tag("testsuites", self.title);
            xml.write_event(Event::Start(root))?;
            writeln!(out)?;
            self.suites.rewind()?;
            io::copy(&mut self.suites, out)?;
            writeln!(out, "</testsuites>")
        })
    }

    fn add(&mut self, suite: Suite) -> Result<(), Error> {
        (self.write_suite(suite)).map_err(|cause| Error::io("write", self.path, &cause))
    }

    fn write_suite(&mut self, suite: Suite) -> io::Result<()> {
        let Suite {
            name,
            properties,
            tests,
            remarks,
        } = suite;
        let mut counts = Counts::default();
        for (_, _, fault) in &tests {
            counts.add(fault);
            self.totals.add(fault);
        }
        let mut xml = Writer::new_with_indent(BufWriter::new(&mut self.suites), b' ', 2);
        let suite = counts.tag("testsuite", name);
        xml.write_event(Event::Start(suite.borrow()))?;
        if !properties.is_empty() {
            xml.create_element("properties")
                .write_inner_content(|xml| {
                    for (name, value) in properties {
                        let property =
                            tag("property", name).with_attributes([("value", &*legal(&value))]);
                        xml.write_event(Event::Empty(property))?;
                    }
                    Ok(())
                })?;
        }
        for (name, class, fault) in tests {
            let test = tag("testcase", name).with_attributes([("classname", &*legal(&class))]);
            let Some((element, code, message, text)) = fault else {
                xml.write_event(Event::Empty(test))?;
                continue;
            };
            xml.write_event(Event::Start(test.borrow()))?;
            xml.create_element(element)
                .with_attributes([("type", code), ("message", &legal(&message))])
                .write_text_content(BytesText::new(&legal(&text)))?;
            xml.write_event(Event::End(test.to_end()))?;
        }
        if !remarks.is_empty() {
            xml.create_element("system-out")
                .write_text_content(BytesText::new(&legal(&remarks)))?;
        }
        xml.write_event(Event::End(suite.to_end()))?;
        writeln!(xml.get_mut())?;
        xml.get_mut().flush()
    }
}

impl Counts {
    fn add(&mut self, fault: &Option<Fault>) {
        self.tests += 1;
        self.failures += usize::from(matches!(fault, Some(("failure", ..))));
        self.errors += usize::from(matches!(fault, Some(("error", ..))));
    }

    fn tag(&self, element: &'static str, name: &str) -> BytesStart<'static> {
        tag(element, name).with_attributes([
            ("tests", &*self.tests.to_string()),
            ("failures", &self.failures.to_string()),
            ("errors", &self.errors.to_string()),
        ])
    }
}

fn remarks_on(result: &StudentResult) -> String {
    let hunts = result.phases().iter().filter_map(|phase| {
        let hunt = feedback::of_hunt(phase.hunted.as_ref()?);
        Some(format!("{}: {hunt}", phase.phase))
    });
    let marks = result.phases().iter().map(|phase| {
        let (total, skills) = (feedback::total_of(phase), feedback::of_skills(phase));
        format!("{}: {total}\n{skills}", phase.phase)
    });
    let refusal = result.refusal().map(feedback::of_refusal);
    let fault = refusal.or(result.warning());
    let notes = [result.notes().join("\n")];
    feedback::paragraphs(fault.into_iter().chain(notes).chain(marks).chain(hunts))
}

fn tests_of(result: &StudentResult) -> Vec<Test<'_>> {
    let mut tests = Vec::new();
    // One test that errs stands for all, since none of the student's cases has a result.
    if let Err(unmarked) = &result.marks {
        let text = feedback::of_unmarked(unmarked);
        let fault = (
            "error",
            unmarked.cause.name(),
            unmarked.message.clone(),
            text,
        );
        tests.push((UNMARKED, result.student.clone(), Some(fault)));
    }
    for phase in result.phases() {
        let class = format!("{}.{}", result.student, phase.phase);
        for case in &phase.cases {
            tests.push((&case.name, class.clone(), fault_of(result, case)));
        }
    }
    tests
}

/// A missing answer is a failure and not a skipped test, or handing in nothing would pass in CI.
fn fault_of<'a>(result: &'a StudentResult, case: &'a CaseResult) -> Option<Fault<'a>> {
    if let Some(Refusal { code, message, .. }) = result.refusal() {
        return Some(("error", code, message.clone(), message.clone()));
    }
    let element = match case.verdict {
        Verdict::Passed => return None,
        Verdict::Failed => "error",
        _ => "failure",
    };
    let code = case.mistake().map(|finding| finding.code);
    let (headline, text) = (feedback::headline(case), feedback::of_case(case));
    Some((
        element,
        code.unwrap_or(case.verdict.name()),
        headline.to_owned(),
        text,
    ))
}

fn fault_of_fixture(tested: &Tested) -> Option<Fault<'_>> {
    let text = tested.findings.iter().join("\n");
    let (element, fault) = match tested.failure()? {
        Finding::Broken(error) => ("error", error.diagnostics().next()),
        Finding::Unsound(fault) => ("failure", Some(fault)),
        _ => ("failure", None),
    };
    let headline = tested.failure()?.to_string().lines().take(1).collect();
    Some(match fault {
        Some(fault) => (element, &fault.code, fault.message.clone(), text),
        None => (element, "differs", headline, text),
    })
}

fn tag(element: &'static str, name: &str) -> BytesStart<'static> {
    BytesStart::new(element).with_attributes([("name", &*legal(name))])
}

/// Replaces the characters that XML 1.0 cannot hold, even when escaped.
fn legal(text: &str) -> String {
    let is_illegal = |character| matches!(character, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    text.replace(is_illegal, "\u{fffd}")
}
