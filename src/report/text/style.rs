//! The width and the colours of standard output.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use console::style;

/// For a file or a pipe.
const USUAL_WIDTH: usize = 100;
/// Longer lines are hard to read, and shorter ones leave no room beside a label.
const WIDTHS: (usize, usize) = (40, 120);

static WIDTH: AtomicUsize = AtomicUsize::new(USUAL_WIDTH);

/// Follows the terminal and the environment, unless the text is to go inside JSON.
pub fn adapt(is_json: bool) {
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    if is_json || variable("NO_COLOR").is_some() {
        console::set_colors_enabled(false);
    }
    let asked = variable("COLUMNS").and_then(|columns| columns.parse().ok());
    let seen = || console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    if let Some(width) = asked.or_else(seen).filter(|_| !is_json) {
        WIDTH.store(width.clamp(WIDTHS.0, WIDTHS.1), Ordering::Relaxed);
    }
}

pub fn width() -> usize {
    WIDTH.load(Ordering::Relaxed)
}

pub fn bold(text: impl Display) -> String {
    style(text).bold().to_string()
}

pub fn faint(text: impl Display) -> String {
    style(text).dim().to_string()
}

/// `text` in the colour of a verdict or a grade.
pub fn judged(verdict: &str, text: impl Display) -> String {
    match verdict {
        "holds" => style(text).green(),
        "refuted" | "unsound" | "error" => style(text).red(),
        "surprise" => style(text).red().bold(),
        "slip" | "reconstruction" => style(text).cyan(),
        _ => style(text).yellow(),
    }
    .to_string()
}
