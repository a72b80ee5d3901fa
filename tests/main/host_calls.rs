//! A host's functions that call back into the script, and its classes with a base.

use std::cell::Cell;
use std::error::Error as StdError;
use std::rc::Rc;

use phasekit::embed::{Class, Context, Exception, Interpreter, Object, Rest, Value};
use phasekit::{Error, Options, Source};

/// It has `again(x, g)`, which is `g(g(x))`, and `rescue(g)`, which yields what `g` throws.
fn interpreter() -> Interpreter {
    let options = Options::default().max_steps(500_000).max_memory(8 << 20);
    let mut script = Interpreter::with_options(options).unwrap();
    script.function("again", |context: &mut Context, x: Value, g: Value| {
        let once = context.call_value(&g, &[x])?;
        context.call_value(&g, &[once])
    });
    script.function("rescue", |context: &mut Context, g: Value| {
        (context.call_value(&g, &[])).unwrap_or_else(|thrown| thrown.value().clone())
    });
    script
}

#[track_caller]
fn prints(script: &mut Interpreter, text: &str, output: &str) {
    script.run(text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(script.take_output().trim_end(), output);
}

/// The code and the line.
#[track_caller]
fn fault(result: Result<Value, Error>) -> (String, Option<u32>) {
    let error = result.unwrap_err();
    let first = error.diagnostics().next().unwrap();
    (first.code().to_owned(), first.line())
}

#[derive(Clone)]
struct Counter(i64);

fn counter() -> Class<Counter> {
    Class::new("Counter", || Counter(0))
        .method("get", |this: &mut Counter| this.0)
        .method("bump", |this: &mut Counter| this.0 += 1)
        .method(
            "visit",
            |this: &mut Counter, context: &mut Context, g: Value| {
                context.call_value(&g, &[this.0.into()])
            },
        )
}

#[test]
fn a_function_takes_any_number_of_arguments() {
    let mut script = interpreter();
    script.function(
        "join",
        |context: &mut Context, separator: String, Rest(parts): Rest<Value>| {
            let texts = parts.iter().map(|part| context.text(part));
            (texts.collect::<Result<Vec<_>, _>>()).map(|texts| texts.join(&separator))
        },
    );
    script.function("total", |Rest(all): Rest<i64>| all.iter().sum::<i64>());
    let text = r#"<% join("-", 1, 2, 3, 4, 5, 6, 7)"#;
    prints(&mut script, text, "1-2-3-4-5-6-7");
    prints(&mut script, r#"<% join("-") :: total()"#, "0");
    let message = "argument 3: expected an Int, found Nil";
    prints(&mut script, "try: total(1, 2, nil) catch: e <% e", message);
    assert!(script.run("join()").is_err());
}

#[test]
fn functions_and_methods_call_back() -> Result<(), Error> {
    let mut script = interpreter();
    script.class(counter())?;
    script.function("size_of", |context: &mut Context, name: String| {
        let made = context.call(&name, &[])?;
        context.call_method(&made, "size", &[])
    });
    prints(&mut script, "k = 3; <% again(2, f: x -> x * k)", "18");
    let text = "c = new: Counter(); c.bump(); <% c.visit(f: n -> n + k)";
    prints(&mut script, text, "4");
    let text = "two = fun: () -> [1, 2]\n<% size_of(\"two\")";
    prints(&mut script, text, "2");
    Ok(())
}

#[test]
fn a_function_reads_and_sets_its_callers_variables_or_else_mains() {
    let mut script = interpreter();
    script.function("move", |context: &mut Context, from: String, to: String| {
        let value = context.get(&from)?;
        context.set(&to, value)
    });
    let text = r#"a = 1; b = 2
        g = fun: b { move("a", "b"); move("b", "c"); return: b }
        <% g(9) :: b :: c"#;
    prints(&mut script, text, "121");
}

#[test]
fn what_the_host_passes_on_is_the_same_value() {
    let mut script = interpreter();
    script.function(
        "boxed",
        |context: &mut Context, x: Value, g: Value| -> Result<Value, Box<dyn StdError>> {
            let first = context.call_value(&g, &[x]);
            // A later exception, and the collections before it, leave the first as it is.
            context.call("churn", &[]).unwrap_err();
            Ok(first?)
        },
    );
    script.function("refuse", || Err::<(), _>(Exception::new(vec![4, 2])));
    let churn = "churn = fun: () { for: i, 0..50 { s = \"x\".repeat(100000) } die(0) }";
    script.run(churn).unwrap();
    for through in ["again", "boxed"] {
        let text =
            format!("l = [1]; try: {through}(0, f: x -> die(l)) catch: e {{ e[] = 2 }} <% l");
        prints(&mut script, &text, "{1, 2}");
        let text = format!("try: {through}(0, f: x -> die(new: Pair(7, 8))) catch: e <% e.x()");
        prints(&mut script, &text, "7");
    }
    prints(&mut script, "<% rescue(f: () -> die(41)) + 1", "42");
    prints(&mut script, "try: refuse() catch: e <% e[1]", "2");
}

#[test]
fn an_exception_keeps_its_place_and_a_caught_one_leaves_none() {
    let mut script = interpreter();
    let passed = script.run("g = f: x -> 1 / x\n\nagain(0, g)");
    assert_eq!(fault(passed), ("run-time-error".to_owned(), Some(1)));
    let later = script.run("rescue(f: () -> die(1))\ndie(2)");
    assert_eq!(fault(later), ("uncaught-exception".to_owned(), Some(2)));
}

#[test]
fn the_host_cannot_cancel_a_limit_or_an_exit() {
    let mut script = interpreter();
    let calls = Rc::new(Cell::new(0));
    let counted = Rc::clone(&calls);
    script.function("persist", move |context: &mut Context, g: Value| {
        while !(context.call_value(&g, &[])).is_err_and(|thrown| thrown.ends_run()) {
            counted.update(|count| count + 1);
        }
        assert!(context.get("x").is_err());
    });
    for (call, code) in [
        ("persist(f: () -> 1)", "step-limit"),
        ("rescue(fun: () { while: true {} })", "step-limit"),
        ("rescue(f: () -> \"x\".repeat(99000000))", "memory-limit"),
    ] {
        let ended = script.run(&format!("try: {call} catch: e {{}} <% 1"));
        assert_eq!(fault(ended).0, code);
    }
    assert!((1_000..500_000).contains(&calls.get()));
    prints(&mut script, "rescue(f: () -> exit()); <% 1", "");

    let deep = script.run("dive = fun: x -> again(x, f: y -> dive(y))\ndive(0)");
    assert!(deep.unwrap_err().to_string().contains("calls are nested"));
    prints(&mut script, "<% again(1, f: x -> x + 1)", "3");
}

#[test]
fn re_entering_an_object_throws() -> Result<(), Error> {
    let mut script = interpreter();
    script.class(counter())?;
    script.function("peek", |counter: Object<Counter>| counter.0.borrow().0);
    script.run("c = new: Counter(); d = new: Counter()")?;
    for inner in ["c.bump()", "peek(c)"] {
        let error = script.run(&format!("c.visit(f: n -> {inner})"));
        let message = error.unwrap_err().to_string();
        assert!(message.contains("the host is using this object"));
    }
    let text = "c.visit(f: n -> d.bump()); <% c.get() :: peek(d)";
    prints(&mut script, text, "01");
    Ok(())
}

#[test]
fn inherited_host_methods_work_on_the_derived_objects_data() -> Result<(), Error> {
    struct Shape(String);
    struct Square(Shape, i64);
    struct Tile(Square);
    let square = |side: i64| Square(Shape("square".into()), side);
    let mut script = interpreter();
    script.class(
        Class::new("Shape", Shape)
            .method("name", |this: &mut Shape| this.0.clone())
            .method("rename", |this: &mut Shape, name: String| this.0 = name),
    )?;
    assert!((script.class(Class::new("Square", square).base("Shape"))).is_err());
    assert!((script.class(Class::new("Square", square).base("Shap"))).is_err());
    assert!((script.class(Class::new("Square", square).base("Int"))).is_err());
    script.class(
        Class::new("Square", square)
            .base_in("Shape", |this| &mut this.0)
            .method("area", |this: &mut Square| this.1 * this.1),
    )?;
    let tile = Class::new("Tile", move || Tile(square(3)));
    script.class(tile.base_in("Square", |this| &mut this.0))?;
    script.class(Class::new("Dot", || Shape("dot".into())).base("Shape"))?;
    script.function("blob", || Object::new(Shape("blob".into())));
    script.function("name_of", |context: &mut Context, shape: Value| {
        context.with_data(&shape, |shape: &mut Shape| shape.0.clone())
    });

    let text = "s = new: Square(2); <% s.name() :: (s is: Shape)";
    prints(&mut script, text, "squaretrue");
    let text = "t = new: Tile(); t.rename(\"tile\"); <% name_of(t) :: t.area()";
    prints(&mut script, text, "tile9");
    let text = "<% new: Dot().name() :: (typename: blob())";
    prints(&mut script, text, "dotShape");
    Ok(())
}

#[test]
fn a_base_may_be_a_scripts_or_the_librarys() -> Result<(), Error> {
    let mut script = interpreter();
    script.run(
        "class: Named {
            name => \"none\"
            construct => method: name { this.name = name }
            show => method: () { return: this.name :: this.get() }
        }",
    )?;
    let named = Class::try_new("Tally", |context: &mut Context, name: Value| {
        (context.construct_base("Named", &[name])).map(|()| Counter(5))
    });
    script.class((named.base("Named")).method("get", |this: &mut Counter| this.0))?;
    script.function("tally", || Object::new(Counter(6)));
    let text = "<% new: Tally(\"t\").show() :: tally().show()";
    prints(&mut script, text, "t5none6");

    let push = |this: &mut Counter, context: &mut Context| {
        this.0 += 1;
        let list = context.this()?;
        context.call_method(&list, "add", &[this.0.into()])
    };
    let log = Class::new("Log", Counter).base("List").cloneable();
    script.class(log.method("push", push))?;
    let text = "a = new: Log(0); a.push(); b = copy: a; b.push(); b.push(); a.push()
        <% a :: b :: (a is: List)";
    prints(&mut script, text, "{1, 2}{1, 2, 3}true");
    Ok(())
}

#[test]
fn a_copy_clones_the_data_only_if_the_class_says_so() -> Result<(), Error> {
    for (class, output) in [(counter().cloneable(), "01"), (counter(), "11")] {
        let mut script = interpreter();
        script.class(class)?;
        script.run("class: Clicks base: Counter { label => 0 }")?;
        for name in ["Counter", "Clicks"] {
            let text = format!("a = new: {name}(); b = copy: a; b.bump(); <% a.get() :: b.get()");
            prints(&mut script, &text, output);
        }
    }
    Ok(())
}

#[test]
fn data_without_a_class_are_a_fallback() {
    struct Screen(i64);
    let mut script = interpreter();
    script.function("screen", || Object::new(Screen(80)));
    script.function("width", |screen: Object<Screen>| screen.0.borrow().0);
    let text = "s = screen(); <% (typename: s) :: width(s)";
    prints(&mut script, text, "Fallback80");
    let text = "class: Fallback { n => 1 } <% new: Fallback().n";
    prints(&mut script, text, "1");
}

#[test]
fn an_error_in_an_earlier_script_has_its_line_there() -> Result<(), Error> {
    let mut script = interpreter();
    let text = "\nhalf = fun: n {\n  return: 1 / n\n}\nspin = fun: () { while: true {} }";
    script.run_source(&Source::new("first.mt0", text))?;
    script.run("other = 1")?;
    let failed = script.call("half", &[0.into()]);
    let shown = failed.clone().unwrap_err().to_string();
    assert!(shown.contains("first.mt0:3") && shown.contains("return: 1 / n"));
    assert_eq!(fault(failed).1, Some(3));

    let endless = script.call("spin", &[]);
    let shown = endless.clone().unwrap_err().to_string();
    assert!(shown.contains("Options::max_steps") && !shown.contains("--max-steps"));
    assert_eq!(fault(endless), ("step-limit".to_owned(), Some(5)));
    Ok(())
}

#[test]
fn input_that_one_run_has_not_read_is_left_to_the_next() {
    let mut script = interpreter();
    script.read_from("one\ntwo\nthree\n".as_bytes());
    prints(&mut script, "<% read_line()", "one");
    prints(&mut script, "<% read_line()", "two");
    script.read_from("four\n".as_bytes());
    prints(&mut script, "<% read_line()", "four");
}
