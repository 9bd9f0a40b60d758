//! The yardstick for plans: Dijkstra's algorithm with a binary heap, on flat arrays.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use unprune::{Graph, NodeId, Weight};

use crate::Result;

/// Flat rows of `(head, weight)`, built before the clock starts.
pub struct Rows {
    starts: Vec<usize>,
    edges: Vec<(u32, Weight)>,
}

impl Rows {
    pub fn new(graph: &Graph) -> Result<Self> {
        let mut rows = Self { starts: vec![0], edges: Vec::new() };
        for node in graph.nodes() {
            for (edge, head) in graph.out_edges(node) {
                rows.edges.push((head.index().try_into()?, graph.edge(edge)?.weight));
            }
            rows.starts.push(rows.edges.len());
        }
        Ok(rows)
    }

    /// The distances from `start`, as far as `goal` if there is one.
    pub fn dijkstra(&self, start: NodeId, goal: Option<NodeId>) -> Vec<Weight> {
        let mut distances = vec![Weight::MAX; self.starts.len() - 1];
        let mut heap = BinaryHeap::from([Reverse((0, start.index()))]);
        distances[start.index()] = 0;
        while let Some(Reverse((distance, node))) = heap.pop() {
            if goal == Some(NodeId::new(node)) {
                break;
            } else if distance > distances[node] {
                continue;
            }
            for &(head, weight) in &self.edges[self.starts[node]..self.starts[node + 1]] {
                let (head, further) = (head as usize, distance.saturating_add(weight));
                if further < distances[head] {
                    distances[head] = further;
                    heap.push(Reverse((further, head)));
                }
            }
        }
        distances
    }
}
