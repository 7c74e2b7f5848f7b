//! The table of CPU times to the first counterexample.

use lemmafuzz::Search;

use crate::{Bug, Result, racket};

/// The CPU seconds of one search for each seed.
struct Times {
    mean: f64,
    is_missed: bool,
}

impl Times {
    fn of(seeds: u64, search: impl Fn(u64) -> Result<Search>) -> Result<Times> {
        let run = |seed| Ok(search(seed)?.without_shrinking().run()?);
        // The first call compiles a model's rules, which is not searching.
        search(0)?.tests(1).without_shrinking().run()?;
        let outcomes: Vec<_> = (1..=seeds).map(run).collect::<Result<_>>()?;
        let total: f64 = outcomes.iter().map(|outcome| outcome.cpu_time.as_secs_f64()).sum();
        let is_missed = outcomes.iter().any(|outcome| outcome.counterexample.is_none());
        Ok(Times { mean: total / seeds as f64, is_missed })
    }

    fn shown(&self) -> String {
        if self.is_missed {
            format!("missed, > {}", duration(self.mean))
        } else {
            duration(self.mean)
        }
    }
}

/// Prints the table as Markdown. False if one of our searches found nothing.
pub fn compare(bugs: &[Bug], seeds: u64, redex_seconds: f64) -> Result<bool> {
    println!("| Bug | Redex's best (hits) | Its mean | Derived | Written |");
    println!("|---|---|--:|--:|--:|");
    let (mut over_derived, mut over_written, mut among_ours) = (Vec::new(), Vec::new(), Vec::new());
    let mut always_found = 0;
    for bug in bugs {
        let written = Times::of(seeds, |seed| bug.search(seed))?;
        let from_rules = bug.as_rules()?;
        let derived = Times::of(seeds, |seed| from_rules.search(seed))?;
        always_found += usize::from(!written.is_missed && !derived.is_missed);
        among_ours.push(derived.mean / written.mean);

        let (best, theirs) = match racket::best_generator(bug.id, redex_seconds)? {
            Some(racket::Finder { generator, hits, mean_seconds }) => {
                over_derived.push(mean_seconds / derived.mean);
                over_written.push(mean_seconds / written.mean);
                (format!("{generator} ({hits})"), duration(mean_seconds))
            }
            None => ("none".into(), format!("> {redex_seconds} s")),
        };
        println!("| {} | {best} | {theirs} | {} | {} |", bug.id, derived.shown(), written.shown());
    }
    let (all, found) = (bugs.len(), over_derived.len());
    println!(
        "\nOf {all} bugs, Redex found {found}; both of ours found {always_found} from each of {seeds} seeds."
    );
    summarise("Redex ÷ derived", &over_derived);
    summarise("Redex ÷ written", &over_written);
    summarise("Derived ÷ written", &among_ours);
    Ok(always_found == all)
}

fn summarise(name: &str, ratios: &[f64]) {
    if let Some(lowest) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("{name}: a geometric mean of {mean:.1} and a minimum of {lowest:.1}.");
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
