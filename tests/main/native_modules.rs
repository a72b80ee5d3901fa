//! Methan0l's native modules, in the process and in shared libraries, and the libraries at start.

use std::cell::Cell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;
use std::sync::LazyLock;

use phasekit::embed::{Class, Context, Exception, Interpreter, Value};
use phasekit::{Error, Options};

use crate::support::{Ran, Scratch, binaries, project};

const GEO: &str = r#"m = load("geo"); import: "geo"; <% m.area(2, 3) * UNIT"#;

fn geo(geo: &mut Interpreter) -> Result<(), Error> {
    geo.constant("UNIT", 10)?;
    geo.set("sides", vec![3, 4])?;
    geo.function("area", |width: i64, height: i64| width * height);
    geo.class(Class::new("Dot", |x: i64| x).method("x", |x: &mut i64| *x))
}

fn with_geo(options: Options) -> Interpreter {
    let mut script = Interpreter::with_options(options).unwrap();
    script.module("geo", geo).unwrap();
    script
}

#[track_caller]
fn output(script: &mut Interpreter, text: &str) -> String {
    script.run(text).unwrap_or_else(|error| panic!("{error}"));
    script.take_output()
}

#[track_caller]
fn fails(script: &mut Interpreter, text: &str, cause: &str) {
    let error = script.run(text).unwrap_err().to_string();
    assert!(error.contains(cause), "{text}: {error}");
}

/// The Cargo example. `cargo test --test main` builds no examples, so this does.
fn example() -> &'static Path {
    static BUILT: LazyLock<PathBuf> = LazyLock::new(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("geo");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args("build --offline -p phasekit-modules --example geo --target-dir".split(' '));
        let built = cargo.arg(&target).current_dir(project()).output().unwrap();
        let errors = String::from_utf8_lossy(&built.stderr);
        assert!(built.status.success(), "{errors}");
        target.join(format!("debug/examples/{DLL_PREFIX}geo{DLL_SUFFIX}"))
    });
    &BUILT
}

fn put_example(scratch: &Scratch, name: &str) {
    scratch.write(&format!("{name}{DLL_SUFFIX}"), fs::read(example()).unwrap());
}

/// Runs a `phasekit` whose `$:` is the folder `home`.
fn run_at_home(scratch: &Scratch, line: &str) -> Ran {
    let name = format!("phasekit{EXE_SUFFIX}");
    let binary = scratch.path("home").join(&name);
    if !binary.exists() {
        // A copy that this process wrote could still be open in another test's child, and so busy.
        let mut copy = Command::new("cp");
        let linked = fs::hard_link(binaries().join(&name), &binary).is_ok();
        assert!(
            linked
                || (copy.arg(binaries().join(&name)).arg(&binary).status())
                    .unwrap()
                    .success()
        );
    }
    let mut command = Command::new(binary);
    let ran = command.args(line.split(' ')).current_dir(scratch.path(""));
    let ran = ran.output().unwrap();
    Ran {
        command: line.to_owned(),
        code: ran.status.code(),
        output: String::from_utf8(ran.stdout).unwrap(),
        errors: String::from_utf8(ran.stderr).unwrap(),
    }
}

#[test]
fn a_module_is_unknown_until_it_is_loaded_and_needs_no_files() {
    let script = &mut with_geo(Options::default().no_files(true));
    fails(script, "area(2, 3)", "no function `area`");
    fails(script, "new: Dot(1)", "no class `Dot`");
    assert_eq!(script.get("UNIT").unwrap(), Value::Nil);
    assert_eq!(
        output(script, r#"load("geo"); <% (new: Dot(7)).x()"#),
        "7\n"
    );
    fails(script, "area(2, 3)", "no function `area`");
    assert_eq!(output(script, GEO), "60\n");
    assert_eq!(output(script, "<% area(2, 4); m()"), "8\n");
    assert_eq!(output(script, r#"<% resolve_module("geo")"#), "geo\n");
    fails(&mut Interpreter::new().unwrap(), GEO, "no such module");
}

#[test]
fn a_module_comes_before_a_file_and_each_load_is_fresh() {
    let scratch = Scratch::with("geo.mt0", "UNIT = 1");
    let script = &mut with_geo(Options::default().program(scratch.path("p.mt0")));
    let text = r#"a = load("geo"); a.sides.add(5); a.UNIT = 0; b = load("geo")
        <% a.sides :: b.sides :: b.UNIT"#;
    assert_eq!(output(script, text), "{3, 4, 5}{3, 4}10\n");
}

#[test]
fn the_entry_point_runs_at_each_load_in_the_new_box() {
    let (mut script, loads) = (Interpreter::new().unwrap(), Rc::new(Cell::new(0)));
    let counted = Rc::clone(&loads);
    let entry = move |context: &mut Context| -> Result<(), Exception> {
        counted.update(|count| count + 1);
        let twice = context.call("twice", &[counted.get().into()])?;
        context.set("number", twice)
    };
    let bundle = |module: &mut Interpreter| {
        module.run("number = 0; twice = fun: n -> 2 * n")?;
        module.on_load(entry)
    };
    script.module("m", bundle).unwrap();
    let refuse = || Err::<(), _>("no screen");
    script.module("bad", |bad| bad.on_load(refuse)).unwrap();
    assert_eq!(loads.get(), 0);
    let text = r#"number = 9; <% load("m").number :: load("m").number :: number"#;
    assert_eq!(output(&mut script, text), "249\n");
    let text = r#"try { load("bad") } catch: e { <% e }"#;
    assert_eq!(output(&mut script, text), "no screen\n");
}

#[test]
fn a_faulty_module_leaves_the_interpreter_as_it_was() {
    let script = &mut with_geo(Options::default());
    script.set("kept", "text").unwrap();
    let code = |error: Error| error.diagnostics().next().unwrap().code().to_owned();
    let again = script.module("geo", geo).unwrap_err();
    assert_eq!(code(again), "duplicate-module");
    let bundle = |module: &mut Interpreter| {
        module.function("sqrt", |_: f64| 0);
        module.operator("-", |_: String, _: String| 0)
    };
    assert_eq!(
        code(script.module("m", bundle).unwrap_err()),
        "syntax-in-module"
    );
    fails(script, r#"load("m")"#, "no such module");
    assert_eq!(output(script, "<% sqrt(4) :: kept"), "2.000000text\n");
}

#[test]
fn the_same_bundle_as_a_library_needs_no_import() {
    let mut script = Interpreter::new().unwrap();
    script.library(geo).unwrap();
    let text = "g = fun: w -> area(w, 3) * UNIT; <% g(2) :: (new: Dot(7)).x()";
    assert_eq!(output(&mut script, text), "607\n");
}

#[test]
fn the_example_loads_only_where_it_is_allowed() {
    let scratch = Scratch::with("p.mt0", GEO);
    put_example(&scratch, "geo");
    scratch
        .run("phasekit run p.mt0 --allow-native")
        .prints("60\n");
    let phases = "lex-phase p.mt0 | parse-phase | rpn-phase | exec-phase --allow-native";
    scratch.run(phases).prints("60\n");
    let repl = "phasekit repl --language methan0l --allow-native";
    scratch.feed(repl, GEO).prints("60\n");
    scratch
        .run("phasekit run p.mt0")
        .exits(1)
        .says("--allow-native");
    let both = scratch.run("phasekit run p.mt0 --allow-native --no-files");
    both.exits(1).says("no-files");
    scratch.write("p.out", "60\n");
    scratch
        .run("phasekit test .")
        .exits(1)
        .shows("shared library");
    for command in ["test", "grade", "check", "explore"] {
        let ran = scratch.run(&format!("phasekit {command} --allow-native ."));
        ran.exits(2).says("unexpected argument");
    }

    let options = Options::default().program(scratch.path("p.mt0"));
    let mut script = Interpreter::with_options(options.clone()).unwrap();
    fails(&mut script, GEO, "`Options::allow_native`");
    let mut script = Interpreter::with_options(options.allow_native(true)).unwrap();
    assert_eq!(output(&mut script, GEO), "60\n");
}

#[test]
fn the_example_has_a_class_an_entry_point_and_checked_arguments() {
    let text = format!(
        r#"import: "geo"; load("./geo{DLL_SUFFIX}"); <% loads() :: " " :: (new: Circle(2)).diameter()
        try {{ area(1, "2") }} catch: e {{ <% e }}
        try {{ area(1) }} catch: e {{ <% e }}
        try {{ area(1 << 62, 4) }} catch: e {{ <% e }}"#
    );
    let scratch = Scratch::with("p.mt0", text);
    put_example(&scratch, "geo");
    scratch.run("phasekit run p.mt0 --allow-native").prints(
        "2 4.000000\nargument 2 of `area`: expected Int, found String\n\
         argument 2 of `area`: expected Int, found nothing\nthe area is too large\n",
    );
}

#[test]
fn shared_libraries_are_sought_after_every_script() {
    let scratch = Scratch::new();
    let options = Options::default().program(scratch.path("p.mt0"));
    let options = options.home(scratch.path("home")).allow_native(true);
    let script = &mut Interpreter::with_options(options).unwrap();
    let shared = ["home/modules/geo/geo", "home/modules/geo", "geo/geo", "geo"];
    let shared = shared.map(|name| format!("{name}{DLL_SUFFIX}"));
    for name in shared
        .iter()
        .map(|it| &**it)
        .chain(["home/modules/geo/geo.mt0"])
    {
        scratch.write(name, "");
        let found = output(script, r#"<% resolve_module("geo")"#);
        assert_eq!(Path::new(found.trim_end()), scratch.path(name));
    }
    scratch.write(&format!("text{DLL_SUFFIX}"), "x = 1");
    fails(script, r#"load("text")"#, "it is not a shared library");
}

/// Compiles `source` against the header, as the module `name`. It is false if there is no gcc.
fn compile_c(scratch: &Scratch, name: &str, source: &str) -> bool {
    scratch.write("module.c", format!("#include \"methan0l.h\"\n{source}"));
    let mut gcc = Command::new("gcc");
    gcc.args("-std=c99 -Wall -Werror -shared -fPIC module.c -lm -o".split(' '));
    gcc.arg(format!("{name}{DLL_SUFFIX}")).arg("-I");
    gcc.arg(project().join("phases/modules"));
    let Ok(compiled) = gcc.current_dir(scratch.path("")).output() else {
        return false;
    };
    let errors = String::from_utf8_lossy(&compiled.stderr);
    assert!(compiled.status.success(), "{errors}");
    true
}

#[test]
fn a_module_in_c_passes_every_kind_of_value_and_releases_its_objects_once() {
    let source = r#"
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        static void first(mt0_call *call) { call->give(call, call->arguments[0]); }
        static void all(mt0_call *call) {
            call->give(call, (mt0_value){MT0_LIST, .data = call->arguments, .length = call->count});
        }
        static void length(mt0_call *call) {
            call->give(call, (mt0_value){MT0_INT, strlen(call->arguments[0].data)});
        }
        static void make(mt0_call *call) { call->give(call, (mt0_value){MT0_OBJECT, 0, .data = malloc(1)}); }
        static void screen(mt0_call *call) { call->give(call, (mt0_value){MT0_OBJECT, 1, .data = "s"}); }
        static void odd(mt0_call *call) { call->give(call, (mt0_value){99}); }
        static void release(void *data) { free(data); puts("released"); fflush(stdout); }
        static const mt0_function functions[] = {
            {"all", "", all}, {"length", "String", length}, {"screen", NULL, screen},
            {"only", "Window", first}, {"odd", "", odd}, {0}};
        static const mt0_function methods[] = {{"itself", "", first}, {0}};
        static const mt0_class classes[] = {{{"Window", "", make}, methods, release}, {{"Screen"}}, {{0}}};
        static const mt0_variable variables[] = {{"NAME", {MT0_STRING, .data = "abc", .length = 3}}, {0}};
        static const mt0_module module = {MT0_VERSION, functions, variables, classes};
        const mt0_module *methan0l_module(void) { return &module; }"#;
    let text = r#"import: "c"
        <% all(nil, 1, 2.5, true, 'c', NAME, [1, ["x"]]) :: length("four")
        w = new: Window(); inner = all([w]); <% w.itself() == w
        loop = [1]; loop.add(loop)
        try { only(screen()) } catch: e { <% e }
        try { new: Screen() } catch: e { <% e }
        try { all(loop) } catch: e { <% e }
        try { all(all) } catch: e { <% e }
        try { odd() } catch: e { <% e }
        try { load("other").only(w) } catch: e { <% e }"#;
    let scratch = Scratch::with("p.mt0", text);
    if !(compile_c(&scratch, "c", source) && compile_c(&scratch, "other", source)) {
        return;
    }
    let ran = scratch.run("phasekit run p.mt0 --allow-native").exits(0);
    let expected = [
        "{nil, 1, 2.500000, true, c, abc, {1, {x}}}4",
        "true",
        "argument 1 of `only`: expected Window, found Screen",
        "its module has made no `Screen` for `new:`",
        "a module takes no List that is nested more than 100 deep",
        "expected a plain value, a String, a List or an object of the module's, found Function",
        "the module gave a value of the unknown kind 99",
        "this object belongs to another module",
        "released",
    ];
    assert_eq!(Vec::from_iter(ran.output.lines()), expected);
}

#[test]
fn the_module_of_the_manual_wraps_a_function_of_c() {
    let page = fs::read_to_string(project().join("course-notes/native-modules.md")).unwrap();
    let source = page
        .split("```")
        .find_map(|block| block.strip_prefix("c\n"));
    let scratch = Scratch::with("p.mt0", r#"import: "roots"; <% cube_root(27)"#);
    if compile_c(&scratch, "roots", source.unwrap()) {
        scratch
            .run("phasekit run p.mt0 --allow-native")
            .prints("3.000000\n");
    }
}

#[test]
fn a_library_of_another_version_or_kind_throws_a_clear_error() {
    let entry = "const mt0_module *methan0l_module(void)";
    let with = |table: &str, module: &str| {
        format!("{table} static const mt0_module m = {{{module}}}; {entry} {{ return &m; }}")
    };
    let function = |row: &str| {
        let table = format!("void g(mt0_call *c) {{}} const mt0_function t[] = {{{row}, {{0}}}};");
        with(&table, "1, t")
    };
    let mut faults = vec![
        ("int other;".to_owned(), "it has no `methan0l_module`"),
        (format!("{entry} {{ return NULL; }}"), "gave no module"),
        (with("", "2"), "version 2 of the C interface"),
        (function(r#"{"g", "int", g}"#), "`int`, which is no type"),
        (function(r#"{"g", ""}"#), "`g` has no code"),
    ];
    if cfg!(target_os = "linux") {
        let unlinked = format!("void absent(void); {entry} {{ absent(); return NULL; }}");
        faults.push((unlinked, "undefined symbol: absent"));
    }
    let scratch = Scratch::with("p.mt0", r#"try { load("m") } catch: e { <% e }"#);
    for (source, cause) in faults {
        if compile_c(&scratch, "m", &source) {
            let ran = scratch.run("phasekit run p.mt0 --allow-native");
            ran.exits(0).shows("cannot load").shows(cause);
        }
    }
}

#[test]
fn a_hosts_libraries_are_imported_once_in_order_of_name() {
    let scratch = Scratch::with("libraries/b.mt0", r#"<% "b"; n = 2; m = twice(4)"#);
    scratch.write(
        "libraries/a.mt0",
        r#"<% "a"; n = 1; twice = fun: x -> 2 * x"#,
    );
    for ignored in ["notes.txt", "._a.mt0", "old.mt0/c.mt0"] {
        scratch.write(&format!("libraries/{ignored}"), "(");
    }
    put_example(&scratch, "libraries/geo");
    let options = Options::default().home(scratch.path(""));
    let with = |options: Options| Interpreter::with_options(options).unwrap();

    let script = &mut with(options.clone());
    assert_eq!(output(script, "<% n :: m"), "a\nb\n18\n");
    assert_eq!(output(script, "<% n"), "1\n");
    fails(script, "area(2, 3)", "no function `area`");
    let native = options.clone().allow_native(true);
    assert_eq!(
        output(&mut with(native.clone()), "<% area(2, 3)"),
        "a\nb\n6\n"
    );
    assert_eq!(output(&mut with(native.no_files(true)), "<% 1"), "1\n");

    for faulty in ["x = (", "die(1)", "1 / 0", "while: (true) { x = 1 }"] {
        scratch.write("libraries/c.mt0", faulty);
        let script = &mut with(options.clone().max_steps(1000));
        for _ in 0..2 {
            fails(script, "<% 0", "in the library `c.mt0`");
        }
        scratch.write("libraries/c.mt0", "k = 5");
        assert_eq!(output(script, "<% k"), "a\nb\n5\n");
    }
}

#[test]
fn the_commands_take_libraries_from_beside_the_binary_and_from_nowhere_else() {
    let scratch = Scratch::with("p.mt0", "<% twice(21)");
    scratch.write("p.out", "42\n");
    scratch.write("home/libraries/a.mt0", "twice = fun: x -> 2 * x");
    for folder in ["libraries", "$:/libraries"]
        .iter()
        .take(if cfg!(unix) { 2 } else { 1 })
    {
        scratch.write(&format!("{folder}/z.mt0"), r#"die("not asked for")"#);
    }
    run_at_home(&scratch, "run p.mt0").prints("42\n");
    run_at_home(&scratch, "run p.mt0 --trace")
        .exits(0)
        .shows("42");
    run_at_home(&scratch, "test p.mt0").exits(0);
    run_at_home(&scratch, "explore p.mt0 -o p.html").exits(0);
    let without = run_at_home(&scratch, "run p.mt0 --no-files");
    without.exits(1).says("no function `twice`");
    let elsewhere = scratch.run("phasekit run p.mt0");
    elsewhere.exits(1).says("no function `twice`");
    scratch.write("home/libraries/b.mt0", "\ndie(7)");
    let faulty = run_at_home(&scratch, "run p.mt0").exits(1);
    assert_eq!(faulty.says("in the library `b.mt0`").output, "");
}
