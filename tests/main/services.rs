//! Grading on Gradescope and GitHub Actions: in little memory, against the clock, on an old kernel.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::Value;

use crate::support::{SUM, Scratch, binaries, program, require_python};

const GRADE: &str = "phasekit grade lab student --gradescope results.json";
const RUNAWAY: &str = "kept = []\nwhile True: kept.append(b'x' * (4 << 20))\n";

/// Two cases that print 7, of which one is hidden, and a student with this `exec-phase.py`.
fn lab(settings: &str, exec: &str) -> Scratch {
    require_python();
    let scratch = Scratch::with("lab/assignment.ron", format!("({settings})"));
    scratch.write("lab/cases/sum.z99", SUM);
    scratch.write("lab/cases/hidden/giraffe.z99", program("write(7);"));
    scratch.write("student/exec-phase.py", exec);
    scratch
}

fn results(scratch: &Scratch) -> Value {
    serde_json::from_str(&scratch.read("results.json")).unwrap()
}

#[track_caller]
fn assert_no_mark(results: &Value, cause: &str) {
    assert_eq!(results.get("score"), None, "{results}");
    assert_eq!(results["tests"], Value::Array(Vec::new()));
    let output = results["output"].as_str().unwrap();
    assert!(output.contains(cause), "{output}");
    assert!(output.contains("not a mark of 0"), "{output}");
}

#[test]
fn programs_run_one_at_a_time_on_one_processor() {
    let exec = "import os, time\n\
        open('LOCK', 'x'); time.sleep(0.2); os.remove('LOCK')\n\
        print(7 * len(os.sched_getaffinity(0)))";
    let scratch = lab(r#"phases: ["exec"]"#, "");
    let lock = scratch.path("lock").display().to_string();
    scratch.write("student/exec-phase.py", exec.replace("LOCK", &lock));
    let mut grader = scratch.command(&format!("{GRADE} --trust"));
    grader.env("RAYON_NUM_THREADS", "64").output().unwrap();
    assert_eq!(results(&scratch)["score"], 100.0);
}

#[test]
fn a_runaway_meets_its_own_limit_within_the_default_memory() {
    let scratch = lab(r#"phases: ["exec"]"#, RUNAWAY);
    let ran = scratch.run(GRADE).exits(0);
    ran.shows("over the memory limit of 512 MiB");
    assert_eq!(results(&scratch)["score"], 0.0);
}

#[test]
fn memory_that_the_machine_lacks_changes_no_mark() {
    let greedy = "import time\nkept = b'x' * (200 << 20)\ntime.sleep(0.3)\n";
    let in_case = lab(r#"phases: ["exec"]"#, &format!("{greedy}print(7)"));
    let in_build = lab(r#"phases: ["exec"]"#, "print(7)");
    in_build.write("student/build.py", greedy);
    in_build.write("student/submission.ron", r#"(build: "python3 build.py")"#);
    for scratch in [in_case, in_build] {
        let ran = scratch.run(&format!("{GRADE} --memory 256"));
        ran.exits(2).says("`--memory`");
        assert_no_mark(&results(&scratch), "256 MiB");
        scratch.run(GRADE).exits(0);
        assert_eq!(results(&scratch)["score"], 100.0);
    }
}

#[test]
fn files_in_a_tmpfs_count_as_memory() {
    let scratch = lab(r#"phases: ["exec"]"#, "print(7)");
    let build = r#"(build: "head -c 200M /dev/zero > big; sleep 1; rm big")"#;
    scratch.write("student/submission.ron", build);
    let tmpfs = tempfile::tempdir_in("/dev/shm").unwrap();
    let disk = rustix::fs::statvfs(tmpfs.path()).unwrap();
    if disk.f_bavail * disk.f_frsize < 400 << 20 {
        return eprintln!("skipped: /dev/shm is too small");
    }
    let mut grader = scratch.command(&format!("{GRADE} --memory 256"));
    grader.env("TMPDIR", tmpfs.path()).output().unwrap();
    assert_no_mark(&results(&scratch), "256 MiB");
}

#[test]
fn a_killed_run_keeps_the_marks_of_a_phase_that_comes_after_one_that_hangs() {
    let settings = r#"phases: ["lex", "exec"], limits: (seconds: 2)"#;
    let scratch = lab(settings, "print(7)");
    for case in 0..8 {
        scratch.write(&format!("lab/cases/{case}.z99"), SUM);
    }
    scratch.write("student/lex-phase.py", "import time\ntime.sleep(60)");
    scratch.write("results.json", "{}");
    let mut grader = scratch.command(GRADE).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(120);
    // Each look also shows that the file is whole.
    while results(&scratch)["score"] != 50.0 && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(10));
    }
    grader.kill().unwrap();
    grader.wait().unwrap();
    let results = results(&scratch);
    assert_eq!(results["score"], 50.0);
    let text = results.to_string();
    for part in [
        "the marks so far",
        "over the time limit",
        "Not reached before grading stopped",
        "exec: passed 9 of 9 visible cases",
    ] {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
    assert!(!text.contains("giraffe"), "{text}");
}

/// Runs its arguments as on a kernel that lacks `landlock_create_ruleset`, the call 444.
const WITHOUT_LANDLOCK: &str = "
import ctypes, errno, os, struct, sys
LOAD, IF_EQUAL, RETURN, FAIL, ALLOW = 0x20, 0x15, 0x06, 0x50000, 0x7FFF0000
NO_NEW_PRIVS, SET_SECCOMP, FILTER = 38, 22, 2
rules = [(LOAD, 0, 0, 0), (IF_EQUAL, 0, 1, 444), (RETURN, 0, 0, FAIL | errno.ENOSYS), (RETURN, 0, 0, ALLOW)]
code = ctypes.create_string_buffer(b''.join(struct.pack('HBBI', *rule) for rule in rules))
prctl = ctypes.CDLL(None).prctl
assert prctl(NO_NEW_PRIVS, 1, 0, 0, 0) == 0
assert prctl(SET_SECCOMP, FILTER, struct.pack('HP', len(rules), ctypes.addressof(code)), 0, 0) == 0
os.execvp(sys.argv[1], sys.argv[1:])
";

#[test]
fn without_landlock_no_program_runs_unless_it_is_trusted() {
    let scratch = lab(r#"phases: ["exec"]"#, "");
    let sign = scratch.path("ran");
    let exec = format!("open('{}', 'w'); print(7)", sign.display());
    scratch.write("student/exec-phase.py", exec);
    scratch.write("old-kernel.py", WITHOUT_LANDLOCK);
    let grade = |more| scratch.capped(1 << 20, &format!("python3 old-kernel.py {GRADE} {more}"));
    grade("").exits(2).says("--trust");
    assert_no_mark(&results(&scratch), "Linux 6.2");
    assert!(!sign.exists());
    grade("--trust").exits(0);
    assert_eq!(results(&scratch)["score"], 100.0);
}

/// Runs the script of each step of a new workflow in `lab`, and gives the summary and the log.
fn run_workflow(scratch: &Scratch) -> (String, String) {
    let workflow = scratch.read("new/.github/workflows/grade.yml");
    let path = format!("{}:{}", binaries().display(), env::var("PATH").unwrap());
    scratch.write("summary.md", "");
    let mut log = Vec::new();
    for step in workflow.split("run: |\n").skip(1) {
        let lines = step
            .lines()
            .map_while(|line| line.strip_prefix("          "));
        let ran = Command::new("bash")
            .args(["-e", "-c", &Vec::from_iter(lines).join("\n")])
            .current_dir(scratch.path("lab"))
            .env("PATH", &path)
            .env("RUNNER_TEMP", scratch.path(""))
            .env("GITHUB_STEP_SUMMARY", scratch.path("summary.md"))
            .output()
            .unwrap();
        log.extend([ran.stdout, ran.stderr].concat());
    }
    (scratch.read("summary.md"), String::from_utf8(log).unwrap())
}

#[test]
fn the_workflow_shows_the_marks_and_keeps_a_students_text_as_text() {
    let scratch = lab(r#"phases: ["lex", "exec"]"#, "print(7)");
    scratch
        .run("phasekit new assignment new --language ls")
        .exits(0);
    fs::rename(scratch.path("new/setup.sh"), scratch.path("lab/setup.sh")).unwrap();
    fs::rename(scratch.path("student"), scratch.path("lab/starter")).unwrap();
    scratch.write("lab/.starter/exec-phase.py", "");
    let lex = r"import sys
sys.stderr.write('```\n::error::<b>forged\r# forged\n' + open(sys.argv[1]).read())
sys.exit(3)";
    scratch.write("lab/starter/lex-phase.py", lex);
    let (summary, log) = run_workflow(&scratch);
    assert!(summary.starts_with("## 50 of 100\n"), "{summary}{log}");
    assert!(summary.contains("| lex | 0 | 50 |\n| exec | 50 | 50 |\n"));
    assert!(summary.contains("forged") && !log.contains("forged"));
    let is_ours = |line: &&str| line.starts_with("##") || line.starts_with('|');
    for line in summary.split(['\n', '\r']).filter(|line| !is_ours(line)) {
        assert!(line.is_empty() || line.starts_with("    "), "{summary}");
    }
    assert!(!summary.contains("giraffe") && !summary.contains("write(7)"));

    scratch.write("lab/assignment.ron", "(max_score: 0)");
    let (summary, _) = run_workflow(&scratch);
    assert!(summary.starts_with("## No mark\n"), "{summary}");
    assert!(summary.contains("no points to give"), "{summary}");
}
