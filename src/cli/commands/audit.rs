//! `audit`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, PropertyFlags, with_claims};
use crate::cli::{interrupt, progress, save};
use crate::engine::runs::audit;
use crate::engine::runs::auditor::{self, Settings};
use crate::model::{Model, Truth};
use crate::report::audit::AuditReport;
use crate::report::review::{Review, Score};
use crate::{Claim, Error, RuleSet};

/// The audit of a model must stay quick. `mutants --derive` tries every mutant, and for longer.
const CASES_FOR_A_MUTANT: u64 = 200;

#[derive(Args)]
pub struct Audit {
    /// The calculi, or paths of models [default: every built-in one]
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
            scale: self.effort.scale,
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
            if claims.is_empty() && !(named.is_empty() && calculus.is_model()) {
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
            bar.set_message(format!("{}: planting bugs", calculus.name()));
            let review = Model::of(calculus)
                .map(|model| self.review(model, &audit, &rule_sets))
                .transpose()?;
            drop(bar);
            self.report(app, &audit, review.as_ref(), audits.is_empty())?;
            audits.push((audit, review));
        }
        if let Some(page) = &self.html {
            let reports: Vec<_> = audits
                .iter()
                .map(|(audit, review)| AuditReport {
                    audit,
                    program: &app.program,
                    review: review.as_ref(),
                })
                .collect();
            save::write_atomically(page, crate::report::html::render(&reports).as_bytes())?;
        }
        Ok(audits
            .iter()
            .map(|(audit, review)| exit(audit, review.as_ref()))
            .max()
            .unwrap_or(Exit::Clean))
    }

    /// Checks the examples. If the repaired rules stand, it also finds out what that is worth.
    fn review(
        &self,
        model: &'static Model,
        audit: &audit::Audit,
        rule_sets: &[RuleSet],
    ) -> Result<Review, Error> {
        let mut review =
            Review { examples: model.examples(rule_sets[rule_sets.len() - 1]), score: None };
        if rule_sets.len() > 1 && !audit.is_interrupted && exit(audit, Some(&review)) == Exit::Clean
        {
            let (all, mut trials) = (model.derived_mutants(), Vec::new());
            let property = with_claims(audit.calculus.repaired(), &self.property.claims)?;
            let sample = model.affordable_mutants(property, CASES_FOR_A_MUTANT);
            let search = self.effort.search(property).tests(CASES_FOR_A_MUTANT).without_shrinking();
            model.try_derived(&sample, &search, &mut |trial| trials.push(trial))?;
            review.score =
                Some(Score { trials, total: all.len(), cases: Some(CASES_FOR_A_MUTANT) });
        }
        Ok(review)
    }

    fn report(
        &self,
        app: &App<'_>,
        audit: &audit::Audit,
        review: Option<&Review>,
        is_first: bool,
    ) -> Result<(), Failure> {
        let report = AuditReport { audit, program: &app.program, review };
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
            review
                .iter()
                .flat_map(|review| review.complaints())
                .for_each(|(kind, text)| app.note(&format!("{kind}: {text}")));
        } else {
            app.write(&format!("{}{}", if is_first { "" } else { "\n\n" }, report.text()))?;
        }
        saving
    }
}

fn exit(audit: &audit::Audit, review: Option<&Review>) -> Exit {
    let Some(review) = review else {
        return if audit.surprises().is_empty() { Exit::Clean } else { Exit::Refuted };
    };
    let of_example = |truth| match truth {
        Truth::Yes => Exit::Clean,
        Truth::No => Exit::Refuted,
        Truth::Unknown(_) => Exit::NothingTested,
    };
    let Some(last) = audit.rows.last() else {
        return review
            .examples
            .iter()
            .map(|example| of_example(example.truth))
            .fold(Exit::NothingTested, Exit::max);
    };
    let rows = audit.rows.iter().filter(|row| row.rules == last.rules && row.is_a_surprise());
    let examples = review.examples.iter().map(|example| of_example(example.truth));
    rows.map(|row| Exit::of_search(row.verdict())).chain(examples).fold(Exit::Clean, Exit::max)
}
