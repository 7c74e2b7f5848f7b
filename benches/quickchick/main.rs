//! Runs QuickChick and lemmafuzz on the same bugs. It needs Coq; see docs/performance.md.

mod api;
mod etna;
mod model;
mod quickchick;
mod table;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use clap::Parser;
use lemmafuzz::{Allocator, Handle};

use self::etna::Stlc;
use self::model::Model;
use self::quickchick::{Generator, QuickChick};
use self::table::{Table, median};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ETNA_CLAIMS: [&str; 2] = ["single-preserve", "multi-preserve"];
/// Rates are taken in turns, so that a change in the machine's load meets every side.
const ROUNDS: usize = 5;

/// Times QuickChick beside a calculus on the Rust API, and beside models.
#[derive(Parser)]
struct Options {
    /// The command that runs the models [default: the one built with this benchmark]
    #[arg(long, value_name = "PATH")]
    lemmafuzz: Option<PathBuf>,
    /// Searches for each bug with a derived generator. A written one gets ten times as many
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Leave out the models and QuickChick's derived generators
    #[arg(long)]
    written_only: bool,
    /// Given by `cargo bench`. Without it, as under `cargo test --all-targets`, nothing runs
    #[arg(long, hide = true)]
    bench: bool,
}

/// How a search without a bug went.
#[derive(Clone, Copy)]
struct Rate {
    tests_per_second: f64,
    mean_size: f64,
}

/// The mean effort to find one bug.
struct Effort {
    bug: String,
    seconds: f64,
    tests: f64,
}

/// What a command prints, if it exits with this code.
fn output(command: &mut Command, code: i32) -> Result<String> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if output.status.code() != Some(code) {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{command:?} ended with {}\n{said}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn elapsed(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64())
}

fn written(peer: &QuickChick, judge: &Model, seeds: u64) -> Result<()> {
    const TESTS: u64 = 200_000;
    let (alike, edited) = (Handle::of::<Stlc<0>>(), Handle::of::<Stlc<20>>());
    let sides = ["QuickChick", "Rust API", "with near misses"];
    let mut table = Table::new("Etna's STLC, with one written generator", &sides);
    for claim in ETNA_CLAIMS {
        table.rates(claim, |round| {
            let theirs = peer.rate(Generator::Written, claim, TESTS)?;
            let ours = |calculus| api::rate(calculus, claim, round, TESTS);
            Ok(vec![theirs, ours(alike)?, ours(edited)?])
        })?;
    }
    for claim in ETNA_CLAIMS {
        let theirs = peer.efforts(Generator::Written, claim, seeds, judge)?;
        let ours = |calculus| api::efforts(calculus, claim, seeds);
        table.efforts(claim, &[theirs, ours(alike)?, ours(edited)?])?;
    }
    table.print();
    Ok(())
}

fn derived_etna(peer: &QuickChick, model: &Model, seeds: u64) -> Result<()> {
    // `lemmafuzz bench` goes through its tests several times.
    const TESTS: u64 = 4_000;
    let mut table = Table::new("Etna's STLC, with derived generators", &["QuickChick", "model"]);
    for claim in ETNA_CLAIMS {
        table.rates(claim, |round| {
            Ok(vec![peer.rate(Generator::Derived, claim, TESTS)?, model.rate(claim, round, TESTS)?])
        })?;
    }
    for claim in ETNA_CLAIMS {
        let theirs = peer.efforts(Generator::Derived, claim, seeds, model)?;
        table.efforts(claim, &[theirs, model.efforts(Some(claim), seeds)?])?;
    }
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..3 {
        times[0].push(elapsed(|| peer.give_verdict())?);
        times[1].push(elapsed(|| model.give_verdict(ETNA_CLAIMS[0]))?);
    }
    table.times("From an edit to a verdict on 10,000 cases", &times.map(median));
    table.print();
    Ok(())
}

fn derived_redex(peer: &QuickChick, model: &Model, seeds: u64) -> Result<()> {
    let mut table = Table::new("Redex's stlc, with derived generators", &["QuickChick", "model"]);
    let theirs = peer.efforts(Generator::Redex, "soundness", seeds, model)?;
    table.efforts("soundness", &[theirs, model.efforts(None, seeds)?])?;
    table.print();
    Ok(())
}

fn compare(options: &Options) -> Result<()> {
    let command =
        options.lemmafuzz.as_deref().unwrap_or(Path::new(env!("CARGO_BIN_EXE_lemmafuzz")));
    let [etna, redex] = ["etna", "redex"].map(|suite| Model::stlc_of(suite, command));
    let peer = QuickChick::build()?;
    written(&peer, &etna, 10 * options.seeds)?;
    if !options.written_only {
        derived_etna(&peer, &etna, options.seeds)?;
        derived_redex(&peer, &redex, options.seeds)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    compare(&Options::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
