//! The command line, for any list of calculi.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     lemmafuzz::cli::run(lemmafuzz::calculi::ALL, std::env::args_os())
//! }
//! ```

mod app;
mod audit;
mod bench;
mod campaign;
mod check;
mod checkpoint;
mod child;
mod diff;
mod eval;
mod explain;
#[cfg(feature = "dataflow")]
mod export;
mod flags;
mod generate;
mod input;
mod interpreter;
mod interrupt;
mod list;
mod merge;
mod mutants;
mod progress;
mod replay;
#[cfg(feature = "dataflow")]
mod rescript;
mod save;
mod search;
mod shrink;
mod triage;
mod type_of;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::app::{App, Exit, Failure};
use crate::Handle;

/// Tests what a paper proves: checks its lemmas on generated programs and shrinks what fails.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit codes: 0 nothing refuted; 1 a counterexample or a surprise; 2 bad input or usage; \
                  3 nothing could be tested."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Write one JSON object a line, and nothing else, to standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Search every claim under the published and the repaired rules, and explain what fails
    Audit(audit::Audit),
    /// List the calculi, or the claims, repairs and mutants of one
    List(list::List),
    /// Run programs
    Eval(eval::Eval),
    /// Type programs
    Type(type_of::Type),
    /// Check every claim on each program
    Check(check::Check),
    /// Look for a counterexample and shrink it
    Search(search::SearchCommand),
    /// Shrink a counterexample
    Shrink(shrink::Shrink),
    /// Print generated programs, one a line
    Gen(generate::Gen),
    /// Check that saved counterexamples still give their recorded verdicts
    Replay(replay::Replay),
    /// Measure the effort to find each planted bug
    Mutants(mutants::Mutants),
    /// Print the derivations of a program, with the failing step marked
    Explain(explain::Explain),
    /// Compare another implementation with the reference semantics
    Diff(diff::Diff),
    /// Translate a `dataflow` program to ReScript
    #[cfg(feature = "dataflow")]
    Export(export::Export),
    /// Search on past findings, with checkpoints, until --tests, --time or Ctrl-C
    Campaign(campaign::Campaign),
    /// Join the shards of a campaign
    Merge(merge::Merge),
    /// Turn libFuzzer artifacts into distinct, shrunk counterexamples
    Triage(triage::Triage),
    /// Measure the speed of the search, split into generating, typing, running and claims
    Bench(bench::Bench),
}

impl Command {
    fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        match self {
            Command::Audit(command) => command.run(app),
            Command::List(command) => command.run(app),
            Command::Eval(command) => command.run(app),
            Command::Type(command) => command.run(app),
            Command::Check(command) => command.run(app),
            Command::Search(command) => command.run(app),
            Command::Shrink(command) => command.run(app),
            Command::Gen(command) => command.run(app),
            Command::Replay(command) => command.run(app),
            Command::Mutants(command) => command.run(app),
            Command::Explain(command) => command.run(app),
            Command::Diff(command) => command.run(app),
            #[cfg(feature = "dataflow")]
            Command::Export(command) => command.run(app),
            Command::Campaign(command) => command.run(app),
            Command::Merge(command) => command.run(app),
            Command::Triage(command) => command.run(app),
            Command::Bench(command) => command.run(app),
        }
    }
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
    crate::engine::support::panics::silence_caught_panics();
    let app = App::new(calculi, arguments.first(), parsed.json);
    crate::engine::support::limits::with_deep_stack(|| parsed.command.run(&app))
        .unwrap_or_else(|failure| app.complain(&failure))
        .into()
}
