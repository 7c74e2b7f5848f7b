//! Sets of abstract locations.

use std::rc::Rc;

/// An abstract location, numbered within its program.
pub type Loc = usize;

/// The members from `64 × place` on, as the bits of a word that is not 0.
type Word = (usize, u64);

/// A bit set that needs no allocation for the first 64 locations, and is sparse beyond them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locs {
    low: u64,
    /// Sorted and never empty, so that equal sets compare equal.
    high: Option<Rc<Vec<Word>>>,
}

impl Locs {
    pub const NONE: Locs = Locs { low: 0, high: None };

    #[inline]
    pub fn of(l: Loc) -> Locs {
        match l {
            0..64 => Locs { low: 1 << l, high: None },
            _ => Locs { low: 0, high: Some(Rc::new(vec![(l / 64, 1 << (l % 64))])) },
        }
    }

    #[inline]
    fn high(&self) -> &[Word] {
        self.high.as_ref().map_or(&[], |words| words)
    }

    fn word(&self, place: usize) -> u64 {
        let high = self.high();
        high.binary_search_by_key(&place, |word| word.0).map_or(0, |at| high[at].1)
    }

    fn add_word(&mut self, (place, bits): Word) {
        let high = Rc::make_mut(self.high.get_or_insert_default());
        match high.binary_search_by_key(&place, |word| word.0) {
            Ok(at) => high[at].1 |= bits,
            Err(at) => high.insert(at, (place, bits)),
        }
    }

    /// The subset that `keep` leaves of each word, given the other set's word in the same place.
    #[inline]
    fn filtered(&self, other: &Locs, keep: fn(u64, u64) -> u64) -> Locs {
        let high = self.high.as_ref().and_then(|words| {
            let kept = words.iter().map(|&(place, bits)| (place, keep(bits, other.word(place))));
            let kept: Vec<Word> = kept.filter(|word| word.1 != 0).collect();
            (!kept.is_empty()).then(|| Rc::new(kept))
        });
        Locs { low: keep(self.low, other.low), high }
    }

    #[inline]
    pub fn add(&mut self, other: &Locs) {
        self.low |= other.low;
        other.high().iter().for_each(|word| self.add_word(*word));
    }

    #[inline]
    pub fn union(&self, other: &Locs) -> Locs {
        let mut union = self.clone();
        union.add(other);
        union
    }

    #[inline]
    pub fn intersection(&self, other: &Locs) -> Locs {
        self.filtered(other, |ours, theirs| ours & theirs)
    }

    #[inline]
    pub fn minus(&self, other: &Locs) -> Locs {
        self.filtered(other, |ours, theirs| ours & !theirs)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    #[inline]
    pub fn is_subset(&self, other: &Locs) -> bool {
        self.low & !other.low == 0
            && self.high().iter().all(|&(place, bits)| bits & !other.word(place) == 0)
    }

    /// Whether the two sets share a location.
    #[inline]
    pub fn meets(&self, other: &Locs) -> bool {
        self.low & other.low != 0
            || self.high().iter().any(|&(place, bits)| bits & other.word(place) != 0)
    }

    #[inline]
    pub fn contains(&self, l: Loc) -> bool {
        let word = if l < 64 { self.low } else { self.word(l / 64) };
        word >> (l % 64) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.high().iter().fold(self.low.count_ones(), |sum, word| sum + word.1.count_ones())
            as usize
    }

    pub fn iter(&self) -> impl Iterator<Item = Loc> {
        let (mut place, mut bits, mut rest) = (0, self.low, self.high().iter());
        std::iter::from_fn(move || {
            if bits == 0 {
                (place, bits) = *rest.next()?;
            }
            let l = 64 * place + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(l)
        })
    }
}

impl FromIterator<Loc> for Locs {
    fn from_iter<I: IntoIterator<Item = Loc>>(locations: I) -> Locs {
        let mut set = Locs::NONE;
        for l in locations {
            if l < 64 { set.low |= 1 << l } else { set.add_word((l / 64, 1 << (l % 64))) }
        }
        set
    }
}

/// The union of many sets.
impl<'a> FromIterator<&'a Locs> for Locs {
    fn from_iter<I: IntoIterator<Item = &'a Locs>>(sets: I) -> Locs {
        let mut union = Locs::NONE;
        sets.into_iter().for_each(|set| union.add(set));
        union
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::Choices;

    #[test]
    fn agrees_with_ordered_sets_across_word_boundaries() {
        for index in 0..500 {
            let choices = &mut Choices::seeded(1, index);
            let mut any = || -> BTreeSet<Loc> {
                (0..choices.below(5))
                    .map(|_| *choices.pick(&[0, 1, 63, 64, 127, 128, 300]))
                    .collect()
            };
            let (a, b) = (any(), any());
            let bits = |set: &BTreeSet<Loc>| set.iter().copied().collect::<Locs>();
            assert_eq!(bits(&a).union(&bits(&b)), bits(&(&a | &b)));
            assert_eq!(bits(&a).intersection(&bits(&b)), bits(&(&a & &b)));
            assert_eq!(bits(&a).minus(&bits(&b)), bits(&(&a - &b)));
            assert_eq!(bits(&a).is_subset(&bits(&b)), a.is_subset(&b));
            assert_eq!(bits(&a).meets(&bits(&b)), !a.is_disjoint(&b));
            assert_eq!(bits(&a).len(), a.len());
            assert!(bits(&a).iter().eq(a.iter().copied()));
            assert!((0..400).all(|l| bits(&a).contains(l) == a.contains(&l)));
        }
    }
}
