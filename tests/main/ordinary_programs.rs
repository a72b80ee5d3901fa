//! What students' programs commonly do must work when they are confined.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::{Duration, SystemTime};
use std::{env, fs};

use crate::guards::{FULL, GRADE, NOTHING, finish, hand_in, lab};
use crate::support::{Ran, SUM, Scratch};

fn with_files(limits: &str, files: &[(&str, &str)]) -> Scratch {
    let scratch = lab(limits);
    for (name, content) in files {
        scratch.write(&format!("class/student/{name}"), content);
    }
    scratch
}

fn graded(files: &[(&str, &str)]) -> Ran {
    with_files("", files).run(GRADE).exits(0)
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let result = Command::new(program).args(arguments).output().ok()?;
    (result.status.success()).then(|| String::from_utf8(result.stdout).unwrap())
}

#[test]
fn node_collects_its_garbage_within_the_memory_limit() {
    let garbage = "const ring = [];
for (let i = 0; i < 300; i++) ring[i % 8] = new Array(1 << 17).fill(i);
const depth = n => n && 1 + depth(n - 1);
console.log(depth(5007) - 5000);";
    let runaway =
        "const kept = []; while (kept.length < 300) kept.push(new Array(1 << 17).fill(1));";
    let run = |script| with_files("memory_mib: 80", &[("exec-phase.js", script)]).run(GRADE);
    run(garbage).shows(FULL);
    run(runaway).shows("memory limit of 80 MiB").shows(NOTHING);
}

#[test]
fn files_are_copied_with_their_modes_and_times() {
    let script = "import shutil, subprocess
shutil.copy('data/seven', 'a'); shutil.copy2('a', 'b'); shutil.copytree('data', 'tree')
subprocess.run('cp -p b c && touch c && sed -i s/x/y/ c && cmp c tree/seven && cat c', shell=True)";
    graded(&[("exec-phase.py", script), ("data/seven", "7\n")]).shows(FULL);
}

#[test]
fn each_case_has_shared_memory_of_its_own_or_none() {
    let scratch = lab("");
    for copy in 0..3 {
        scratch.write(&format!("lab/copy{copy}.z99"), SUM);
    }
    let outside = tempfile::NamedTempFile::new_in("/dev/shm").unwrap();
    let left = outside.path().with_extension("left");
    let script = format!(
        "import multiprocessing
assert os.listdir('/dev/shm') == []
open({left:?}, 'w')
context = multiprocessing.get_context('fork')
queue = context.Queue()
with context.Pool(2) as pool, context.Lock():
    queue.put(sum(pool.map(abs, [-3, 4])))
print(queue.get())"
    );
    hand_in(&scratch, &script);
    let ran = scratch.run(GRADE);
    match output_of("unshare", &["-Urm", "true"]) {
        Some(_) => ran.shows(FULL),
        None => ran.shows("PermissionError"),
    };
    assert!(!left.exists());
}

#[test]
fn packages_of_the_account_and_of_a_virtual_environment_are_found() {
    let scratch = lab("");
    let version = output_of(
        "python3",
        &["-c", "import sys; print('%d.%d' % sys.version_info[:2])"],
    );
    let site = format!("lib/python{}/site-packages", version.unwrap().trim());
    scratch.write(&format!("base/{site}/seven.py"), "print(7)");
    scratch.write("base/share/keys", "private");
    let keys = scratch.path("base/share/keys");
    hand_in(
        &scratch,
        &format!("try: open({keys:?})\nexcept PermissionError: import seven"),
    );
    let mut command = scratch.command(GRADE);
    command.env("PYTHONUSERBASE", scratch.path("base"));
    finish(command).shows(FULL);

    let venv = scratch.path("venv").display().to_string();
    output_of("python3", &["-m", "venv", "--without-pip", &venv]).unwrap();
    scratch.write(&format!("venv/{site}/seven.py"), "print(7)");
    let mut command = scratch.command(GRADE);
    command.env("PATH", format!("{venv}/bin:{}", env::var("PATH").unwrap()));
    finish(command).shows(FULL);
}

#[test]
fn scripts_that_were_saved_on_windows_run() {
    let main = "\u{FEFF}. ./lib/values.sh\r\nif true; then\r\n  ./lib/show $seven\r\nfi\r\n";
    let show = (
        "lib/show",
        "\u{FEFF}#!/usr/bin/env python3\r\nimport sys\r\nprint(int(sys.argv[1]))\r\n",
    );
    graded(&[
        ("exec-phase.sh", main),
        ("lib/values.sh", "seven=$((3 + 4))\r\n"),
        show,
    ])
    .shows(FULL);
    let manifest = "(build: \"true\r\n./build.sh\", exec: \"sh made\")\r\n";
    let build = "set -e\r\necho 'echo 7' > made\r\n";
    graded(&[("submission.ron", manifest), ("build.sh", build)]).shows(FULL);
}

#[test]
fn a_program_finds_the_folders_beside_its_own() {
    let script = "import sys; sys.path.insert(0, '../common'); import show
show.file('../seven.txt')";
    graded(&[
        ("lab/src/exec-phase.py", script),
        (
            "lab/common/show.py",
            "def file(name): print(open(name).read())",
        ),
        ("lab/seven.txt", "7"),
    ])
    .shows(FULL);
}

#[test]
fn the_copy_keeps_empty_folders_run_bits_and_times() {
    let checks = "test made -nt source && test -d out/deep && ./tool";
    let manifest =
        format!("(build: {checks:?}, exec: \"{checks} > out/deep/x && cat out/deep/x; true\")");
    let files = [
        ("submission.ron", &*manifest),
        ("made", ""),
        ("source", "longer"),
        ("tool", "echo 7"),
    ];
    let scratch = with_files("", &files);
    let at = |name: &str| scratch.path("class/student").join(name);
    fs::create_dir_all(at("out/deep")).unwrap();
    fs::set_permissions(at("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    let earlier = SystemTime::now() - Duration::from_secs(3600);
    fs::File::open(at("source"))
        .unwrap()
        .set_modified(earlier)
        .unwrap();
    scratch.run(GRADE).shows(FULL);
}
