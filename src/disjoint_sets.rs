//! Union-find, with path halving.

/// A partition of the numbers below some count.
pub(crate) struct DisjointSets {
    leaders: Vec<usize>,
}

impl DisjointSets {
    /// Each number is in a set of its own.
    pub(crate) fn new(count: usize) -> Self {
        Self { leaders: (0..count).collect() }
    }

    /// The member that stands for a set.
    pub(crate) fn leader(&mut self, mut member: usize) -> usize {
        while self.leaders[member] != member {
            self.leaders[member] = self.leaders[self.leaders[member]];
            member = self.leaders[member];
        }
        member
    }

    /// Makes two sets one, and says whether they were two.
    pub(crate) fn join(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.leader(one), self.leader(other));
        self.leaders[one] = other;
        one != other
    }
}
