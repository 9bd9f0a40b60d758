//! Random histories of closures, reopenings, batches, forks and growth.

use std::ops::Range;

use fastrand::Rng;

use super::definition::Definition;
use super::shapes;
use crate::dominators::update::{Action, Update};
use crate::dominators::{DominatorTree, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};

/// A tree with a plain model of its state.
#[derive(Clone)]
struct Version {
    graph: Graph,
    is_open: Vec<bool>,
    tree: DominatorTree,
    definition: Definition,
}

/// How many steps a repair may take; `None` leaves that to the tree.
type Budget = fn(&mut Rng) -> Option<usize>;

impl Version {
    fn new(rng: &mut Rng, family: usize, nodes: usize, work: &mut Work) -> Self {
        let mut pairs = shapes::family(family, rng, nodes);
        rng.shuffle(&mut pairs);
        let (graph, direction) = match rng.bool() {
            true => (shapes::graph(&pairs), Direction::Forward),
            false => (shapes::graph(&shapes::reversed(&pairs)), Direction::Backward),
        };
        let graph = shapes::with_two_way_edges(&graph, rng);
        let is_open: Vec<_> = pairs.iter().map(|_| rng.u8(..40) > 0).collect();
        let closed = (0..pairs.len()).filter(|&edge| !is_open[edge]).collect();
        let tree = DominatorTree::new(&graph, NodeId::FIRST, direction, &closed, work);
        let definition = Definition::new(&graph, NodeId::FIRST, direction, &is_open);
        Self { graph, is_open, tree, definition }
    }

    fn random_node(&self, rng: &mut Rng) -> NodeId {
        NodeId::new(rng.usize(..self.graph.node_count()))
    }

    fn grow(&mut self, rng: &mut Rng) {
        let mut ends = [self.random_node(rng), self.random_node(rng)];
        if rng.bool() {
            let name = format!("added {}", self.graph.node_count());
            ends[rng.usize(..2)] = self.graph.add_node(&name).unwrap();
        }
        let edge = self.graph.add(ends[0], ends[1], 1, rng.bool()).unwrap();
        self.is_open.push(false);
        assert!(!self.tree.is_open(edge));
    }

    /// Mostly one edge; sometimes several, with repeats, or all those at a node.
    fn random_update(&self, rng: &mut Rng, closed_goal: usize) -> (Action, Vec<EdgeId>) {
        let all: Vec<_> = self.graph.edge_ids().collect();
        let closed: Vec<_> = all.iter().copied().filter(|e| !self.is_open[e.index()]).collect();
        let (action, pool) = match rng.usize(..=closed.len() + closed_goal) < closed.len() {
            true => (Action::Reopen, closed),
            false => (Action::Close, all),
        };
        let edges = match rng.u8(..10) {
            0 => {
                let node = self.random_node(rng);
                let at_node = self.graph.in_edges(node).chain(self.graph.out_edges(node));
                at_node.map(|(edge, _)| edge).collect()
            }
            1 => (0..rng.u8(..10)).filter_map(|_| rng.choice(&pool).copied()).collect(),
            _ => rng.choice(pool).into_iter().collect(),
        };
        (action, edges)
    }

    fn apply(&mut self, action: Action, edges: &[EdgeId], budget: Option<usize>, work: &mut Work) {
        let Self { graph, tree, is_open, .. } = self;
        let changes = match (budget, action) {
            (None, Action::Close) => tree.close(graph, edges, work),
            (None, Action::Reopen) => tree.reopen(graph, edges, work),
            (Some(budget), _) => {
                Update::run(tree, graph, work, |update| update.apply_within(action, edges, budget))
            }
        };
        for edge in edges {
            is_open[edge.index()] = action == Action::Reopen;
        }
        assert!(graph.edge_ids().all(|edge| tree.is_open(edge) == is_open[edge.index()]));
        let definition = Definition::new(graph, tree.root, tree.direction, is_open);
        definition.check_changes(&self.definition, tree, &changes);
        self.definition = definition;
    }
}

/// Runs one history for each seed, checking everything after every step.
fn run(seeds: Range<usize>, nodes: Range<usize>, steps: usize, budget: Budget) -> Work {
    let mut work = Work::default();
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed as u64);
        let nodes = rng.usize(nodes.clone());
        let first = Version::new(rng, seed % shapes::FAMILIES, nodes, &mut Work::default());
        let closed_goal = rng.usize(1..=nodes / 3 + 1);
        let mut versions = vec![first];
        for _ in 0..steps {
            let from =
                if rng.u8(..20) == 0 { rng.usize(..versions.len()) } else { versions.len() - 1 };
            let mut version = versions[from].clone();
            if rng.u8(..25) == 0 {
                version.grow(rng);
            }
            let (action, edges) = version.random_update(rng, closed_goal);
            version.apply(action, &edges, budget(rng), &mut work);
            versions.push(version);
        }
        // Checking last also shows that no version was touched by a later one.
        for version in &versions {
            version.definition.check(&version.tree, version.random_node(rng));
        }
    }
    work
}

#[test]
fn repair_alone_agrees_with_the_definitions() {
    let work = run(0..270, 2..32, 60, |_| Some(usize::MAX));
    assert_eq!((work.repairs, work.rebuilds), (270 * 60, 0));
}

#[test]
fn a_repair_may_be_abandoned_at_any_point() {
    let work = run(300..435, 2..32, 60, |rng| Some(rng.usize(..120)));
    assert!(work.rebuilds > 1000 && work.repairs > 1000, "{work:?}");
}

#[test]
fn graphs_of_middling_size_are_mostly_repaired_locally() {
    let work = run(500..518, 50..160, 50, |_| None);
    assert!(work.repairs > 4 * work.rebuilds, "{work:?}");
}

#[test]
#[ignore = "takes minutes"]
fn long_histories_agree_with_the_definitions() {
    run(1000..21_000, 2..40, 100, |_| Some(usize::MAX));
    run(21_000..25_000, 2..40, 100, |rng| Some(rng.usize(..200)));
    run(25_000..25_360, 60..260, 200, |_| Some(usize::MAX));
}
