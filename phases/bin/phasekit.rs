//! The `phasekit` command.

fn main() -> std::process::ExitCode {
    phasekit::cli::phasekit()
}
