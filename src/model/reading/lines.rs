//! Cuts a file into declarations, and a declaration into lines and paragraphs.

use super::Text;
use crate::Span;

/// Stands where a comment began, since a line that has only a comment is not a blank line. It is a
/// blank itself, so the notation passes over it.
const COMMENT: char = '\u{b}';

/// The text with its comments blanked out, byte for byte.
pub fn without_comments(source: &str, start: usize) -> Text {
    let mut text = String::with_capacity(source.len());
    for line in source.split_inclusive('\n') {
        let content = line.strip_suffix('\n').unwrap_or(line);
        let code = &content[..comment_start(content)];
        let blanks = content.len() - code.len();
        for c in code.chars() {
            // Zero-width characters come with pasted text, and Ctrl-Z ends some Windows files.
            match c {
                '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => text.push('\u{2009}'),
                '\u{1a}' => text.push(' '),
                c => text.push(c),
            }
        }
        text.extend((0..blanks).map(|at| if at == 0 { COMMENT } else { ' ' }));
        text.push_str(&line[content.len()..]);
    }
    Text { text, span: Span::new(start..start + source.len()) }
}

fn comment_start(line: &str) -> usize {
    let mut in_string = false;
    for (at, c) in line.char_indices() {
        let rest = &line[at..];
        match c {
            '"' if in_string || rest[1..].contains('"') => in_string = !in_string,
            '/' if !in_string && rest.starts_with("//") => {
                let is_terminal = line[..at].ends_with('\'') && rest.starts_with("//'");
                if !is_terminal {
                    return at;
                }
            }
            _ => {}
        }
    }
    line.len()
}

/// Each line with the byte at which it starts.
fn numbered(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    text.text.split_inclusive('\n').map(move |line| {
        next += line.len();
        (next - line.len(), line)
    })
}

/// The stretches that start in column 0. What is indented before the first is one of them.
pub fn declarations(file: &Text) -> Vec<Text> {
    let starts = numbered(file).filter(|(_, line)| line.starts_with(|c: char| !c.is_whitespace()));
    let mut found = file.cut(starts.map(|(start, _)| start), 0);
    found.retain(|declaration| !declaration.text.is_empty());
    found
}

/// The first line and the rest.
pub fn heading(text: &Text) -> (Text, Text) {
    let end = text.text.find('\n').unwrap_or(text.text.len());
    (text.part(0..end), text.from(end))
}

/// The stretches between blank lines.
pub fn paragraphs(text: &Text) -> Vec<Text> {
    let is_blank = |line: &str| line.trim().is_empty() && !line.contains(COMMENT);
    let blanks = numbered(text).filter(|(_, line)| is_blank(line));
    let mut found = text.cut(blanks.map(|(start, _)| start), 0);
    found.retain(|paragraph| !paragraph.text.is_empty());
    found
}

/// The lines. One goes on while a bracket is open, and at a line that starts with `|`, `=`, `and`
/// or `or`, since no premise does.
pub fn lines(text: &Text) -> Vec<Text> {
    let mut depth = 0;
    let mut starts = Vec::new();
    let mut after_dashes = false;
    for (start, line) in numbered(text) {
        let Some(first) = line.split_whitespace().next() else { continue };
        let goes_on = depth > 0 || matches!(first, "|" | "=" | "and" | "or");
        let is_dashes = dashes(line.trim()).is_some();
        if !goes_on || is_dashes || after_dashes {
            starts.push(start);
            depth = 0;
        }
        after_dashes = is_dashes;
        depth += line.matches(['(', '[', '{']).count() as isize;
        depth -= line.matches([')', ']', '}']).count() as isize;
    }
    let mut found = text.cut(starts.into_iter(), 0);
    found.retain(|line| !line.text.is_empty());
    found
}

/// If the line is the bar of a rule, the byte at which its dashes end.
pub fn dashes(line: &str) -> Option<usize> {
    let rest = line.trim_start_matches(['-', '─', '—']);
    let end = line.len() - rest.len();
    let is_bar = line[..end].chars().count() >= 3 && !rest.starts_with(['>', '*', '|']);
    is_bar.then_some(end)
}
