//! Text that is cut short.

use std::fmt::{self, Display, Write};

/// The first `limit` characters, with `…` if there are more. Printing stops there, since shared
/// terms and types can be exponentially long.
pub(crate) fn clipped(shown: impl Display, limit: usize) -> String {
    let mut clip = Clip { text: String::new(), left: limit };
    if write!(clip, "{shown}").is_err() {
        clip.text.push('…');
    }
    clip.text
}

struct Clip {
    text: String,
    left: usize,
}

impl Write for Clip {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| {
            self.left = self.left.checked_sub(1).ok_or(fmt::Error)?;
            self.text.write_char(c)
        })
    }
}
