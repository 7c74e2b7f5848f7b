//! A progress bar on standard error, drawn only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Tally;
use crate::report::text::layout::count;

/// A bar, or a spinner if the end is not known. It clears itself when dropped.
pub fn start(length: Option<u64>) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => (ProgressBar::new(length), "{bar:30} {percent:>3}% {elapsed} {wide_msg}"),
        None => (ProgressBar::new_spinner(), "{spinner} {elapsed} {wide_msg}"),
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style);
    }
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar.with_finish(ProgressFinish::AndClear)
}

pub fn show(bar: &ProgressBar, tally: &Tally) {
    if !bar.is_hidden() {
        bar.set_position(tally.generated);
        bar.set_message(format!(
            "generated {}, tested {}",
            count(tally.generated),
            count(tally.tested)
        ));
    }
}
