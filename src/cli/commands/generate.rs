//! `gen`.

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{RuleFlags, is_drawn, parse_count, parse_scale, parse_seed};
use crate::cli::save;
use crate::report::json;
use crate::{Choices, Program, Property, RuleSet};

/// `--open` gives up after this many programs in a row that have no open subterm.
const PATIENCE: u64 = 10_000;

#[derive(Args)]
pub struct Gen {
    /// The calculus; `list` names them
    calculus: String,
    /// How many programs
    #[arg(long, value_name = "N", default_value = "10", value_parser = parse_count)]
    count: u64,
    /// The seed of the generator, or `random`
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = parse_seed)]
    seed: u64,
    /// Generate programs of K times the usual size
    #[arg(long, value_name = "K", default_value = "1", value_parser = parse_scale)]
    scale: usize,
    /// Start at the program of this index
    #[arg(long, value_name = "I", default_value = "0", value_parser = parse_count)]
    first: u64,
    /// Print open programs: the outermost subterms that have free variables
    #[arg(long)]
    open: bool,
    /// Write a seed corpus for `cargo fuzz` to this folder: the bytes that decode to each program
    #[arg(long, value_name = "DIR", conflicts_with_all = ["open", "scale"])]
    fuzz_corpus: Option<PathBuf>,
    /// Write each program to a file of its own in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Gen {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let calculus = app.calculus(&self.calculus)?;
        let rules = self.rules.rule_set(calculus)?;
        if is_drawn(self.seed) {
            app.note(&format!("the seed is {}", self.seed));
        }
        let mut next = self.first;
        for _ in 0..self.count {
            let (index, program) = self.program_from(next, rules)?;
            next = index.wrapping_add(1);
            let stem = format!("seed-{}-{index}", self.seed);
            if let Some(folder) = &self.fuzz_corpus {
                save::make_folder(folder)?;
                let (path, bytes) = (
                    folder.join(&stem),
                    Choices::record(self.seed, index, |choices| {
                        drop(Property::new(rules).generate(choices))
                    }),
                );
                std::fs::write(&path, bytes).map_err(Failure::cannot("write", &path))?;
            }
            if let Some(folder) = &self.save {
                save::beside_others(folder, &stem, calculus, &format!("{program}\n"))?;
            }
            let is_written = self.fuzz_corpus.is_some() || self.save.is_some();
            app.emit(
                || {
                    if is_written {
                        String::new()
                    } else {
                        program.to_string().replace('\n', "   ") + "\n"
                    }
                },
                || self.test_vector(index, &program, rules),
            )?;
            if app.is_unread() && !is_written {
                break;
            }
        }
        Ok(Exit::Clean)
    }

    /// The first program to print from that index on, with its own index.
    fn program_from(&self, start: u64, rules: RuleSet) -> Result<(u64, Program), Failure> {
        for index in (0..PATIENCE).map(|offset| start.wrapping_add(offset)) {
            let program = rules.generated_at_scale(self.seed, index, self.scale)?;
            if let Some(program) = if self.open { program.opened() } else { Some(program) } {
                return Ok((index, program));
            }
        }
        Err(Failure::lacks(rules.calculus(), "open programs"))
    }

    /// `value` is null unless the run ends in one, and `type` is null unless the program has one.
    fn test_vector(&self, index: u64, program: &Program, rules: RuleSet) -> Value {
        let ty =
            program.type_of(rules).and_then(Result::ok).filter(|answer| answer.outcome == "typed");
        let run = program.evaluate(rules);
        let vector = json!({
            "seed": self.seed,
            "index": index,
            "program": program.to_string(),
            "size": program.size(),
            "outcome": run.as_ref().map(|answer| answer.outcome),
            "value": run.filter(|answer| answer.outcome == "value").map(|answer| answer.text),
            "type": ty.map(|answer| answer.text),
        });
        json::joined([json::rules(rules), vector])
    }
}
