//! The result of `diff`.

use super::layout::{counted, labelled};
use super::{search, snippet, style};
use crate::engine::runs::differential::{Compared, Difference};
use crate::report::diff::{DiffReport, describe};
use crate::report::listing;

fn sides(difference: &Difference) -> Vec<(&'static str, String)> {
    vec![
        ("the reference", format!("gives {}", difference.expected)),
        ("the other", describe(&difference.actual)),
    ]
}

impl DiffReport {
    pub fn text(&self) -> String {
        let Compared { tally, difference, flaky, .. } = &self.compared;
        let remark = self.cut_short.map(|why| format!("; in part: {why}")).unwrap_or_default();
        let mut text =
            search::totals(tally, self.seed).replacen('\n', &format!("{remark}\n"), 1) + "\n";
        if let Some(flaky) = flaky {
            let mut lines = vec![("program", flaky.program.to_string())];
            lines.extend(sides(flaky));
            text +=
                "flaky: a failure did not repeat, so its program is not blamed. The first was\n\n";
            text += &format!("{}\n", labelled(&lines));
        }
        let (rules, tested) = (self.rules, counted(tally.tested, "program"));
        text + &match difference {
            Some(difference) => self.difference(difference),
            None if flaky.is_some() => {
                format!("no difference that repeats in {tested} under {rules}\n")
            }
            None if tally.tested == 0 => {
                format!("vacuous: under {rules}, no program could be compared\n")
            }
            None => format!("no difference in {tested} under {rules}\n"),
        }
    }

    fn difference(&self, difference: &Difference) -> String {
        let Difference { program, actual, runs, .. } = difference;
        let early = self.compared.shrinking_ended.as_ref();
        let early = early.map(|why| format!("; shrinking ended early: {why}")).unwrap_or_default();
        let size = counted(program.size() as u64, "node");
        let mut lines = sides(difference);
        lines.push(("seen in", format!("{} of {runs}", counted(*runs as u64, "run"))));
        lines.push(("size", format!("{size}, the smallest found{early}")));
        if !self.compared.has_agreed {
            lines.push(("beware", "no program got the right value, so check the command".into()));
        }
        lines.push(("replay", self.replay.clone()));
        lines.extend(self.saved.clone().map(|path| ("saved", path)));
        let (rules, kind) = (self.rules, actual.kind().replace('-', " "));
        let program = snippet::underlined(&listing::laid_out(program, style::width() - 4), &[]);
        format!(
            "the implementation differs from {rules}: {kind}\n\n{program}\n{}",
            labelled(&lines)
        )
    }
}
