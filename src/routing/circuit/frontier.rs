//! The open nodes of the search tree.

use std::collections::BTreeMap;

use super::scope::Scope;

/// A part of the search that is still to do.
pub(super) struct Node {
    pub(super) scope: Scope,
    /// No tour in the scope costs fewer units.
    pub(super) bound: i64,
    /// A guess at the optimum of its relaxation.
    pub(super) estimate: f64,
}

/// Hands out the node of lowest bound while memory lasts, and then the newest. Going depth first
/// adds only one node for each level of the tree.
pub(super) struct Frontier {
    /// By bound, then estimate, then newest first.
    sorted: BTreeMap<(i64, u64, u64), Node>,
    stack: Vec<Node>,
    free_bytes: usize,
    serial: u64,
}

fn bytes(node: &Node) -> usize {
    2 * size_of::<Node>() + node.scope.bytes()
}

impl Frontier {
    pub(super) fn new(free_bytes: usize) -> Self {
        Self { sorted: BTreeMap::new(), stack: Vec::new(), free_bytes, serial: u64::MAX }
    }

    pub(super) fn push(&mut self, node: Node) {
        if self.stack.is_empty() && bytes(&node) <= self.free_bytes {
            self.free_bytes -= bytes(&node);
            self.serial -= 1;
            // The bits of floats that are not negative sort as the floats do.
            self.sorted.insert((node.bound, node.estimate.max(0.0).to_bits(), self.serial), node);
        } else {
            self.stack.push(node);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.stack.pop().or_else(|| {
            let (_, node) = self.sorted.pop_first()?;
            self.free_bytes += bytes(&node);
            Some(node)
        })
    }

    /// The least bound of any node; `i64::MAX` if there is none.
    pub(super) fn bound(&self) -> i64 {
        let nodes = self.sorted.values().take(1).chain(&self.stack);
        nodes.map(|node| node.bound).min().unwrap_or(i64::MAX)
    }
}
