//! The `lex-phase` command.

fn main() -> std::process::ExitCode {
    phasekit::cli::lex_phase()
}
