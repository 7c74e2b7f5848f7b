//! Points into source text.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Span;

/// Longer lines are cut down to the part around the place.
pub const COLUMNS: usize = 120;

/// A title, then the lines at fault with carets. The first place is the main one.
pub fn render(
    kind: &str,
    title: &str,
    path: &str,
    source: &str,
    places: &[(Span, &str)],
) -> String {
    if places.is_empty() {
        return format!("{kind}: {title}\n");
    }
    let mut snippet = Snippet::source(source).path(path).fold(true);
    let places = places.iter().filter(|(span, _)| source.get(span.bytes()).is_some());
    for (at, (span, remark)) in places.enumerate() {
        let kind = if at == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
        snippet = snippet.annotation(
            kind.span(first_line(source, *span))
                .label(Some(*remark).filter(|remark| !remark.is_empty())),
        );
    }
    let group =
        Group::with_title(Level::ERROR.with_name(kind).primary_title(title)).element(snippet);
    Renderer::plain().term_width(COLUMNS).render(&[group]) + "\n"
}

/// A node may span the whole file; its beginning is enough to find it by.
fn first_line(source: &str, span: Span) -> std::ops::Range<usize> {
    let start = span.bytes().start;
    let shown = source[span.bytes()].chars().take_while(|c| *c != '\n').take(COLUMNS / 2);
    start..start + shown.map(char::len_utf8).sum::<usize>()
}

/// The line and column of a place, from 1.
pub fn position(source: &str, span: Span) -> (usize, usize) {
    let before = source.get(..span.bytes().start).unwrap_or_default();
    (
        before.split('\n').count(),
        1 + before.rsplit('\n').next().map_or(0, |line| line.chars().count()),
    )
}
