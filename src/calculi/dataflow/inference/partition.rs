//! Union-find, for shapes and for κ⁰.

pub(super) struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// The numbers below `size`, each in its own class.
    pub(super) fn new(size: usize) -> Partition {
        Partition { parents: (0..size).collect() }
    }

    /// The representative of the class of `member`.
    #[inline]
    pub(super) fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Unites two classes under the representative of the second.
    #[inline]
    pub(super) fn merge(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one] = other;
    }

    pub(super) fn into_representatives(mut self) -> Vec<usize> {
        for member in 0..self.parents.len() {
            self.parents[member] = self.find(member);
        }
        self.parents
    }
}
