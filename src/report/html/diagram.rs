//! Draws a directed graph as SVG, in layers from top to bottom.

use maud::{Markup, html};

use crate::Diagram;

const ROW: usize = 46;
const BOX_HEIGHT: usize = 24;
const CHARACTER: usize = 8;
const GAP: usize = 14;
/// Room on each side for edges that skip layers or go back.
const MARGIN: usize = 56;

/// The layer of each node: its longest distance from a source, ignoring edges that close a cycle.
fn layers(diagram: &Diagram, edges: &[(usize, usize)]) -> Vec<usize> {
    let count = diagram.nodes.len();
    let (mut layer, mut placed) = (vec![0; count], vec![false; count]);
    for _ in 0..count {
        let waiting = |node: usize| edges.iter().any(|(from, to)| *to == node && !placed[*from]);
        let reached = |node: usize| edges.iter().any(|(from, to)| *to == node && placed[*from]);
        let Some(next) = (0..count)
            .filter(|node| !placed[*node])
            .min_by_key(|node| (waiting(*node), !reached(*node)))
        else {
            break;
        };
        let above = edges.iter().filter(|(from, to)| *to == next && placed[*from]);
        layer[next] = above.map(|(from, _)| layer[*from] + 1).max().unwrap_or(0);
        placed[next] = true;
    }
    layer
}

#[derive(Clone, Copy, Default)]
struct Place {
    x: usize,
    y: usize,
    width: usize,
}

/// An edge that skips layers or goes back swings out on the side of `middle` where it starts.
fn edge_path(from: Place, to: Place, middle: usize) -> String {
    if to.y == from.y + ROW {
        return format!(
            "M{} {} L{} {}",
            from.x + from.width / 2,
            from.y + BOX_HEIGHT,
            to.x + to.width / 2,
            to.y
        );
    }
    let (start, end) = (from.y + BOX_HEIGHT / 2, to.y + BOX_HEIGHT / 2);
    let swing = (20 + start.abs_diff(end) / 8).min(MARGIN);
    let (out, back, bend) = if from.x + from.width / 2 > middle {
        let (out, back) = (from.x + from.width, to.x + to.width);
        (out, back, out.max(back) + swing)
    } else {
        (from.x, to.x, from.x.min(to.x) - swing)
    };
    format!("M{out} {start} C{bend} {start} {bend} {end} {back} {end}")
}

/// `id` must be unique in the page.
pub fn render(diagram: &Diagram, id: &str) -> Markup {
    let count = diagram.nodes.len();
    let edges: Vec<_> = diagram
        .edges
        .iter()
        .copied()
        .filter(|(from, to)| from != to && *from.max(to) < count)
        .collect();
    let layers = layers(diagram, &edges);
    let labels: Vec<String> = diagram
        .nodes
        .iter()
        .map(|(label, remark)| remark.map_or(label.clone(), |remark| format!("{label} ← {remark}")))
        .collect();
    let mut row_widths = vec![0; layers.iter().max().map_or(0, |last| last + 1)];
    let mut places = Vec::new();
    for (label, layer) in labels.iter().zip(&layers) {
        let width = CHARACTER * (label.chars().count() + 2);
        places.push(Place { x: MARGIN + row_widths[*layer], y: 4 + ROW * layer, width });
        row_widths[*layer] += width + GAP;
    }
    let widest = row_widths.iter().copied().max().unwrap_or(0);
    for (place, layer) in places.iter_mut().zip(&layers) {
        place.x += (widest - row_widths[*layer]) / 2;
    }
    let (width, height) = (2 * MARGIN + widest, ROW * row_widths.len());
    html! {
        figure {
            svg role="img" aria-label=(diagram.caption) width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
                marker id=(id) viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto" {
                    path.head d="M0 0 L8 4 L0 8 z" {}
                }
                @for (from, to) in &edges {
                    path.edge d=(edge_path(places[*from], places[*to], width / 2)) marker-end={ "url(#" (id) ")" } {}
                }
                @for ((place, label), (_, remark)) in places.iter().zip(&labels).zip(&diagram.nodes) {
                    rect.marked[remark.is_some()] x=(place.x) y=(place.y) width=(place.width) height=(BOX_HEIGHT) rx="5" {}
                    text x=(place.x + place.width / 2) y=(place.y + 17) { (label) }
                }
            }
            figcaption { (diagram.caption) }
        }
    }
}
