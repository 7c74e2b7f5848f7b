//! The result of an audit: a row for each claim and rule set, and a witness for each repair.

use crate::engine::calculus::{Claim, Grade, Switch};
use crate::engine::checking::{ClaimTally, Counterexample};
use crate::engine::programs::{Handle, Program, RuleSet};
use crate::engine::searching::Search;

/// A counterexample, graded, with the repairs that bear on it and the search that found it.
#[derive(Clone)]
pub(crate) struct Finding {
    pub counterexample: Counterexample,
    /// `None` for a surprise, which nobody has graded yet.
    pub grade: Option<Grade>,
    pub repairs: Vec<&'static Switch>,
    /// Whether the published rules fail on this very program, whatever rules it was found under.
    pub refutes_published: bool,
    pub replay: Search,
}

/// One claim under one rule set.
pub(crate) struct Row {
    pub claim: &'static Claim,
    pub rules: RuleSet,
    pub generated: u64,
    pub counts: ClaimTally,
    pub finding: Option<Finding>,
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
        self.claim.expected(self.rules)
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
    pub rows: Vec<Row>,
    pub witnesses: Vec<(&'static Switch, Witness)>,
}

impl Audit {
    /// Every difference from what the calculus records.
    pub fn surprises(&self) -> Vec<String> {
        let rows = self.rows.iter().filter(|row| row.verdict() != row.expected()).map(|row| {
            format!(
                "`{}` under {}: recorded as {}, found {}",
                row.claim.id,
                row.rules,
                row.expected(),
                row.verdict()
            )
        });
        let missing =
            self.witnesses.iter().filter(|(_, witness)| matches!(witness, Witness::Missing));
        rows.chain(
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
