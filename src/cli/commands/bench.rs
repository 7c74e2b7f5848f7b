//! `bench`.

use std::time::Duration;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, with_claims};
use crate::engine::runs::timing::{self, Split};
use crate::report::json;
use crate::report::text::layout::{count, row, table};

#[derive(Args)]
pub struct Bench {
    /// The calculi [default: all]
    #[arg(value_name = "CALCULUS")]
    calculi: Vec<String>,
    /// Test only this claim, by its id or as the paper names it ('Theorem 4.3'); may be repeated
    #[arg(long = "claim", value_name = "ID")]
    claims: Vec<String>,
    #[command(flatten)]
    effort: EffortFlags,
}

impl Bench {
    /// It uses the repaired rules, since a counterexample would end the searches early.
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut exit = Exit::Clean;
        for calculus in app.calculi_named(&self.calculi)? {
            let mut search = self
                .effort
                .search(with_claims(calculus.repaired(), &self.claims)?)
                .without_shrinking();
            let stream = search.stream()?;
            let Split { tally, generating, typing, running, testing } =
                timing::split(&search, &stream);
            if tally.tested == 0 {
                app.note(&format!("{}: vacuous, no program was tested", calculus.name()));
                exit = Exit::NothingTested;
                continue;
            }
            (search.tests, search.time) = (Some(tally.generated), None);
            let jobs = self.effort.jobs();
            let [(alone, counts_alone), (together, counts_together)] =
                [1, jobs].map(|jobs| timing::elapsed(&search.clone().jobs(jobs), &stream));

            let each = |time: Duration| 1e6 * time.as_secs_f64() / tally.generated as f64;
            let whole = generating + testing;
            let parts = [
                ("generating", generating),
                ("typing", typing),
                ("running", running),
                ("claims", testing.saturating_sub(typing + running)),
            ];
            let tested_per_second = tally.tested as f64 / whole.as_secs_f64();
            let (ratio, speedup) =
                (whole.div_duration_f64(generating), alone.div_duration_f64(together));
            let is_same = counts_alone == counts_together;
            let text = || {
                let parts = parts.into_iter().chain([("in all", whole)]);
                let rows: Vec<_> = parts
                    .map(|(part, time)| row([part, &format!("{:.2} µs a program", each(time))]))
                    .collect();
                format!(
                    "{} under repaired: {} programs from seed {}, of {:.1} nodes on average, {} tested\n{}  \
                     {} tested programs a CPU second; in all, {ratio:.1} times the cost of generating\n  \
                     {jobs} threads are {speedup:.2} times as fast as one, with {} counts\n",
                    calculus.name(),
                    count(tally.generated),
                    search.seed,
                    tally.mean_size(),
                    count(tally.tested),
                    table(&rows, &[1]),
                    count(tested_per_second as u64),
                    if is_same { "the same" } else { "DIFFERENT" },
                )
            };
            let microseconds: serde_json::Map<_, _> =
                parts.iter().map(|(part, time)| ((*part).to_owned(), json!(each(*time)))).collect();
            let fields = json!({
                "seed": search.seed,
                "generated": tally.generated,
                "tested": tally.tested,
                "mean_size": tally.mean_size(),
                "microseconds": microseconds,
                "tested_per_cpu_second": tested_per_second,
                "jobs": jobs,
                "speedup": speedup,
                "same_counts": is_same,
            });
            app.emit(text, || json::joined([json::rules(calculus.repaired()), fields]))?;
        }
        Ok(exit)
    }
}
