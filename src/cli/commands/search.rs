//! `search`.

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::SearchFlags;
use crate::cli::{progress, save};
use crate::report::search::Summary;
use crate::report::text::verdicts;
use crate::report::{json, replay};

#[derive(Args)]
pub struct SearchCommand {
    #[command(flatten)]
    flags: SearchFlags,
}

impl SearchCommand {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let search = self.flags.search(app)?;
        let stream = search.stream()?;
        let bar = progress::start(search.planned(&stream));
        let outcome = search.run_on(&stream, &mut |tally| progress::show(&bar, tally));
        drop(bar);

        let found = outcome.counterexample.as_slice();
        let summary = Summary {
            property: search.property,
            tally: &outcome.tally,
            found,
            clear_up_to: outcome.clear_up_to,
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
