//! The queue of Dijkstra's algorithm, sorted no more finely than pays.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::metric::{FAR, Length, Metric};
use crate::graph::{EdgeId, NodeId};

const BUCKETS: u64 = u64::BITS as u64;

/// How many edges are measured to choose the width of a bucket.
const SAMPLE: usize = 31;

/// Gives nodes in batches, nearest first.
///
/// Keys a little ahead go into a ring of buckets, each about as wide as an edge is long, and a
/// bucket comes out whole and unsorted, as in Meyer and Sanders' delta-stepping (2003). Any other
/// key goes into a heap. So a node that came out of a bucket too early comes out just once more,
/// from the heap and in its exact turn: a bad width costs time, but at most twice a heap's.
#[derive(Clone)]
pub(super) struct Frontier {
    /// A key's bucket is the key without this many low bits.
    shift: u32,
    /// The first bucket that still takes keys.
    cursor: u64,
    ring: Box<[Vec<(Length, NodeId)>; BUCKETS as usize]>,
    /// One bit for each place in the ring that is not empty.
    filled: u64,
    heap: BinaryHeap<Reverse<(Length, NodeId)>>,
}

impl Frontier {
    pub(super) fn new(metric: &impl Metric) -> Self {
        let count = metric.graph().edge_count();
        let sample = (0..count).step_by(count / SAMPLE + 1).map(|e| metric.length(EdgeId::new(e)));
        let mut lengths: Vec<_> = sample.filter(|&length| length != FAR && length > 0).collect();
        lengths.sort_unstable();
        Self {
            shift: lengths.get(lengths.len() / 4).map_or(0, |short| short.ilog2()),
            cursor: 0,
            ring: Box::new([const { Vec::new() }; BUCKETS as usize]),
            filled: 0,
            heap: BinaryHeap::new(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, key: Length, node: NodeId) {
        let bucket = key >> self.shift;
        if bucket.checked_sub(self.cursor).is_some_and(|ahead| ahead < BUCKETS) {
            self.ring[(bucket % BUCKETS) as usize].push((key, node));
            self.filled |= 1 << (bucket % BUCKETS);
        } else {
            self.heap.push(Reverse((key, node)));
        }
    }

    /// No key is less than this. [`FAR`] if there is none.
    #[inline]
    pub(super) fn least_key(&self) -> Length {
        self.ring_start().min(self.heap.peek().map_or(FAR, |&Reverse((key, _))| key))
    }

    /// Replaces the contents of `batch` with the next entries.
    #[inline]
    pub(super) fn take(&mut self, batch: &mut Vec<(Length, NodeId)>) {
        batch.clear();
        let start = self.ring_start();
        if let Some(&Reverse(entry)) = self.heap.peek().filter(|least| least.0.0 < start) {
            self.heap.pop();
            self.cursor = self.cursor.max((entry.0 >> self.shift) + 1);
            batch.push(entry);
        } else if self.filled != 0 {
            let bucket = start >> self.shift;
            std::mem::swap(batch, &mut self.ring[(bucket % BUCKETS) as usize]);
            self.filled &= !(1 << (bucket % BUCKETS));
            self.cursor = bucket + 1;
        }
    }

    /// The least key that the first bucket in use can hold.
    #[inline]
    fn ring_start(&self) -> Length {
        if self.filled == 0 {
            return FAR;
        }
        let ahead = self.filled.rotate_right((self.cursor % BUCKETS) as u32).trailing_zeros();
        (self.cursor + u64::from(ahead)) << self.shift
    }
}
