//! A fault of the grading machine costs no marks: the student is graded again, or is left unmarked.

use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::guards::{FULL, GRADE, NOTHING, eventually, finish, hand_in, lab};
use crate::submissions::zip_of;
use crate::support::{Ran, Scratch, binaries};

const GRADE_CLASS: &str = "phasekit grade lab --class class --phases exec --csv marks.csv";

fn with_variable(scratch: &Scratch, line: &str, name: &str, folder: &str) -> Ran {
    let mut command = scratch.command(line);
    command.env(name, scratch.path(folder));
    finish(command)
}

/// Runs `line` with a temporary folder that is a file system of its own, which only it can see.
/// None where the system lets no user mount one.
fn on_own_disk(scratch: &Scratch, options: &str, line: &str) -> Option<Ran> {
    fs::create_dir_all(scratch.path("disk")).unwrap();
    let shell = |line: &str| {
        let mount = format!("mount -t tmpfs -o {options} none disk");
        let script = format!("{mount} && PATH=\"$0:$PATH\" TMPDIR=\"$PWD/disk\" {line}");
        let mut command = Command::new("unshare");
        command.args(["-Urm", "sh", "-c", &script]).arg(binaries());
        command.current_dir(scratch.path(""));
        command
    };
    let can_mount = shell("true").output().is_ok_and(|ran| ran.status.success());
    can_mount.then(|| finish(shell(line)))
}

#[test]
fn every_report_says_unmarked_and_gives_no_score() {
    let scratch = lab("");
    hand_in(&scratch, "print(7)");
    scratch.write("class/files/sum.out", "7\n");
    scratch.write("class/zipped.zip", zip_of(&[("sum.out", b"7\n")]));
    let line = format!("{GRADE_CLASS} --junit junit.xml --html pages");
    with_variable(&scratch, &line, "TMPDIR", "absent")
        .exits(2)
        .shows("mean 100.00 of 100, 2 unmarked")
        .says("`student` is unmarked")
        .says("`zipped` is unmarked")
        .says("TMPDIR");
    let rows = "files,100,100,100\nstudent,unmarked,100,\nzipped,unmarked,100,\n";
    assert!(scratch.read("marks.csv").ends_with(rows));
    let junit = scratch.read("junit.xml");
    assert!(
        junit.contains(r#"tests="3" failures="0" errors="2""#),
        "{junit}"
    );
    assert_eq!(junit.matches(r#"<error type="machine-fault""#).count(), 2);
    assert_eq!(junit.matches(r#"name="score" value="unmarked""#).count(), 2);
    let page = scratch.read("pages/student-student.html");
    assert!(page.contains("<h2>Unmarked") && !page.contains(">Score<"));
    let overview = scratch.read("pages/index.html");
    assert_eq!(overview.matches(">unmarked<").count(), 2);
    assert!(!overview.contains(">0.00<") && !overview.contains("33.33"));

    let line = format!("{GRADE} --gradescope results.json");
    with_variable(&scratch, &line, "TMPDIR", "absent").exits(2);
    let results: Value = serde_json::from_str(&scratch.read("results.json")).unwrap();
    assert_eq!(results.get("score"), None);
    assert!(results["output"].to_string().contains("Unmarked: "));
}

#[test]
fn a_program_short_of_room_keeps_a_right_answer_and_is_not_marked_by_a_wrong_one() {
    let scratch = lab("");
    let line = format!("ulimit -f 1024; {GRADE}");
    hand_in(&scratch, "print(7)");
    scratch.capped(1 << 20, &line).exits(0).shows(FULL);
    hand_in(
        &scratch,
        "try: open('notes', 'wb').write(bytes(2 << 20)); print(7)\nexcept OSError: print(0)",
    );
    scratch.run(GRADE).shows(FULL);
    scratch
        .capped(1 << 20, &line)
        .exits(2)
        .says("room for files");
}

#[test]
fn a_classmate_who_fills_the_disk_costs_only_their_own_marks() {
    let scratch = lab("file_mib: 4");
    let writer = "for _ in range(20): open('notes', 'wb').write(bytes(1 << 20)); time.sleep(0.05)";
    hand_in(&scratch, &format!("{writer}\nprint(7)"));
    // Files that have no name are not counted against the limit.
    let filler = "import tempfile, time
kept = [tempfile.TemporaryFile(buffering=0) for _ in range(8)]
for _ in range(150):
    for file in kept:
        try: file.write(bytes(1 << 19))
        except OSError: pass
    time.sleep(0.01)
print(7)";
    scratch.write("class/filler/exec-phase.py", filler);
    scratch.write("class/wrong/exec-phase.py", "print(8)");
    if let Some(ran) = on_own_disk(&scratch, "size=16m", GRADE_CLASS) {
        ran.exits(0);
        assert!(
            scratch
                .read("marks.csv")
                .ends_with("student,100,100,100\nwrong,0,100,0\n")
        );
    }
}

#[test]
fn a_temporary_folder_that_is_full_or_closed_gives_no_mark() {
    let scratch = lab("");
    let manifest = r#"(build: "cp /bin/sh shell", exec: "./shell -c 'echo 7'")"#;
    scratch.write("class/student/submission.ron", manifest);
    scratch.run(GRADE).shows(FULL);
    for options in ["size=4k", "size=32k", "nr_inodes=6", "ro", "noexec"] {
        if let Some(ran) = on_own_disk(&scratch, options, GRADE) {
            ran.exits(2).shows("1 unmarked").says("TMPDIR");
        }
    }
}

#[test]
fn a_full_disk_is_no_fault_of_rpn_that_is_run_but_passing_the_limit_is() {
    let writer = |times: u32| {
        format!(
            "var f: text; i: integer; begin assign(f, 'notes'); rewrite(f); write(f, 1);
for i := 1 to {times} do begin rewrite(f); write(f, 1:1000000) end; close(f); i := 7; writeln(i) end."
        )
    };
    let scratch = Scratch::with("lab/a.pas", writer(0));
    scratch.write(
        "lab/assignment.ron",
        "(strictness: (rpn_by_behaviour: true))",
    );
    fs::create_dir(scratch.path("student")).unwrap();
    let hand_in = |times| {
        scratch.write("own.pas", writer(times));
        let translate = "lex-phase own.pas | parse-phase | rpn-phase -o student/a.rpn.json";
        scratch.run(translate).exits(0);
    };
    let grade = "phasekit grade lab student --phases rpn";
    hand_in(1);
    scratch.run(grade).exits(0).shows(FULL);
    if let Some(ran) = on_own_disk(&scratch, "size=64k", grade) {
        ran.exits(2).shows("1 unmarked").says("scratch folder");
    }
    let check = "phasekit check lab/a.pas student/a.rpn.json --rpn-by-behaviour";
    if let Some(ran) = on_own_disk(&scratch, "size=64k", check) {
        ran.exits(2).says("scratch-folder");
    }
    hand_in(300);
    scratch
        .run(grade)
        .exits(0)
        .shows("over the limit of 256 MiB");
}

#[test]
fn a_fault_that_passes_is_followed_by_a_second_try() {
    let scratch = lab("");
    let first_try = scratch.path("first-try");
    scratch.write("first-try", "");
    // To the grader, this is a supervisor that the system has killed.
    let script = format!("rm {first_try:?} && kill -9 $PPID; echo 7");
    scratch.write("class/student/exec-phase.sh", script);
    scratch
        .run(&format!("{GRADE} --trust"))
        .exits(0)
        .shows(FULL);
    assert!(!first_try.exists());
}

#[test]
fn a_missing_interpreter_is_the_machines_fault() {
    let scratch = lab("");
    hand_in(&scratch, "print(7)");
    with_variable(&scratch, GRADE, "PATH", "absent")
        .exits(2)
        .says("`python3` does not start");
    hand_in(&scratch, "sys.exit(127)");
    scratch.run(GRADE).exits(0).shows(NOTHING);
}

#[test]
fn time_in_which_the_grader_is_stopped_is_not_charged() {
    for is_all_stopped in [false, true] {
        let scratch = lab("seconds: 2");
        let [ready, go] = ["ready", "go"].map(|name| scratch.path(name));
        // It prints more than a pipe holds while nobody is there to read.
        let python = format!(
            "open('ids', 'w').write(f'{{os.getppid()}} {{os.getpid()}}'); os.rename('ids', {ready:?})
while not os.path.exists({go:?}): time.sleep(0.05)
sys.stderr.write('x' * 500_000); time.sleep(0.1); print(7)"
        );
        hand_in(&scratch, &python);
        let grader = scratch
            .command(&format!("{GRADE} --trust"))
            .spawn()
            .unwrap();
        assert!(eventually(|| ready.exists()));
        let mut stopped = vec![Pid::from_child(&grader)];
        if is_all_stopped {
            let ids = scratch.read("ready");
            stopped.extend(
                ids.split(' ')
                    .filter_map(|id| Pid::from_raw(id.parse().unwrap())),
            );
        }
        let send = |signal| {
            stopped
                .iter()
                .for_each(|&id| kill_process(id, signal).unwrap())
        };
        send(Signal::STOP);
        scratch.write("go", "");
        thread::sleep(Duration::from_millis(2500));
        send(Signal::CONT);
        let output = String::from_utf8(grader.wait_with_output().unwrap().stdout).unwrap();
        assert!(output.contains(FULL), "{output}");
    }
}
