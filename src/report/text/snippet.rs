//! Points into a program.

use crate::Span;
use crate::engine::syntax::snippet::COLUMNS;
pub use crate::engine::syntax::snippet::{position, render};

/// A one-line program, with its main place at fault underlined if that tells the reader anything.
pub fn underlined(program: &str, spans: &[Span]) -> String {
    let marks = spans.first().and_then(|span| {
        let (before, marked) = (program.get(..span.bytes().start)?, program.get(span.bytes())?);
        let helps = !marked.is_empty()
            && !program.contains('\n')
            && marked.len() < program.len()
            && program.chars().count() <= COLUMNS;
        helps.then(|| {
            format!(
                "    {}{}\n",
                " ".repeat(before.chars().count()),
                "^".repeat(marked.chars().count())
            )
        })
    });
    format!("    {}\n{}", program.replace('\n', "\n    "), marks.unwrap_or_default())
}
