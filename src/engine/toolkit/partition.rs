//! Union-find.

use std::cell::Cell;

use super::Buffer;

/// Classes of the numbers from 0 up. Unifiers keep what they know of a class at its representative,
/// so the caller chooses which one survives a merge.
pub(crate) struct Partition {
    parents: Buffer<Cell<u32>>,
}

impl Partition {
    /// The numbers below `size`, each in its own class, with room for `capacity`.
    pub fn new(size: usize, capacity: usize) -> Partition {
        let mut parents = Buffer::with_capacity(capacity);
        parents.extend((0..size as u32).map(Cell::new));
        Partition { parents }
    }

    /// Adds the next number, in a class of its own.
    #[inline]
    pub fn push(&mut self) -> usize {
        let next = self.parents.len();
        self.parents.push(Cell::new(next as u32));
        next
    }

    /// The representative of the class of `member`.
    #[inline]
    pub fn find(&self, mut member: usize) -> usize {
        loop {
            let parent = self.parents[member].get() as usize;
            if parent == member {
                return member;
            }
            let grandparent = self.parents[parent].get();
            self.parents[member].set(grandparent);
            member = grandparent as usize;
        }
    }

    /// Unites two classes under the representative of the second.
    #[inline]
    pub fn merge(&mut self, one: usize, other: usize) {
        self.parents[self.find(one)].set(self.find(other) as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_class_keeps_its_representative() {
        let mut partition = Partition::new(4, 0);
        assert_eq!(partition.push(), 4);
        for (one, other) in [(0, 1), (2, 3), (0, 2), (3, 0)] {
            partition.merge(one, other);
        }
        assert_eq!([0, 1, 2, 3, 4].map(|member| partition.find(member)), [3, 3, 3, 3, 4]);
    }
}
