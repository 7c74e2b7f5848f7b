//! Inclusions between sets of static names, and their least solution.

use std::ops::Range;

use crate::Budget;
use crate::calculi::privatestate::syntax::{Names, StaticName};
use crate::engine::toolkit::{Buffer, reused};

reused!(Set, Unknown, Edge, (Set, StaticName));

/// An unknown set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Set = Set(0);
}

const NO_EDGE: u32 = u32::MAX;

struct Unknown {
    /// The head of the list of inclusions that have this set on the left.
    first_edge: u32,
    /// A set that a judgment states must not grow.
    is_given: bool,
}

struct Edge {
    larger: Set,
    except: Range<StaticName>,
    next: u32,
}

pub(super) struct Inclusions {
    unknowns: Buffer<Unknown>,
    edges: Buffer<Edge>,
    members: Buffer<(Set, StaticName)>,
}

impl Inclusions {
    pub fn with_capacity(sets: usize) -> Inclusions {
        let mut inclusions = Inclusions {
            unknowns: Buffer::with_capacity(sets),
            edges: Buffer::with_capacity(2 * sets),
            members: Buffer::with_capacity(16),
        };
        inclusions.given(&Names::default());
        inclusions
    }

    #[inline]
    pub fn fresh(&mut self) -> Set {
        self.unknowns.push(Unknown { first_edge: NO_EDGE, is_given: false });
        Set(self.unknowns.len() as u32 - 1)
    }

    /// Exactly these names.
    pub fn given(&mut self, names: &Names) -> Set {
        let set = self.fresh();
        self.unknowns[set.0 as usize].is_given = true;
        self.members.extend(names.iter().map(|name| (set, name)));
        set
    }

    /// A set with at least this name.
    pub fn containing(&mut self, name: StaticName) -> Set {
        let set = self.fresh();
        self.members.push((set, name));
        set
    }

    /// Requires `smaller ⊆ larger`.
    #[inline]
    pub fn include(&mut self, smaller: Set, larger: Set) {
        self.include_except(smaller, 0..0, larger);
    }

    /// Requires `smaller − except ⊆ larger`.
    #[inline]
    pub fn include_except(&mut self, smaller: Set, except: Range<StaticName>, larger: Set) {
        if smaller != Set::EMPTY && smaller != larger {
            let first = &mut self.unknowns[smaller.0 as usize].first_edge;
            let next = std::mem::replace(first, self.edges.len() as u32);
            self.edges.push(Edge { larger, except, next });
        }
    }

    /// The members of `set` among `names`, where every name is below `name_count`.
    pub fn only(&mut self, set: Set, names: Range<StaticName>, name_count: usize) -> Set {
        let (from_first, among) = (self.fresh(), self.fresh());
        self.include_except(set, 0..names.start, from_first);
        self.include_except(from_first, names.end..name_count, among);
        among
    }

    /// The union may be one of its operands, so nothing more may be included in it.
    #[inline]
    pub fn union<const N: usize>(&mut self, operands: [Set; N]) -> Set {
        let mut inhabited = operands.into_iter().filter(|set| *set != Set::EMPTY);
        let first = inhabited.next().unwrap_or(Set::EMPTY);
        if inhabited.next().is_none() {
            return first;
        }
        let union = self.fresh();
        operands.into_iter().for_each(|operand| self.include(operand, union));
        union
    }

    /// The least solution for names below `name_count`, or `None` if it is over budget. Names do not
    /// interact, so they are propagated 64 at a time.
    pub fn solve(&self, name_count: usize, budget: &Budget) -> Option<Solution> {
        const STEPS_PER_WORD: usize = 8;
        let (sets, blocks) = (self.unknowns.len(), name_count.div_ceil(64));
        if !budget.spend(sets * blocks * STEPS_PER_WORD + self.members.len() * blocks) {
            return None;
        }
        let mut solution =
            Solution { words: Buffer::filled(sets * blocks, || 0), sets, fits: true };
        let mut grown: Buffer<Set> = Buffer::with_capacity(32);
        for (block, words) in (0..).zip(solution.words.chunks_mut(sets)) {
            for &(set, name) in self.members.iter().filter(|(_, name)| name / 64 == block) {
                words[set.0 as usize] |= 1 << (name % 64);
                grown.push(set);
            }
            // Most inclusions lead from earlier sets to later ones, so the earliest go first.
            grown.reverse();
            while let Some(smaller) = grown.pop() {
                let mut next = self.unknowns[smaller.0 as usize].first_edge;
                while let Some(edge) = self.edges.get(next as usize) {
                    let larger = edge.larger.0 as usize;
                    let new =
                        words[smaller.0 as usize] & !words[larger] & !mask(&edge.except, block);
                    if new != 0 && self.unknowns[larger].is_given {
                        solution.fits = false;
                    } else if new != 0 {
                        words[larger] |= new;
                        grown.push(edge.larger);
                    }
                    next = edge.next;
                    budget.spend(1);
                }
                if budget.is_spent() {
                    return None;
                }
            }
        }
        Some(solution)
    }
}

/// The bits of `names` that fall in a block of 64.
#[inline]
fn mask(names: &Range<StaticName>, block: usize) -> u64 {
    let below = |name: usize| !u64::MAX.unbounded_shl(name.saturating_sub(block * 64) as u32);
    below(names.end) & !below(names.start)
}

pub(super) struct Solution {
    /// For each block of 64 names, a word for each set.
    words: Buffer<u64>,
    sets: usize,
    /// False if some inclusion would make a given set grow. That inclusion is left unsatisfied.
    pub fits: bool,
}

impl Solution {
    #[inline]
    fn words(&self, set: Set) -> impl Iterator<Item = u64> {
        self.words[set.0 as usize..].iter().step_by(self.sets).copied()
    }

    #[inline]
    pub fn names(&self, set: Set) -> Names {
        Names::from_words(self.words(set))
    }

    #[inline]
    pub fn contains(&self, set: Set, name: StaticName) -> bool {
        self.words[name / 64 * self.sets + set.0 as usize] >> (name % 64) & 1 == 1
    }

    pub fn is_subset(&self, smaller: Set, larger: Set) -> bool {
        self.words(smaller).zip(self.words(larger)).all(|(smaller, larger)| smaller & !larger == 0)
    }

    pub fn first_in_both(&self, one: Set, other: Set) -> Option<StaticName> {
        Names::from_words(self.words(one).zip(self.words(other)).map(|(a, b)| a & b)).first()
    }

    /// The first of `names` that is in `set`.
    pub fn first_among(&self, set: Set, names: &Range<StaticName>) -> Option<StaticName> {
        let common = (0..).zip(self.words(set)).map(|(block, word)| word & mask(names, block));
        Names::from_words(common).first()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subtraction_and_cycles_work_across_blocks() {
        let mut inclusions = Inclusions::with_capacity(0);
        let given = inclusions.given(&[0, 63, 64, 65, 130].into_iter().collect());
        let (first, second) = (inclusions.fresh(), inclusions.fresh());
        inclusions.include_except(given, 63..65, first);
        inclusions.include(first, second);
        inclusions.include(second, first);
        let solution = inclusions.solve(131, &Budget::new(1_000)).unwrap();
        assert_eq!(solution.names(second).iter().collect::<Vec<_>>(), [0, 65, 130]);
        assert_eq!(solution.first_among(second, &(1..131)), Some(65));
        assert!(solution.fits);

        let other = inclusions.containing(7);
        inclusions.include(other, given);
        assert!(!inclusions.solve(131, &Budget::new(1_000)).unwrap().fits);
    }
}
