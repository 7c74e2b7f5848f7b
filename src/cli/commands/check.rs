//! `check`.

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::PropertyFlags;
use crate::cli::input::Files;
use crate::report::json;
use crate::report::text::verdicts;

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    property: PropertyFlags,
}

impl Check {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.files.for_each(app, "verdict", |source| {
            let property = self.property.property(source.program.calculus())?;
            source.note_other_rules(app, property.rules());
            let report = property.check(&source.program);
            app.emit(
                || verdicts::text(&report, property, &source.path, &source.text),
                || source.json(property.rules(), json::report(&report, &source.text)),
            )?;
            Ok(report.verdict.into())
        })
    }
}
