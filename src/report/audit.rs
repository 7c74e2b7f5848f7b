//! An audit, and the wording that its formats share.

use std::path::PathBuf;

use super::replay;
use super::review::Review;
use super::search::in_part;
use super::text::layout::{count, counted};
use crate::engine::runs::audit::{Audit, Defect, Row, Witness};
use crate::engine::runs::grading::Finding;
use crate::engine::support::stop::OUT_OF_TIME;
use crate::{Counterexample, Switch};

const GRADES: [(&str, &str); 5] = [
    ("surprise", "it is not on record, so nobody has graded it"),
    ("unsound", "the main theorem or promise is false"),
    ("lemma", "an auxiliary statement is false"),
    ("slip", "an evident misprint"),
    ("reconstruction", "it needs a rule that the paper omits and we supplied"),
];

/// An audit, with the name of the program that can replay its findings.
pub struct AuditReport<'a> {
    pub audit: &'a Audit,
    /// They are numbered from 1.
    pub defects: Vec<Defect<'a>>,
    pub program: &'a str,
    /// For a model.
    pub review: Option<&'a Review>,
}

/// The grades that these audits give, each with its meaning.
pub fn grades_in(reports: &[AuditReport<'_>]) -> Vec<(&'static str, &'static str)> {
    let of = |report: &AuditReport<'_>| {
        Vec::from_iter(report.defects.iter().filter_map(|defect| report.grade(defect.best)))
    };
    let given: Vec<String> = reports.iter().flat_map(of).collect();
    GRADES.into_iter().filter(|(grade, _)| given.iter().any(|given| given == grade)).collect()
}

impl Row {
    /// Why it holds only in part, if so.
    pub fn in_part(&self) -> Option<String> {
        in_part(self.cut_short.as_deref(), [&self.counts])
            .filter(|_| self.verdict() == "holds" || self.was_stopped())
    }
}

impl Finding {
    pub fn grade_text(&self) -> String {
        self.grade.map_or("surprise".into(), |grade| grade.to_string())
    }

    pub fn repair_ids(&self) -> String {
        let ids: Vec<&str> = self.repairs.iter().map(|repair| repair.id).collect();
        if ids.is_empty() { "(no repair)".to_owned() } else { ids.join(", ") }
    }

    /// Under the published rules, unless another of their faults gets in first.
    pub fn shown(&self) -> Counterexample {
        let found = &self.counterexample;
        let is_alike = |other: &&Counterexample| {
            other.clause == found.clause && other.evidence.summary == found.evidence.summary
        };
        let shown = self.published.as_ref().filter(is_alike).unwrap_or(found);
        Counterexample { is_smallest: found.is_smallest, ..shown.clone() }
    }
}

impl Defect<'_> {
    /// What is said of a fault after the evidence of its witness.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let Finding { repairs, readings, published, .. } = self.best;
        let rules = self.best.shown().rules;
        let bearing = match published {
            Some(_) => "refuted by this program too",
            None => "not refuted by this program, which needs other changes to the rules",
        };
        let mut lines = Vec::from_iter(
            (rules != rules.calculus().published()).then(|| ("published", bearing.to_owned())),
        );
        lines.extend((!readings.is_empty()).then(|| ("rests on", readings.join("; "))));
        lines.extend((self.claims.len() > 1).then(|| ("breaks", self.claims.join(", "))));
        let described = |repair: &&Switch| ("repair", format!("{}: {}", repair.id, repair.change));
        lines.extend(repairs.iter().map(described));
        lines.extend(repairs.is_empty().then(|| ("repair", "none is known".to_owned())));
        lines
    }
}

impl<'a> AuditReport<'a> {
    pub fn new(audit: &'a Audit, program: &'a str, review: Option<&'a Review>) -> AuditReport<'a> {
        AuditReport { audit, defects: audit.defects(), program, review }
    }

    /// A model's findings have none.
    pub fn grade(&self, finding: &Finding) -> Option<String> {
        self.review.is_none().then(|| finding.grade_text())
    }

    /// The result, in a line.
    pub fn standing(&self) -> String {
        if self.review.is_some() {
            return self.standing_of_model();
        }
        let by_claim = self.rows_by_claim();
        let refuted = by_claim.iter().filter(|rows| rows.iter().any(|row| row.finding.is_some()));
        let record = match self.audit.surprises().is_empty() {
            true if self.audit.is_interrupted || self.audit.is_unfinished() => "no surprise so far",
            true => "all as recorded",
            false => "NOT as recorded",
        };
        let (findings, claims) = (
            counted(self.defects.len() as u64, "finding"),
            counted(by_claim.len() as u64, "claim"),
        );
        format!("{findings}, {} of {claims} refuted, {record}", refuted.count())
    }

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
    fn standing_of_model(&self) -> String {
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

    /// The numbers of the findings that refute a row's claim under its rules.
    pub fn numbers(&self, row: &Row) -> Vec<usize> {
        let Some(finding) = &row.finding else { return Vec::new() };
        let is_published = row.rules == self.audit.calculus.published();
        let refutes = |defect: &Defect<'_>| {
            let is_of_paper = is_published && defect.best.published.is_some();
            defect.best.fault() == finding.fault()
                || is_of_paper && defect.claims.contains(&row.claim.id)
        };
        (1..).zip(&self.defects).filter(|(_, defect)| refutes(defect)).map(|(at, _)| at).collect()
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
                let numbers: Vec<_> = self.numbers(row).iter().map(usize::to_string).collect();
                let plural = if numbers.len() > 1 { "s" } else { "" };
                format!("refuted, {size} (finding{plural} {})", numbers.join(", "))
            }
            None if row.generated == 0 && row.was_stopped() => "not searched".into(),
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
    pub fn extent(&self) -> String {
        let Audit { rows, is_interrupted, .. } = self.audit;
        if *is_interrupted {
            " (in part: interrupted)".to_owned()
        } else if self.audit.is_unfinished() || rows.iter().any(|row| row.cut_short.is_some()) {
            format!(" (in part: {OUT_OF_TIME})")
        } else if rows.iter().any(|row| row.in_part().is_some()) {
            " (in part)".to_owned()
        } else {
            String::new()
        }
    }

    /// Why a repair has no witness, if it has none.
    pub fn lack(&self, witness: &Witness) -> Option<&'static str> {
        match witness {
            Witness::Refutes(_) | Witness::Accepts(_) => None,
            Witness::Unsought => Some("the search for a witness was cut short"),
            Witness::Missing if self.review.is_some() => {
                Some("no counterexample was found without it")
            }
            Witness::Missing => Some("no witness found: SURPRISE"),
        }
    }
}
