//! A priority queue of nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Length;
use crate::graph::NodeId;

/// Gives the node with the least key first, and of equal keys the one that came last.
///
/// An entry is one integer (key, age, node), which compares without a branch. The least entry is
/// often the newest, so that one waits outside the heap.
#[derive(Clone, Default)]
pub(super) struct Queue {
    heap: BinaryHeap<Reverse<u128>>,
    /// No entry of the heap is less.
    front: Option<u128>,
    /// Counts down. It only breaks ties, so wrapping round does no harm.
    age: u32,
}

impl Queue {
    #[inline]
    pub(super) fn push(&mut self, key: Length, node: NodeId) {
        self.age = self.age.wrapping_sub(1);
        let entry = u128::from(key) << 64 | u128::from(self.age) << 32 | u128::from(node.0);
        if self.least().is_some_and(|least| least < entry) {
            self.heap.push(Reverse(entry));
        } else if let Some(former) = self.front.replace(entry) {
            self.heap.push(Reverse(former));
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Length, NodeId)> {
        let entry = self.front.take().or_else(|| Some(self.heap.pop()?.0))?;
        Some(((entry >> 64) as Length, NodeId(entry as u32)))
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
