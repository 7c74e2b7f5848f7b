//! `audit`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::{EffortFlags, PropertyFlags, with_claims};
use crate::cli::{claims, interrupt, progress, save};
use crate::engine::runs::audit;
use crate::engine::runs::auditor::{self, Settings};
use crate::engine::support::stop;
use crate::model::{Model, Truth};
use crate::report::audit::AuditReport;
use crate::report::review::{Review, Score};
use crate::report::text::audit::legend;
use crate::{Claim, Error, Handle, RuleSet};

/// The audit of a model must stay quick. `mutants --derive` tries every mutant, and for longer.
const CASES_FOR_A_MUTANT: u64 = 200;

#[derive(Args)]
#[command(mut_arg("time", |time| time.help("End the whole audit within this time: seconds, or such as 90s or 8h")))]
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
    /// Show the claims and the witnesses after the summary, as naming a calculus or a claim does
    #[arg(long)]
    details: bool,
}

impl Audit {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        let deadline = self.effort.time.and_then(|time| Instant::now().checked_add(time));
        let chosen = self.chosen(app)?;
        if let Some(page) = &self.html {
            save::require_place_for(page)?;
        }
        // A model ends with its own summary.
        let has_summary = !matches!(chosen[..], [(calculus, _)] if calculus.is_model());
        let (mut audits, mut failure) = (Vec::new(), None);
        interrupt::defer();
        for (at, (calculus, claims)) in chosen.iter().enumerate() {
            if interrupt::is_requested() || failure.is_some() {
                break;
            }
            let EffortFlags { seed, scale, tests, .. } = self.effort;
            let all = Settings { seed, scale, tests, deadline, jobs: self.effort.jobs() };
            let share = all.time_left(1.0 / (chosen.len() - at) as f64);
            let settings = Settings { deadline: share.map(|share| Instant::now() + share), ..all };
            // What is already found is shown, whatever goes wrong now.
            let done = self.audit(*calculus, claims, settings).and_then(|(audit, review)| {
                let report = AuditReport::new(&audit, &app.program, review.as_ref());
                let reported = self.report(app, &report, has_summary);
                audits.push((audit, review));
                reported
            });
            failure = done.err();
        }
        let reports = audits
            .iter()
            .map(|(audit, review)| AuditReport::new(audit, &app.program, review.as_ref()));
        let reports: Vec<_> = reports.collect();
        if !app.json {
            app.write(&self.rest_of_text(&reports, has_summary, chosen.len()))?;
        }
        failure.map_or(Ok(()), Err)?;
        if let Some(page) = &self.html {
            save::write_atomically(page, crate::report::html::render(&reports).as_bytes())?;
        }
        Ok(reports
            .iter()
            .map(|report| exit(report.audit, report.review))
            .fold(Exit::Clean, Exit::max))
    }

    /// The calculi that have a claim to audit, each with those claims.
    fn chosen(&self, app: &App<'_>) -> Result<Vec<(Handle, Vec<&'static Claim>)>, Error> {
        let calculi = app.calculi_named(&self.calculi)?;
        let known: Vec<_> = calculi.iter().flat_map(|calculus| calculus.claims()).collect();
        let named = claims::named(&self.property.claims, &known)?.concat();
        let is_chosen = |claim: &&Claim| {
            named.is_empty() || named.iter().any(|named| std::ptr::eq(*named, *claim))
        };
        let with_claims = |calculus: Handle| {
            (calculus, Vec::from_iter(calculus.claims().iter().filter(is_chosen)))
        };
        let chosen = calculi.into_iter().map(with_claims);
        Ok(chosen.filter(|(_, claims)| named.is_empty() || !claims.is_empty()).collect())
    }

    fn audit(
        &self,
        calculus: Handle,
        claims: &[&'static Claim],
        settings: Settings,
    ) -> Result<(audit::Audit, Option<Review>), Failure> {
        let rule_sets = match &self.property.rules {
            flags if flags.are_given() => vec![flags.rule_set(calculus)?],
            _ => vec![calculus.published(), calculus.repaired()],
        };
        let bar = progress::start(None);
        let audit = auditor::audit(&rule_sets, claims, settings, &|stage| {
            bar.set_message(stage.to_owned())
        })?;
        let review = Model::of(calculus).map(|model| {
            bar.set_message(format!("{}: planting bugs", calculus.name()));
            stop::within(settings.time_left(1.0), || self.review(model, &audit, claims, &rule_sets))
        });
        Ok((audit, review.transpose()?))
    }

    /// What follows the summaries.
    fn rest_of_text(
        &self,
        reports: &[AuditReport<'_>],
        has_summary: bool,
        calculi: usize,
    ) -> String {
        let is_narrowed = !self.calculi.is_empty() || !self.property.claims.is_empty();
        let has_details = self.details || is_narrowed || calculi == 1;
        let mut parts = Vec::from_iter(has_summary.then(|| legend(reports, has_details)));
        parts.extend(reports.iter().map(|report| match has_details {
            true => report.details(),
            false => report.surprising_entries(),
        }));
        parts.retain(|part| !part.is_empty());
        parts.join("\n")
    }

    /// Checks the examples. If the repaired rules stand, it also finds out what that is worth.
    fn review(
        &self,
        model: &'static Model,
        audit: &audit::Audit,
        claims: &[&'static Claim],
        rule_sets: &[RuleSet],
    ) -> Result<Review, Error> {
        let mut review =
            Review { examples: model.examples(rule_sets[rule_sets.len() - 1]), score: None };
        if rule_sets.len() > 1 && !stop::is_requested() && exit(audit, Some(&review)) == Exit::Clean
        {
            let (all, mut trials) = (model.derived_mutants(), Vec::new());
            let named = claims.iter().filter(|_| !self.property.claims.is_empty());
            let named = named.map(|claim| claim.id.to_owned());
            let property = with_claims(audit.calculus.repaired(), &named.collect::<Vec<_>>())?;
            let sample = model.affordable_mutants(property, CASES_FOR_A_MUTANT);
            let search = self.effort.search(property).tests(CASES_FOR_A_MUTANT).without_shrinking();
            model.try_derived(&sample, &search, &mut |trial| trials.push(trial))?;
            review.score =
                Some(Score { trials, total: all.len(), cases: Some(CASES_FOR_A_MUTANT) });
        }
        Ok(review)
    }

    /// Saves the findings of one calculus, and writes its JSON or its summary.
    fn report(
        &self,
        app: &App<'_>,
        report: &AuditReport<'_>,
        has_summary: bool,
    ) -> Result<(), Failure> {
        let AuditReport { audit, review, .. } = report;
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
        } else if has_summary {
            app.write(&format!("{}\n", report.summary()))?;
        }
        saving
    }
}

fn exit(audit: &audit::Audit, review: Option<&Review>) -> Exit {
    let least = if audit.is_unfinished() { Exit::NothingTested } else { Exit::Clean };
    let Some(review) = review else {
        return if audit.surprises().is_empty() { least } else { Exit::Refuted };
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
    rows.map(|row| Exit::of_search(row.verdict())).chain(examples).fold(least, Exit::max)
}
