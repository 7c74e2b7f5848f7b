//! The command line, for any list of calculi.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     lemmafuzz::cli::run(lemmafuzz::calculi::ALL, std::env::args_os())
//! }
//! ```

// `commands` has the commands. The rest is what they share: flags, reading and saving files,
// signals, progress and child processes. None of it names a calculus.
mod app;
mod checkpoint;
mod claims;
mod commands;
mod flags;
mod gallery;
mod input;
mod interrupt;
mod models;
mod outside;
mod progress;
mod save;
mod saved_difference;
mod status;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use self::app::{App, Exit};
use self::commands::Command;
use crate::Handle;
use crate::engine::support::{panics, stack};

/// Tests what a paper proves: checks its lemmas on generated programs and shrinks what fails.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit codes: 0 nothing refuted; 1 a counterexample or a surprise; 2 bad input or usage; \
                  3 nothing could be tested; 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Write one JSON object a line, and nothing else, to standard output
    #[arg(long, global = true)]
    json: bool,
}

/// Runs the command line on these calculi. The first argument is the program's own name.
///
/// It takes over what a program's `main` owns: the standard streams, the panic hook and Ctrl-C.
pub fn run(calculi: &[Handle], arguments: impl IntoIterator<Item: Into<OsString>>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let parsed = match Arguments::try_parse_from(&arguments) {
        Ok(parsed) => parsed,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { Exit::BadInput } else { Exit::Clean }.into();
        }
    };
    panics::silence_refusals();
    crate::report::text::style::adapt(parsed.json);
    let app = App::new(calculi, &arguments, parsed.json);
    let run = || {
        app.require_distinct_calculi()?;
        panics::attempt(|| parsed.command.run(&app))?
    };
    let exit = stack::on_deep_thread(run).unwrap_or_else(|failure| app.complain(&failure));
    if interrupt::is_requested() { Exit::Interrupted } else { exit }.into()
}
