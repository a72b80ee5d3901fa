//! The `rpn-phase` command.

fn main() -> std::process::ExitCode {
    phasekit::cli::rpn_phase()
}
