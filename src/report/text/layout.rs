//! Tables, numbers and labelled lines for a terminal.

use std::fmt::Write;

/// Prose is wrapped at this many columns. Programs and commands never are, so that they can be copied.
const WIDTH: usize = 100;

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
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let _ = if numeric.contains(&column) {
                write!(line, "  {cell:>width$}")
            } else {
                write!(line, "  {cell:width$}")
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

pub fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).into()
}

/// Lines of the form `label  text`, with the texts aligned.
pub fn labelled(lines: &[(&str, String)]) -> String {
    let width = lines.iter().map(|(label, _)| label.chars().count() + 1).max().unwrap_or(0);
    let mut text = String::new();
    for (label, value) in lines {
        let is_copied = matches!(*label, "replay" | "saved" | "survivors" | "program");
        let parts = if is_copied {
            vec![value.clone()]
        } else {
            wrap(value, WIDTH.saturating_sub(width + 5).max(40))
        };
        for (at, part) in parts.iter().enumerate() {
            let _ = writeln!(
                text,
                "    {:width$} {part}",
                if at == 0 { format!("{label}:") } else { String::new() }
            );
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
            if length > 0 && length + word.trim_end().chars().count() > width {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
                length = 0;
            }
            line += word;
            length += word.chars().count();
        }
        lines.push(line);
    }
    lines
}
