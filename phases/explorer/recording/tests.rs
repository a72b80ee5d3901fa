//! Replays recordings from their JSON, as the page does, and holds the result against the machine.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use base::files::VariableValue;
use base::source::Source;
use exec::journal::UNASSIGNED;
use grading::case::{self, Companion};
use language::builtin;

/// What the page shows. Applying a change that does not fit it panics.
#[derive(Default)]
struct Replay {
    stack: Vec<String>,
    frames: Vec<(String, BTreeMap<String, String>)>,
    printed: usize,
}

impl Replay {
    /// Shows `visit` the state after each step, and gives the last.
    fn of(recording: &Recording, mut visit: impl FnMut(&Self)) -> Self {
        let run = serde_json::to_value(recording).unwrap();
        let mut replay = Self::default();
        replay.apply(run["start"].as_array().unwrap(), &run["texts"]);
        for step in run["steps"].as_array().unwrap() {
            replay.apply(&step.as_array().unwrap()[1..], &run["texts"]);
            assert!(!replay.frames.is_empty());
            visit(&replay);
        }
        replay
    }

    fn apply(&mut self, changes: &[Value], texts: &Value) {
        for change in changes {
            let number = |index: usize| change[index].as_u64().unwrap() as usize;
            let text = |index: usize| texts[number(index)].as_str().unwrap().to_owned();
            match change[0].as_str().unwrap() {
                "pop" => (0..number(1)).for_each(|_| drop(self.stack.pop().unwrap())),
                "push" => self.stack.push(text(1)),
                "call" => self.frames.push((text(1), BTreeMap::new())),
                "return" => drop(self.frames.pop().unwrap()),
                "set" => drop(self.frames[number(1)].1.insert(text(2), text(3))),
                "unset" => drop(self.frames[number(1)].1.remove(&text(2)).unwrap()),
                "print" => self.printed += number(1),
                other => panic!("{other} is no change"),
            }
        }
    }

    /// `program(a = 1) f(n = 2)`, without the variables that hold functions.
    fn outline(&self) -> String {
        let frames = self.frames.iter().map(|(routine, variables)| {
            let shown = (variables.iter())
                .filter(|(_, value)| *value != "<Function>")
                .map(|(name, value)| format!("{name} = {value}"));
            format!("{routine}({})", Vec::from_iter(shown).join(", "))
        });
        Vec::from_iter(frames).join(" ")
    }

    /// Whether a frame has just these variables, heap cells and the marks of a repeated name aside.
    fn expect(&self, frame: usize, variables: &[VariableValue], context: &str) {
        assert!(frame < self.frames.len(), "no frame {frame} in {context}");
        let mut shown: Vec<_> = (self.frames[frame].1.iter())
            .filter(|(name, _)| !name.starts_with('^'))
            .map(|(name, value)| (name.split(" (").next().unwrap(), value.as_str()))
            .collect();
        let mut expected: Vec<_> = (variables.iter())
            .map(|row| (&*row.name, row.value.as_deref().unwrap_or(UNASSIGNED)))
            .collect();
        shown.sort_unstable();
        expected.sort_unstable();
        assert_eq!(shown, expected, "frame {frame} of {context}");
    }
}

fn compile(name: &str, text: &str) -> RpnFile {
    let language = language::Language::built_in(builtin::for_program(Path::new(name)).unwrap());
    let file = pipeline::compile(&Source::new(name, text), &language.unwrap());
    let file = file.unwrap().rpn;
    assert_eq!(file.header.errors, []);
    file
}

fn recorded(name: &str, text: &str) -> Recording {
    record(&compile(name, text), &mut io::empty(), &Options::default()).0
}

/// Holds that the run passes through these outlines, in this order.
fn passes_through(recording: &Recording, outlines: &[&str]) {
    let mut seen = Vec::new();
    Replay::of(recording, |replay| seen.push(replay.outline()));
    seen.dedup();
    let mut rest = seen.iter();
    for outline in outlines {
        assert!(rest.any(|one| one == outline), "no {outline} in {seen:#?}");
    }
}

/// Each fixture is also stopped halfway, where it is likely to be in a call.
#[test]
fn a_replay_ends_in_the_state_of_the_machine() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
    let mut replayed = 0;
    for case in case::find(&fixtures, None, None).unwrap().cases {
        let source = case.source().unwrap();
        let file = pipeline::compile(&source, &case.language).unwrap().rpn;
        let input = case.read(Companion::Input).unwrap().unwrap_or_default();
        let check = |max_steps: u64| {
            let options = Options::default()
                .max_steps(max_steps)
                .max_memory(64 << 20)
                .keep_calls(true)
                .program(&case.program)
                .loader(pipeline::loader(Arc::clone(&case.language)))
                .system(Arc::new(case.scratch()));
            let (recording, run) = record(&file, &mut &input[..], &options);
            let context = format!("{} within {max_steps} steps", case.program.display());
            let replay = Replay::of(&recording, |_| {});
            let is_ours = |step: &Entry| (step.address as usize) < file.code.len();
            assert!(recording.steps.iter().all(is_ours), "{context}");
            if !recording.steps.is_empty() {
                let units = recording.output.encode_utf16().count();
                assert_eq!(replay.printed, units, "{context}");
                if recording.ending == Ending::Finished {
                    replay.expect(0, &run.variables, &context);
                }
                // The run file gives the variables of a `const:` block to the call below it.
                let is_preparing = run.calls.iter().any(|call| call.routine.contains("const"));
                // What a module does is shown only once it has come back.
                let mut notes = run.header.errors.iter().flat_map(|fault| &fault.notes);
                let is_in_module = notes.any(|note| note.message.starts_with("thrown at"));
                let is_comparable =
                    recording.ending != Ending::Finished && !is_preparing && !is_in_module;
                for call in run.calls.iter().filter(|_| is_comparable) {
                    replay.expect(call.depth, &call.variables, &context);
                }
            }
            run.steps
        };
        if file.header.errors.is_empty() {
            check(check(2_000) / 2);
            replayed += 1;
        }
    }
    assert!(replayed > 300, "{replayed}");
}

#[test]
fn steps_have_the_form_that_the_page_reads() {
    let recording = recorded("a.pas", "var a: integer; begin a := 7; write(a) end.");
    let run = serde_json::to_value(&recording).unwrap();
    assert_eq!(run["texts"], json!(["program", "a", "0", "integer", "7"]));
    assert_eq!(
        run["start"],
        json!([["call", 0, null], ["set", 0, 1, 2, 3]])
    );
    let steps = json!([
        [0, ["push", 1]],
        [1, ["push", 4]],
        [2, ["pop", 2], ["set", 0, 1, 4, 3]],
        [3, ["push", 4]],
        [4, ["pop", 1], ["print", 1]],
        [5],
    ]);
    assert_eq!(run["steps"], steps);
    assert_eq!(run["ending"], "finished");
}

#[test]
fn a_change_shows_under_every_alias() {
    let program = "
        type cell = record n: integer end;
        var a: array[1..2] of integer; p: ^cell;
        function f(var x: integer): integer;
          procedure inner; begin inc(x); f := 9 end;
        begin inner end;
        begin new(p); p^.n := f(a[2]); f(p^.n); dispose(p) end.";
    let outlines = [
        "program(^2 = (n: 0), a = (0, 0), p = ^2) f(f = 0, x = 0) inner()",
        "program(^2 = (n: 0), a = (0, 1), p = ^2) f(f = 9, x = 1) inner()",
        "program(^2 = (n: 9), a = (0, 1), p = ^2)",
        "program(^2 = (n: 10), a = (0, 1), p = ^2) f(f = 0, x = 10) inner()",
        "program(a = (0, 1), p = ^2)",
    ];
    passes_through(&recorded("a.pas", program), &outlines);
}

#[test]
fn callbacks_have_frames_and_a_throw_unwinds_them() {
    let program = r#"
        x = 1
        list = [5, 6]
        visit = fun: x {
            x += 1
            if: x == 7 { die("seven") }
        }
        try: { list.for_each(visit) } catch: e { x = e }"#;
    let outlines = [
        "program(list = [5, 6], x = 1) visit(x = 5)",
        "program(list = [6, 6], x = 1) visit(x = 6)",
        "program(list = [6, 6], x = 1)",
        "program(list = [6, 7], x = 1) visit(x = 7)",
        r#"program(e = "seven", list = [6, 7], x = "seven")"#,
    ];
    passes_through(&recorded("a.mt0", program), &outlines);
}

#[test]
fn past_the_bound_the_run_goes_on_to_its_late_error() {
    let pascal = "
        var s: ansistring;
        function down(n: integer): integer;
        var i: integer;
        begin
          for i := 1 to 3000 do s := s + 'x';
          if n = 0 then down := 0 else down := n + down(n - 1)
        end;
        begin writeln(down(9), ' ', length(s)); writeln(1 div (length(s) - 30000)) end.";
    let methan0l = "n = 0\nwhile: n < 20000 { ++n }\n<% n\ndie(n)";
    for file in [compile("a.pas", pascal), compile("a.mt0", methan0l)] {
        let options = Options::default();
        let (recording, run) = record(&file, &mut io::empty(), &options);
        let plain = pipeline::exec(&file, &mut io::empty(), &mut io::sink(), &options).unwrap();
        assert_eq!(run, plain);
        assert_eq!(recording.steps.len(), limits::RECORDED_STEPS);
        assert_eq!(
            (recording.ending, recording.total),
            (Ending::Failed, run.steps)
        );
    }
}

#[test]
fn a_failing_item_is_the_last_step() {
    for (name, text, word) in [
        ("a.pas", "var a: integer; begin a := 1 div a end.", "div"),
        ("a.mt0", "[1].for_each(fun: x { <% x % 0 })", "%"),
    ] {
        let recording = recorded(name, text);
        let last = recording.steps.last().unwrap();
        assert_eq!(recording.failed_item(), Some(last.address as usize));
        assert_eq!(compile(name, text).code[last.address as usize].word, word);
        assert_eq!((recording.ending, &last.changes), (Ending::Failed, &vec![]));
    }
}

#[test]
fn an_endless_printer_is_stopped_and_its_output_cut() {
    let file = compile("a.pas", "begin while true do write('x':5000) end.");
    let options = Options::default().max_steps(3_000);
    let (recording, _) = record(&file, &mut io::empty(), &options);
    assert_eq!(
        (recording.ending, recording.total),
        (Ending::Stopped, 3_000)
    );
    assert!(recording.output_cut);
    assert_eq!(
        Replay::of(&recording, |_| {}).printed,
        limits::RECORDED_OUTPUT
    );
}

#[test]
fn a_character_is_out_when_its_last_byte_is() {
    let bytes = [b"a\xFF", "é😀".as_bytes()].concat();
    let mut lengths = Lengths {
        rest: &bytes,
        owed: 0,
    };
    assert_eq!(
        [1; 8].map(|one| lengths.take(one)),
        [1, 1, 0, 1, 0, 0, 0, 2]
    );
}
