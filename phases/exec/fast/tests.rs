//! A recorded run uses no instruction, so it is an oracle for all of them.

use std::io;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{Options, Purpose, exec};
use base::files::Content;
use base::source::Source;
use base::words::Word;

const INTS: &str = "0 1 -1 2 -2 3 7 -7 64 255 256 2147483647 -2147483648 4294967296 \
    1125899906842623 1125899906842624 -1125899906842624 -1125899906842625 \
    9007199254740993 9223372036854775807 -9223372036854775807 -9223372036854775808";

/// The type of a variable, and the type and the spellings of constants that it can hold.
const VALUES: &[(&str, &str, &str)] = &[
    ("int", "int", INTS),
    ("int", "int", INTS),
    ("any", "int", INTS),
    ("bigint", "bigint", INTS),
    ("bigint", "bigint", "0 5 9223372036854775808"),
    ("unsigned", "unsigned", "0 1 7 18446744073709551615"),
    ("real", "real", "0.0 -0.0 1.0 -2.5 1e308 5e-324 1e19"),
    ("any", "real", "0.0 -0.0 1.0 -2.5 1e308"),
    ("bool", "bool", "true false"),
    ("any", "bool", "true false"),
    ("byte", "int", "0 1 255"),
    ("longint", "int", "0 -1 2147483647 -2147483648"),
    ("char", "char", "'a' 'b' #0 #255"),
    ("string", "string", "'' 'a' 'ab' 'abab'"),
    ("short", "string", "'' 'a' 'ab' 'abab'"),
];

const LIBRARY: &[(&str, usize)] = &[
    ("system.abs", 1),
    ("system.sqr", 1),
    ("system.sqr.real", 1),
    ("system.sqrt", 1),
    ("system.round", 1),
    ("math.max", 2),
    ("math.power", 2),
    ("system.pos", 2),
    ("system.copy", 3),
];

#[test]
fn every_instruction_does_as_the_machine() {
    let rounds = std::env::var("ROUNDS").map_or(3_000, |rounds| rounds.parse().unwrap());
    let (mut random, options, mut sound) = (Rng::with_seed(1), Options::default(), 0);
    for _ in 0..rounds {
        let program = program(&mut random);
        let Ok(Content::Rpn(file)) = Content::read(&Source::new("a", &program.to_string())) else {
            panic!("{program} is no RPN file");
        };
        let run = |purpose: Purpose| {
            exec(&file, &mut io::empty(), &mut io::sink(), &options, purpose).unwrap()
        };
        let fast = run(Purpose::Plain);
        if fast.steps > 0 {
            let general = run(Purpose::Record(&mut Default::default()));
            assert_eq!(fast, general, "{program}");
            sound += 1;
        }
    }
    assert!(sound > rounds / 8, "only {sound} programs were verified");
}

/// One word on variables or constants with awkward values. Its result is stored, shown or tested.
fn program(random: &mut Rng) -> Value {
    let item = |kind: &str, word: &str| json!({"kind": kind, "word": word});
    let operator = |word: &str| item("operator", word);
    let computing = (Word::NAMES.iter()).filter_map(|&name| {
        let word = Word::named(name).filter(|&word| word <= Word::Length)?;
        Some((name, word.operands().len()))
    });
    let words = Vec::from_iter(computing.chain(LIBRARY.iter().copied()));
    let (word, arity) = random.choice(words).unwrap();

    let (mut identifiers, mut constants) = (Vec::new(), Vec::new());
    let (mut code, mut expression) = (Vec::new(), Vec::new());
    let mut values = *random.choice(VALUES).unwrap();
    for (rank, name) in ["a", "b", "c"].into_iter().enumerate().take(arity) {
        if random.bool() {
            values = *random.choice(VALUES).unwrap();
        }
        let (declared, kind, spellings) = values;
        let text = random.choice(Vec::from_iter(spellings.split(' '))).unwrap();
        let constant = json!({"kind": "constant", "word": text, "id": rank});
        constants.push(json!({"text": text, "type": kind}));
        identifiers.push(json!({"name": name, "type": declared}));
        code.extend([item("variable", name), constant.clone(), operator("=")]);
        expression.push(match random.u8(..4) {
            _ if rank == 1 && matches!(word, "cast" | "check") => item("type", declared),
            0 => constant,
            _ => item("variable", name),
        });
    }
    expression.push(operator(word));
    identifiers.push(json!({"name": "result", "type": random.choice(VALUES).unwrap().0}));

    // The first round makes the boxes that the second can use.
    for end in ["first", "second"] {
        let variable = |name| vec![item("variable", name)];
        let (before, after) = match random.u8(..4) {
            0 => (variable("result"), vec![operator("=")]),
            1 => (variable("a"), vec![operator("=")]),
            2 => (Vec::new(), vec![operator("write")]),
            _ => {
                let shown = [item("variable", "a"), operator("write")];
                let test = [item("label", end), operator("JF")];
                (Vec::new(), [test, shown].concat())
            }
        };
        code.extend([before, expression.clone(), after].concat());
        code.push(json!(end));
    }
    let mut labels = Vec::new();
    while let Some(address) = code.iter().position(Value::is_string) {
        labels.push(json!({"name": code.remove(address), "address": address}));
    }
    json!({
        "settings": settings(random),
        "types": [
            {"name": "byte", "kind": "range", "low": 0, "high": 255},
            {"name": "longint", "kind": "range", "low": i32::MIN, "high": i32::MAX},
            {"name": "short", "kind": "string", "capacity": 3},
        ],
        "identifiers": identifiers, "constants": constants, "labels": labels, "code": code,
    })
}

fn settings(random: &mut Rng) -> Value {
    json!({
        "division": random.choice(["exact", "floor", "truncate", "real"]),
        "truth": random.choice(["nonzero", "positive", "bool", "not_false"]),
        "checks": random.choice(["static", "dynamic"]),
        "strict_numbers": random.u8(..4) == 0,
        "ieee_reals": random.u8(..4) == 0,
        "truncate_reals": random.bool(),
        "bools_are_ints": random.bool(),
        "numbers": {"signed_zero": true},
    })
}
