//! The price of each repair of one calculus.

use super::layout::{count, labelled, row, table};
use super::search::discards;
use super::{snippet, style};
use crate::engine::runs::cost::Cost;
use crate::report::listing;

/// A table of the shares, and then the smallest program that each repair rejects.
pub fn text(costs: &[Cost], seed: u64) -> String {
    let Some(first) = costs.first() else { return String::new() };
    let mut rows =
        vec![row(["repair", "generated", "safe without it", "rejected with it", "share"])];
    rows.extend(costs.iter().map(|cost| {
        let counts = &cost.counts;
        let share = match counts.percent() {
            None => "vacuous".to_owned(),
            Some(percent) if counts.rejected > 0 && percent < 0.01 => "<0.01%".to_owned(),
            Some(percent) => format!("{percent:.2}%"),
        };
        let [generated, safe, rejected] =
            [counts.generated, counts.safe, counts.rejected].map(count);
        row([cost.repair.id, &generated, &safe, &rejected, &share, &remarks(cost).join("; ")])
    }));
    let (name, table) = (first.with.calculus().name(), table(&rows, &[1, 2, 3, 4]));
    let casualties: String = costs.iter().filter_map(casualty).collect();
    format!(
        "{name}: the safe programs that each repair rejects, with the other repairs on, from seed {seed}\n\n{table}{casualties}"
    )
}

fn remarks(cost: &Cost) -> Vec<String> {
    let Cost { repair, counts, cut_short, .. } = cost;
    let remarks = [
        repair.replacement.map(|better| format!("replaced by {better}")),
        (counts.safe == 0 && counts.generated > 0)
            .then(|| format!("none is safe: {}", discards(&counts.discarded))),
        (!counts.undecided.is_empty())
            .then(|| format!("undecided with it: {}", discards(&counts.undecided))),
        cut_short.as_ref().map(|why| format!("in part: {why}")),
    ];
    remarks.into_iter().flatten().collect()
}

fn casualty(cost: &Cost) -> Option<String> {
    let found = cost.smallest.as_ref()?;
    let (size, spans) = (found.program.size(), Vec::from_iter(found.rejection.span.known()));
    let standing = if found.is_smallest { "the smallest" } else { "the smallest found" };
    let lines = [
        ("because", found.rejection.to_string()),
        ("safe under", cost.without.rules().to_string()),
        ("size", format!("{size} node{}, {standing}", if size == 1 { "" } else { "s" })),
    ];
    let (program, spans) = listing::with_places(&found.program, &spans, style::width() - 4);
    let program = snippet::underlined(&program, &spans);
    Some(format!("\n{} rejects\n\n{program}\n{}", cost.repair.id, labelled(&lines)))
}
