//! Sets of abstract locations.

use std::rc::Rc;

/// An abstract location, numbered within its program.
pub type Loc = usize;

/// A bit set that needs no allocation for the first 64 locations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locs {
    low: u64,
    /// Never empty and never ending in 0, so that equal sets compare equal.
    high: Option<Rc<Vec<u64>>>,
}

impl Locs {
    pub const NONE: Locs = Locs { low: 0, high: None };

    #[inline]
    pub fn of(l: Loc) -> Locs {
        if l < 64 { Locs { low: 1 << l, high: None } } else { [l].into_iter().collect() }
    }

    fn high(&self) -> &[u64] {
        self.high.as_ref().map_or(&[], |words| words)
    }

    #[inline]
    fn combine(&self, other: &Locs, bits: impl Fn(u64, u64) -> u64) -> Locs {
        let high = match (&self.high, &other.high) {
            (None, None) => None,
            _ => combine_words(self.high(), other.high(), &bits),
        };
        Locs { low: bits(self.low, other.low), high }
    }

    #[inline]
    pub fn union(&self, other: &Locs) -> Locs {
        self.combine(other, |a, b| a | b)
    }

    #[inline]
    pub fn intersection(&self, other: &Locs) -> Locs {
        self.combine(other, |a, b| a & b)
    }

    #[inline]
    pub fn minus(&self, other: &Locs) -> Locs {
        self.combine(other, |a, b| a & !b)
    }

    #[inline]
    pub fn add(&mut self, other: &Locs) {
        *self = self.union(other);
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    #[inline]
    pub fn is_subset(&self, other: &Locs) -> bool {
        self.minus(other).is_empty()
    }

    /// Whether the two sets share a location.
    #[inline]
    pub fn meets(&self, other: &Locs) -> bool {
        self.low & other.low != 0 || self.high().iter().zip(other.high()).any(|(a, b)| a & b != 0)
    }

    #[inline]
    pub fn contains(&self, l: Loc) -> bool {
        let word = if l < 64 { self.low } else { self.high().get(l / 64 - 1).map_or(0, |w| *w) };
        word >> (l % 64) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.high().iter().fold(self.low.count_ones(), |sum, word| sum + word.count_ones()) as usize
    }

    pub fn iter(&self) -> impl Iterator<Item = Loc> {
        let (mut word, mut base, mut rest) = (self.low, 0, self.high().iter());
        std::iter::from_fn(move || {
            while word == 0 {
                (word, base) = (*rest.next()?, base + 64);
            }
            let l = base + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(l)
        })
    }
}

#[cold]
fn combine_words(a: &[u64], b: &[u64], bits: impl Fn(u64, u64) -> u64) -> Option<Rc<Vec<u64>>> {
    let word = |words: &[u64], at: usize| words.get(at).copied().unwrap_or(0);
    let combined = |at| bits(word(a, at), word(b, at));
    let last = (0..a.len().max(b.len())).rfind(|at| combined(*at) != 0)?;
    Some(Rc::new((0..=last).map(combined).collect()))
}

impl FromIterator<Loc> for Locs {
    fn from_iter<I: IntoIterator<Item = Loc>>(locations: I) -> Locs {
        let (mut low, mut high) = (0, Vec::new());
        for l in locations {
            if l < 64 {
                low |= 1 << l;
            } else {
                high.resize(high.len().max(l / 64), 0);
                high[l / 64 - 1] |= 1 << (l % 64);
            }
        }
        Locs { low, high: (!high.is_empty()).then(|| Rc::new(high)) }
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
