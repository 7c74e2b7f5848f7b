//! `triage`.

use std::path::PathBuf;

use clap::Args;

use crate::Choices;
use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::PropertyFlags;
use crate::cli::{input, save};
use crate::engine::checking::tally::Tester;
use crate::engine::runs::findings::Findings;
use crate::engine::shrinking::Effort;
use crate::report::findings::FindingsReport;

#[derive(Args)]
pub struct Triage {
    /// The calculus of the fuzz target
    calculus: String,
    /// Folders of libFuzzer artifacts, or single ones
    #[arg(required = true, value_name = "DIR")]
    artifacts: Vec<PathBuf>,
    #[command(flatten)]
    property: PropertyFlags,
    /// Save the findings in this folder, for `replay`
    #[arg(long, value_name = "DIR", alias = "out")]
    save: Option<PathBuf>,
}

impl Triage {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let calculus = app.calculus(&self.calculus)?;
        let property = self.property.property(calculus)?;
        let (mut tester, mut findings, mut exit) =
            (Tester::new(property), Findings::default(), Exit::Clean);
        for path in
            input::files_in(&self.artifacts, |path| input::calculus_of(app, path).is_none())?
        {
            let Ok(bytes) =
                input::read_bytes(&path).map_err(|failure| exit = app.complain(&failure))
            else {
                continue;
            };
            let program = calculus.generate(&mut Choices::from_bytes(&bytes));
            let faults = tester.test(Some(&program));
            if faults.is_empty() {
                app.note(&format!(
                    "{}: refutes nothing under {}; was it found under other rules?",
                    path.display(),
                    property.rules()
                ));
            }
            findings.add_program(faults, &program);
        }
        findings.shrink(property, Effort::THOROUGH, crate::engine::support::parallel::all_cores());
        let (explained, unconfirmed) = findings.explained(property);
        let findings = &save::distinct(self.save.as_deref(), explained)?;
        let report = FindingsReport {
            property,
            tally: &tester.finish(),
            findings,
            unconfirmed: &unconfirmed,
            cut_short: None,
            with_coverage: false,
        };
        app.emit(|| report.text(), || report.json())?;
        Ok(exit.max(Exit::of_search(report.verdict())))
    }
}
