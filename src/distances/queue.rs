//! A priority queue of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;
use std::ops::BitXor;

/// An integer by which nodes are queued.
pub(crate) trait Distance: Copy + Ord + BitXor<Output = Self> + Default {
    /// That of a node to which no way is known.
    const UNREACHED: Self;

    /// One integer that compares, without a branch, by distance, then by `age` if there is room
    /// for it, then by `node`. The node is its low 32 bits.
    fn pack(self, age: u32, node: u32) -> u128;

    fn unpack(entry: u128) -> Self;
}

impl Distance for u64 {
    const UNREACHED: Self = Self::MAX;

    #[inline]
    fn pack(self, age: u32, node: u32) -> u128 {
        u128::from(self) << 64 | u128::from(age) << 32 | u128::from(node)
    }

    #[inline]
    fn unpack(entry: u128) -> Self {
        (entry >> 64) as Self
    }
}

/// A path has under 2³⁰ edges, so a sum of 64-bit values along it fits in 96 bits.
impl Distance for u128 {
    const UNREACHED: Self = Self::MAX;

    #[inline]
    fn pack(self, _: u32, node: u32) -> u128 {
        debug_assert!(self >> 96 == 0);
        self << 32 | u128::from(node)
    }

    #[inline]
    fn unpack(entry: u128) -> Self {
        entry >> 32
    }
}

impl Distance for i64 {
    const UNREACHED: Self = Self::MAX;

    #[inline]
    fn pack(self, age: u32, node: u32) -> u128 {
        (self ^ Self::MIN).cast_unsigned().pack(age, node)
    }

    #[inline]
    fn unpack(entry: u128) -> Self {
        u64::unpack(entry).cast_signed() ^ Self::MIN
    }
}

/// Gives the nearest node first. Of equals it gives the newest, which crosses a plateau of ties
/// directly.
///
/// The least entry is often the newest, so that one waits outside the heap.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue<D> {
    heap: BinaryHeap<Reverse<u128>>,
    /// No entry of the heap is less.
    front: Option<u128>,
    /// Counts down. It only breaks ties, so wrapping round does no harm.
    age: u32,
    distance: PhantomData<D>,
}

impl<D: Distance> Queue<D> {
    #[inline]
    pub(super) fn push(&mut self, distance: D, node: usize) {
        self.age = self.age.wrapping_sub(1);
        let entry = distance.pack(self.age, node as u32);
        if self.least().is_some_and(|least| least < entry) {
            self.heap.push(Reverse(entry));
        } else if let Some(former) = self.front.replace(entry) {
            self.heap.push(Reverse(former));
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(D, usize)> {
        let entry = self.front.take().or_else(|| Some(self.heap.pop()?.0))?;
        Some((D::unpack(entry), entry as u32 as usize))
    }

    pub(super) fn clear(&mut self) {
        self.heap.clear();
        (self.front, self.age) = (None, 0);
    }

    #[inline]
    fn least(&self) -> Option<u128> {
        self.front.or_else(|| Some(self.heap.peek()?.0))
    }
}
