//! A file for each command: its flags, its calls to the engine, and the report that it prints.
//! No command uses another.

mod analyze;
mod audit;
mod bench;
mod campaign;
mod check;
mod completions;
mod cost;
mod diff;
mod eval;
mod explain;
mod export;
mod generate;
mod init;
mod lint;
mod list;
mod merge;
mod mutants;
mod replay;
mod search;
mod shrink;
mod triage;
mod type_of;

use clap::Subcommand;

use super::app::{App, Exit, Failure};

#[derive(Subcommand)]
pub enum Command {
    /// Search every claim under the published and the repaired rules, and explain what fails
    Audit(audit::Audit),
    /// List the calculi, or the claims, repairs and mutants of one
    List(list::List),
    /// Write a model to start from: a small one, one of the gallery, or one around Ott files
    Init(init::Init),
    /// Warn of probable slips in a model
    Lint(lint::Lint),
    /// Run programs
    Eval(eval::Eval),
    /// Type programs
    Type(type_of::Type),
    /// Show the dead values, the aliases and the last uses of cells, if the calculus offers that
    Analyze(analyze::Analyze),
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
    /// Measure the safe programs that each repair rejects
    Cost(cost::Cost),
    /// Print the derivations of a program, with the failing step marked
    Explain(explain::Explain),
    /// Compare another implementation with the reference semantics
    Diff(diff::Diff),
    /// Translate a program to ReScript, if its calculus offers that
    Export(export::Export),
    /// Search on past findings, with checkpoints, until --tests, --time or Ctrl-C
    Campaign(campaign::Campaign),
    /// Join the shards of a campaign
    Merge(merge::Merge),
    /// Turn libFuzzer artifacts into distinct, shrunk counterexamples
    Triage(triage::Triage),
    /// Measure the speed of the search, split into generating, typing, running and claims
    Bench(bench::Bench),
    /// Print the script by which a shell completes commands and flags
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        match self {
            Command::Audit(command) => command.run(app),
            Command::List(command) => command.run(app),
            Command::Init(command) => command.run(app),
            Command::Lint(command) => command.run(app),
            Command::Eval(command) => command.run(app),
            Command::Type(command) => command.run(app),
            Command::Analyze(command) => command.run(app),
            Command::Check(command) => command.run(app),
            Command::Search(command) => command.run(app),
            Command::Shrink(command) => command.run(app),
            Command::Gen(command) => command.run(app),
            Command::Replay(command) => command.run(app),
            Command::Mutants(command) => command.run(app),
            Command::Cost(command) => command.run(app),
            Command::Explain(command) => command.run(app),
            Command::Diff(command) => command.run(app),
            Command::Export(command) => command.run(app),
            Command::Campaign(command) => command.run(app),
            Command::Merge(command) => command.run(app),
            Command::Triage(command) => command.run(app),
            Command::Bench(command) => command.run(app),
            Command::Completions(command) => command.run(app),
        }
    }
}
