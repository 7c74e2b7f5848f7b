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

/// Commands and paths are never wrapped or set beside other text, so that they can be copied.
fn is_copied(label: &str) -> bool {
    matches!(label, "replay" | "check" | "saved" | "survivors" | "program")
}

/// Lines of the form `label  text`, with the texts aligned.
pub fn labelled(lines: &[(&str, String)]) -> String {
    aligned(lines, lines.iter().map(|(label, _)| label.chars().count() + 1).max().unwrap_or(0))
}

/// `width` is that of a label with its colon.
fn aligned(lines: &[(&str, String)], width: usize) -> String {
    let mut text = String::new();
    for (label, value) in lines {
        let parts = if is_copied(label) {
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

/// As [`labelled`], but two neighbours share a line where there is room for a second column.
pub fn labelled_in_pairs(lines: &[(&str, String)]) -> String {
    const GAP: usize = 3;
    let label_width = lines.iter().map(|(label, _)| label.chars().count() + 2).max().unwrap_or(0);
    let may_share = |(label, text): &(&str, String)| !is_copied(label) && !text.contains('\n');
    let (mut rows, mut rest, mut widths) = (Vec::new(), lines, [0; 3]);
    while let Some(left) = rest.split_off_first() {
        let right = rest.first().filter(|right| may_share(left) && may_share(right));
        let wider = right.map(|(label, text)| {
            let own =
                [measure_text_width(&left.1), label.chars().count() + 2, measure_text_width(text)];
            [0, 1, 2].map(|column| widths[column].max(own[column]))
        });
        let fitting =
            wider.filter(|it| 4 + label_width + GAP + it.iter().sum::<usize>() <= style::width());
        widths = fitting.unwrap_or(widths);
        rows.push((left, fitting.and_then(|_| rest.split_off_first())));
    }
    let mut text = String::new();
    for ((label, value), right) in rows {
        let mut line = aligned(&[(*label, value.clone())], label_width - 1);
        if let Some((label, more)) = right {
            let (gap, width) = (widths[0] + GAP - measure_text_width(value), widths[1] - 1);
            let label = style::faint(format!("{:width$}", format!("{label}:")));
            line = format!("{}{:gap$}{label} {more}\n", line.trim_end_matches('\n'), "");
        }
        text += &line;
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
