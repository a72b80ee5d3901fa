//! Values of type `any`, tagged values, maps and the heap that holds them, in RPN written by hand.

use std::io;

use exec::journal::Journal;
use exec::{Options, Purpose, exec};
use phasekit::Source;
use serde_json::{Value, json};

use crate::function_values::assemble;
use crate::support::{Ran, Scratch};

/// `a`, `b` and `c` are of the type `any`. A `Point` has an `any` and a link; a `Row` holds `any`.
fn file(settings: Value, words: &str) -> Value {
    let names = "main a b c i/int x/real s/string p/Point q/Point r/Row";
    let mut file = assemble(&[&format!("{names}| {words}")]);
    file["types"][0]["fields"] =
        json!([{"name": "label", "type": "any"}, {"name": "across", "type": "Point"}]);
    file["types"][2]["of"] = "any".into();
    // A record can hold only the types before it.
    file["types"].as_array_mut().unwrap().swap(0, 1);
    file["settings"] = settings;
    file
}

fn run_file(file: &Value, flags: &str) -> Ran {
    Scratch::with("a.json", file.to_string()).run(&format!("exec-phase a.json {flags}"))
}

fn run(words: &str, flags: &str) -> Ran {
    run_file(&file(json!({}), words), flags)
}

/// `lines` are set apart by `|`. Traced code takes none of the shortcuts.
fn prints_with(settings: Value, words: &str, lines: &str) {
    let (file, output) = (file(settings, words), lines.replace('|', "\n") + "\n");
    run_file(&file, "").prints(&output);
    assert_eq!(run_file(&file, "--trace").exits(0).output, output);
}

fn prints(words: &str, lines: &str) {
    prints_with(json!({}), words, lines);
}

/// `body` for each `i` from 0, this many times.
fn repeated(label: &str, times: u32, body: &str) -> String {
    format!(" i 0 = {label}: {body} i i 1 + = i {times} >= {label} JF ")
}

#[test]
fn an_any_keeps_every_int_on_both_sides_of_the_small_ones() {
    prints(
        "a 1125899906842623 = a a 1 + = a write a 1 - write b a u- = b write b 1 - write
         b u- write i a = i write a 9223372036854775807 = a 2 div write a a == write",
        "1125899906842624|1125899906842623|-1125899906842624|-1125899906842625|\
         1125899906842624|1125899906842624|4611686018427387903|true",
    );
    // As bits, this int is a real's word, and that real's word is a large int.
    prints(
        "i 4612811918334230528 = a i = a write",
        "4612811918334230528",
    );
    run("a 2.0 = i a =", "")
        .exits(1)
        .says("cannot store the real 2");
}

#[test]
fn a_tagged_value_is_shared_and_its_parts_are_places() {
    prints(
        "a 1 'two' :pair 2 make = b a = b 0 [] 2.5 = a write a length write a tag write
         a :pair is write a :list is write a :pair expect 1 [] write :none 0 make write",
        "pair(2.5, 'two')|2|pair|true|false|two|none()",
    );
    for index in ["2", "1 u-"] {
        let words = format!("1 2 :pair 2 make {index} [] write");
        run(&words, "").exits(1).says("is outside 0..1");
    }
}

#[test]
fn every_value_has_a_tag() {
    let values = [
        "1",
        "9007199254740993",
        "1.5",
        "true",
        "'c'",
        "'cd'",
        ":x",
        "nil",
        "map",
        "list",
    ];
    prints(
        &values.map(|value| format!("{value} tag write ")).concat(),
        "int|int|real|bool|char|string|symbol|nil|map|list",
    );
}

#[test]
fn a_list_grows_in_place_and_keeps_what_it_is_given() {
    prints(
        "b map = a list 1 list.add b list.add = c a = a nil list.add drop
         c write c 1 [] b identical write",
        "[1, {}, nil]|true",
    );
}

#[test]
fn symbols_are_interned() {
    prints(
        "'pa' 'ir' + symbol :pair identical write :pair string length write :'a-b' write",
        "true|4|a-b",
    );
}

#[test]
fn strings_are_equal_by_content_and_identical_by_block() {
    prints(
        "a 'ab' = b a '' + = a b equals write a b identical write c a = a c identical write
         c 'ab' = a c identical write a :string expect a identical write",
        "true|false|true|true|true",
    );
    prints(
        "9007199254740993 9007199254740993 identical write 1 1.0 equals write
         0 false equals write nil nil identical write map map equals write",
        "true|true|false|true|false",
    );
}

#[test]
fn a_map_keeps_the_order_of_insertion_through_removals() {
    prints(
        "a map = a 'ab' 1 map.put a :k 2 map.put a 3 3 map.put a 'a' 'b' + 4 map.put
         a :k map.remove a :k 5 map.put a :gone map.remove a write a length write
         a 3.0 nil map.get write a 7 nil map.get write a :k map.has write a map.keys write",
        "{'ab': 4, 3: 3, :k: 5}|3|3|nil|true|['ab', 3, :k]",
    );
    let words = [
        "a map =",
        &repeated("fill", 50, "a i i i * map.put"),
        &repeated("drain", 47, "a i map.remove"),
        "a 0 0 map.put a write a 48 nil map.get write",
    ];
    prints(&words.concat(), "{47: 2209, 48: 2304, 49: 2401, 0: 0}|2304");
}

#[test]
fn records_and_arrays_hold_any_values() {
    prints(
        "p 'text' nil Point record = q :k p Point record = q ^. across . ^. label . write
         r 2 1.5 Row array.fill = r 0 [] nil = r 0 [] write r 1 [] write
         0 0 Row array.fill 0 0 Row array.fill == write",
        "text|nil|1.5|false",
    );
    run("r 1 u- 0 Row array.fill =", "")
        .exits(1)
        .says("the length -1");
}

#[test]
fn deep_and_cyclic_values_are_printed() {
    prints(
        "a 1 nil :pair 2 make = a 1 [] a = a write a a equals write
         b map = b b b map.put b write c list = c c :pair 2 make write",
        "pair(1, …)|true|{…: …}|pair([], [])",
    );
    let deep = format!(
        "a nil = {} a string length write",
        repeated("top", 100_000, "a a :n 1 make =")
    );
    run(&deep, "").prints("300003\n");
    let doubling = format!(
        "a nil = {} a write",
        repeated("top", 60, "a a a :n 2 make =")
    );
    run(&doubling, "--max-memory 100K")
        .exits(1)
        .says("memory-limit");
}

#[test]
fn garbage_is_freed_with_its_cycles_and_what_is_reachable_stays() {
    let kept = "a map = a 'key' 'va' 'lue' + 9007199254740993 :pair 2 make map.put
        p 0 a nil Point record Point record = r 1 'fi' 'll' + Row array.fill = a nil =";
    let litter = "b map = b 'self' b i string :pair 2 make map.put
        q i nil Point record = q ^. across . q =";
    let shown = "p ^. across . ^. label . write r 0 [] write";
    let words = [kept, &repeated("top", 3_000, litter), shown].concat();
    run(&words, "--max-memory 64K").prints("{'key': pair('value', 9007199254740993)}\nfill\n");
}

#[test]
fn a_large_value_that_has_been_dropped_leaves_room_for_the_next() {
    let words = repeated("top", 5, "a nil = a 'x' 600000 system.stringofchar =");
    run(&(words + "a length write"), "--max-memory 1M").prints("600000\n");
}

#[test]
fn a_level_that_the_stack_has_left_keeps_nothing_alive() {
    // The head of the chain passes once through a high level, and only its end is kept.
    let start =
        "a nil :link 1 make = 0 0 0 0 0 0 0 a dup drop drop drop drop drop drop drop drop drop";
    let step = "a 0 [] nil :link 1 make = a a 0 [] =";
    let words = [start, &repeated("top", 5_000, step), "a write"].concat();
    run(&words, "--max-memory 64K").prints("link(nil)\n");
}

#[test]
fn every_way_to_grow_meets_the_memory_limit() {
    for growth in [
        "b b :n 1 make =",
        "a i i map.put",
        "b i list.add drop",
        "i string symbol drop",
        "p 0 p Point record =",
        "c c c + =",
    ] {
        let start = "a map = b list = c 'ab' = p nil =";
        let words = start.to_owned() + &repeated("top", 1_000_000, growth);
        run(&words, "--max-memory 64K")
            .exits(1)
            .says("limit of 65536 bytes");
    }
}

#[test]
fn a_mismatch_is_worded_in_the_terms_of_the_source() {
    let names = json!({"checks": "dynamic", "type_names": {"real": "a number", "pair": "a cons"}});
    for (words, called, message) in [
        (
            "a 'ab' = a 1.5 + drop",
            None,
            "`+` cannot take a string and a number",
        ),
        ("a nil = a u- drop", Some("~"), "`~` cannot take nil"),
        (
            "a map = a 1 < drop",
            None,
            "`<` cannot take a map and an integer",
        ),
        (
            "a :x = a utf8.length drop",
            Some("size"),
            "`size` cannot take a symbol",
        ),
        (
            "5 :pair expect drop",
            Some("car"),
            "`car` needs a cons, found an integer",
        ),
        (
            "a :odd 0 make = a :int expect drop",
            None,
            "expected an integer, found an odd",
        ),
        (
            "a true = a 0 [] drop",
            None,
            "expected a list, found a bool",
        ),
        (
            "a list = a 1 map.has drop",
            None,
            "expected a map, found a list",
        ),
        ("'It''s_over' fail", None, "error[failure]: "),
    ] {
        let mut file = file(names.clone(), words);
        let code = file["code"].as_array_mut().unwrap();
        code.iter_mut().nth_back(1).unwrap()["called"] = called.into();
        run_file(&file, "").exits(1).says(message);
    }
    run("a nil = i a =", "")
        .exits(1)
        .says("cannot store nil in the int variable");
    run("a nil = a end JF end:", "")
        .exits(1)
        .says("a condition must be a bool or a number, found nil");
}

#[test]
fn any_value_can_be_a_condition() {
    let values = ["false", "nil", "0", "0.0", "''", ":x", "map"];
    let words = values.map(|value| format!("{value} bool print a {value} = a bool write "));
    let rest = "|truetrue".repeat(5);
    for (truth, of_nil) in [
        ("not_false", "truetrue"),
        ("not_false_or_nil", "falsefalse"),
    ] {
        let lines = format!("falsefalse|{of_nil}{rest}");
        prints_with(json!({"truth": truth}), &words.concat(), &lines);
        prints_with(
            json!({"truth": truth}),
            "0 end JF '' end JF 1 write end:",
            "1",
        );
    }
}

#[test]
fn false_stays_false_where_it_also_counts_as_zero() {
    let settings = json!({"truth": "not_false", "bools_are_ints": true});
    prints_with(settings, "a false = a bool write a 0 + bool write", "0|1");
}

#[test]
fn reals_can_follow_ieee() {
    for v in ["x", "a"] {
        let words = format!(
            "{v} 1.0 0.0 / = {v} write {v} u- write {v} {v} {v} - = {v} write
             {v} {v} == write {v} {v} != write {v} 1.0 >= write {v} {v} equals write
             {v} 1.0 < less JF 1 write less: {v} 1.0 <= most JF 2 write most:
             1.0 u- system.sqrt write 0.0 0.0 u- identical write"
        );
        let settings = json!({"ieee_reals": true, "numbers": {"point": true}});
        prints_with(
            settings,
            &words,
            "inf|-inf|nan|false|true|false|false|nan|true",
        );
        run(&words, "").exits(1).says("division by zero");
    }
}

#[test]
fn a_recording_and_a_run_file_show_a_value_that_changes_through_an_alias() {
    let file = file(
        json!({}),
        "a 1 :box 1 make = b a map :both 2 make = b 0 [] 0 [] :new =",
    );
    let source = Source::new("a.json", &file.to_string());
    let file = pipeline::read_rpn(&source).unwrap();
    let (mut journal, options) = (Journal::default(), Options::default());
    let purpose = Purpose::Record(&mut journal);
    let ran = exec(&file, &mut io::empty(), &mut io::sink(), &options, purpose).unwrap();
    assert_eq!(
        ran.variables[1].value.as_deref(),
        Some("both(box(:new), {})")
    );
    assert!(journal.texts.contains("box(:new)") && journal.texts.contains("both(box(:new), {})"));
}
