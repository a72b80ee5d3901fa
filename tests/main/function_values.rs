//! Function values, cells, tail calls and the words that go with them, in RPN written by hand.

use std::io;

use exec::journal::Journal;
use exec::{Options, Purpose, exec};
use phasekit::Source;
use serde_json::{Value, json};

use crate::support::{Ran, Scratch};

/// An RPN file. Each of `parts` is a heading, `|`, and code; the first is the main code.
///
/// A heading is a routine's name and then its identifiers, each as `name` or `name/property/…`,
/// where a property is `shared`, a mode or a type. In code, `name:` places a label, and `word@3`
/// has a position on line 3.
pub fn assemble(parts: &[&str]) -> Value {
    let parts = Vec::from_iter(parts.iter().map(|part| part.split_once('|').unwrap()));
    let names = Vec::from_iter(parts.iter().map(|part| part.0.split(' ').next().unwrap()));
    let (mut scopes, mut routines) = (Vec::new(), Vec::new());
    let (mut identifiers, mut labels, mut code) = (Vec::<Value>::new(), Vec::new(), Vec::new());
    for (&scope, (heading, words)) in names.iter().zip(&parts) {
        if scopes.is_empty() {
            scopes.push(json!({"name": scope}));
        } else {
            scopes.push(json!({"name": scope, "level": 1, "parent": names[0]}));
            routines.push(json!({"name": scope, "scope": scope, "address": code.len()}));
        }
        let declarations = heading.split_whitespace().skip(1);
        identifiers.extend(declarations.map(|text| identifier(text, scope)));
        for text in words.split_whitespace() {
            if let Some(name) = text.strip_suffix(':') {
                labels.push(json!({"name": name, "address": code.len()}));
                continue;
            }
            let (word, line) = text.split_once('@').unwrap_or((text, "0"));
            let is_seen = |row: &Value| row["scope"] == scope || row["scope"] == names[0];
            let id = (identifiers.iter()).rposition(|row| row["name"] == word && is_seen(row));
            let kind = match word {
                _ if id.is_some() => "variable",
                _ if names.contains(&word) => "routine",
                _ if parts.iter().any(|it| it.1.contains(&format!(" {word}:"))) => "label",
                "Point" | "Row" => "type",
                "across" | "label" => "field",
                "nil" | "true" | "false" => "constant",
                _ if word.starts_with(|it: char| it.is_numeric() || ":'".contains(it)) => {
                    "constant"
                }
                _ => "operator",
            };
            let line: u32 = line.parse().unwrap();
            code.push(
                json!({"kind": kind, "word": word, "id": id, "line": line, "column": line.min(1)}),
            );
        }
    }
    let fields = json!([{"name": "across", "type": "real"}, {"name": "label", "type": "string"}]);
    json!({
        "types": [
            {"name": "Fields", "kind": "record", "fields": fields},
            {"name": "Point", "kind": "pointer", "of": "Fields"},
            {"name": "Row", "kind": "dynamic", "of": "int"},
        ],
        "scopes": scopes, "routines": routines, "identifiers": identifiers,
        "constants": [], "labels": labels, "code": code,
    })
}

fn identifier(text: &str, scope: &str) -> Value {
    let mut pieces = text.split('/');
    let mut row = json!({"name": pieces.next(), "type": "any", "scope": scope});
    for property in pieces {
        match property {
            "shared" => row["shared"] = true.into(),
            "value" | "var" | "rest" | "captured" => row["mode"] = property.into(),
            _ => row["type"] = property.into(),
        }
    }
    row
}

fn run(parts: &[&str], flags: &str) -> Ran {
    Scratch::with("a.json", assemble(parts).to_string()).run(&format!("exec-phase a.json {flags}"))
}

/// Traced code is lowered apart, and a recording steps through it in its own way.
fn prints(parts: &[&str], lines: &str) {
    let output = lines.replace(' ', "\n") + "\n";
    run(parts, "").prints(&output);
    assert_eq!(run(parts, "--trace").exits(0).output, output);
    assert_eq!(
        record(&assemble(parts), Options::default()).unwrap(),
        output.as_bytes()
    );
}

/// What a recorded run prints, if the file can be read.
fn record(file: &Value, options: Options) -> Option<Vec<u8>> {
    let code = pipeline::read_rpn(&Source::new("a.json", &file.to_string())).ok()?;
    exec(
        &code,
        &mut io::empty(),
        &mut io::sink(),
        &options,
        Purpose::Plain,
    )
    .unwrap();
    let (mut journal, mut output) = (Journal::default(), Vec::new());
    let purpose = Purpose::Record(&mut journal);
    exec(&code, &mut io::empty(), &mut output, &options, purpose).unwrap();
    Some(output)
}

const COUNTERS: &[&str] = &[
    "main a b | counter closure dup 10 1 apply a into 20 1 apply b into
        a 0 apply write a 0 apply write b 0 apply write a 0 [] write return",
    "counter n/value/shared | n next closure give",
    "next n/captured | n peek 1 + keep give",
];

const ROUNDS: &[&str] = &[
    "main i/int all x/shared/string | all list = i 0 =
        top: x cell x i string '!' concat = all x get closure list.add drop
        i peek 1 + keep 2 == top JF
        all 0 [] 0 apply write all 1 [] 0 apply write return",
    "get x/captured/string | x give",
];

const SPREADING: &[&str] = &[
    "main f | f tail closure = f 1 1 apply write f 1 'two' 3.5 3 apply write
        f 4 5 :list 2 make spread write return",
    "tail first/value others/rest | size closure others spread.tail give",
    "size all/rest | all length give",
];

const LEAVING: &[&str] = &[
    "main i/int | i 0 = 100 top: 1 2 i peek 1 + keep 3 == more JF end Leave
        more: drop drop top Jump end: i + write 5 early call + write return",
    "early | 1 2 false other JF 3 give other: drop give",
];

/// Each call has an operand waiting, and a string in its block of memory.
const UNWINDING: &[&str] = &[
    "main i/int | i 0 = again: i peek 1 + keep 3 < end JF 7 2 down call + write end: i write return",
    "down n/value/int s/string | s 'a' = n write n 0 == more JF 5 again Unwind
        more: 1 n 1 - down call + give",
];

const BUILDING: &[&str] = &[
    "main p/Point row/Row | 2 'here' Point record p into p ^. label . write
        false none JF nil end Jump none: p end: ^. across . peek 0.5 + keep write
        3 7 Row array.fill row into 8 row 1 [] into row 1 [] row 2 [] + write return",
];

fn countdown(from: u32, call: &str) -> [String; 2] {
    [
        format!("main f | f down closure = f {from} 1 apply write return"),
        format!("down n/value | n 0 == more JF :done give more: f n 1 - 1 {call} give"),
    ]
}

#[test]
fn each_call_gives_a_shared_parameter_its_own_cell() {
    prints(COUNTERS, "11 12 21 next");
}

#[test]
fn each_run_of_cell_makes_a_new_variable() {
    prints(ROUNDS, "0! 1!");
}

#[test]
fn a_rest_parameter_gathers_what_spread_scatters() {
    prints(SPREADING, "0 2 1");
}

#[test]
fn leave_and_give_drop_what_is_pending() {
    prints(LEAVING, "103 6");
}

#[test]
fn records_and_arrays_are_built_from_their_parts() {
    prints(BUILDING, "here 2.5 15");
}

#[test]
fn keep_gives_the_value_as_stored_and_into_takes_values_in_order() {
    let code = "main x/real a b | x 1 keep 2 / write a 1 = b 2 = a b a into b into a write b write";
    prints(&[code], "0.5 2 1");
}

#[test]
fn dead_code_brings_no_stack_to_a_label() {
    let rules = "main | 1 done Jump 2 inner Jump 3 inner: done Jump 'none' fail nil done: write";
    prints(&[rules], "1");
    let early = "early | true other JF 1 give end Jump other: 2 end: give";
    prints(&["main | early call write return", early], "1");
}

#[test]
fn nil_joins_other_values_as_an_any() {
    let code = "main | true one JF nil end Jump one: 1 end: tag write";
    prints(&[code], "nil");
}

#[test]
fn tail_calls_take_no_memory_and_other_calls_go_deep() {
    let [main, down] = countdown(3, "apply.tail");
    prints(&[&main, &down], "done");
    let [main, down] = countdown(100_000, "apply.tail");
    run(&[&main, &down], "--max-memory 256K").prints("done\n");
    let [main, down] = countdown(100_000, "apply");
    run(&[&main, &down], "").prints("done\n");
    let ran = run(&[&main, &down], "--max-memory 256K");
    ran.exits(1).says("memory-limit");
}

#[test]
fn a_run_goes_on_among_calls_when_its_recording_is_full() {
    for call in ["apply", "apply.tail"] {
        let [main, down] = countdown(base::source::limits::RECORDED_STEPS as u32 / 8, call);
        let output = record(&assemble(&[&main, &down]), Options::default());
        assert_eq!(output.unwrap(), b"done\n");
    }
}

#[test]
fn unwind_ends_the_calls_above_its_label() {
    prints(UNWINDING, "2 1 0 2 1 0 3");
    let main = "main x/int | skip call x 1 = past: x write return";
    let ran = run(&[main, "skip | past Unwind"], "");
    ran.exits(1).says("`x` is used before it has a value");
    let endless = ["main | again: back call return", "back | again Unwind"];
    run(&endless, "--max-steps 1000").says("step-limit");
}

#[test]
fn only_unwind_leaves_a_routine_and_only_outwards() {
    for (jump, message) in [
        ("end Jump", "outside this routine's code"),
        ("inside Unwind", "in no routine that encloses this code"),
    ] {
        let one = format!("one | {jump}");
        let ran = run(&["main | end: return", &one, "two | inside: return"], "");
        ran.exits(1).says(message);
    }
}

#[test]
fn a_loop_of_tail_calls_meets_the_limit_on_steps() {
    let endless = [
        "main | again closure 0 apply drop return",
        "again | again closure 0 apply.tail give",
    ];
    run(&endless, "--max-steps 1000").says("step-limit");
}

#[test]
fn a_trace_shows_what_each_storing_word_changes() {
    let ran = run(BUILDING, "--trace").exits(0);
    ran.says("…^.across = 2.5").says("row[1] = 8");
    run(COUNTERS, "--trace").says("n = 12");
}

#[test]
fn a_fault_with_no_position_is_blamed_on_the_nearest_call_with_one() {
    let library = "outer | inner closure 0 apply.tail give";
    let failing = "inner | 'no' fail nil give";
    let main = "main | outer closure 0 apply@7 drop return";
    run(&[main, library, failing], "").exits(1).says(":7:1");
    let own = "outer | inner closure 0 apply.tail@9 give";
    run(&[main, own, failing], "").exits(1).says(":9:1");
}

#[test]
fn faults_of_calls_and_cells_are_found_as_the_code_runs() {
    let routines = ["one a/value | a give", "some a/value b/rest | return"];
    for (code, message) in [
        (
            "one closure 0 apply",
            "`one` takes 1 argument, but is given 0",
        ),
        ("some closure 0 apply", "`some` takes at least 1 argument"),
        ("some closure 1 1 apply", "no value to return"),
        ("5 0 apply", "only a function can be called"),
        ("one closure 5 spread", "a list of arguments"),
        ("x", "`x` is used before it has a value"),
        ("x 1 = x cell x", "`x` is used before it has a value"),
    ] {
        let main = format!("main x/shared | {code} drop return");
        let ran = run(&[&main, routines[0], routines[1]], "");
        ran.exits(1).says(message);
    }
}

#[test]
fn the_verifier_refuses_what_the_machine_could_not_run() {
    let routines = ["holds c/captured | c give", "typed n/value/int | n give"];
    for (code, message) in [
        ("plain holds closure", "shared or captured variables"),
        ("whole holds closure", "a variable of type any for `c`"),
        ("holds closure", "stack underflow"),
        ("typed closure", "takes and gives values of type `any`"),
        ("holds call", "only `closure` can take it"),
        ("plain cell 1", "a shared variable of this routine"),
        ("plain plain apply", "a constant count"),
        ("plain 1 apply", "stack underflow"),
        ("plain 0 apply.tail", "a routine whose result is"),
        ("1 1 give", "this is the main code"),
        ("1 2 1 make", "a symbol as its tag"),
        ("Point new :a 1 make", "values that fit `any`"),
        ("true 'a' Point record", "the real field `across`"),
        ("1 Row record", "a pointer to a record"),
        ("1 true Row array.fill", "an element"),
        ("1 true end JF drop end Leave end:", "stack-mismatch"),
        ("1 end Unwind end:", "its label needs 1 value"),
    ] {
        let main = format!("main plain whole/shared/int | {code} drop return");
        let ran = run(&[&main, routines[0], routines[1]], "");
        ran.exits(1).says(message);
    }
}

#[test]
fn the_blackboard_form_has_symbols_cells_and_functions() {
    let mut file = assemble(SPREADING);
    let symbol = json!({"kind": "constant", "word": ":'odd name'"});
    let code = file["code"].as_array_mut().unwrap();
    let two = code.iter().position(|item| item["word"] == "'two'");
    code[two.unwrap()] = symbol;
    for (file, output) in [(file, "0\n2\n1\n"), (assemble(ROUNDS), "0!\n1!\n")] {
        let mut code = pipeline::read_rpn(&Source::new("a.json", &file.to_string())).unwrap();
        code.header.language = "own".into();
        let board = phasekit::PhaseFile::to_text(&code, phasekit::Format::Postfix).unwrap();
        Scratch::new().feed("exec-phase", board).prints(output);
    }
}

/// Each round copies one item over another, swaps two, or changes the mode of an identifier.
#[test]
fn tampered_rpn_never_causes_a_panic() {
    let (mut random, mut runs) = (fastrand::Rng::with_seed(1), 0);
    let words = Vec::from_iter(base::words::Word::NAMES.iter().filter(|&&it| it != "read"));
    for sound in [COUNTERS, ROUNDS, SPREADING, LEAVING, UNWINDING, BUILDING].map(assemble) {
        for _ in 0..300 {
            let mut file = sound.clone();
            file["settings"] = json!({"checks": random.choice(["static", "dynamic"])});
            let count = |table: &str| sound[table].as_array().unwrap().len();
            let [one, other] = [(); 2].map(|()| random.usize(..count("code")));
            let row = &mut file["identifiers"][random.usize(..count("identifiers"))];
            let modes = [
                "variable", "value", "var", "rest", "captured", "result", "static",
            ];
            match random.u8(..8) {
                0 => row["mode"] = random.choice(modes).into(),
                1 => row["shared"] = random.bool().into(),
                2 => row["type"] = random.choice(["int", "string", "Fields", "symbol"]).into(),
                3 => file["code"].as_array_mut().unwrap().swap(one, other),
                4 | 5 => file["code"][one] = sound["code"][other].clone(),
                _ => file["code"][one] = json!({"kind": "operator", "word": random.choice(&words)}),
            }
            let options = Options::default().max_steps(3_000).max_memory(4 << 20);
            runs += usize::from(record(&file, options).is_some_and(|output| !output.is_empty()));
        }
    }
    assert!(runs > 100, "only {runs} changed files ran");
}
