//! D* Lite, in the optimised form of Koenig and Likhachev's paper (2002), on flat arrays.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use unprune::{Graph, NodeId, Weight};

use crate::Result;

const FAR: Weight = Weight::MAX / 4;

/// What is laid out before the clock starts.
pub struct Map {
    /// For each node, the other ends and weights of the edges out of it, and of those into it.
    rows: [Rows; 2],
    /// The place of each cell and the weight of a straight and a diagonal step, if it is a grid.
    grid: Option<(Vec<[i32; 2]>, [Weight; 2])>,
}

struct Rows {
    starts: Vec<usize>,
    steps: Vec<(usize, Weight)>,
}

impl Rows {
    fn at(&self, node: usize) -> &[(usize, Weight)] {
        &self.steps[self.starts[node]..self.starts[node + 1]]
    }
}

impl Map {
    pub fn new(graph: &Graph, cells: Option<Vec<[i32; 2]>>) -> Result<Self> {
        let mut rows = [(); 2].map(|()| Rows { starts: vec![0], steps: Vec::new() });
        for node in graph.nodes() {
            let edges: [Vec<_>; 2] =
                [graph.out_edges(node).collect(), graph.in_edges(node).collect()];
            for (rows, edges) in rows.iter_mut().zip(edges) {
                for (edge, other) in edges {
                    rows.steps.push((other.index(), graph.edge(edge)?.weight));
                }
                rows.starts.push(rows.steps.len());
            }
        }
        let weights = || graph.edges().map(|edge| edge.weight);
        let steps = [weights().min(), weights().max()].map(Option::unwrap_or_default);
        Ok(Self { rows, grid: cells.map(|cells| (cells, steps)) })
    }

    /// The octile distance on a grid, and otherwise 0.
    fn estimate(&self, one: usize, other: usize) -> Weight {
        let Some((cells, [straight, diagonal])) = &self.grid else { return 0 };
        let [x, y] = [0, 1].map(|axis| Weight::from(cells[one][axis].abs_diff(cells[other][axis])));
        x.max(y) * straight + x.min(y) * (diagonal - straight)
    }
}

pub struct DStarLite<'a> {
    map: &'a Map,
    /// How many times its weight an edge into each node costs; 0 if the node is blocked.
    factors: Vec<u8>,
    /// The paper's g and rhs.
    settled: Vec<Weight>,
    ahead: Vec<Weight>,
    /// Both halves of a key in one integer. Entries that are out of date are skipped.
    queue: BinaryHeap<Reverse<(u128, u32)>>,
    drift: Weight,
    start: usize,
    goal: usize,
}

impl<'a> DStarLite<'a> {
    pub fn new(map: &'a Map, start: NodeId, goal: NodeId) -> Self {
        let (count, start) = (map.rows[0].starts.len() - 1, start.index());
        let (factors, (settled, ahead, queue, drift, goal_index)) =
            (vec![1; count], Default::default());
        let mut planner =
            Self { map, factors, settled, ahead, queue, drift, start, goal: goal_index };
        planner.aim_at(goal);
        planner
    }

    /// The algorithm has no way to move its goal but to start again.
    pub fn aim_at(&mut self, goal: NodeId) {
        let count = self.factors.len();
        (self.settled, self.ahead) = (vec![FAR; count], vec![FAR; count]);
        (self.goal, self.drift) = (goal.index(), 0);
        self.ahead[self.goal] = 0;
        self.queue.clear();
        self.enqueue(self.goal);
    }

    pub fn move_to(&mut self, start: NodeId) {
        self.drift += self.map.estimate(self.start, start.index());
        self.start = start.index();
    }

    /// Makes the edges into `node` cost `factor` times their weight, or blocks it with 0.
    pub fn set_factor(&mut self, node: NodeId, factor: u8) {
        self.factors[node.index()] = factor;
        self.look_ahead(node.index());
        self.map.rows[1].at(node.index()).iter().for_each(|&(tail, _)| self.look_ahead(tail));
    }

    /// The cost and the nodes of a shortest route.
    pub fn plan(&mut self) -> Option<(Weight, Vec<usize>)> {
        let start = self.start;
        while let Some(&Reverse((key, node))) = self.queue.peek()
            && (key < self.key(start) || self.settled[start] != self.ahead[start])
        {
            self.queue.pop();
            let node = node as usize;
            if key < self.key(node) {
                self.enqueue(node);
            } else if self.settled[node] > self.ahead[node] {
                self.lower(node);
            } else if self.settled[node] < self.ahead[node] {
                self.raise(node);
            }
        }
        let next = |&node: &usize| (node != self.goal).then(|| self.best_step(node).1);
        let route = || std::iter::successors(Some(start), next).take(self.factors.len()).collect();
        (self.settled[start] < FAR).then(|| (self.settled[start], route()))
    }

    fn key(&self, node: usize) -> u128 {
        let least = self.settled[node].min(self.ahead[node]);
        u128::from(least + self.map.estimate(self.start, node) + self.drift) << 64
            | u128::from(least)
    }

    fn enqueue(&mut self, node: usize) {
        if self.settled[node] != self.ahead[node] {
            self.queue.push(Reverse((self.key(node), node as u32)));
        }
    }

    fn by_way_of(&self, head: usize, weight: Weight) -> Weight {
        match self.factors[head] {
            0 => FAR,
            factor => (self.settled[head] + weight * Weight::from(factor)).min(FAR),
        }
    }

    fn best_step(&self, node: usize) -> (Weight, usize) {
        let steps = self.map.rows[0].at(node).iter();
        let costs = steps.map(|&(head, weight)| (self.by_way_of(head, weight), head));
        costs.min_by_key(|step| step.0).unwrap_or((FAR, node))
    }

    fn look_ahead(&mut self, node: usize) {
        if node != self.goal {
            self.ahead[node] = if self.factors[node] == 0 { FAR } else { self.best_step(node).0 };
            self.enqueue(node);
        }
    }

    fn lower(&mut self, node: usize) {
        self.settled[node] = self.ahead[node];
        for &(tail, weight) in self.map.rows[1].at(node) {
            let cost = self.by_way_of(node, weight);
            if cost < self.ahead[tail] && self.factors[tail] != 0 {
                self.ahead[tail] = cost;
                self.enqueue(tail);
            }
        }
    }

    fn raise(&mut self, node: usize) {
        let (old, factor) = (std::mem::replace(&mut self.settled[node], FAR), self.factors[node]);
        self.enqueue(node);
        for &(tail, weight) in self.map.rows[1].at(node) {
            if self.ahead[tail] == old + weight * Weight::from(factor) {
                self.look_ahead(tail);
            }
        }
    }
}
