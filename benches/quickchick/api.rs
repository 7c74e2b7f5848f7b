//! Times a calculus through `Search`, on one thread.

use lemmafuzz::{Handle, Property, Search};

use crate::{Effort, Rate, Result};

pub fn rate(calculus: Handle, claim: &str, seed: u64, tests: u64) -> Result<Rate> {
    let property = Property::new(calculus.repaired()).claim(claim)?;
    let outcome = Search::new(property).seed(seed).tests(tests).jobs(1).run()?;
    if let Some(found) = outcome.counterexample {
        return Err(format!("the calculus without a bug has a counterexample\n{found}").into());
    }
    Ok(Rate {
        tests_per_second: outcome.tally.tested as f64 / outcome.cpu_time.as_secs_f64(),
        mean_size: outcome.tally.mean_size(),
    })
}

pub fn efforts(calculus: Handle, claim: &str, seeds: u64) -> Result<Vec<Effort>> {
    let effort = |bug: &str| {
        let property = Property::new(calculus.repaired().mutant(bug)?).claim(claim)?;
        let mut effort = Effort { bug: bug.to_owned(), seconds: 0.0, tests: 0.0 };
        for seed in 0..seeds {
            let outcome = Search::new(property).seed(seed).jobs(1).without_shrinking().run()?;
            outcome.counterexample.ok_or_else(|| format!("seed {seed} has missed {bug}"))?;
            effort.seconds += outcome.cpu_time.as_secs_f64() / seeds as f64;
            effort.tests += outcome.tally.tested as f64 / seeds as f64;
        }
        Ok(effort)
    };
    calculus.switches().iter().map(|switch| effort(switch.id)).collect()
}
