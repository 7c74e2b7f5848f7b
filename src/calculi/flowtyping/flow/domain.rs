//! Abstract values and abstract stores \[R\].
//!
//! The paper's `del` and `reset` rewrite the environment. Here a value remembers when it looked at
//! its cell, and is widened when it is next used, so both take constant time.

use std::fmt::{self, Display};

use smallvec::SmallVec;

use crate::calculi::flowtyping::syntax::{Constant, Expr, Site, Tag, Tags};

/// A cell as it was after a number of writes.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub cell: u32,
    writes: u32,
}

/// V̂.
#[derive(Clone, Copy)]
pub(super) enum Abstract<'a> {
    Tags(Tags),
    /// A string or a boolean.
    Known(Constant),
    Ref(u32),
    /// The contents of a cell, with their tags and the `deref` that read them.
    Deref(Reading, Tags, &'a Site<'a>),
    /// The tag of a cell's contents.
    LocTypeof(Reading),
    /// Whether the tag of a cell's contents is in the set.
    LocType(Reading, Tags),
    /// A continuation that an administrative redex binds. It is analysed wherever it is used.
    Continuation(Expr<'a>),
}

impl Abstract<'_> {
    pub const UNKNOWN: Self = Abstract::Tags(Tags::ALL);

    pub fn of_tag(tag: Tag) -> Self {
        Abstract::Tags(tag.into())
    }

    /// V-Sub \[R\]: the tag set that this value widens to.
    pub fn tags(self) -> Tags {
        match self {
            Abstract::Tags(tags) | Abstract::Deref(_, tags, _) => tags,
            Abstract::Known(constant) => constant.tag().into(),
            Abstract::Ref(_) => Tag::Location.into(),
            Abstract::LocTypeof(_) => Tag::String.into(),
            Abstract::LocType(..) => Tag::Boolean.into(),
            Abstract::Continuation(_) => Tag::Function.into(),
        }
    }
}

impl Display for Abstract<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Abstract::Known(constant) => constant.fmt(f),
            Abstract::Ref(cell) => write!(f, "Ref c{cell}"),
            Abstract::Deref(reading, tags, _) => write!(f, "Deref c{} {tags}", reading.cell),
            Abstract::LocTypeof(reading) => write!(f, "LocTypeof c{}", reading.cell),
            Abstract::LocType(reading, tags) => write!(f, "LocType c{} {tags}", reading.cell),
            _ if self.tags() == Tags::ALL => f.write_str("any tag"),
            _ => self.tags().fmt(f),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct CellFacts {
    pub tags: Tags,
    /// Raising it is `del`.
    pub writes: u32,
    pub is_dropped: bool,
}

impl CellFacts {
    pub fn holding(tags: Tags) -> CellFacts {
        CellFacts { tags, writes: 0, is_dropped: false }
    }
}

/// Ŝ. The locations of a running state are its first cells.
#[derive(Default)]
pub(super) struct AbstractStore {
    pub cells: SmallVec<[CellFacts; 16]>,
    /// The cells before this one are forgotten. Raising it empties Ŝ and is `reset`.
    pub first_tracked: usize,
}

impl AbstractStore {
    pub fn facts(&self, cell: u32) -> CellFacts {
        self.cells[cell as usize]
    }

    /// All that the analysis of a closed term depends on, if it fits a word. It is never 0.
    pub fn key(&self) -> Option<u64> {
        let add = |key, facts: &CellFacts| {
            key << 7 | u64::from(facts.tags.bits()) << 1 | u64::from(facts.is_dropped)
        };
        // The leading 1 tells how many cells follow.
        (self.cells.len() <= 8).then(|| self.cells.iter().fold(16 | self.first_tracked as u64, add))
    }

    pub fn reading(&self, cell: u32) -> Reading {
        Reading { cell, writes: self.facts(cell).writes }
    }

    /// Whether everything that `value` says of a cell is still true.
    pub fn supports(&self, value: Abstract<'_>) -> bool {
        let tracks =
            |cell: u32| cell as usize >= self.first_tracked && !self.facts(cell).is_dropped;
        match value {
            Abstract::Ref(cell) => tracks(cell),
            Abstract::Deref(reading, ..)
            | Abstract::LocTypeof(reading)
            | Abstract::LocType(reading, _) => {
                tracks(reading.cell) && self.facts(reading.cell).writes == reading.writes
            }
            _ => true,
        }
    }
}
