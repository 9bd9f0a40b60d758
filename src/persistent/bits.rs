//! A set of small integers, one bit each.

use bitvec::prelude::{BitArray, Lsb0};
use fixedbitset::FixedBitSet;

use super::Paged;

const BLOCK: usize = usize::BITS as usize;

type Block = BitArray<[usize; 1], Lsb0>;

/// A persistent bit set. Stretches that were never set take no memory.
#[derive(Clone, Default)]
pub(crate) struct Bits {
    blocks: Paged<Block, 16>,
    len: usize,
}

impl Bits {
    /// The set `0..len`.
    pub(crate) fn full(len: usize) -> Self {
        let mut blocks = Paged::repeated(!Block::ZERO, len / BLOCK, Block::ZERO);
        blocks.get_mut(len / BLOCK)[..len % BLOCK].fill(true);
        Self { blocks, len }
    }

    /// How many members there are.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn contains(&self, index: usize) -> bool {
        // Reading the word directly is measurably faster than indexing the bit slice.
        let [word] = self.blocks.get(index / BLOCK).data;
        word >> (index % BLOCK) & 1 == 1
    }

    /// Adds or removes `index`, and says whether that changed the set.
    pub(crate) fn set(&mut self, index: usize, member: bool) -> bool {
        let changes = self.contains(index) != member;
        if changes {
            self.blocks.get_mut(index / BLOCK).set(index % BLOCK, member);
            self.len = if member { self.len + 1 } else { self.len - 1 };
        }
        changes
    }

    /// The members, in order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = usize> {
        let blocks = self.blocks.written().filter(|(_, block)| block.data != [0]);
        blocks.flat_map(|(number, block)| block.iter_ones().map(move |bit| number * BLOCK + bit))
    }

    /// A plain copy of length `len`, which is above every member. It is faster to read.
    pub(crate) fn flat(&self, len: usize) -> FixedBitSet {
        let words = (0..len.div_ceil(BLOCK)).map(|number| self.blocks.get(number).data[0]);
        FixedBitSet::with_capacity_and_blocks(len, words)
    }

    /// The members that `other` lacks, in order.
    pub(crate) fn without(&self, other: &Self) -> impl Iterator<Item = usize> {
        self.blocks.written().flat_map(|(number, &block)| {
            let left = block & !*other.blocks.get(number);
            left.iter_ones().map(|bit| number * BLOCK + bit).collect::<Vec<_>>()
        })
    }

    /// The numbers below `end` that are not members, in order.
    pub(crate) fn absent(&self, end: usize) -> impl Iterator<Item = usize> {
        let zeros =
            |number| self.blocks.get(number).iter_zeros().map(move |bit| number * BLOCK + bit);
        (0..end.div_ceil(BLOCK)).flat_map(zeros).take_while(move |&index| index < end)
    }

    /// The members of just one of the two sets, in order, at a cost that follows their number
    /// when one set was made from the other.
    pub(crate) fn differences(&self, other: &Self) -> Vec<usize> {
        let mut found = Vec::new();
        for number in self.changed_blocks(other) {
            let changed = *self.blocks.get(number) ^ *other.blocks.get(number);
            found.extend(changed.iter_ones().map(|bit| number * BLOCK + bit));
        }
        found
    }

    fn changed_blocks(&self, other: &Self) -> Vec<usize> {
        // Bit arrays compare as slices, which is many times slower than as words.
        self.blocks.differences_by(&other.blocks, |one, other| one.data == other.data)
    }

    /// Gives up its own pages for those of `other`, if both sets are the same.
    pub(crate) fn share_with(&mut self, other: &Self) {
        if self.len == other.len && self.changed_blocks(other).is_empty() {
            self.clone_from(other);
        }
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut bits = Self::default();
        for member in members {
            bits.set(member, true);
        }
        bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_set_holds_exactly_its_range() {
        for len in [0, 1, 255, 256, 257, 1024, 5000, 16_384, 300_000] {
            assert!(Bits::full(len).iter().eq(0..len));
            assert_eq!(Bits::full(len).len(), len);
        }
    }

    #[test]
    fn differences_are_the_members_of_one_side_only() {
        let old: Bits = [3, 300, 4_000_000_000].into_iter().collect();
        let mut new = old.clone();
        assert!(new.set(300, false) && new.set(70_000, true) && !new.set(3, true));
        assert_eq!(old.differences(&new), [300, 70_000]);
        assert_eq!(new.len(), 3);
    }

    #[test]
    fn only_equal_sets_come_to_share_pages() {
        let [mut set, same, other] = [[3, 900], [3, 900], [3, 901]].map(Bits::from_iter);
        set.share_with(&other);
        assert!(set.iter().eq([3, 900]));
        set.share_with(&same);
        assert!(std::ptr::eq(set.blocks.get(0), same.blocks.get(0)));
    }
}
