//! A second yardstick: the bridges of an undirected graph, by one pass of Tarjan's on flat arrays.

use unprune::{Graph, NodeId};

const NONE: u32 = u32::MAX;

/// A copy of a graph, with room to find its bridges.
pub struct Bridges {
    starts: Vec<u32>,
    /// Each edge at each of its ends, with the other end.
    steps: Vec<(u32, u32)>,
    numbers: Vec<u32>,
    stack: Vec<Visit>,
}

#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    arrival: u32,
    /// The place of its next edge among the steps.
    next: u32,
    /// The least number that its subtree has an edge to.
    low: u32,
}

impl Bridges {
    pub fn new(graph: &Graph) -> Self {
        let (mut starts, mut steps) = (vec![0], Vec::new());
        for node in graph.nodes() {
            let mut row: Vec<_> = graph.out_edges(node).chain(graph.in_edges(node)).collect();
            row.sort_unstable();
            row.dedup();
            steps.extend(row.iter().map(|(edge, far)| (edge.index() as u32, far.index() as u32)));
            starts.push(steps.len() as u32);
        }
        let count = graph.node_count();
        Self { starts, steps, numbers: vec![NONE; count], stack: Vec::with_capacity(count) }
    }

    /// How many bridges the component of `root` has.
    pub fn count(&mut self, root: NodeId) -> usize {
        self.numbers.fill(NONE);
        self.numbers[root.index()] = 0;
        let (mut numbered, mut bridges, next) = (1, 0, self.starts[root.index()]);
        let mut at = Visit { node: root.index() as u32, arrival: NONE, next, low: 0 };
        loop {
            while at.next < self.starts[at.node as usize + 1] {
                let (edge, far) = self.steps[at.next as usize];
                at.next += 1;
                if self.numbers[far as usize] == NONE {
                    self.numbers[far as usize] = numbered;
                    self.stack.push(at);
                    at = Visit {
                        node: far,
                        arrival: edge,
                        next: self.starts[far as usize],
                        low: numbered,
                    };
                    numbered += 1;
                } else if edge != at.arrival {
                    at.low = at.low.min(self.numbers[far as usize]);
                }
            }
            let Some(parent) = self.stack.pop() else { return bridges };
            bridges += usize::from(at.low == self.numbers[at.node as usize]);
            at = Visit { low: parent.low.min(at.low), ..parent };
        }
    }
}
