//! `audit`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, PropertyFlags};
use crate::cli::{interrupt, progress, save};
use crate::engine::runs::audit;
use crate::engine::runs::auditor::{self, Settings};
use crate::report::audit::AuditReport;
use crate::{Claim, Error};

#[derive(Args)]
pub struct Audit {
    /// The calculi [default: all]
    #[arg(value_name = "CALCULUS")]
    calculi: Vec<String>,
    #[command(flatten)]
    property: PropertyFlags,
    #[command(flatten)]
    effort: EffortFlags,
    /// Save each finding in this folder, for `replay`
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    /// Also write the audit as one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Audit {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let calculi = app.calculi_named(&self.calculi)?;
        let known = || calculi.iter().flat_map(|calculus| calculus.claims()).map(|claim| claim.id);
        let named = &self.property.claims;
        if let Some(unknown) = named.iter().find(|id| !known().any(|known| known == *id)) {
            return Err(Error::unknown("claim", unknown, known()).into());
        }
        let settings = Settings {
            seed: self.effort.seed,
            tests: self.effort.tests,
            time: self.effort.time,
            jobs: self.effort.jobs(),
        };
        if let Some(page) = &self.html {
            save::require_place_for(page)?;
        }
        let mut audits = Vec::new();
        interrupt::defer();
        for &calculus in calculi.iter().take_while(|_| !interrupt::is_requested()) {
            let is_chosen =
                |claim: &&Claim| named.is_empty() || named.iter().any(|id| id == claim.id);
            let claims: Vec<&Claim> = calculus.claims().iter().filter(is_chosen).collect();
            if claims.is_empty() {
                continue;
            }
            let rule_sets = match &self.property.rules {
                flags if flags.are_given() => vec![flags.rule_set(calculus)?],
                _ => vec![calculus.published(), calculus.repaired()],
            };
            let bar = progress::start(None);
            let audit = auditor::audit(&rule_sets, &claims, settings, &|stage| {
                bar.set_message(stage.to_owned())
            })?;
            drop(bar);
            self.report(app, &audit, audits.is_empty())?;
            audits.push(audit);
        }
        if let Some(page) = &self.html {
            let reports: Vec<_> =
                audits.iter().map(|audit| AuditReport { audit, program: &app.program }).collect();
            save::write_atomically(page, crate::report::html::render(&reports).as_bytes())?;
        }
        Ok(if audits.iter().all(|audit| audit.surprises().is_empty()) {
            Exit::Clean
        } else {
            Exit::Refuted
        })
    }

    fn report(&self, app: &App<'_>, audit: &audit::Audit, is_first: bool) -> Result<(), Failure> {
        let report = AuditReport { audit, program: &app.program };
        // The findings are saved even if they cannot be printed, and printed even if not saved.
        let saving = audit.findings().iter().try_for_each(|finding| {
            save::counterexample(self.save.as_deref(), &finding.counterexample).map(drop)
        });
        if app.json {
            report.json().into_iter().try_for_each(|row| app.emit(String::new, || row))?;
            audit
                .surprises()
                .iter()
                .for_each(|surprise| app.note(&format!("surprise: {surprise}")));
        } else {
            app.write(&format!("{}{}", if is_first { "" } else { "\n\n" }, report.text()))?;
        }
        saving
    }
}
