//! The counts, conclusion and coverage of a search.

use std::collections::BTreeMap;

use super::layout::{count, counted, row, table, wrap};
use super::style;
use crate::Tally;
use crate::report::search::Summary;

pub fn discards(discarded: &BTreeMap<String, u64>) -> String {
    let mut reasons: Vec<_> = discarded.iter().collect();
    reasons.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    reasons
        .iter()
        .map(|(reason, number)| format!("{} {reason}", count(**number)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// `generated 10, tested 8`, and a line for each reason to discard.
pub fn totals(tally: &Tally, seed: Option<u64>) -> String {
    let origin = seed.map(|seed| format!(", from seed {seed}")).unwrap_or_default();
    let discarded = count(tally.generated - tally.tested);
    let mut reasons: Vec<_> = tally.discarded.iter().collect();
    reasons.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    let reasons: Vec<_> =
        reasons.into_iter().map(|(reason, number)| row(["", &count(*number), reason])).collect();
    format!(
        "generated {}, tested {}, discarded {discarded}{origin}\n{}",
        count(tally.generated),
        count(tally.tested),
        table(&reasons, &[1])
    )
}

impl Summary<'_> {
    /// The counts, and the conclusion unless it is a counterexample.
    pub fn text(&self) -> String {
        let mut rows = vec![row(["claim", "tested", "result"])];
        rows.extend(self.claims().map(|(claim, verdict, counts)| {
            let result = match (verdict, counts.in_part.values().sum()) {
                ("holds", 0) => "no counterexample".to_owned(),
                ("holds", part) => format!("no counterexample ({} tested in part)", count(part)),
                _ => verdict.to_owned(),
            };
            row([claim, &count(counts.tested), &style::judged(verdict, result)])
        }));
        let in_part = self.in_part();
        let remark = in_part.as_ref().map(|why| format!("; in part: {why}")).unwrap_or_default();
        let totals = totals(self.tally, self.seed).replacen('\n', &format!("{remark}\n"), 1);
        let mut text = format!("{totals}\n{}\n", table(&rows, &[1]));
        let unreached = self.tally.never_reached(self.property.calculus());
        if !unreached.is_empty() {
            let lines =
                wrap(&format!("never reached: {}", unreached.join("; ")), style::width() - 2);
            text += &format!("{}\n\n", lines.join("\n  "));
        }
        for claim in self.left_out() {
            text += &format!("{claim} is left out, since it has no repair; --claim searches it\n");
        }
        let (rules, tested) = (self.property.rules(), counted(self.tally.tested, "program"));
        let extent = if in_part.is_some() { ", in part" } else { "" };
        text += &match (self.verdict(), self.too_few()) {
            ("holds", _) => format!("no counterexample in {tested} under {rules}{extent}\n"),
            ("vacuous", Some(why)) => format!("too few: under {rules}, {why}\n"),
            ("vacuous", None) => format!(
                "vacuous: under {rules}, no program met the hypotheses, so nothing is shown\n"
            ),
            _ => String::new(),
        };
        if let Some(size) = self.clear_up_to.filter(|size| *size > 0) {
            let over = self.property.calculus().0.enumerated;
            text += &format!(
                "none up to {size} nodes{}{over}\n",
                if over.is_empty() { "" } else { ", over " }
            );
        }
        text
    }

    pub fn coverage_text(&self) -> String {
        let mut text = String::from("\ncoverage\n");
        let reached = self.property.calculus().rules().iter().map(|rule| {
            let times = self.tally.reached.get(rule.name).copied().unwrap_or(0);
            row([
                rule.kind,
                rule.name,
                &count(times),
                if times == 0 { "never reached" } else { "" },
            ])
        });
        let failed = self
            .tally
            .failed_premises
            .iter()
            .map(|(premise, times)| row(["failed", premise, &count(*times)]));
        text += &table(&reached.chain(failed).collect::<Vec<_>>(), &[2]);
        text += "\nnot tested, by claim\n";
        let untested =
            self.claims().map(|(claim, _, counts)| row([claim, &discards(&counts.discarded)]));
        text += &table(&untested.collect::<Vec<_>>(), &[]);
        let in_part = self.claims().filter(|(_, _, counts)| !counts.in_part.is_empty());
        let in_part: Vec<_> =
            in_part.map(|(claim, _, counts)| row([claim, &discards(&counts.in_part)])).collect();
        if !in_part.is_empty() {
            text += &format!("\ntested in part, by claim\n{}", table(&in_part, &[]));
        }
        if !self.tally.extents.is_empty() {
            let figure = |most: usize| if most == 0 { String::new() } else { count(most as u64) };
            let mut rows = vec![row(["construct", "length", "depth"])];
            for (construct, most) in &self.tally.extents {
                rows.push(row([construct, &figure(most.length), &figure(most.depth)]));
            }
            text += &format!("\nlargest in a tested program\n{}", table(&rows, &[1, 2]));
        }
        let mut bands = BTreeMap::<u32, u64>::new();
        for (size, programs) in &self.tally.sizes {
            *bands.entry((*size).max(1).ilog2()).or_default() += programs;
        }
        let band = |(power, programs): (&u32, &u64)| {
            let bar =
                "#".repeat((40.0 * *programs as f64 / self.tally.generated as f64).ceil() as usize);
            row([&format!("{}-{}", 1u64 << power, (2u64 << power) - 1), &count(*programs), &bar])
        };
        let bands: Vec<_> = bands.iter().map(band).collect();
        text + &format!(
            "\nsizes, in nodes (mean {:.1})\n{}",
            self.tally.mean_size(),
            table(&bands, &[0, 1])
        )
    }
}
