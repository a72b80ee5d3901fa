//! The `exec-phase` command.

fn main() -> std::process::ExitCode {
    phasekit::cli::exec_phase()
}
