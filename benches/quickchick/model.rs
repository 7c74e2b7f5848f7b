//! Times a model through the `lemmafuzz` command, on one thread.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::{Effort, Rate, Result, output};

pub struct Model {
    command: PathBuf,
    path: String,
}

fn number(row: &Value, field: &str) -> Result<f64> {
    Ok(row[field].as_f64().ok_or_else(|| format!("there is no `{field}` in {row}"))?)
}

impl Model {
    pub fn stlc_of(suite: &str, command: &Path) -> Model {
        let path = format!("{}/models/{suite}/stlc.rules", env!("CARGO_MANIFEST_DIR"));
        Model { command: command.to_owned(), path }
    }

    fn rows(&self, subcommand: &str, flags: &str) -> Result<Vec<Value>> {
        let mut command = Command::new(&self.command);
        command.args([subcommand, &self.path, "--json", "--jobs", "1"]);
        let text = output(command.args(flags.split_whitespace()), 0)?;
        text.lines().map(|line| Ok(serde_json::from_str(line)?)).collect()
    }

    pub fn rate(&self, claim: &str, seed: u64, tests: u64) -> Result<Rate> {
        let rows = self.rows("bench", &format!("--claim {claim} --seed {seed} --tests {tests}"))?;
        let row = rows.first().ok_or("`bench` has printed nothing")?;
        Ok(Rate {
            tests_per_second: number(row, "tested_per_cpu_second")?,
            mean_size: number(row, "mean_size")?,
        })
    }

    /// `mutants` exits with 1 if any search misses its bug.
    pub fn efforts(&self, claim: Option<&str>, seeds: u64) -> Result<Vec<Effort>> {
        let claim = claim.map(|claim| format!("--claim {claim}")).unwrap_or_default();
        let rows = self.rows("mutants", &format!("{claim} --seeds {seeds} --no-shrink"))?;
        let effort = |rows: &[Value]| {
            let mean = |field| {
                let sum: Result<f64> = rows.iter().map(|row| number(row, field)).sum();
                sum.map(|sum| sum / rows.len() as f64)
            };
            let bug = rows[0]["mutant"].as_str().unwrap_or_default().to_owned();
            Ok(Effort { bug, seconds: mean("cpu_seconds")?, tests: mean("tested")? })
        };
        rows.chunk_by(|row, next| row["mutant"] == next["mutant"]).map(effort).collect()
    }

    /// Nothing is kept between commands, so this is all that follows an edit.
    pub fn give_verdict(&self, claim: &str) -> Result<()> {
        self.rows("search", &format!("--claim {claim} --tests 10000")).map(drop)
    }

    /// An error unless the program refutes a lemma of this model with the bug planted.
    pub fn confirm(&self, bug: &str, program: &str) -> Result<()> {
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, program)?;
        let mut command = Command::new(&self.command);
        command.arg("check").arg(file.path()).args(["--calculus", &self.path, "--mutant", bug]);
        output(&mut command, 1).map(drop).map_err(|error| {
            format!("the model does not confirm `{program}` for {bug}: {error}").into()
        })
    }
}
