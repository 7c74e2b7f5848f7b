//! The result of `diff`.

use super::layout::{counted, labelled};
use super::search;
use crate::engine::runs::differential::Difference;
use crate::report::diff::{DiffReport, describe};

impl DiffReport {
    pub fn text(&self) -> String {
        let (rules, totals) = (self.rules, search::totals(&self.tally));
        let Some(Difference { program, expected, actual }) = &self.difference else {
            return match self.tally.tested {
                0 => format!("{totals}\nvacuous: under {rules}, no program could be compared\n"),
                tested => format!(
                    "{totals}\nno difference in {} under {rules}\n",
                    counted(tested, "program")
                ),
            };
        };
        let mut lines = vec![
            ("the reference", format!("gives {expected}")),
            ("the other", describe(actual)),
            ("size", format!("{}, the smallest found", counted(program.size() as u64, "node"))),
            ("replay", self.replay.clone()),
        ];
        lines.extend(self.saved.clone().map(|path| ("saved", path)));
        let kind = actual.kind().replace('-', " ");
        format!(
            "{totals}\nthe implementation differs from {rules}: {kind}\n\n    {program}\n\n{}",
            labelled(&lines)
        )
    }
}
