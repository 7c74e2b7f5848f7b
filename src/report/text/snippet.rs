//! Points into a program.

use console::measure_text_width;

use super::style;
use crate::Span;
use crate::engine::syntax::snippet::COLUMNS;
pub use crate::engine::syntax::snippet::{position, render};
use crate::report::listing::is_a_part;

/// A place that takes more lines than this has only its first underlined.
const MOST_MARKED: usize = 2;

/// A program, with its main place at fault underlined unless that is all of it.
pub fn underlined(program: &str, spans: &[Span]) -> String {
    let mut place =
        spans.first().filter(|span| is_a_part(program, **span)).map(|span| span.bytes());
    let lines =
        place.clone().and_then(|place| program.get(place)).map_or(0, |part| part.lines().count());
    let (mut text, mut start) = (String::new(), 0);
    for line in program.split('\n') {
        text += &format!("    {line}\n");
        let (first, end) = (start + line.len() - line.trim_start().len(), start + line.len());
        let marked = place.clone().map_or(0..0, |place| place.start.max(first)..place.end.min(end));
        if !marked.is_empty() && measure_text_width(line) <= COLUMNS {
            let before = " ".repeat(measure_text_width(&program[start..marked.start]));
            let mut marks = "^".repeat(measure_text_width(&program[marked]));
            if lines > MOST_MARKED {
                marks += &format!(" and {} more lines", lines - 1);
                place = None;
            }
            text += &format!("    {before}{}\n", style::judged("refuted", marks));
        }
        start = end + 1;
    }
    text
}
