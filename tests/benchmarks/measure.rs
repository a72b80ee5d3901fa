//! Work goes in; its time or its peak memory comes out, and a [`Row`] that sets it against a peer.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fmt, fs};

/// The fastest round counts, since other work on the machine only ever adds time.
const ROUNDS: usize = 5;
/// Names the file to which this binary, run as `phasekit`, writes its peak memory.
const PEAK_FILE: &str = "PHASEKIT_BENCHMARK_PEAK";

pub struct Row {
    pub what: String,
    pub unit: &'static str,
    pub ours: f64,
    pub peer: f64,
    /// The largest ratio that is acceptable.
    pub target: f64,
}

impl Row {
    pub fn is_met(&self) -> bool {
        self.ours <= self.peer * self.target
    }
}

impl fmt::Display for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            what,
            unit,
            ours,
            peer,
            target,
        } = self;
        let (ratio, verdict) = (ours / peer, if self.is_met() { "met" } else { "MISSED" });
        write!(
            formatter,
            "{what}: {ours:.2} / {peer:.2} {unit} = {ratio:.2} (at most {target}: {verdict})"
        )
    }
}

/// The seconds of each piece of work. They take turns, so that both meet the same load.
pub fn race(ours: impl Fn(), peer: impl Fn()) -> (f64, f64) {
    let seconds = |work: &dyn Fn()| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..ROUNDS).fold((f64::MAX, f64::MAX), |best, _| {
        (best.0.min(seconds(&ours)), best.1.min(seconds(&peer)))
    })
}

/// Runs `phasekit` in `folder`, and gives its peak memory in MiB where the system tells it.
pub fn phasekit(folder: &Path, arguments: &str) -> Option<f64> {
    let peak_file = folder.join("peak");
    let ran = Command::new(env::current_exe().unwrap())
        .args(arguments.split(' '))
        .env(PEAK_FILE, &peak_file)
        .current_dir(folder)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&ran.stderr);
    assert!(ran.status.success(), "{arguments}: {errors}");
    let status = fs::read_to_string(peak_file).unwrap();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: f64 = peak.trim_end_matches("kB").trim().parse().ok()?;
    Some(kibibytes / 1024.0)
}

/// A process's peak memory is gone once it ends, so the process itself must report it.
pub fn act_as_phasekit() -> Option<ExitCode> {
    let peak_file = env::var_os(PEAK_FILE)?;
    let code = phasekit::cli::phasekit();
    let status = fs::read("/proc/self/status").unwrap_or_default();
    fs::write(peak_file, status).unwrap();
    Some(code)
}
