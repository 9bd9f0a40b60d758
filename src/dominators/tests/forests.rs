//! Forests whose roots come, go and move, held to one new tree for each root.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::shapes;
use crate::dominators::{DominatorTree, Effect, Extent, Forest, Root, Trees, View, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

struct Model {
    graph: Graph,
    closed: Bits,
    forest: Forest,
    expected: BTreeMap<Root, DominatorTree>,
}

fn dominators(tree: &DominatorTree, node: NodeId) -> BTreeSet<NodeId> {
    std::iter::successors(tree.idom(node), |&above| tree.idom(above)).collect()
}

impl Model {
    fn new_root(&self, rng: &mut Rng, direction: Direction, near: Option<NodeId>) -> Option<Root> {
        let step = near.and_then(|node| rng.choice(self.graph.row(node, direction)));
        let node = step.map_or(NodeId::new(rng.usize(..self.graph.node_count())), |step| step.1);
        Some(Root { direction, node }).filter(|root| !self.expected.contains_key(root))
    }

    fn step(&mut self, rng: &mut Rng, work: &mut Work) -> Vec<Effect> {
        let root = rng.choice(self.expected.keys()).copied();
        let direction = [Direction::Forward, Direction::Backward][rng.usize(..2)];
        let edge = |rng: &mut Rng| EdgeId::new(rng.usize(..self.graph.edge_count()));
        match (rng.u8(..20), root) {
            (0, _) | (_, None) => {
                let Some(new) = self.new_root(rng, direction, None) else { return Vec::new() };
                vec![self.forest.add(&self.graph, new, &self.closed, work)]
            }
            (1, Some(root)) => {
                self.forest.remove(root);
                Vec::new()
            }
            (roll @ 2..8, Some(old)) => {
                let near = (roll > 2).then_some(old.node);
                let Some(new) = self.new_root(rng, old.direction, near) else { return Vec::new() };
                let tree = self.expected[&old].clone();
                self.expected.insert(new, tree);
                vec![self.forest.move_root(&self.graph, old, new, work)]
            }
            (8..14, _) => {
                let edges: Vec<_> = (0..rng.u8(1..3)).map(|_| edge(rng)).collect();
                edges.iter().for_each(|edge| _ = self.closed.set(edge.index(), true));
                self.forest.close(&self.graph, &edges, work)
            }
            (14, _) => {
                let [tail, head] = [edge(rng), edge(rng)].map(|edge| self.graph.ends(edge).0);
                let added = self.graph.add(tail, head, 1, rng.bool()).unwrap();
                self.forest.reopen(&self.graph, &[added], work)
            }
            _ => {
                let edges: Vec<_> =
                    self.closed.iter().filter(|_| rng.u8(..4) == 0).map(EdgeId::new).collect();
                edges.iter().for_each(|edge| _ = self.closed.set(edge.index(), false));
                self.forest.reopen(&self.graph, &edges, work)
            }
        }
    }

    /// Checks every view, and that the effects name all that changed. Gives how many views are shared.
    fn check(&mut self, effects: &[Effect], rng: &mut Rng) -> usize {
        let (before, mut shared) = (std::mem::take(&mut self.expected), 0);
        for root in self.forest.roots() {
            let (graph, view) = (&self.graph, self.forest.view(root).unwrap());
            let new = DominatorTree::new(
                graph,
                root.node,
                root.direction,
                &self.closed,
                &mut Work::default(),
            );
            let probe = NodeId::new(rng.usize(..graph.node_count()));
            for node in graph.nodes() {
                assert_eq!(view.reaches(node), new.reaches(node));
                assert_eq!(view.idom_and_bridge(node), (new.idom(node), new.bridge(node)));
                assert_eq!(view.dominates(node, probe), new.dominates(node, probe));
                assert_eq!(view.dominates(probe, node), new.dominates(probe, node));
            }
            let own = effects.iter().filter(|effect| match effect.trees {
                Trees::Of(it) => it == root,
                Trees::Along(direction) => direction == root.direction,
            });
            let own: Vec<_> = own.collect();
            if own.iter().all(|effect| effect.extent != Extent::Everything) {
                check_effects(graph, &before[&root], &new, &own);
            }
            shared += usize::from(matches!(view, View::Shared(..)));
            self.expected.insert(root, new);
        }
        shared
    }
}

fn check_effects(graph: &Graph, old: &DominatorTree, new: &DominatorTree, effects: &[&Effect]) {
    let lists =
        |list: fn(&Effect) -> &Vec<NodeId>, node| effects.iter().any(|it| list(it).contains(&node));
    let moved_children = effects.iter().any(|effect| effect.extent == Extent::Children);
    for node in graph.nodes() {
        let [was, is] =
            [old, new].map(|tree| (tree.reaches(node), tree.bridge(node), tree.idom(node)));
        let is_child = moved_children && (was.0, was.1) == (is.0, is.1);
        assert!(was == is || is_child || lists(|it| &it.changed, node));
        assert!(was.0 || !is.0 || lists(|it| &it.found, node));
        if was.0 && is.0 {
            let shifted = &dominators(old, node) ^ &dominators(new, node);
            assert!(shifted.into_iter().all(|above| lists(|it| &it.shifted, above)));
        }
    }
}

/// Gives the share of the views that the hub served.
fn run(seeds: std::ops::Range<usize>, nodes: std::ops::Range<usize>) -> f64 {
    let (mut shared, mut views) = (0, 0);
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed as u64);
        let nodes = rng.usize(nodes.clone());
        let mut pairs = shapes::family(seed % shapes::FAMILIES, rng, nodes);
        if rng.bool() {
            pairs.extend(shapes::reversed(&pairs).into_iter().filter(|_| rng.u8(..5) > 0));
        }
        let (closed, forest, expected) = Default::default();
        let graph = shapes::with_two_way_edges(&shapes::graph(&pairs), rng);
        let mut model = Model { graph, closed, forest, expected };
        for _ in 0..80 {
            let effects = model.step(rng, &mut Work::default());
            shared += model.check(&effects, rng);
            views += model.expected.len();
        }
    }
    shared as f64 / views as f64
}

#[test]
fn every_view_is_the_tree_of_its_root() {
    let shares = [run(0..450, 4..30), run(450..504, 80..250)];
    assert!(shares.iter().all(|&share| share > 0.3), "{shares:?}");
}

#[test]
#[ignore = "takes minutes"]
fn every_view_is_the_tree_of_its_root_in_many_histories() {
    run(1000..40_000, 4..40);
    run(40_000..42_000, 60..300);
}
