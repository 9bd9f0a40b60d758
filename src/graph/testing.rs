//! Random graphs and random changes to them, for the tests of the algorithms.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::{EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::persistent::Bits;

/// A multigraph of one-way edges with loops, zero weights, and a random share of opposite pairs.
pub(crate) fn random_graph(rng: &mut Rng, nodes: RangeInclusive<usize>) -> Graph {
    random(rng, nodes, false)
}

/// The same, but in two graphs of three a two-way edge stands for each pair.
pub(crate) fn random_mixed_graph(rng: &mut Rng, nodes: RangeInclusive<usize>) -> Graph {
    let joins_pairs = rng.u8(..3) > 0;
    random(rng, nodes, joins_pairs)
}

fn random(rng: &mut Rng, nodes: RangeInclusive<usize>, joins_pairs: bool) -> Graph {
    let count = rng.usize(nodes);
    let heaviest: Weight = [0, 1, 3, 20, 1000][rng.usize(..5)];
    let (unit, two_way) = ([1, 1_000_000][rng.usize(..2)], rng.u8(..=4));
    let mut builder = GraphBuilder::numbered(count).unwrap();
    for _ in 0..rng.usize(count..=(5 - usize::from(two_way) / 2) * count) {
        let [tail, head] = [(); 2].map(|()| NodeId::new(rng.usize(..count)));
        let weight = rng.u64(..=heaviest) * unit;
        let edge = builder.add_edge(tail, head, weight).unwrap();
        match rng.u8(..4) < two_way {
            true if joins_pairs => builder.make_two_way(edge),
            true => _ = builder.add_edge(head, tail, weight).unwrap(),
            false => {}
        }
    }
    builder.build()
}

/// Closes, reopens, reweights or adds one edge, and returns it. Only a graph that has two-way
/// edges gets more.
pub(crate) fn change_an_edge(rng: &mut Rng, graph: &mut Graph, closed: &mut Bits) -> EdgeId {
    let mut edge = EdgeId::new(rng.usize(..graph.edge_count()));
    let like = graph.weight(EdgeId::new(rng.usize(..graph.edge_count())));
    let weight = like.saturating_add(rng.u64(..2));
    match rng.u8(..8) {
        0 => {
            if rng.u8(..4) == 0 {
                graph.add_node(&format!("added {}", graph.node_count())).unwrap();
            }
            let [tail, head] = [(); 2].map(|()| NodeId::new(rng.usize(..graph.node_count())));
            edge = graph.add(tail, head, weight, graph.has_two_way_edges() && rng.bool()).unwrap();
        }
        1 | 2 => graph.set_weight(edge, weight).unwrap(),
        3..=5 => {
            edge = rng.choice(closed.iter().collect::<Vec<_>>()).map_or(edge, EdgeId::new);
            closed.set(edge.index(), false);
        }
        _ => {
            closed.set(edge.index(), true);
        }
    }
    edge
}

/// A square grid with an edge each way between neighbours, of weights from 1 to 99.
pub(crate) fn town(rng: &mut Rng, side: usize) -> Graph {
    let mut builder = GraphBuilder::numbered(side * side).unwrap();
    for node in 0..side * side {
        let right = (node % side + 1 < side).then_some(node + 1);
        for next in right.into_iter().chain((node + side < side * side).then_some(node + side)) {
            for (tail, head) in [(node, next), (next, node)] {
                builder.add_edge(NodeId::new(tail), NodeId::new(head), rng.u64(1..100)).unwrap();
            }
        }
    }
    builder.build()
}
