//! `search`.

use clap::Args;
use serde_json::json;

use crate::Counterexample;
use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::SearchFlags;
use crate::cli::{interrupt, progress, save};
use crate::report::search::Summary;
use crate::report::text::verdicts;
use crate::report::{json, replay};

#[derive(Args)]
pub struct SearchCommand {
    #[command(flatten)]
    flags: SearchFlags,
    /// Exit with 3 if nothing is refuted but less than this share of the programs was tested
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    min_tested: Option<f64>,
    /// Report the first counterexample as it was generated
    #[arg(long)]
    no_shrink: bool,
    /// Shrink as `audit` does: to the counterexample that needs the fewest faults and readings
    #[arg(long, conflicts_with_all = ["no_shrink", "size"])]
    witness: bool,
}

/// A bare fraction is refused, since as a percentage it would let almost any search pass.
fn parse_percent(text: &str) -> Result<f64, &'static str> {
    let least = if text.ends_with('%') { 0.0 } else { 1.0 };
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    (percent.filter(|percent| *percent == 0.0 || (least..=100.0).contains(percent)))
        .ok_or("expected a percentage up to 100, such as 75 or 0.5%")
}

/// The command that confirms a counterexample, if a plain `check` would not give it the verdict.
fn check(app: &App<'_>, found: &Counterexample, saved: Option<&str>) -> Option<String> {
    let Counterexample { claim, rules, .. } = *found;
    let calculus = rules.calculus();
    let is_aside = calculus.claims().iter().any(|known| known.id == claim && known.auxiliary);
    let file = saved.map_or_else(|| format!("FILE.{}", calculus.name()), replay::quoted);
    (is_aside && calculus.has_parser())
        .then(|| format!("{} check {file} --rules {rules} --claim {claim}", app.program))
}

impl SearchCommand {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let mut search = self.flags.search(app)?;
        (search.shrinks, search.wants_a_witness) = (!self.no_shrink, self.witness);
        let stream = search.stream()?;
        interrupt::defer();
        let bar = progress::start(search.planned(&stream));
        let mut outcome = search.run_on(&stream, &mut |tally| progress::show(&bar, tally));
        drop(bar);
        if let Some(found) = outcome.counterexample.as_mut().filter(|_| self.no_shrink) {
            found.cut_short = Some("--no-shrink was given".to_owned());
        }

        let found = outcome.counterexample.as_slice();
        let summary = Summary {
            clear_up_to: outcome.clear_up_to,
            cut_short: outcome.cut_short.clone(),
            min_tested: self.min_tested,
            seed: search.seed_in_use(),
            ..Summary::new(search.property, &outcome.tally, found)
        };
        let replay = replay::command(
            &format!("{} search", app.program),
            &search.tests(outcome.replay_tests),
            &self.flags.corpus,
        );
        // A finding is printed even if it cannot be saved.
        let saving = found
            .first()
            .map_or(Ok(None), |found| save::counterexample(self.flags.save.as_deref(), found));
        let saved = saving.as_ref().ok().cloned().flatten();
        let text = || {
            let mut text = summary.text();
            for found in found {
                let more = [("replay", replay.clone())]
                    .into_iter()
                    .chain(check(app, found, saved.as_deref()).map(|command| ("check", command)))
                    .chain(saved.clone().map(|path| ("saved", path)));
                text += &format!(
                    "{}\n\n{}",
                    verdicts::headline(found),
                    verdicts::counterexample(found, more.collect())
                );
            }
            if self.flags.coverage { text + &summary.coverage_text() } else { text }
        };
        app.emit(text, || {
            json::joined([
                summary.json(self.flags.coverage),
                json!({ "replay": replay, "saved": saved }),
            ])
        })?;
        saving.map(|_| Exit::of_search(summary.verdict()))
    }
}
