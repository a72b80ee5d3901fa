//! Students' programs are untrusted: a variant for each limit and each guard.
//!
//! Every program here stops by itself, at a small size, even if its guard fails. It reaches only
//! for files, servers and processes that its test has set up.

use std::io::ErrorKind;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixDatagram, UnixListener};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use crate::support::{Ran, SUM, Scratch, binaries};

pub const GRADE: &str = "phasekit grade lab class/student --phases exec";
pub const FULL: &str = "100.00 of 100";
pub const NOTHING: &str = ": 0.00 of 100";

/// An assignment of one case, which prints 7.
pub fn lab(limits: &str) -> Scratch {
    let scratch = Scratch::with("lab/sum.z99", SUM);
    scratch.write("lab/assignment.ron", format!("(limits: ({limits}))"));
    scratch
}

pub fn hand_in(scratch: &Scratch, python: &str) {
    let script = format!("import os, sys, time\n{python}\n");
    scratch.write("class/student/exec-phase.py", script);
}

/// Grades a program that gives the right answer once it has done `python`.
fn after(limits: &str, python: &str) -> Ran {
    let scratch = lab(limits);
    hand_in(&scratch, &format!("{python}\nprint(7)"));
    scratch.run(GRADE).exits(0)
}

pub fn finish(mut command: Command) -> Ran {
    let result = command.output().unwrap();
    Ran {
        command: format!("{command:?}"),
        code: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

/// Each attempt must be refused, and must work under `--trust`, which shows that it is sound.
#[track_caller]
fn all_refused(scratch: &Scratch, attempts: &[String], between: impl FnOnce()) {
    let script = format!(
        "import resource, socket, subprocess
def works(attempt):
    try:
        exec(attempt)
        return True
    except PermissionError:
        return False
attempts = {attempts:?}
worked = [attempt for attempt in attempts if works(attempt)]
if worked:
    print('all worked' if worked == attempts else worked, file=sys.stderr)
    sys.exit(3)
print(7)"
    );
    hand_in(scratch, &script);
    scratch.run(GRADE).shows(FULL);
    between();
    scratch.run(&format!("{GRADE} --trust")).shows("all worked");
}

/// Whether a process has `marker` in its command line.
fn is_running(marker: &str) -> bool {
    let processes = fs::read_dir("/proc").unwrap().flatten();
    processes
        .filter_map(|process| fs::read(process.path().join("cmdline")).ok())
        .any(|line| String::from_utf8_lossy(&line).contains(marker))
}

pub fn eventually(condition: impl Fn() -> bool) -> bool {
    (0..400).any(|_| {
        thread::sleep(Duration::from_millis(50));
        condition()
    })
}

/// Python that starts a process in a session of its own, whose parent then ends.
fn runaway(marker: &str) -> String {
    format!(
        "import subprocess
subprocess.run(['sh', '-c', 'sh -c \"sleep 40; true\" \"$0\" &', {marker:?}], start_new_session=True)"
    )
}

#[test]
fn computing_and_sleeping_both_meet_the_time_limit() {
    for python in ["while time.process_time() < 4: pass", "time.sleep(8)"] {
        after("seconds: 0.5", python)
            .shows("time limit of 0.5 s")
            .shows(NOTHING);
    }
}

#[test]
fn memory_is_limited_by_use_and_not_by_reservation() {
    let limit = "memory_mib: 48";
    after(limit, "kept = b'x' * (96 << 20); time.sleep(2)")
        .shows("memory limit of 48 MiB")
        .shows(NOTHING);
    after(
        limit,
        "import mmap; kept = mmap.mmap(-1, 256 << 20); time.sleep(0.1)",
    )
    .shows(FULL);
    let shared_out = "for _ in range(3):
    if os.fork() == 0:
        kept = b'x' * (24 << 20); time.sleep(3); os._exit(0)
os.wait()";
    after(limit, shared_out).shows("memory limit");
}

#[test]
fn a_flood_meets_the_output_limit_and_leaves_a_small_report() {
    for stream in ["stdout", "stderr"] {
        let flood = format!("sys.{stream}.write('flood' * 600_000)");
        let ran = after("output_mib: 1", &flood)
            .shows("output limit of 1 MiB")
            .shows(NOTHING);
        assert!(ran.output.len() < 1_000);
    }
    let ran = after(
        "",
        "sys.stderr.write('chatter ' * 100_000 + 'last'); sys.exit(3)",
    );
    assert!(ran.shows("chatter last").output.len() < 4_000);
}

#[test]
fn files_are_limited_singly_and_together() {
    for python in [
        "open('large', 'wb').write(bytes(3 << 20))",
        "for name in 'abc': open(name, 'wb').write(bytes(600_000))",
        "for name in range(400): open(str(name), 'w')",
        "os.makedirs('d/' * 100)",
    ] {
        after("file_mib: 1", python)
            .shows("file size limit of 1 MiB")
            .shows(NOTHING);
    }
}

#[test]
fn processes_are_counted_even_for_root() {
    let python = "for _ in range(24):
    if os.fork() == 0:
        os.setsid(); time.sleep(3); os._exit(0)";
    after("processes: 16", python)
        .shows("process limit of 16")
        .shows(NOTHING);
    after("processes: 32", python).shows(FULL);
}

#[test]
fn a_crash_is_no_answer_and_shows_its_cause() {
    after("", "print(7); sys.exit(2)")
        .shows("crashed")
        .shows("exit code 2")
        .shows(NOTHING);
    after("", "os.abort()").shows("signal 6").shows(NOTHING);
    // The path is the student's own, with no temporary folder that would differ between runs.
    after("", "{}['key']")
        .shows("File \"exec-phase.py\", line 2")
        .shows("KeyError");
}

#[test]
fn invalid_utf8_fails_that_case_alone() {
    let scratch = lab("");
    scratch.write("lab/other.z99", SUM.replace("sum", "other"));
    let tokens = scratch.run("lex-phase lab/sum.z99 --format json").output;
    scratch.write("class/student/sum.json", tokens);
    let script =
        "if grep -q other \"$1\"; then printf '{\"tokens\": \\377\\376}'; else cat sum.json; fi";
    scratch.write("class/student/lex-phase.sh", script);
    let ran = scratch.run("phasekit grade lab class/student --phases lex");
    ran.shows("not UTF-8").shows("43.75 of 100");
}

#[test]
fn no_process_outlives_its_case() {
    let scratch = lab("");
    let marker = scratch.path("runaway").display().to_string();
    hand_in(&scratch, &format!("{}\nprint(7)", runaway(&marker)));
    for trust in ["", "--trust"] {
        scratch.run(&format!("{GRADE} {trust}")).shows(FULL);
        assert!(!is_running(&marker));
    }
}

#[test]
fn no_process_outlives_a_killed_grader() {
    let scratch = lab("seconds: 60");
    let marker = scratch.path("runaway").display().to_string();
    hand_in(&scratch, &format!("{}\ntime.sleep(40)", runaway(&marker)));
    let mut grader = scratch
        .command(GRADE)
        .env("TMPDIR", scratch.path(""))
        .spawn()
        .unwrap();
    let has_started = eventually(|| is_running(&marker));
    grader.kill().unwrap();
    grader.wait().unwrap();
    assert!(has_started && eventually(|| !is_running(&marker)));
}

#[test]
fn files_outside_can_be_neither_read_nor_changed() {
    let scratch = lab("");
    scratch.write("class/neighbour/sum.out", "7\n");
    scratch.write("notes.txt", "private");
    scratch.write("spare.txt", "private");
    let at = |name| format!("'{}'", scratch.path(name).display());
    let attempts = [
        format!("open({})", at("lab/sum.z99")),
        format!("os.listdir({})", at("lab")),
        format!("open({})", at("class/neighbour/sum.out")),
        format!("open({})", at("notes.txt")),
        format!("os.symlink({}, 'link'); open('link')", at("notes.txt")),
        format!("open({}, 'w')", at("new.txt")),
        format!("open({}, 'a')", at("notes.txt")),
        format!("os.truncate({}, 0)", at("notes.txt")),
        // These two report success, so it is their effect that must be missing.
        format!(
            "os.chmod({0}, 0o700)\nif not os.stat({0}).st_mode & 0o100: raise PermissionError",
            at("notes.txt")
        ),
        format!(
            "os.utime({0}, (0, 0))\nif os.stat({0}).st_mtime: raise PermissionError",
            at("notes.txt")
        ),
        format!("os.remove({})", at("spare.txt")),
        "open(__file__, 'a')".to_owned(),
    ];
    all_refused(&scratch, &attempts, || {
        assert_eq!(scratch.read("notes.txt"), "private");
        assert!(!scratch.path("new.txt").exists());
    });
}

#[test]
fn our_binaries_can_be_neither_run_nor_copied() {
    let ours = binaries().join("exec-phase").display().to_string();
    let attempts = [
        format!("subprocess.run(['{ours}', '--version'], capture_output=True)"),
        format!("open('{ours}', 'rb')"),
    ];
    all_refused(&lab(""), &attempts, || ());
}

#[test]
fn no_server_can_be_reached() {
    let scratch = lab("");
    let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
    let udp = UdpSocket::bind("127.0.0.1:0").unwrap();
    let _local = UnixListener::bind(scratch.path("socket")).unwrap();
    let [tcp_port, udp_port] = [tcp.local_addr(), udp.local_addr()].map(|at| at.unwrap().port());
    let attempts = [
        format!("socket.socket().connect(('127.0.0.1', {tcp_port}))"),
        format!("socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {udp_port}))"),
        format!(
            "socket.socket(socket.AF_UNIX).connect('{}')",
            scratch.path("socket").display()
        ),
    ];
    all_refused(&scratch, &attempts, || {
        tcp.set_nonblocking(true).unwrap();
        assert_eq!(tcp.accept().unwrap_err().kind(), ErrorKind::WouldBlock);
    });
}

#[test]
fn a_pair_of_sockets_serves_as_a_pipe_and_reaches_nothing_else() {
    let scratch = lab("");
    let path = scratch.path("socket");
    let outside = UnixDatagram::bind(&path).unwrap();
    let attempts = ["SOCK_DGRAM", "SOCK_RAW"]
        .map(|kind| format!("socket.socketpair(type=socket.{kind})[0].sendto(b'x', {path:?})"));
    all_refused(&scratch, &attempts, || {
        outside.set_nonblocking(true).unwrap();
        assert_eq!(
            outside.recv(&mut [0]).unwrap_err().kind(),
            ErrorKind::WouldBlock
        );
    });
    let pipe = "import socket; one, other = socket.socketpair(); one.send(b'x'); other.recv(1)";
    after("", pipe).shows(FULL);
}

#[test]
fn attributes_outside_can_be_neither_read_nor_changed() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    let scratch = lab("");
    scratch.write("notes.txt", "");
    let notes = scratch.path("notes.txt");
    setxattr(&notes, "user.mark", b"7", XattrFlags::empty()).unwrap();
    let attempts = format!(
        "import os
for follow in True, False:
    for call, rest in (os.getxattr, []), (os.setxattr, [b'0']), (os.removexattr, []):
        try: call({notes:?}, 'user.mark', *rest, follow_symlinks=follow)
        except OSError: continue
        exit(3)
print(7)"
    );
    scratch.write("class/student/attempts.py", attempts);
    // A build still copies files with their modes.
    let manifest =
        r#"(build: "python3 attempts.py && cp -p attempts.py copy.py", exec: "python3 copy.py")"#;
    scratch.write("class/student/submission.ron", manifest);
    scratch.run(GRADE).shows(FULL);
    let mut value = [0];
    getxattr(&notes, "user.mark", &mut value).unwrap();
    assert_eq!(&value, b"7");
    scratch
        .run(&format!("{GRADE} --trust"))
        .shows("exit code 3");
}

#[test]
fn the_assignment_cannot_be_watched() {
    let scratch = lab("");
    let lab = scratch.path("lab");
    let watch = format!(
        "import ctypes; c = ctypes.CDLL(None)
if c.inotify_add_watch(c.inotify_init(), b{lab:?}, 32) < 0: raise PermissionError"
    );
    all_refused(&scratch, &[watch], || ());
}

#[test]
fn other_processes_are_out_of_reach() {
    // It ends when its input closes, even if the test fails.
    let mut bystander = Command::new("cat")
        .env_clear()
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let pid = bystander.id();
    let mut attempts = vec![
        format!("open('/proc/{pid}/environ').read()"),
        format!("resource.prlimit({pid}, resource.RLIMIT_CORE, (0, 0))"),
    ];
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap();
    let version: Vec<u32> = release
        .split('.')
        .map_while(|part| part.parse().ok())
        .collect();
    if version >= vec![6, 12] {
        attempts.push(format!("os.kill({pid}, 0)"));
    }
    all_refused(&lab(""), &attempts, || ());
    bystander.wait().unwrap();
}

#[test]
fn a_toolchain_in_a_home_works_and_the_rest_of_the_home_is_closed() {
    let scratch = lab("");
    let tool = "#!/bin/sh\ncat \"${0%/*}/../lib/answer\"\n";
    scratch.write("home/tools/bin/seven", tool);
    scratch.write("home/tools/bin/lex-phase", tool);
    for name in ["seven", "lex-phase"] {
        let path = scratch.path("home/tools/bin").join(name);
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    scratch.write("home/tools/lib/answer", "7\n");
    scratch.write("home/diary", "private\n");
    // The assignment stays closed even inside a folder that is open.
    scratch.write("home/tools/lib/lab/sum.z99", SUM);
    let home = scratch.path("home").display().to_string();
    let script = format!(
        "cat {home}/diary {home}/tools/lib/lab/sum.z99; ls {home}/tools/lib/lab
{home}/tools/bin/lex-phase; printenv GRADEBOOK_KEY; seven"
    );
    scratch.write("class/student/exec-phase.sh", script);
    let mut command =
        scratch.command("phasekit grade home/tools/lib/lab class/student --phases exec");
    let path = format!("{home}/tools/bin:{}", env::var("PATH").unwrap());
    command
        .env("HOME", &home)
        .env("PATH", path)
        .env("GRADEBOOK_KEY", "made up");
    finish(command).shows(FULL);
}

#[test]
fn nothing_passes_from_one_case_to_the_next() {
    let scratch = lab("");
    for copy in 0..5 {
        scratch.write(&format!("lab/copy{copy}.z99"), SUM);
    }
    scratch.write("class/student/log.txt", "");
    let script = "for file in log.txt new \"$HOME/new\" \"$TMPDIR/other\"; do
  cat \"$file\"; echo seen > \"$file\" || exit 2
done; echo 7";
    scratch.write("class/student/exec-phase.sh", script);
    fs::create_dir(scratch.path("temporary")).unwrap();
    let mut command = scratch.command(GRADE);
    command.env("TMPDIR", scratch.path("temporary"));
    finish(command).shows(FULL);
    assert_eq!(scratch.read("class/student/log.txt"), "");
    assert_eq!(fs::read_dir(scratch.path("temporary")).unwrap().count(), 0);
}

#[test]
fn a_senseless_limit_is_named() {
    let scratch = lab("seconds: -1");
    hand_in(&scratch, "print(7)");
    scratch
        .run(GRADE)
        .exits(2)
        .says("the limit `seconds` is -1");
}

#[test]
fn without_landlock_programs_need_trust_and_answer_files_do_not() {
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

    let scratch = lab("");
    hand_in(&scratch, "print(7)");
    scratch.write("class/files/sum.out", "7\n");
    scratch.write("lab/starter/exec-phase.py", "print('to do')");
    // To a thread with this filter, and to what it starts, the kernel seems to have no Landlock.
    let calls = [(libc::SYS_landlock_create_ruleset, Vec::new())].into();
    let absent = SeccompAction::Errno(libc::ENOSYS.unsigned_abs());
    let processor = env::consts::ARCH.try_into().unwrap();
    let filter = SeccompFilter::new(calls, SeccompAction::Allow, absent, processor).unwrap();
    let on_an_old_kernel = move || {
        seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();
        scratch
            .run(GRADE)
            .exits(2)
            .says("cannot be confined")
            .says("--trust");
        scratch.run(&format!("{GRADE} --trust")).shows(FULL);
        scratch
            .run("phasekit grade lab class/files --phases exec")
            .shows(FULL);
    };
    thread::spawn(on_an_old_kernel).join().unwrap();
}
