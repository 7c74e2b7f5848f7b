//! Tables, numbers and labelled lines for a terminal.

use std::fmt::Write;

use console::{Alignment, measure_text_width, pad_str};

use super::style;

/// `1234567` as `1,234,567`.
pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// `1 program`, `2 programs`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// Aligns the columns. Those listed in `numeric` are flush right.
pub fn table(rows: &[Vec<String>], numeric: &[usize]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| measure_text_width(cell)).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let side = if numeric.contains(&column) { Alignment::Right } else { Alignment::Left };
            let _ = write!(line, "  {}", pad_str(cell, *width, side, None));
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// Lines of the form `label  text`, with the texts aligned. Commands and paths are never wrapped, so
/// that they can be copied.
pub fn labelled(lines: &[(&str, String)]) -> String {
    let width = lines.iter().map(|(label, _)| label.chars().count() + 1).max().unwrap_or(0);
    let mut text = String::new();
    for (label, value) in lines {
        let is_copied = matches!(*label, "replay" | "check" | "saved" | "survivors" | "program");
        let parts = if is_copied {
            vec![value.clone()]
        } else {
            wrap(value, style::width().saturating_sub(width + 5).max(30))
        };
        for (at, part) in parts.iter().enumerate() {
            let label = if at == 0 { format!("{label}:") } else { String::new() };
            let _ = writeln!(text, "    {} {part}", style::faint(format!("{label:width$}")));
        }
    }
    text
}

/// Breaks text at spaces into lines of about `width` characters.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let (mut line, mut length) = (String::new(), 0);
        for word in paragraph.split_inclusive(' ') {
            if length > 0 && length + measure_text_width(word.trim_end()) > width {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
                length = 0;
            }
            line += word;
            length += measure_text_width(word);
        }
        lines.push(line);
    }
    lines
}
