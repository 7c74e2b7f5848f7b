//! Runs PLT Redex and lemmafuzz on the same bugs. It needs `racket`; see docs/redex.md.

#[path = "../../examples/redex/models/mod.rs"]
mod models;
mod racket;
mod timing;
mod verdicts;

use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use lemmafuzz::{Handle, Property, Search};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The time that one of our searches may take.
const OUR_LIMIT: Duration = Duration::from_secs(10);

/// Times Redex and lemmafuzz on the benchmark's bugs, or compares their verdicts.
#[derive(Parser)]
struct Options {
    /// Bugs such as `stlc-3`, or models such as `let-poly`, with commas [default: all 34]
    #[arg(long, value_delimiter = ',')]
    bugs: Vec<String>,
    /// The most CPU seconds that each of Redex's generators gets for each bug
    #[arg(long, default_value_t = 8.0)]
    redex_seconds: f64,
    /// Our searches for each bug, from seeds 1, 2, …
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Instead of timing, have Redex check our counterexamples and N programs for each model and bug
    #[arg(long, value_name = "N")]
    verdicts: Option<usize>,
    /// Given by `cargo bench`. Without it, as under `cargo test --all-targets`, nothing runs
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy)]
struct Bug {
    model: Handle,
    id: &'static str,
}

impl Bug {
    /// The same bug in the model's `.rules` file, whose generator is derived.
    fn as_rules(self) -> Result<Bug> {
        let path =
            format!("{}/models/redex/{}.rules", env!("CARGO_MANIFEST_DIR"), self.model.name());
        Ok(Bug { model: Handle::load(path)?, ..self })
    }

    fn search(self, seed: u64) -> Result<Search> {
        let property = Property::new(self.model.repaired().mutant(self.id)?);
        Ok(Search::new(property).seed(seed).jobs(1).time(OUR_LIMIT))
    }
}

fn chosen_bugs(names: &[String]) -> Result<Vec<Bug>> {
    let bugs_of = |model: Handle| {
        let mutants = model.switches().iter().filter(|switch| switch.is_mutant());
        mutants.map(move |switch| Bug { model, id: switch.id })
    };
    let mut bugs: Vec<_> = models::MODELS.into_iter().flat_map(bugs_of).collect();
    let is_named = |bug: &Bug, name: &str| name == bug.id || name == bug.model.name();
    if let Some(name) = names.iter().find(|name| !bugs.iter().any(|bug| is_named(bug, name))) {
        return Err(format!("`{name}` is neither a bug nor a model").into());
    }
    bugs.retain(|bug| names.is_empty() || names.iter().any(|name| is_named(bug, name)));
    Ok(bugs)
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let options = Options::parse();
    let is_as_expected = chosen_bugs(&options.bugs).and_then(|bugs| match options.verdicts {
        Some(programs) => verdicts::compare(&bugs, options.seeds, programs),
        None => timing::compare(&bugs, options.seeds, options.redex_seconds),
    });
    match is_as_expected {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
