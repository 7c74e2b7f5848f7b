//! Calls `driver.rkt`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::Result;

const DRIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/redex/driver.rkt");

fn run(arguments: &[&str]) -> Result<String> {
    let output = (Command::new("racket").arg(DRIVER).args(arguments).stderr(Stdio::inherit()))
        .output()
        .map_err(|error| format!("cannot run `racket`, which this benchmark needs: {error}"))?;
    if !output.status.success() {
        return Err(format!("`racket {DRIVER}` failed: {}", output.status).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// A generator of Redex that found a bug.
pub struct Finder {
    pub generator: &'static str,
    pub hits: u32,
    pub mean_seconds: f64,
}

/// The generator with the lowest mean time to a counterexample, if any found one.
pub fn best_generator(bug: &str, seconds: f64) -> Result<Option<Finder>> {
    let mut finders = Vec::new();
    for line in run(&["race", bug, &seconds.to_string()])?.lines() {
        let (generator, hits, milliseconds) = match line.split(' ').collect::<Vec<_>>()[..] {
            ["adhoc", hits, time] => ("ad hoc", hits, time),
            ["ordered", hits, time] => ("in order", hits, time),
            ["enum", hits, time] => ("random index", hits, time),
            ["typed", hits, time] => ("derivation", hits, time),
            _ => return Err(format!("unexpected output from Racket: {line}").into()),
        };
        let hits = hits.parse()?;
        if hits > 0 {
            let mean_seconds = milliseconds.parse::<f64>()? / 1000.0 / f64::from(hits);
            finders.push(Finder { generator, hits, mean_seconds });
        }
    }
    Ok(finders.into_iter().min_by(|a, b| a.mean_seconds.total_cmp(&b.mean_seconds)))
}

/// Redex's `pass`, `fail` or `raised` for each pair of a model's or bug's id and a program.
pub fn verdicts<'a>(cases: impl Iterator<Item = (&'a str, String)>) -> Result<Vec<String>> {
    let mut file = tempfile::NamedTempFile::new()?;
    let mut count = 0;
    for (id, program) in cases {
        writeln!(file, "{id} {program}")?;
        count += 1;
    }
    let output = run(&["check", &file.path().to_string_lossy()])?;
    let verdicts: Vec<_> = output.lines().map(str::to_owned).collect();
    if verdicts.len() != count {
        return Err(format!("Racket gave {} verdicts on {count} programs", verdicts.len()).into());
    }
    Ok(verdicts)
}
