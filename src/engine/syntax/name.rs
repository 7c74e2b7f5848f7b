//! Interned names, and places in source text.

use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use indexmap::IndexSet;

const LETTERS: &[u8; 23] = b"xyzuvwabcdefghijkmnpqrs";
const INTERNED: u32 = 1 << 31;
const MAX_ROUND: u32 = 1 << 20;

static SPELLINGS: LazyLock<RwLock<IndexSet<Box<str>>>> = LazyLock::new(RwLock::default);

/// The name of a variable, label or the like: four bytes, compared as a number.
///
/// ```
/// use lemmafuzz::Name;
/// assert_eq!(Name::nth(1), Name::new("y"));
/// assert_eq!(Name::new("total").to_string(), "total");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    /// `_`, which binds nothing and is never renamed.
    pub const WILDCARD: Name = Name(u32::MAX);

    /// The name with this spelling.
    pub fn new(spelling: &str) -> Name {
        if spelling == "_" {
            return Name::WILDCARD;
        }
        Name::from_sequence(spelling).unwrap_or_else(|| {
            let mut spellings = SPELLINGS.write().unwrap_or_else(PoisonError::into_inner);
            Name(INTERNED | spellings.insert_full(spelling.into()).0 as u32)
        })
    }

    /// A member of the sequence `x`, `y`, `z`, …, `x1`, `y1`, …. It takes no lock, so generators use it.
    #[inline]
    pub const fn nth(index: usize) -> Name {
        Name(index as u32)
    }

    /// A number that no other name has. It is small for the early members of the sequence.
    #[allow(dead_code, reason = "only some of the built-in calculi need it")]
    pub(crate) fn number(self) -> usize {
        self.0 as usize
    }

    /// A name that no text or generator gives, for a variable whose binder is at this depth.
    pub(super) const fn level(depth: usize) -> Name {
        Name(INTERNED - 1 - depth as u32)
    }

    /// This name with `number` in place of its trailing digits, for renaming a binder.
    ///
    /// ```
    /// use lemmafuzz::Name;
    /// assert_eq!(Name::new("x7").numbered(2), Name::new("x2"));
    /// assert_eq!(Name::new("total").numbered(1), Name::new("total1"));
    /// ```
    #[inline]
    pub fn numbered(self, number: usize) -> Name {
        if self.0 & INTERNED == 0 && (1..MAX_ROUND as usize).contains(&number) {
            return Name::nth(number * LETTERS.len() + self.0 as usize % LETTERS.len());
        }
        let spelling = self.to_string();
        Name::new(&format!("{}{number}", spelling.trim_end_matches(|c: char| c.is_ascii_digit())))
    }

    fn from_sequence(spelling: &str) -> Option<Name> {
        let (first, digits) = spelling.split_at_checked(1)?;
        let letter = LETTERS.iter().position(|letter| first.as_bytes() == [*letter])?;
        let round = match digits.as_bytes() {
            [] => 0,
            [b'1'..=b'9', ..] => digits.parse().ok().filter(|round| *round < MAX_ROUND)?,
            _ => return None,
        };
        Some(Name::nth(round as usize * LETTERS.len() + letter))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Name::WILDCARD {
            return f.write_str("_");
        }
        if self.0 & INTERNED != 0 {
            let spellings = SPELLINGS.read().unwrap_or_else(PoisonError::into_inner);
            return f.write_str(&spellings[(self.0 ^ INTERNED) as usize]);
        }
        let letter = char::from(LETTERS[self.0 as usize % LETTERS.len()]);
        match self.0 as usize / LETTERS.len() {
            0 => write!(f, "{letter}"),
            round => write!(f, "{letter}{round}"),
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Where a node stands in the source. Generated nodes have [`Span::NONE`].
///
/// All spans compare equal, so a syntax tree can derive `PartialEq` and ignore layout.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// No place.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// The span of these bytes.
    pub fn new(bytes: std::ops::Range<usize>) -> Span {
        Span { start: bytes.start as u32, end: bytes.end as u32 }
    }

    /// `None` for [`Span::NONE`], which `==` cannot tell.
    pub(crate) fn known(self) -> Option<Span> {
        (self.end > 0).then_some(self)
    }

    /// The bytes covered.
    pub fn bytes(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Span) -> bool {
        true
    }
}

impl std::hash::Hash for Span {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spelling_has_one_name() {
        for index in 0..500 {
            assert_eq!(Name::new(&Name::nth(index).to_string()), Name::nth(index));
        }
        for spelling in ["x0", "x01", "x+1", "x99999999999", "l", "_", "_x", "é", ""] {
            assert_eq!(Name::new(spelling).to_string(), spelling);
        }
    }
}
