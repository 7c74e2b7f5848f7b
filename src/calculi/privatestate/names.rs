//! Sets of static names: the Δ of the thesis.

use smallvec::SmallVec;

/// The function or cell that one binder declares, numbered through the whole program.
pub(super) type StaticName = u32;

/// A bit set that allocates only for programs with more than 64 static names.
#[derive(Clone, Debug, Default)]
pub(super) struct Names(SmallVec<[u64; 1]>);

impl Names {
    pub fn from_words(words: impl Iterator<Item = u64>) -> Names {
        Names(words.collect())
    }

    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    pub fn contains(&self, name: StaticName) -> bool {
        self.word(name as usize / 64) >> (name % 64) & 1 == 1
    }

    pub fn insert(&mut self, name: StaticName) {
        let index = name as usize / 64;
        if self.0.len() <= index {
            self.0.resize(index + 1, 0);
        }
        self.0[index] |= 1 << (name % 64);
    }

    pub fn remove(&mut self, name: StaticName) {
        if let Some(word) = self.0.get_mut(name as usize / 64) {
            *word &= !(1 << (name % 64));
        }
    }

    pub fn add_all(&mut self, other: &Names) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|word| *word == 0)
    }

    pub fn is_subset(&self, other: &Names) -> bool {
        self.0.iter().enumerate().all(|(index, word)| word & !other.word(index) == 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = StaticName> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let without_lowest = |rest: &u64| Some(rest & rest.wrapping_sub(1));
            std::iter::successors(Some(word), without_lowest)
                .take_while(|rest| *rest != 0)
                .map(move |rest| index as u32 * 64 + rest.trailing_zeros())
        })
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Names) -> bool {
        self.is_subset(other) && other.is_subset(self)
    }
}

impl FromIterator<StaticName> for Names {
    fn from_iter<I: IntoIterator<Item = StaticName>>(names: I) -> Names {
        let mut set = Names::default();
        names.into_iter().for_each(|name| set.insert(name));
        set
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_of_different_lengths_compare_by_their_members() {
        let mut wide: Names = [3, 64, 200].into_iter().collect();
        let narrow: Names = [3].into_iter().collect();
        assert_eq!(wide.iter().collect::<Vec<_>>(), [3, 64, 200]);
        assert!(narrow.is_subset(&wide) && !wide.is_subset(&narrow));
        wide.remove(64);
        wide.remove(200);
        assert_eq!(wide, narrow);
    }
}
