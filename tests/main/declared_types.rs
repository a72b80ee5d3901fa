//! The types that templates declare, in the uses that the C and Tiger examples do not have.

use crate::support::{Ran, Scratch};

fn run(program: &str) -> Ran {
    let scratch = Scratch::with("p.mod", program);
    scratch.write("modular.l", include_str!("templates/modular.l"));
    scratch.write("modular.y", include_str!("templates/modular.y"));
    scratch.write("modular.ron", include_str!("templates/modular.ron"));
    scratch.run("lex-phase p.mod --language modular | parse-phase | rpn-phase | exec-phase")
}

/// `output` has a space for each line end.
#[track_caller]
fn prints(program: &str, output: &str) {
    run(program).prints(&(output.replace(' ', "\n") + "\n"));
}

#[track_caller]
fn refused(program: &str, message: &str) {
    let ran = run(program).exits(1).says(message);
    assert_eq!(ran.errors.matches("error[").count(), 1, "{}", ran.errors);
}

#[test]
fn an_array_with_bounds_is_copied_and_an_open_one_is_shared() {
    prints(
        "VAR a: ARRAY -1..1 OF INTEGER; VAR b: ARRAY -1..1 OF INTEGER;
         PROCEDURE clear(all: ..INTEGER) all[0] := 0; END;
         a[-1] := 5; b := a; clear(a); PRINT a[-1], b[-1];",
        "0 5",
    );
    refused("VAR a: ARRAY 1..2 OF INTEGER; PRINT a[0];", "index");
    refused("VAR a: ARRAY 2..1 OF INTEGER;", "at least one element");
    refused(
        "VAR a: ARRAY 1..99999 OF ARRAY 1..99999 OF INTEGER;",
        "over the size limit",
    );
}

#[test]
fn records_go_by_value_and_references_are_shared() {
    prints(
        r#"TYPE List = POINTER Node, Node = RECORD name: string, next: List END;
           VAR one: Node; VAR two: Node; VAR list: List;
           PROCEDURE rename(node: VAR Node) node.name := "renamed"; END;
           list := NEW List("a", NEW List("b", NIL));
           one.name := "one"; one.next := list; two := one; rename(two);
           two.next.next.name := "shared";
           PRINT one.name, two.name, list.next.name, (one.next = list), (list.next.next = NIL);"#,
        "one renamed shared true true",
    );
}

#[test]
fn a_cycle_must_pass_through_a_reference_or_an_array_of_any_length() {
    prints(
        "TYPE A = B, B = C, C = RECORD rest: ARRAY OF A, n: INTEGER END, Many = ARRAY OF INTEGER;
         VAR a: A; VAR c: C; c.n := 3; a := c; VAR m: Many; m := NEW Many[2] OF a.n; PRINT m[1];",
        "3",
    );
    refused("TYPE A = B, B = A;", "the type `A` is made of itself");
    refused(
        "TYPE A = RECORD all: ARRAY 1..2 OF A END;",
        "the type `A` is made of itself",
    );
}

#[test]
fn each_record_in_the_text_is_a_new_type() {
    let outer = "TYPE T = RECORD n: INTEGER END; VAR a: T; a.n := 1;";
    let inner = "BEGIN TYPE T = RECORD n: INTEGER END; VAR b: T;";
    prints(
        &format!("{outer} {inner} b.n := 2; END; VAR c: T; c := a; PRINT c.n;"),
        "1",
    );
    refused(
        &format!("{outer} {inner} b := a; END;"),
        "two types that look alike",
    );
    refused("TYPE T = INTEGER, T = string;", "declared twice");
}

#[test]
fn a_record_is_copied_before_the_next_argument_can_change_it() {
    let program = r#"struct box { int n; };
        struct box shared;
        int bump(void) { return ++shared.n; }
        int both(struct box early, int later) { return early.n * 10 + later; }
        int main(void) {
            shared.n = 1;
            printf("%d\n", both(shared, bump()));
            return 0;
        }"#;
    let scratch = Scratch::with("p.c", program);
    scratch.copy("grammar/examples");
    let ran = scratch.run("phasekit run p.c --language grammar/examples/c");
    ran.prints("12\n");
}
