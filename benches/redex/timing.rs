//! The table of CPU times to the first counterexample.

use crate::{Bug, Result, racket};

/// Prints the table as Markdown. False if one of our searches found nothing.
pub fn compare(bugs: &[Bug], seeds: u64, redex_seconds: f64) -> Result<bool> {
    println!("| Bug | Redex's best (hits) | Its mean | Our mean | Our slowest | Ratio |");
    println!("|---|---|--:|--:|--:|--:|");
    let (mut ratios, mut always_found) = (Vec::new(), 0);
    for bug in bugs {
        let search = |seed| Ok(bug.search(seed)?.without_shrinking().run()?);
        let outcomes: Vec<_> = (1..=seeds).map(search).collect::<Result<_>>()?;
        let times = outcomes.iter().map(|outcome| outcome.cpu_time.as_secs_f64());
        let (mean, slowest) =
            (times.clone().sum::<f64>() / seeds as f64, times.fold(0.0, f64::max));
        let missed = outcomes.iter().any(|outcome| outcome.counterexample.is_none());
        always_found += usize::from(!missed);

        let (best, theirs, ratio) = match racket::best_generator(bug.id, redex_seconds)? {
            Some(racket::Finder { generator, hits, mean_seconds }) => {
                let ratio = mean_seconds / mean;
                ratios.push(ratio);
                (format!("{generator} ({hits})"), duration(mean_seconds), format!("{ratio:.0}"))
            }
            None => ("none".into(), format!("> {redex_seconds} s"), "–".into()),
        };
        let (id, mean) = (bug.id, duration(mean));
        let slowest = if missed { "missed".into() } else { duration(slowest) };
        println!("| {id} | {best} | {theirs} | {mean} | {slowest} | {ratio} |");
    }
    let (all, found) = (bugs.len(), ratios.len());
    println!(
        "\nOf {all} bugs, Redex found {found}; we found {always_found} from each of {seeds} seeds."
    );
    if let Some(lowest) = ratios.iter().copied().reduce(f64::min) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / found as f64).exp();
        println!(
            "On those that Redex found, the ratio has a geometric mean of {mean:.0} and a minimum of {lowest:.0}."
        );
    }
    Ok(always_found == all)
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.0} µs", seconds * 1e6),
        ..1.0 => format!("{:.1} ms", seconds * 1e3),
        _ => format!("{seconds:.2} s"),
    }
}
