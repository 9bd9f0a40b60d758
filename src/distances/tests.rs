use fastrand::Rng;

use super::DistanceTree;
use crate::graph::testing::{change_an_edge, random_graph};
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId, Weight};
use crate::persistent::Bits;

/// The distances from the first node, by Bellman and Ford.
fn expected(graph: &Graph, direction: Direction, closed: &Bits) -> Vec<Option<Cost>> {
    let mut distances = vec![None; graph.node_count()];
    distances[0] = Some(0);
    for _ in graph.nodes() {
        for edge in graph.edges().filter(|edge| !closed.contains(edge.id.index())) {
            let (near, far) = graph.ends_along(edge.id, direction);
            let through = distances[near.index()].map(|cost| cost + Cost::from(edge.weight));
            distances[far.index()] = through.into_iter().chain(distances[far.index()]).min();
        }
    }
    distances
}

#[test]
fn a_repaired_tree_has_the_true_distances_and_names_those_that_moved() {
    let mut rng = Rng::with_seed(1);
    for round in 0..600 {
        let direction = [Direction::Forward, Direction::Backward][round % 2];
        let (mut graph, mut closed) = (random_graph(&mut rng, 1..=14), Bits::default());
        let mut tree = DistanceTree::new(&graph, NodeId::FIRST, direction, &closed);
        for _ in 0..25 {
            let old = tree.clone();
            let changed: Vec<_> = (0..rng.usize(..6))
                .map(|_| change_an_edge(&mut rng, &mut graph, &mut closed))
                .collect();
            let moved = tree.update(&graph, &closed, &changed);
            let distances: Vec<_> = graph.nodes().map(|node| tree.distance(node)).collect();
            assert_eq!(distances, expected(&graph, direction, &closed));
            let differs = |&node: &NodeId| old.distance(node) != tree.distance(node);
            assert_eq!(moved, graph.nodes().filter(differs).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_zero_weight_cycle_does_not_hold_itself_up() {
    let graph = Graph::from_edges([(0, 1, 0), (1, 2, 0), (2, 1, 0)]).unwrap();
    let mut tree = DistanceTree::new(&graph, NodeId::FIRST, Direction::Forward, &Bits::default());
    let moved = tree.update(&graph, &Bits::full(1), &[EdgeId::FIRST]);
    assert_eq!(moved, [1, 2].map(NodeId::new));
    assert_eq!(tree.distance(NodeId::new(2)), None);
}

#[test]
fn distances_may_exceed_any_weight() {
    let graph = Graph::from_edges([(0, 1, Weight::MAX), (1, 2, Weight::MAX)]).unwrap();
    let tree = DistanceTree::new(&graph, NodeId::FIRST, Direction::Forward, &Bits::default());
    assert_eq!(tree.distance(NodeId::new(2)), Some(2 * Cost::from(Weight::MAX)));
}
