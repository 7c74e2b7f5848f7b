//! An audit as text and as JSON.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::layout::{counted, labelled, row, table, wrap};
use super::{json, replay, verdicts};
use crate::engine::runs::audit::{Audit, Finding, Row, Witness};

/// An audit, with the name of the program that can replay its findings.
#[derive(Clone, Copy)]
pub struct AuditReport<'a> {
    pub audit: &'a Audit,
    pub program: &'a str,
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
        lines
    }
}

impl AuditReport<'_> {
    pub fn replay(&self, finding: &Finding) -> String {
        replay::command(&format!("{} search", self.program), &finding.replay, &[] as &[PathBuf])
    }

    /// The number under which a finding is printed.
    pub fn number(&self, finding: &Finding) -> usize {
        1 + self.audit.findings().iter().position(|listed| listed.repeats(finding)).unwrap_or(0)
    }

    /// The rows of each claim: one for each rule set.
    pub fn rows_by_claim(&self) -> Vec<Vec<&Row>> {
        let rows_of =
            |id| self.audit.rows.iter().filter(|row| row.claim.id == id).collect::<Vec<_>>();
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
            None if row.counts.tested == 0 => "vacuous".into(),
            None => format!("no counterexample in {}", counted(row.counts.tested, "program")),
        };
        if row.verdict() == row.expected() { result } else { format!("{result}: SURPRISE") }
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
            Witness::Missing => "no witness found: SURPRISE".into(),
        }
    }

    pub fn text(&self) -> String {
        let Audit { calculus, witnesses, .. } = self.audit;
        let mut text =
            wrap(&format!("{}: {}", calculus.name(), calculus.0.source), 100).join("\n") + "\n\n";
        let by_claim = self.rows_by_claim();
        let rule_sets = by_claim.first().into_iter().flatten().map(|row| row.rules.to_string());
        let mut rows = vec![["claim".to_owned()].into_iter().chain(rule_sets).collect::<Vec<_>>()];
        for of_claim in &by_claim {
            rows.push(
                [of_claim[0].claim.id.to_owned()]
                    .into_iter()
                    .chain(of_claim.iter().map(|row| self.cell(row)))
                    .collect(),
            );
        }
        text += &table(&rows, &[]);
        if !witnesses.is_empty() {
            let mut rows = vec![row(["repair", "why it is needed"])];
            rows.extend(
                witnesses
                    .iter()
                    .map(|(repair, witness)| row([repair.id, &self.witness_text(witness)])),
            );
            text += &format!("\n{}", table(&rows, &[]));
        }
        for (at, finding) in self.audit.findings().into_iter().enumerate() {
            let mut more = finding.repair_lines();
            more.push(("replay", self.replay(finding)));
            let found = &finding.counterexample;
            text += &format!(
                "\nfinding {} [{}]: {}\n\n",
                at + 1,
                finding.grade_text(),
                verdicts::headline(found)
            );
            text += &verdicts::counterexample(found, more);
        }
        let surprises: Vec<_> =
            self.audit.surprises().into_iter().map(|surprise| ("surprise", surprise)).collect();
        let findings = counted(self.audit.findings().len() as u64, "finding");
        let standing = if surprises.is_empty() { "all as recorded" } else { "NOT as recorded" };
        text + &format!("\n{}: {findings}, {standing}\n{}", calculus.name(), labelled(&surprises))
    }

    fn finding_json(&self, finding: &Finding) -> Value {
        let repairs: Vec<&str> = finding.repairs.iter().map(|repair| repair.id).collect();
        let grading = json!({ "grade": finding.grade_text(), "repairs": repairs, "refutes_published": finding.refutes_published, "replay": self.replay(finding) });
        json::joined([json::counterexample(&finding.counterexample), grading])
    }

    /// One object for each claim and rule set. The witnesses of repairs stand in the `published`
    /// object of the claim that they refute.
    pub fn json(&self) -> Vec<Value> {
        let object = |row: &Row| {
            let witnesses = self.audit.witnesses.iter().filter_map(|(_, witness)| match witness {
                Witness::Refutes(finding)
                    if finding.counterexample.claim == row.claim.id
                        && !row.rules.is_from_repaired() =>
                {
                    Some(self.finding_json(finding))
                }
                _ => None,
            });
            let main = json!({
                "claim": row.claim.id,
                "source": row.claim.source,
                "verdict": row.verdict(),
                "expected": row.expected(),
                "generated": row.generated,
                "tested": row.counts.tested,
                "discarded": row.counts.discarded,
            });
            let finding =
                row.finding.as_ref().map_or(Value::Null, |finding| self.finding_json(finding));
            json::joined([
                json::rules(row.rules),
                main,
                finding,
                json!({ "witnesses": witnesses.collect::<Vec<_>>() }),
            ])
        };
        self.audit.rows.iter().map(object).collect()
    }
}
