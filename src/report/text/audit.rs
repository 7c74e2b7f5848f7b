//! An audit: its table of claims, why each repair is needed, and its findings.

use super::layout::{counted, labelled, row, table, wrap};
use super::verdicts;
use crate::engine::runs::audit::Audit;
use crate::report::audit::AuditReport;

impl AuditReport<'_> {
    pub fn text(&self) -> String {
        let Audit { calculus, witnesses, .. } = self.audit;
        let mut text =
            wrap(&format!("{}{}: {}", calculus.name(), self.extent(), calculus.0.source), 100)
                .join("\n")
                .trim_end_matches([':', ' '])
                .to_owned()
                + "\n\n";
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
            let grade =
                self.review.map_or(format!(" [{}]", finding.grade_text()), |_| String::new());
            text += &format!("\nfinding {}{grade}: {}\n\n", at + 1, verdicts::headline(found));
            text += &verdicts::counterexample(found, more);
        }
        if self.review.is_some() {
            let standing =
                format!("\n{}: {}{}\n", calculus.name(), self.standing_of_model(), self.extent());
            return text + &standing + &labelled(&self.review_lines());
        }
        let surprises: Vec<_> =
            self.audit.surprises().into_iter().map(|surprise| ("surprise", surprise)).collect();
        let findings = counted(self.audit.findings().len() as u64, "finding");
        let standing = match surprises.is_empty() {
            true if self.audit.is_interrupted => "no surprise so far",
            true => "all as recorded",
            false => "NOT as recorded",
        };
        text + &format!(
            "\n{}: {findings}, {standing}{}\n{}",
            calculus.name(),
            self.extent(),
            labelled(&surprises)
        )
    }
}
