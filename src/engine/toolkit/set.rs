//! Sets of small numbers: variables, occurrences, locations and the like.

use std::cmp::Ordering;
use std::ops::{BitOr, BitOrAssign};
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

/// The members from `64 * index` up, as bits. It is never empty.
type Block = (usize, u64);
type Blocks = SmallVec<[Block; 2]>;

/// A set that is cheap to copy. Members below 64, which are all that most programs have, need no
/// allocation. The others are shared and sparse, since a large program has a set at every node
/// and a dense bit set would make each as large as the program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Set {
    low: u64,
    /// Sorted by index, and never empty.
    high: Option<Rc<Blocks>>,
}

impl Set {
    pub const EMPTY: Set = Set { low: 0, high: None };

    #[inline]
    pub fn of(member: usize) -> Set {
        match member {
            ..64 => Set { low: 1 << member, high: None },
            _ => Set::of_high(member),
        }
    }

    // What concerns the high members stays out of line, so that the usual case is a few instructions.
    #[cold]
    #[inline(never)]
    fn of_high(member: usize) -> Set {
        Set::from_blocks(0, smallvec![(member / 64, 1 << (member % 64))])
    }

    /// The set whose members from `64 * i` up are the bits of word `i`.
    #[inline]
    pub fn from_words(mut words: impl Iterator<Item = u64>) -> Set {
        let low = words.next().unwrap_or(0);
        let mut high = (1..).zip(words).filter(|(_, bits)| *bits != 0);
        Set {
            low,
            high: high.next().map(|first| Rc::new([first].into_iter().chain(high).collect())),
        }
    }

    #[inline]
    fn from_blocks(low: u64, blocks: Blocks) -> Set {
        Set { low, high: (!blocks.is_empty()).then(|| Rc::new(blocks)) }
    }

    #[inline]
    fn blocks(&self) -> &[Block] {
        self.high.as_ref().map_or(&[], |blocks| blocks)
    }

    #[cold]
    #[inline(never)]
    fn block(&self, index: usize) -> u64 {
        let blocks = self.blocks();
        blocks.binary_search_by_key(&index, |block| block.0).map_or(0, |at| blocks[at].1)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    pub fn len(&self) -> usize {
        let high: u32 = self.blocks().iter().map(|(_, bits)| bits.count_ones()).sum();
        (self.low.count_ones() + high) as usize
    }

    /// How much memory the set holds, in units of 16 bytes.
    #[inline]
    pub fn weight(&self) -> usize {
        self.blocks().len()
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        let bits = if member < 64 { self.low } else { self.block(member / 64) };
        bits >> (member % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, member: usize) {
        if member < 64 {
            self.low |= 1 << member;
        } else {
            self.insert_high(member);
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_high(&mut self, member: usize) {
        let blocks = Rc::make_mut(self.high.get_or_insert_default());
        match blocks.binary_search_by_key(&(member / 64), |block| block.0) {
            Ok(at) => blocks[at].1 |= 1 << (member % 64),
            Err(at) => blocks.insert(at, (member / 64, 1 << (member % 64))),
        }
    }

    #[inline]
    pub fn remove(&mut self, member: usize) {
        if member < 64 {
            self.low &= !(1 << member);
        } else if self.contains(member) {
            *self = self.minus(&Set::of(member));
        }
    }

    #[inline]
    pub fn is_subset(&self, other: &Set) -> bool {
        self.low & !other.low == 0 && (self.high.is_none() || self.high_is_subset(other))
    }

    #[cold]
    #[inline(never)]
    fn high_is_subset(&self, other: &Set) -> bool {
        std::ptr::eq(self.blocks(), other.blocks())
            || merged(self.blocks(), other.blocks()).all(|(_, mine, theirs)| mine & !theirs == 0)
    }

    /// Takes time in proportion to `self`, so put the smaller set first.
    #[inline]
    pub fn intersects(&self, other: &Set) -> bool {
        self.low & other.low != 0 || self.high.is_some() && self.high_intersects(other)
    }

    #[cold]
    #[inline(never)]
    fn high_intersects(&self, other: &Set) -> bool {
        self.blocks().iter().any(|(index, bits)| bits & other.block(*index) != 0)
    }

    /// Adds the members of `other`.
    #[inline]
    pub fn add(&mut self, other: &Set) {
        self.low |= other.low;
        if other.high.is_some() {
            self.add_high(other);
        }
    }

    #[inline]
    pub fn union(&self, other: &Set) -> Set {
        self.clone() | other
    }

    #[inline]
    pub fn intersection(&self, other: &Set) -> Set {
        self.filtered(other, |mine, theirs| mine & theirs)
    }

    #[inline]
    pub fn minus(&self, other: &Set) -> Set {
        self.filtered(other, |mine, theirs| mine & !theirs)
    }

    #[inline(always)]
    fn filtered(&self, other: &Set, keep: fn(u64, u64) -> u64) -> Set {
        let low = keep(self.low, other.low);
        if self.high.is_none() {
            Set { low, high: None }
        } else {
            self.high_filtered(low, other, keep)
        }
    }

    #[cold]
    #[inline(never)]
    fn high_filtered(&self, low: u64, other: &Set, keep: fn(u64, u64) -> u64) -> Set {
        let blocks = self.blocks();
        let kept = blocks.iter().map(|(index, bits)| (*index, keep(*bits, other.block(*index))));
        Set::from_blocks(low, kept.filter(|(_, bits)| *bits != 0).collect())
    }

    #[cold]
    #[inline(never)]
    fn add_high(&mut self, other: &Set) {
        if self.high.is_none() || self.high_is_subset(other) {
            self.high.clone_from(&other.high);
        } else if !other.high_is_subset(self) {
            let mut blocks = Blocks::with_capacity(self.weight().max(other.weight()));
            let both = merged(self.blocks(), other.blocks());
            blocks.extend(both.map(|(index, mine, theirs)| (index, mine | theirs)));
            self.high = Some(Rc::new(blocks));
        }
    }

    /// The members in increasing order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        let (mut index, mut bits) = (0, self.low);
        let mut rest = self.blocks().iter();
        std::iter::from_fn(move || {
            if bits == 0 {
                (index, bits) = *rest.next()?;
            }
            let member = 64 * index + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(member)
        })
    }

    pub fn first(&self) -> Option<usize> {
        self.iter().next()
    }

    /// The set of the least member alone.
    pub fn only_first(&self) -> Set {
        self.first().map_or(Set::EMPTY, Set::of)
    }
}

/// Each index that either list has, with the bits of both.
fn merged(mut left: &[Block], mut right: &[Block]) -> impl Iterator<Item = (usize, u64, u64)> {
    std::iter::from_fn(move || {
        let head = |blocks: &[Block]| blocks.first().map_or(usize::MAX, |block| block.0);
        Some(match head(left).cmp(&head(right)) {
            Ordering::Less => left.split_off_first().map(|(index, bits)| (*index, *bits, 0))?,
            Ordering::Greater => right.split_off_first().map(|(index, bits)| (*index, 0, *bits))?,
            Ordering::Equal => {
                let (index, bits) = left.split_off_first()?;
                (*index, *bits, right.split_off_first()?.1)
            }
        })
    })
}

impl BitOrAssign<&Set> for Set {
    #[inline]
    fn bitor_assign(&mut self, other: &Set) {
        self.add(other);
    }
}

impl BitOr<&Set> for Set {
    type Output = Set;

    #[inline]
    fn bitor(mut self, other: &Set) -> Set {
        self |= other;
        self
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Set {
        let mut set = Set::EMPTY;
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}

/// The union of many sets.
impl<'a> FromIterator<&'a Set> for Set {
    fn from_iter<I: IntoIterator<Item = &'a Set>>(sets: I) -> Set {
        sets.into_iter().fold(Set::EMPTY, |union, set| union | set)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::engine::support::Choices;

    #[test]
    fn agrees_with_a_tree_set() {
        for index in 0..3000 {
            let mut choices = Choices::seeded(1, index);
            let bound = *choices.pick(&[4, 64, 70, 400]);
            let [a, b]: [BTreeSet<usize>; 2] =
                [(); 2].map(|()| (0..choices.below(8)).map(|_| choices.below(bound)).collect());
            let set = |members: &BTreeSet<usize>| members.iter().rev().copied().collect::<Set>();
            let (x, y) = (set(&a), set(&b));
            assert!(x.iter().eq(a.iter().copied()));
            assert_eq!((x.len(), x.is_empty()), (a.len(), a.is_empty()));
            assert_eq!(x.union(&y), set(&(&a | &b)));
            let word =
                |i: usize| a.range(64 * i..64 * (i + 1)).map(|member| 1 << (member % 64)).sum();
            assert_eq!(Set::from_words((0..7).map(word)), x);
            let mut rest = x.clone();
            b.iter().for_each(|member| rest.remove(*member));
            assert_eq!(rest, x.minus(&y));
            assert_eq!(x.intersection(&y), set(&(&a & &b)));
            assert_eq!(x.minus(&y), set(&(&a - &b)));
            assert_eq!(x.is_subset(&y), a.is_subset(&b));
            assert_eq!(x.intersects(&y), !a.is_disjoint(&b));
            assert!(b.iter().all(|member| x.contains(*member) == a.contains(member)));
        }
    }
}
