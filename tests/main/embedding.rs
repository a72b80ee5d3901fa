//! Methan0l inside a Rust program. The example of `embed`'s documentation is a test too.

use std::collections::BTreeMap;

use phasekit::embed::{Class, FromValue, Interpreter, LEX_FILE, Object, Value};
use phasekit::{Error, Options, Phase, Source};

fn interpreter() -> Interpreter {
    Interpreter::with_options(Options::default().max_steps(5_000_000)).unwrap()
}

#[track_caller]
fn prints(script: &mut Interpreter, text: &str, output: &str) {
    script.run(text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(script.take_output(), output);
}

#[test]
fn variables_outlive_runs_and_errors() -> Result<(), Error> {
    let mut script = interpreter();
    script.set("n", 20)?;
    for (text, phase) in [
        ("\n'ab'", Phase::Lex),
        ("\n)", Phase::Parse),
        ("\n1 = 2", Phase::Rpn),
        ("++n\n1 / 0", Phase::Exec),
    ] {
        let error = script.run(text).unwrap_err();
        let fault = error.diagnostics().next().unwrap();
        assert_eq!((fault.phase(), fault.line()), (Some(phase), Some(2)));
    }
    assert!(
        script
            .run("while: true { try: { x = 1 } catch: e {} }")
            .is_err()
    );
    assert_eq!(script.run("return: n * 2")?, Value::Int(42));
    Ok(())
}

#[test]
fn closures_get_converted_arguments_and_throw_their_errors() {
    let mut script = interpreter();
    script.function("scale", |all: Vec<f64>, by: Option<f64>| {
        all.iter().sum::<f64>() * by.unwrap_or(1.0)
    });
    script.function("number", |text: String| text.parse::<i64>());
    prints(
        &mut script,
        "<% scale([1, 2.5]) :: ' ' :: scale([1], 2) :: ' ' :: number(\"7\")",
        "3.500000 2.000000 7\n",
    );
    prints(
        &mut script,
        "try: number(\"x\") catch: e <% e",
        "invalid digit found in string\n",
    );
    prints(
        &mut script,
        "try: scale(1) catch: e <% e",
        "argument 1: expected a List, found Int\n",
    );
    assert!(script.run("scale()").is_err());
}

#[test]
fn a_constant_is_seen_in_functions_and_an_operator_fills_a_gap() -> Result<(), Error> {
    let mut script = interpreter();
    script.constant("WIDTH", 3)?;
    script.operator("*", |text: String, times: i64| text.repeat(times as usize))?;
    prints(
        &mut script,
        "rule = fun: () -> \"-\" * WIDTH\n<% rule() :: WIDTH * 2",
        "---6\n",
    );
    assert!(script.operator("==", |_: i64, _: i64| true).is_err());
    Ok(())
}

#[test]
fn a_hosts_class_has_operators_interfaces_and_subclasses() -> Result<(), Error> {
    struct Countdown(i64);
    let class = || Class::new("Countdown", Countdown);
    let mut script = interpreter();
    script.class(
        class()
            .implements("Iterable")
            .method("iterator", |this: &mut Countdown| {
                Object::new(Countdown(this.0))
            })
            .method("has_next", |this: &mut Countdown| this.0 > 0)
            .method("next", |this: &mut Countdown| {
                this.0 -= 1;
                this.0 + 1
            })
            .method("+", |this: &mut Countdown, more: i64| {
                Object::new(Countdown(this.0 + more))
            }),
    )?;
    prints(
        &mut script,
        "<% (new: Countdown(2) + 1).collect([])",
        "{3, 2, 1}\n",
    );
    prints(
        &mut script,
        "class: Short base: Countdown { construct => method: () { this.super(2) } }\n<% new: Short().count()",
        "2\n",
    );
    assert!(script.run("Countdown@next()").is_err());
    assert!(script.class(class()).is_err());
    Ok(())
}

#[test]
fn a_handle_survives_collections_and_belongs_to_its_interpreter() -> Result<(), Error> {
    let mut script = interpreter();
    let pair = script.run("return: new: Pair(\"kept\", 2)")?;
    script.run("for: i, 0..200 { garbage = \"x\".repeat(100000) }")?;
    assert_eq!(script.call_method(&pair, "x", &[])?, "kept".into());
    let twice = script.run("return: fun: n -> 2 * n")?;
    assert_eq!(script.call_value(&twice, &[4.into()])?, Value::Int(8));
    assert!(interpreter().call_value(&twice, &[4.into()]).is_err());
    Ok(())
}

#[test]
fn containers_are_copied_even_if_they_hold_themselves() -> Result<(), Error> {
    let mut script = interpreter();
    script.set("ages", BTreeMap::from([("a", 1)]))?;
    let ages = BTreeMap::<String, i64>::from_value(script.run("++ages[\"a\"] return: ages")?);
    assert_eq!(ages, Ok(BTreeMap::from([("a".to_owned(), 2)])));
    let ring = script.run("ring = [1] ring[] = ring return: ring")?;
    assert!(
        matches!(ring, Value::List(all) if matches!(all[..], [Value::Int(1), Value::Handle(_)]))
    );
    Ok(())
}

#[test]
fn a_host_respells_keywords_and_operators() -> Result<(), Error> {
    let lexer = LEX_FILE
        .replace("\nif: ", "\nякщо ")
        .replace("\n&& ", "\n∧ ");
    let mut script = Interpreter::with_lexer(&Source::new("own.l", &lexer), Options::default())?;
    prints(&mut script, "якщо 1 < 2 ∧ true <% 1", "1\n");
    assert!(script.run("if: true <% 1").is_err());
    assert!(
        Interpreter::with_lexer(
            &Source::new("own.l", "%%\n[a \"Name\"\n"),
            Options::default()
        )
        .is_err()
    );
    Ok(())
}
