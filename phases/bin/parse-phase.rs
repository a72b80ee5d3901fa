//! The `parse-phase` command.

fn main() -> std::process::ExitCode {
    phasekit::cli::parse_phase()
}
