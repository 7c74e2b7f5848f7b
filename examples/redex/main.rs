//! The type-soundness models of the PLT Redex benchmark, with its 34 bugs. See docs/redex.md.
//!
//! It offers the whole command line. With no subcommand it runs `mutants`.

mod models;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::process::ExitCode;

use models::MODELS;

fn main() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let first = arguments.iter().skip(1).find(|argument| *argument != "--json");
    let lacks_subcommand = match first.and_then(|argument| argument.to_str()) {
        None => true,
        Some("-h" | "--help" | "-V" | "--version") => false,
        Some(word) => word.starts_with('-') || MODELS.iter().any(|model| model.name() == word),
    };
    if lacks_subcommand {
        arguments.insert(1, "mutants".into());
    }
    lemmafuzz::cli::run(&MODELS, arguments)
}
