//! The yardstick: dominators from nothing, by one Semi-NCA pass on flat arrays.
//!
//! It is tuned as a static solver would be. All memory is allocated once, indices are 32 bits,
//! the search has no recursion, and it finds neither bridges nor anything else that the library
//! keeps.

use unprune::{Graph, NodeId};

const NONE: u32 = u32::MAX;

/// The neighbours of every node in one direction, in compressed rows.
struct Rows {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Rows {
    fn new<I: Iterator<Item = NodeId>>(graph: &Graph, row: impl Fn(NodeId) -> I) -> Self {
        let mut rows = Self { starts: vec![0], neighbours: Vec::with_capacity(graph.edge_count()) };
        for node in graph.nodes() {
            rows.neighbours.extend(row(node).map(|neighbour| neighbour.index() as u32));
            rows.starts.push(rows.neighbours.len() as u32);
        }
        rows
    }

    fn span(&self, node: u32) -> (u32, u32) {
        (self.starts[node as usize], self.starts[node as usize + 1])
    }
}

/// A shortcut up the search tree, with the least semidominator among the nodes that it skips.
#[derive(Clone, Copy)]
struct Shortcut {
    ancestor: u32,
    least: u32,
}

/// A copy of a graph, with room to find its dominators.
pub struct Baseline {
    successors: Rows,
    predecessors: Rows,
    /// By node: its depth-first number.
    numbers: Vec<u32>,
    /// By number, as are the next three.
    nodes: Vec<u32>,
    /// The search parent, and later the immediate dominator.
    parents: Vec<u32>,
    semidominators: Vec<u32>,
    shortcuts: Vec<Shortcut>,
    stack: Vec<(u32, u32, u32)>,
    path: Vec<u32>,
    idoms: Vec<u32>,
}

impl Baseline {
    /// Copies `graph` into flat arrays.
    pub fn new(graph: &Graph) -> Self {
        let count = graph.node_count();
        Self {
            successors: Rows::new(graph, |node| graph.out_edges(node).map(|(_, head)| head)),
            predecessors: Rows::new(graph, |node| graph.in_edges(node).map(|(_, tail)| tail)),
            numbers: vec![NONE; count],
            nodes: vec![NONE; count],
            parents: vec![NONE; count],
            semidominators: vec![NONE; count],
            shortcuts: vec![Shortcut { ancestor: NONE, least: NONE }; count],
            stack: Vec::with_capacity(count),
            path: Vec::with_capacity(count),
            idoms: vec![NONE; count],
        }
    }

    /// The immediate dominator of each node by index; `u32::MAX` for `root` and unreachable nodes.
    pub fn dominators(&mut self, root: NodeId) -> &[u32] {
        let reached = self.number_depth_first(root.index() as u32);
        self.find_semidominators(reached);
        self.idoms.fill(NONE);
        for number in 1..reached as usize {
            let mut idom = self.parents[number];
            while idom > self.semidominators[number] {
                idom = self.parents[idom as usize];
            }
            self.parents[number] = idom;
            self.idoms[self.nodes[number] as usize] = self.nodes[idom as usize];
        }
        &self.idoms
    }

    /// Returns how many nodes `root` reaches.
    fn number_depth_first(&mut self, root: u32) -> u32 {
        self.numbers.fill(NONE);
        self.numbers[root as usize] = 0;
        (self.nodes[0], self.parents[0]) = (root, 0);
        let (mut current, mut reached) = (0, 1);
        let (mut next, mut end) = self.successors.span(root);
        loop {
            while next < end {
                let head = self.successors.neighbours[next as usize];
                next += 1;
                if self.numbers[head as usize] == NONE {
                    self.numbers[head as usize] = reached;
                    self.nodes[reached as usize] = head;
                    self.parents[reached as usize] = current;
                    if next < end {
                        self.stack.push((current, next, end));
                    }
                    current = reached;
                    reached += 1;
                    (next, end) = self.successors.span(head);
                }
            }
            let Some(resumed) = self.stack.pop() else { return reached };
            (current, next, end) = resumed;
        }
    }

    fn find_semidominators(&mut self, reached: u32) {
        for number in (1..reached).rev() {
            let parent = self.parents[number as usize];
            let mut least = parent;
            let (start, end) = self.predecessors.span(self.nodes[number as usize]);
            for &tail in &self.predecessors.neighbours[start as usize..end as usize] {
                let tail = self.numbers[tail as usize];
                if tail <= number {
                    least = least.min(tail);
                } else if tail != NONE {
                    least =
                        least.min(least_above(&mut self.shortcuts, &mut self.path, tail, number));
                }
            }
            self.semidominators[number as usize] = least;
            self.shortcuts[number as usize] = Shortcut { ancestor: parent, least };
        }
    }
}

/// The least semidominator of `start` and its ancestors numbered above `limit`, compressing the path.
fn least_above(shortcuts: &mut [Shortcut], path: &mut Vec<u32>, mut start: u32, limit: u32) -> u32 {
    let mut top = shortcuts[start as usize];
    while top.ancestor > limit {
        path.push(start);
        start = top.ancestor;
        top = shortcuts[start as usize];
    }
    while let Some(below) = path.pop() {
        top.least = top.least.min(shortcuts[below as usize].least);
        shortcuts[below as usize] = top;
    }
    top.least
}
