//! Checks our models against the Racket originals, program by program.

use lemmafuzz::{Choices, Program, Property, Verdict};

use crate::{Bug, Result, racket};

/// How many programs to look through for each one that fails.
const TRIES_PER_FAILURE: usize = 200;

/// One of Redex's `check` functions, by the driver's name for it, and our version of it.
struct Check {
    id: &'static str,
    property: Property,
    counterexamples: Vec<Program>,
}

fn checks(bugs: &[Bug], seeds: u64) -> Result<Vec<Check>> {
    let mut checks: Vec<Check> = Vec::new();
    for bug in bugs {
        let published = bug.model.published();
        for claim in bug.model.claims() {
            let id = if claim.id == "rewriting" { "stlc-sub/rewriting" } else { bug.model.name() };
            if checks.iter().all(|check| check.id != id) {
                let property = Property::new(published).claim(claim.id)?;
                checks.push(Check { id, property, counterexamples: Vec::new() });
            }
        }
        let mut counterexamples = Vec::new();
        for seed in 1..=seeds {
            let found =
                bug.search(seed)?.run()?.counterexample.ok_or(format!("{} survives", bug.id))?;
            if !counterexamples.contains(&found.program) {
                counterexamples.push(found.program);
            }
        }
        let property = Property::new(published.mutant(bug.id)?);
        checks.push(Check { id: bug.id, property, counterexamples });
    }
    Ok(checks)
}

/// Generated programs with whether each fails: up to a third that do, and the rest that do not.
/// One on which we give up is left out, since Redex may never finish it.
fn sample(property: Property, count: usize) -> Vec<(Program, bool)> {
    let (mut failing, mut passing) = (Vec::new(), Vec::new());
    for index in 0..(count * TRIES_PER_FAILURE) as u64 {
        let program = property.rules().calculus().generate(&mut Choices::seeded(0, index));
        match property.check(&program).verdict {
            Verdict::Refuted if failing.len() < count / 3 => failing.push((program, true)),
            Verdict::Holds | Verdict::Rejected if passing.len() < count => {
                passing.push((program, false))
            }
            _ if passing.len() == count && failing.len() == count / 3 => break,
            _ => {}
        }
    }
    failing.into_iter().chain(passing).take(count).collect()
}

/// Prints a table as Markdown, then each disagreement. False if there is one.
pub fn compare(bugs: &[Bug], seeds: u64, programs: usize) -> Result<bool> {
    println!(
        "| Check | Our counterexamples that fail in Redex | Generated programs | Failing | Same verdict |"
    );
    println!("|---|--:|--:|--:|--:|");
    let mut disagreements = Vec::new();
    for Check { id, property, counterexamples } in checks(bugs, seeds)? {
        let shrunk = counterexamples.len();
        let mut cases: Vec<_> =
            counterexamples.into_iter().map(|program| (program, true)).collect();
        cases.extend(sample(property, programs));
        let theirs = racket::verdicts(cases.iter().map(|(program, _)| (id, program.to_string())))?;
        let (mut confirmed, mut same) = (0, 0);
        for (at, ((program, fails), theirs)) in cases.iter().zip(theirs).enumerate() {
            let ours = if *fails { "fail" } else { "pass" };
            match (ours == theirs, at < shrunk) {
                (true, true) => confirmed += 1,
                (true, false) => same += 1,
                _ => disagreements
                    .push(format!("{id}: we say {ours}, Redex says {theirs}: {program}")),
            }
        }
        let generated = &cases[shrunk..];
        let failing = generated.iter().filter(|(_, fails)| *fails).count();
        println!("| {id} | {confirmed} of {shrunk} | {} | {failing} | {same} |", generated.len());
    }
    disagreements.iter().for_each(|line| println!("\n{line}"));
    Ok(disagreements.is_empty())
}
