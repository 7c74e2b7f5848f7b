//! An audit, and the wording that its formats share.

use std::path::PathBuf;

use super::replay;
use super::review::Review;
use super::search::in_part;
use super::text::layout::{count, counted};
use crate::Switch;
use crate::engine::runs::audit::{Audit, Finding, Row, Witness};

/// An audit, with the name of the program that can replay its findings.
#[derive(Clone, Copy)]
pub struct AuditReport<'a> {
    pub audit: &'a Audit,
    pub program: &'a str,
    /// For a model.
    pub review: Option<&'a Review>,
}

impl Row {
    /// Why it holds only in part, if so.
    pub fn in_part(&self) -> Option<String> {
        in_part(self.cut_short.as_deref(), [&self.counts])
            .filter(|_| self.verdict() == "holds" || self.is_interrupted())
    }
}

impl Finding {
    pub fn grade_text(&self) -> String {
        self.grade.map_or("surprise".into(), |grade| grade.to_string())
    }

    /// What it says of the paper, where its rules leave that open, and each repair with what it changes.
    pub fn repair_lines(&self) -> Vec<(&'static str, String)> {
        let rules = self.counterexample.rules;
        let bearing = match self.refutes_published {
            true => "refuted by this program too",
            false => "not refuted by this program, which needs other changes to the rules",
        };
        let mut lines = Vec::from_iter(
            (rules != rules.calculus().published()).then(|| ("published", bearing.to_owned())),
        );
        lines.extend(
            self.repairs
                .iter()
                .map(|repair| ("repair", format!("{}: {}", repair.id, repair.change))),
        );
        lines.extend(self.repairs.is_empty().then(|| ("repair", "none is known".to_owned())));
        lines.extend((!self.readings.is_empty()).then(|| ("rests on", self.readings.join("; "))));
        lines
    }
}

impl AuditReport<'_> {
    pub fn replay(&self, finding: &Finding) -> String {
        replay::command(&format!("{} search", self.program), &finding.replay, &[] as &[PathBuf])
    }

    /// What is said of a model after its findings.
    pub fn review_lines(&self) -> Vec<(&'static str, String)> {
        let command = format!(
            "{} mutants {} --derive",
            self.program,
            replay::quoted(self.audit.calculus.argument())
        );
        self.review.map(|review| review.lines(&command)).unwrap_or_default()
    }

    /// How a model stands, by the last rule set that was searched.
    pub fn standing_of_model(&self) -> String {
        let last: Vec<&Row> =
            self.rows_by_claim().iter().filter_map(|rows| rows.last().copied()).collect();
        let Some(rules) = last.first().map(|row| row.rules) else {
            return "no lemma to test".to_owned();
        };
        let with = |verdict| {
            last.iter()
                .filter(|row| row.verdict() == verdict)
                .map(|row| row.claim.id)
                .collect::<Vec<_>>()
                .join(", ")
        };
        match (with("refuted"), with("vacuous")) {
            (refuted, _) if !refuted.is_empty() => format!("REFUTED under {rules}: {refuted}"),
            (_, vacuous) if !vacuous.is_empty() => format!("VACUOUS under {rules}: {vacuous}"),
            _ => format!("no counterexample under {rules}"),
        }
    }

    /// The number under which a finding is printed.
    pub fn number(&self, finding: &Finding) -> usize {
        1 + self.audit.findings().iter().position(|listed| listed.repeats(finding)).unwrap_or(0)
    }

    /// The rows of each claim: one for each rule set.
    pub fn rows_by_claim(&self) -> Vec<Vec<&Row>> {
        // With no repair, the two rule sets of a model are one.
        let is_one =
            self.review.is_some() && self.audit.calculus.switches().iter().all(Switch::is_mutant);
        let most = if is_one { 1 } else { usize::MAX };
        let rows_of = |id| {
            self.audit.rows.iter().filter(|row| row.claim.id == id).take(most).collect::<Vec<_>>()
        };
        self.audit
            .calculus
            .claims()
            .iter()
            .map(|claim| rows_of(claim.id))
            .filter(|rows| !rows.is_empty())
            .collect()
    }

    pub fn cell(&self, row: &Row) -> String {
        let result = match &row.finding {
            Some(finding) => {
                let size = counted(finding.counterexample.program.size() as u64, "node");
                format!("refuted, {size} (finding {})", self.number(finding))
            }
            None if row.generated == 0 && row.is_interrupted() => "not searched".into(),
            None if row.counts.tested == 0 => "vacuous".into(),
            None => {
                let extent = match (&row.cut_short, row.counts.in_part.values().sum()) {
                    (Some(_), _) => ", cut short".to_owned(),
                    (None, 0) => String::new(),
                    (None, part) => format!(", {} in part", count(part)),
                };
                format!("no counterexample in {}{extent}", counted(row.counts.tested, "program"))
            }
        };
        if row.is_a_surprise() && self.review.is_none() {
            format!("{result}: SURPRISE")
        } else {
            result
        }
    }

    /// What to say after the calculus's name, if any verdict was reached in part.
    pub fn extent(&self) -> &'static str {
        if self.audit.is_interrupted {
            " (in part: interrupted)"
        } else if self.audit.rows.iter().any(|row| row.in_part().is_some()) {
            " (in part)"
        } else {
            ""
        }
    }

    pub fn witness_text(&self, witness: &Witness) -> String {
        match witness {
            Witness::Refutes(finding) => {
                format!(
                    "without it, {} is refuted (finding {})",
                    finding.counterexample.claim,
                    self.number(finding)
                )
            }
            Witness::Accepts(program) => format!("accepts {program}"),
            Witness::Missing if self.review.is_some() => {
                "no counterexample was found without it".into()
            }
            Witness::Missing => "no witness found: SURPRISE".into(),
        }
    }
}
