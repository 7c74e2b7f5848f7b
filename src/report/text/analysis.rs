//! What `analyze` says of one file.

use super::layout::{counted, labelled};
use super::snippet;
use crate::engine::calculus::analysis::{Analysis, CellUse};
use crate::{RuleSet, Span};

/// More marks than this in one picture cannot be read. The lists are whole.
const MAX_MARKS: usize = 50;

pub fn text(analysis: &Analysis, rules: RuleSet, path: &str, source: &str) -> String {
    let Analysis { dead, cells } = analysis;
    let picture = |kind: &str, title: &str, marks: Vec<(Span, String)>| {
        let places = marks.iter().take(MAX_MARKS).map(|(span, remark)| (*span, remark.as_str()));
        let more = if marks.len() > MAX_MARKS {
            format!(" (the first {MAX_MARKS} marks)")
        } else {
            String::new()
        };
        let title = format!("{title}{more}");
        format!("\n{}", snippet::render(kind, &title, path, source, &Vec::from_iter(places)))
    };
    let mut lines = vec![("dead", listed(dead.iter().map(|mark| mark.name.clone())))];
    for CellUse { made, aliases, last_uses } in cells {
        let (aliases, points) =
            (aliases.iter().cloned(), last_uses.iter().map(|(at, _)| at.to_string()));
        lines.push((
            &made.name,
            format!("aliases {}; last use {}", listed(aliases), listed(points)),
        ));
    }
    let counts = format!("{} dead, {}", dead.len(), counted(cells.len() as u64, "cell"));
    let mut text = format!("{path} ({rules}): {counts}\n{}", labelled(&lines));
    if !dead.is_empty() {
        let marks = dead.iter().map(|mark| (mark.span, mark.name.clone())).collect();
        text += &picture("dead", "the result does not depend on these values", marks);
    }
    if !cells.is_empty() {
        let marks = cells.iter().flat_map(cell_marks).collect();
        text += &picture("cells", "where each is made, and last used", marks);
    }
    text
}

fn cell_marks(
    CellUse { made, aliases, last_uses }: &CellUse,
) -> impl Iterator<Item = (Span, String)> {
    let held = if aliases.is_empty() {
        String::new()
    } else {
        format!(", held by {}", aliases.join(", "))
    };
    let uses = last_uses.iter().map(|(_, span)| (*span, format!("last use of {}", made.name)));
    [(made.span, format!("{}{held}", made.name))].into_iter().chain(uses)
}

fn listed(items: impl Iterator<Item = String>) -> String {
    Some(Vec::from_iter(items).join(", ")).filter(|text| !text.is_empty()).unwrap_or("none".into())
}
