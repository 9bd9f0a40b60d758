//! The open nodes of a branch and bound.

use std::collections::BTreeMap;

/// A search node that waits its turn.
pub(crate) trait Open {
    /// No solution in it costs less.
    fn bound(&self) -> i64;

    /// A guess at the optimum of its relaxation, to choose among equal bounds.
    fn estimate(&self) -> f64;

    /// About how much it holds on the heap.
    fn bytes(&self) -> usize;
}

/// Hands out the node of lowest bound while memory lasts, and then the newest. Going depth first
/// adds only one node for each level of the tree.
#[derive(Clone)]
pub(crate) struct Frontier<N> {
    /// By bound, then estimate, then newest first.
    sorted: BTreeMap<(i64, i64, u64), N>,
    stack: Vec<N>,
    free_bytes: usize,
    serial: u64,
}

fn bytes<N: Open>(node: &N) -> usize {
    2 * size_of::<N>() + node.bytes()
}

impl<N: Open> Frontier<N> {
    pub(crate) fn new(free_bytes: usize) -> Self {
        Self { sorted: BTreeMap::new(), stack: Vec::new(), free_bytes, serial: u64::MAX }
    }

    pub(crate) fn push(&mut self, node: N) {
        if self.stack.is_empty() && bytes(&node) <= self.free_bytes {
            self.free_bytes -= bytes(&node);
            self.serial -= 1;
            let rise = ((node.estimate() - node.bound() as f64) * 1e6) as i64;
            self.sorted.insert((node.bound(), rise, self.serial), node);
        } else {
            self.stack.push(node);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<N> {
        self.stack.pop().or_else(|| {
            let (_, node) = self.sorted.pop_first()?;
            self.free_bytes += bytes(&node);
            Some(node)
        })
    }

    /// The least bound of any node; `i64::MAX` if there is none.
    pub(crate) fn bound(&self) -> i64 {
        self.sorted.values().take(1).chain(&self.stack).map(N::bound).min().unwrap_or(i64::MAX)
    }
}
