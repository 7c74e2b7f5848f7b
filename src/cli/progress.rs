//! Progress on standard error: a bar on a terminal, and otherwise a line now and then.

use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{FormattedDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::Tally;
use crate::report::text::layout::count;

/// The seconds before the first line, and the most between two. Short commands stay silent.
const GAPS: (u64, u64) = (30, 600);

pub struct Progress {
    bar: ProgressBar,
    /// The second at which the next line is due.
    due: AtomicU64,
}

/// A bar, or a spinner if the end is not known. It clears itself when dropped.
pub fn start(length: Option<u64>) -> Progress {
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
    Progress { bar: bar.with_finish(ProgressFinish::AndClear), due: GAPS.0.into() }
}

impl Progress {
    pub fn set_message(&self, message: String) {
        if !self.bar.is_hidden() {
            self.bar.set_message(message);
        } else if let Some(line) = self.line(self.bar.elapsed(), &message) {
            let _ = writeln!(io::stderr(), "{line}");
        }
    }

    /// A line, if one is due. The gaps double, so that a night's log stays short.
    fn line(&self, elapsed: Duration, message: &str) -> Option<String> {
        let now = elapsed.as_secs();
        let next = |due| (now >= due).then_some(now + now.min(GAPS.1));
        self.due.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next).ok()?;
        let share = self.bar.length().map(|length| {
            format!(" ({:.0}%)", 100.0 * self.bar.position() as f64 / length.max(1) as f64)
        });
        Some(format!("[{}] {message}{}", FormattedDuration(elapsed), share.unwrap_or_default()))
    }
}

pub fn show(progress: &Progress, tally: &Tally) {
    progress.bar.set_position(tally.generated);
    progress.set_message(format!(
        "generated {}, tested {}",
        count(tally.generated),
        count(tally.tested)
    ));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_come_ever_more_seldom() {
        let progress = start(Some(8));
        progress.bar.set_position(2);
        let lines = (0..2200).filter_map(|second| progress.line(Duration::from_secs(second), "x"));
        let times = ["00:30", "01:00", "02:00", "04:00", "08:00", "16:00", "26:00", "36:00"];
        assert_eq!(lines.collect::<Vec<_>>(), times.map(|time| format!("[00:{time}] x (25%)")));
    }
}
