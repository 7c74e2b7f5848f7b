//! A term as the solver holds it: one word, which may point into the heap.

use crate::model::notation::{FormId, SortId};

/// From the low end: two bits of tag, two flags, 28 bits of form or sort, and an address or the
/// number of a name. A number takes all but the first four bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Word(pub u64);

const TAG: u64 = 3;
const UNKNOWN: u64 = 0;
const NODE: u64 = 1;
const NAME: u64 = 2;
const NUMBER: u64 = 3;
/// It had an unknown in it when it was made.
const OPEN: u64 = 4;
/// In the cell of an unknown: a goal waits for it.
const WATCHED: u64 = 8;

impl Word {
    /// The address of a hole's set of names.
    pub const HOLE_ADDRESS: usize = 1;

    #[inline]
    pub const fn unknown(sort: SortId, address: usize) -> Word {
        Word(UNKNOWN | OPEN | (sort as u64) << 4 | (address as u64) << 32)
    }

    /// At `address` stand the set of its free names, and then its parts.
    #[inline]
    pub const fn node(form: FormId, address: usize, is_open: bool) -> Word {
        Word(NODE | (OPEN * is_open as u64) | (form as u64) << 4 | (address as u64) << 32)
    }

    /// A form with no parts.
    #[inline]
    pub const fn constant(form: FormId) -> Word {
        Word::node(form, 0, false)
    }

    #[inline]
    pub const fn name(sort: SortId, number: usize) -> Word {
        Word(NAME | (sort as u64) << 4 | (number as u64) << 32)
    }

    /// `None` if it is too large.
    #[inline]
    pub fn number(value: i64) -> Option<Word> {
        (value.unsigned_abs() < 1 << 59).then_some(Word(NUMBER | (value << 4) as u64))
    }

    #[inline]
    pub fn is_unknown(self) -> bool {
        self.0 & TAG == UNKNOWN
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.0 & TAG == NODE
    }

    #[inline]
    pub fn is_name(self) -> bool {
        self.0 & TAG == NAME
    }

    #[inline]
    pub fn as_number(self) -> Option<i64> {
        (self.0 & TAG == NUMBER).then_some(self.0 as i64 >> 4)
    }

    /// False only if it has no unknown in it.
    #[inline]
    pub fn is_open(self) -> bool {
        self.0 & OPEN != 0
    }

    /// The form of a node, or the sort of an unknown or a name.
    #[inline]
    pub fn kind(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    /// The address of a node or an unknown, or the number of a name.
    #[inline]
    pub fn address(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub fn moved_by(self, cells: usize) -> Word {
        Word(self.0 + ((cells as u64) << 32))
    }

    /// Differs for terms that cannot match at the top. It is 0 for an unknown alone.
    #[inline]
    pub fn key(self) -> u32 {
        if self.is_unknown() { 0 } else { (self.0 & !OPEN) as u32 }
    }

    /// For a node, a bit that few other forms have. It is 0 for any other word.
    #[inline]
    pub fn form_bit(self) -> u64 {
        u64::from(self.is_node()) << (self.kind() % 64)
    }

    #[inline]
    pub fn is_watched(self) -> bool {
        self.0 & WATCHED != 0
    }

    #[inline]
    pub fn watched(self, is_watched: bool) -> Word {
        Word(self.0 & !WATCHED | (WATCHED * u64::from(is_watched)))
    }
}
