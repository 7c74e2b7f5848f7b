//! `check`.

use clap::Args;

use super::app::{App, Exit, Failure};
use super::flags::PropertyFlags;
use super::input::Files;
use crate::report::verdicts;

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
            let report = property.check(&source.program);
            app.emit(
                || verdicts::text(&report, property, &source.path, &source.text),
                || source.json(property.rules(), verdicts::to_json(&report, &source.text)),
            )?;
            Ok(report.verdict.into())
        })
    }
}
