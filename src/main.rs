//! The `lemmafuzz` command.

fn main() -> std::process::ExitCode {
    lemmafuzz::cli::run(lemmafuzz::calculi::ALL, std::env::args_os())
}
