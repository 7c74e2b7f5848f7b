//! The result of an audit: a row for each claim and rule set, and a witness for each repair.

use super::grading::Finding;
use crate::engine::calculus::{Claim, Switch};
use crate::engine::checking::{ClaimTally, Tally};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::searching::{Outcome, Search};

/// One claim under one rule set.
#[derive(Clone)]
pub(crate) struct Row {
    pub claim: &'static Claim,
    pub rules: RuleSet,
    pub generated: u64,
    pub counts: ClaimTally,
    pub finding: Option<Finding>,
    /// Why its search did not get through its programs, if it did not.
    pub cut_short: Option<String>,
    /// That of its search, if it was the one of all the claims that should hold.
    pub share: Option<Share>,
}

/// How many of its programs a search tested.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub percent: f64,
    generated: u64,
}

impl Share {
    /// How many points a share may be below the record. Small changes to a generator move it this much.
    const SLACK: f64 = 5.0;

    pub fn of(tally: &Tally) -> Share {
        Share { percent: tally.tested_percent(), generated: tally.generated }
    }

    /// Says so if it is below the record by more than the slack and four standard errors.
    pub fn fall(self, rules: RuleSet) -> Option<String> {
        let (recorded, percent) = (rules.expected_percent()?, self.percent);
        let chance = 4.0 * 50.0 / (self.generated as f64).sqrt();
        (percent + Share::SLACK + chance < f64::from(recorded)).then(|| {
            format!("the share tested under {rules}: recorded as {recorded}%, found {percent:.0}%")
        })
    }
}

impl Row {
    pub fn new(claim: &'static Claim, rules: RuleSet, tally: &Tally) -> Row {
        let (generated, counts) =
            (tally.generated, tally.claims.get(claim.id).cloned().unwrap_or_default());
        Row { claim, rules, generated, counts, finding: None, cut_short: None, share: None }
    }

    pub fn of_search(claim: &'static Claim, search: &Search, outcome: &Outcome) -> Row {
        Row {
            finding: Finding::of_search(search, outcome, None),
            cut_short: outcome.cut_short.clone(),
            ..Row::new(claim, search.property.rules(), &outcome.tally)
        }
    }

    pub fn verdict(&self) -> &'static str {
        match (&self.finding, self.counts.tested) {
            (Some(_), _) => "refuted",
            (None, 0) => "vacuous",
            (None, _) => "holds",
        }
    }

    pub fn expected(&self) -> &'static str {
        // A model records only that its repairs mend something.
        let calculus = self.rules.calculus();
        let has_repairs = calculus.switches().iter().any(|switch| !switch.is_mutant());
        match self.verdict() {
            "refuted"
                if calculus.is_model() && has_repairs && self.rules == calculus.published() =>
            {
                "refuted"
            }
            _ => self.claim.expected(self.rules),
        }
    }

    /// Whether it was stopped before it found anything, so that it says nothing against the record.
    pub fn was_stopped(&self) -> bool {
        self.finding.is_none() && self.cut_short.is_some()
    }

    pub fn is_a_surprise(&self) -> bool {
        self.verdict() != self.expected() && !self.was_stopped()
    }
}

/// What shows that a repair is needed.
pub(crate) enum Witness {
    /// A counterexample to the repaired rules without it.
    Refutes(Box<Finding>),
    /// A program that is typed only with this extension.
    Accepts(Program),
    /// The search found none, against the record.
    Missing,
    /// The search was stopped before it found one.
    Unsought,
}

/// A repair has one for each claim that it restores.
pub(crate) type Witnesses = Vec<(&'static Switch, Witness)>;

impl Witness {
    pub fn finding(&self) -> Option<&Finding> {
        if let Witness::Refutes(finding) = self { Some(finding) } else { None }
    }
}

/// All that was found of one fault.
pub(crate) struct Defect<'a> {
    pub best: &'a Finding,
    /// The claims that it breaks, in the order of the calculus.
    pub claims: Vec<&'static str>,
}

pub(crate) struct Audit {
    pub calculus: Handle,
    pub seed: u64,
    pub is_interrupted: bool,
    pub rows: Vec<Row>,
    pub witnesses: Witnesses,
}

impl Audit {
    /// Every difference from what the calculus records.
    pub fn surprises(&self) -> Vec<String> {
        let rows = self.rows.iter().filter(|row| row.is_a_surprise()).map(|row| {
            format!(
                "`{}` under {}: recorded as {}, found {}",
                row.claim.id,
                row.rules,
                row.expected(),
                row.verdict()
            )
        });
        let missing = self.witnesses.iter().filter(|(_, witness)| {
            matches!(witness, Witness::Missing) && !self.calculus.is_model()
        });
        let mut falls: Vec<String> =
            self.rows.iter().filter_map(|row| row.share?.fall(row.rules)).collect();
        falls.dedup();
        rows.chain(falls)
            .chain(
                missing.map(|(repair, _)| format!("a witness for `{}` was not found", repair.id)),
            )
            .collect()
    }

    /// Whether it was stopped before it could confirm some part of the record.
    pub fn is_unfinished(&self) -> bool {
        let is_open = |row: &Row| row.was_stopped() && row.verdict() != row.expected();
        self.rows.iter().any(is_open)
            || self.witnesses.iter().any(|(_, witness)| matches!(witness, Witness::Unsought))
    }

    fn of_rows(&self) -> impl Iterator<Item = &Finding> {
        self.rows.iter().filter_map(|row| row.finding.as_ref())
    }

    fn of_repairs(&self) -> impl Iterator<Item = &Finding> {
        self.witnesses.iter().filter_map(|(_, witness)| witness.finding())
    }

    /// The distinct counterexamples.
    pub fn findings(&self) -> Vec<&Finding> {
        let mut findings: Vec<&Finding> = Vec::new();
        for finding in self.of_rows().chain(self.of_repairs()) {
            if !findings.iter().any(|earlier| earlier.repeats(finding)) {
                findings.push(finding);
            }
        }
        findings
    }

    /// The faults: surprises, and then the gravest first.
    pub fn defects(&self) -> Vec<Defect<'_>> {
        let mut by_fault = indexmap::IndexMap::<_, Vec<&Finding>>::new();
        for finding in self.of_repairs().chain(self.of_rows()) {
            by_fault.entry(finding.fault()).or_default().push(finding);
        }
        let place = |id: &&str| self.calculus.claims().iter().position(|claim| claim.id == *id);
        let mut defects = Vec::new();
        for findings in by_fault.into_values() {
            let mut claims = Vec::from_iter(findings.iter().flat_map(|each| each.breaks.clone()));
            claims.sort_by_key(place);
            claims.dedup();
            let best = findings.into_iter().min_by_key(|finding| finding.standing());
            defects.extend(best.map(|best| Defect { best, claims }));
        }
        defects.sort_by_key(|defect| defect.best.grade);
        defects
    }
}
