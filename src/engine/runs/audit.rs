//! The result of an audit: a row for each claim and rule set, and a witness for each repair.

use crate::engine::calculus::{Claim, Grade, Switch};
use crate::engine::checking::{ClaimTally, Counterexample, Tally};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::searching::Search;
use crate::engine::support::stop::INTERRUPTED;

/// A counterexample, graded, with the repairs that bear on it and the search that found it.
#[derive(Clone)]
pub(crate) struct Finding {
    pub counterexample: Counterexample,
    /// `None` for a surprise, which nobody has graded yet.
    pub grade: Option<Grade>,
    pub repairs: Vec<&'static Switch>,
    /// The readings of the paper that it rests on.
    pub readings: Vec<&'static str>,
    /// Whether the published rules fail on this very program, whatever rules it was found under.
    pub refutes_published: bool,
    pub replay: Search,
}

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
    pub fn is_interrupted(&self) -> bool {
        self.finding.is_none() && self.cut_short.as_deref() == Some(INTERRUPTED)
    }

    pub fn is_a_surprise(&self) -> bool {
        self.verdict() != self.expected() && !self.is_interrupted()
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
}

pub(crate) struct Audit {
    pub calculus: Handle,
    pub is_interrupted: bool,
    pub rows: Vec<Row>,
    pub witnesses: Vec<(&'static Switch, Witness)>,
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

    /// The distinct findings, gravest first.
    pub fn findings(&self) -> Vec<&Finding> {
        let of_repairs = self.witnesses.iter().filter_map(|(_, witness)| match witness {
            Witness::Refutes(finding) => Some(&**finding),
            Witness::Accepts(_) | Witness::Missing => None,
        });
        let mut findings: Vec<&Finding> = Vec::new();
        for finding in self.rows.iter().filter_map(|row| row.finding.as_ref()).chain(of_repairs) {
            if !findings.iter().any(|earlier| earlier.repeats(finding)) {
                findings.push(finding);
            }
        }
        findings.sort_by_key(|finding| finding.grade);
        findings
    }
}

impl Finding {
    pub fn repeats(&self, other: &Finding) -> bool {
        let (ours, theirs) = (&self.counterexample, &other.counterexample);
        ours.claim == theirs.claim
            && ours.program == theirs.program
            && self.grade.is_some() == other.grade.is_some()
    }
}
