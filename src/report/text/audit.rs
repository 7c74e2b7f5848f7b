//! An audit: a summary with a line for each fault, and then its table of claims and its witnesses.

use console::measure_text_width;

use super::layout::{labelled, row, table, wrap};
use super::{style, verdicts};
use crate::Switch;
use crate::engine::runs::audit::{Defect, Row, Witness};
use crate::report::audit::{AuditReport, grades_in};
use crate::report::listing;

/// What the table of claims gives up, in this order, until it fits.
const ABBREVIATIONS: [(&str, &str); 4] =
    [("no counterexample", "none"), (" programs", ""), ("findings ", ""), ("finding ", "")];

/// More findings than this are set closely.
const MAX_SPACED: usize = 3;

/// What the words of the summaries mean, and how to see more.
pub fn legend(reports: &[AuditReport<'_>], has_details: bool) -> String {
    let Some(first) = reports.first() else { return String::new() };
    let meanings = grades_in(reports).into_iter();
    let meanings = meanings.map(|(grade, meaning)| row([&style::judged(grade, grade), meaning]));
    let meanings = table(&meanings.collect::<Vec<_>>(), &[]);
    let mut text =
        format!("The seed is {}. A search that finds nothing is not a proof.", first.audit.seed);
    if reports.iter().any(|report| report.extent() == " (in part)") {
        text += " `In part` says that on some programs only a sample of states or instances was tested.";
    }
    if !has_details {
        let (program, name) = (first.program, first.audit.calculus.argument());
        text += &format!(
            " `{program} audit {name}` shows the witnesses of one calculus, and --details those of all."
        );
    }
    format!("{meanings}{}\n", wrap(&text, style::width()).join("\n"))
}

/// As many as there is room for, and how many more there are.
fn first_few(claims: &[&str], room: usize) -> String {
    let shown = |count: usize| match claims.len() - count {
        0 => claims.join(", "),
        more => format!("{} and {more} more", claims[..count].join(", ")),
    };
    let mut texts = (1..=claims.len()).rev().map(shown);
    let fitting = texts.find(|text| measure_text_width(text) <= room);
    fitting.unwrap_or_else(|| shown(claims.len().min(1)))
}

impl AuditReport<'_> {
    /// How the calculus stands, and a line for each fault.
    pub fn summary(&self) -> String {
        let (name, standing) = (style::bold(self.audit.calculus.name()), self.standing());
        let line = |(at, defect): (usize, &Defect<'_>)| {
            let grade = self.grade(defect.best).unwrap_or_default();
            row([&(at + 1).to_string(), &style::judged(&grade, &grade), &defect.best.repair_ids()])
        };
        let mut rows: Vec<_> = self.defects.iter().enumerate().map(line).collect();
        let taken = table(&rows, &[]).lines().map(measure_text_width).max().unwrap_or(0);
        for (row, defect) in rows.iter_mut().zip(&self.defects) {
            let claims = first_few(&defect.claims, style::width().saturating_sub(taken + 9));
            row.push(format!("{} {claims}", style::faint("breaks")));
        }
        let surprises = self.audit.surprises().into_iter().filter(|_| self.review.is_none());
        let surprises: Vec<_> = surprises.map(|surprise| ("surprise", surprise)).collect();
        format!(
            "{name}{}: {standing}\n{}{}",
            self.extent(),
            table(&rows, &[0]),
            labelled(&surprises)
        )
    }

    /// The witnesses that nobody expected, which are shown even without the details.
    pub fn surprising_entries(&self) -> String {
        let places = 0..self.defects.len();
        places
            .filter(|at| self.defects[*at].best.grade.is_none())
            .map(|at| self.entry(at))
            .collect()
    }

    pub fn details(&self) -> String {
        let calculus = self.audit.calculus;
        let title = format!("{}{}: {}", calculus.name(), self.extent(), calculus.0.source);
        let title = wrap(title.trim_end_matches([':', ' ']), style::width()).join("\n");
        let gap = if self.is_close_set() { "" } else { "\n" };
        let mut text = format!("{}\n{gap}{}", style::bold(title), self.claims_table());
        let remark = |(repair, witness): &(&Switch, Witness)| match witness {
            Witness::Accepts(program) => {
                let program = listing::unlabelled(program, style::width() - 30);
                Some((repair.id, format!("accepts {}", program.replace('\n', "\n        "))))
            }
            _ => Some((repair.id, self.lack(witness)?.to_owned())),
        };
        let mut remarks: Vec<_> = self.audit.witnesses.iter().filter_map(remark).collect();
        remarks.dedup();
        if !remarks.is_empty() {
            let lines = remarks.iter().flat_map(|(id, remark)| {
                remark
                    .lines()
                    .enumerate()
                    .map(move |(at, line)| row([if at == 0 { id } else { "" }, line]))
            });
            text += &format!("\n{}", table(&lines.collect::<Vec<_>>(), &[]));
        }
        text.extend((0..self.defects.len()).map(|at| self.entry(at)));
        if self.review.is_some() {
            let (standing, seed) = (self.standing(), self.audit.seed);
            text +=
                &format!("\n{}: {standing}{}, from seed {seed}\n", calculus.name(), self.extent());
            text += &labelled(&self.review_lines());
        }
        text
    }

    fn claims_table(&self) -> String {
        let by_claim = self.rows_by_claim();
        let with = |cuts: &[(&str, &str)]| {
            let cell = |row: &&Row| {
                let verdict = if row.is_a_surprise() { "surprise" } else { row.verdict() };
                let cut = |text: String, (long, short): &(&str, &str)| text.replace(long, short);
                style::judged(verdict, cuts.iter().fold(self.cell(row), cut))
            };
            let rule_sets = by_claim.first().into_iter().flatten().map(|row| row.rules.to_string());
            let head =
                ["claim".to_owned()].into_iter().chain(rule_sets).map(style::faint).collect();
            let rows = by_claim.iter().map(|rows| {
                [rows[0].claim.id.to_owned()].into_iter().chain(rows.iter().map(cell)).collect()
            });
            table(&[head].into_iter().chain(rows).collect::<Vec<_>>(), &[])
        };
        let fits =
            |text: &String| text.lines().all(|line| measure_text_width(line) <= style::width());
        let mut ever_shorter = (0..ABBREVIATIONS.len()).map(|count| with(&ABBREVIATIONS[..count]));
        ever_shorter.find(fits).unwrap_or_else(|| with(&ABBREVIATIONS))
    }

    fn is_close_set(&self) -> bool {
        self.defects.len() > MAX_SPACED
    }

    fn entry(&self, at: usize) -> String {
        let defect = &self.defects[at];
        let found = defect.best.shown();
        let mut more = defect.lines();
        more.push(("replay", self.replay(defect.best)));
        let grade =
            self.grade(defect.best).map(|grade| format!(" [{}]", style::judged(&grade, &grade)));
        let (number, headline) =
            (style::bold(format!("finding {}", at + 1)), verdicts::headline(&found));
        let title =
            wrap(&format!("{number}{}: {headline}", grade.unwrap_or_default()), style::width());
        let title = title.join("\n  ");
        if !self.is_close_set() {
            return format!("\n{title}\n\n{}", verdicts::counterexample(&found, more));
        }
        // The table of claims has what it breaks in the published rules.
        more.retain(|(label, _)| *label != "breaks" || defect.best.published.is_none());
        format!("\n{title}\n{}", verdicts::close_set(&found, more))
    }
}
