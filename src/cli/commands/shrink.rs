//! `shrink`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::PropertyFlags;
use crate::cli::input::Files;
use crate::cli::{interrupt, save};
use crate::engine::checking::tally::Tester;
use crate::report::json;
use crate::report::search::Summary;
use crate::report::text::verdicts;

#[derive(Args)]
pub struct Shrink {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    property: PropertyFlags,
    /// Save the result in this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
}

impl Shrink {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.files.for_each(app, "verdict", |source| {
            let property = self.property.property_for(source)?.with_what_fails_on(&source.program);
            source.note_other_rules(app, property.rules());
interrupt::defer();
            let mut tester = Tester::new(property);
            tester.test(Some(&source.program));
            let (tally, found) = (tester.finish(), property.shrink(&source.program));
            let summary = Summary::new(property, &tally, found.as_slice());
            let saving = found.as_ref().map_or(Ok(None), |found| save::counterexample(self.save.as_deref(), found));
            let saved = saving.as_ref().ok().cloned().flatten();
            let text = || match &found {
                Some(found) => {
                    let from = ("shrunk from", format!("{} nodes", source.program.size()));
                    let more = [from].into_iter().chain(saved.clone().map(|path| ("saved", path))).collect();
                    format!("{}: {}\n\n{}", source.path, verdicts::headline(found), verdicts::counterexample(found, more))
                }
                None => {
                    let report = verdicts::text(&property.check(&source.program), property, &source.path, &source.text);
                    format!("{report}nothing to shrink: this is no counterexample\n")
                }
            };
            let file = json!({ "file": source.path, "original_size": source.program.size(), "saved": saved });
            app.emit(text, || json::joined([summary.json(false), file]))?;
            saving.map(|_| Exit::of_search(summary.verdict()))
        })
    }
}
