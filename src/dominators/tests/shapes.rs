//! Families of graphs. Node 0 reaches most of each.

use fastrand::Rng;

use crate::graph::{Graph, GraphBuilder, NodeId};

pub(super) type Pairs = Vec<(usize, usize)>;

pub(super) fn graph(pairs: &Pairs) -> Graph {
    let node_count = pairs.iter().map(|&(tail, head)| tail.max(head) + 1).max().unwrap_or(1);
    let mut builder = GraphBuilder::numbered(node_count).unwrap();
    for &(tail, head) in pairs {
        builder.add_edge(NodeId::new(tail), NodeId::new(head), 1).unwrap();
    }
    builder.build()
}

pub(super) fn reversed(pairs: &Pairs) -> Pairs {
    pairs.iter().map(|&(tail, head)| (head, tail)).collect()
}

pub(super) fn two_way(pairs: Pairs) -> Pairs {
    [reversed(&pairs), pairs].concat()
}

pub(super) fn chain(nodes: usize) -> Pairs {
    (1..nodes).map(|node| (node - 1, node)).collect()
}

/// Edges lead right and down.
pub(super) fn grid(width: usize, nodes: usize) -> Pairs {
    let right = (1..nodes).filter(|node| node % width != 0).map(|node| (node - 1, node));
    right.chain((width..nodes).map(|node| (node - width, node))).collect()
}

/// One-way rails and two-way rungs, which makes it irreducible.
pub(super) fn ladder(nodes: usize) -> Pairs {
    let rungs_back = (1..nodes).step_by(2).map(|node| (node, node - 1));
    grid(2, nodes).into_iter().chain(rungs_back).collect()
}

/// Random edges, loops and twins among them, between nodes at most `span` apart.
pub(super) fn scattered(rng: &mut Rng, nodes: usize, edges: usize, span: usize) -> Pairs {
    let edge = |_| {
        let tail = rng.usize(..nodes);
        (tail, rng.usize(tail.saturating_sub(span)..nodes.min(tail + span + 1)))
    };
    (0..edges).map(edge).collect()
}

/// A grid of two-way streets, some of them missing.
pub(super) fn streets(rng: &mut Rng, width: usize, nodes: usize) -> Pairs {
    two_way(
        grid(width, nodes)
            .into_iter()
            .filter(|link| link.0 < width || rng.u8(..100) >= 28)
            .collect(),
    )
}

pub(super) const FAMILIES: usize = 9;

pub(super) fn family(number: usize, rng: &mut Rng, nodes: usize) -> Pairs {
    let width = nodes.isqrt();
    match number {
        0 => scattered(rng, nodes, 3 * nodes, nodes),
        1 => [chain(nodes), scattered(rng, nodes, nodes, 4)].concat(),
        2 => [two_way(chain(nodes)), scattered(rng, nodes, nodes / 8 + 1, nodes)].concat(),
        3 => [chain(nodes), scattered(rng, nodes, nodes / 2, nodes)].concat(),
        4 => ladder(nodes),
        5 => two_way(grid(2, nodes)),
        6 => grid(width, nodes),
        7 => streets(rng, width, nodes),
        _ => {
            let tree = (1..nodes).map(|node| (rng.usize(node.saturating_sub(5)..node), node));
            [tree.collect(), scattered(rng, nodes, nodes, 12)].concat()
        }
    }
}

/// The same graph, in which no edge, a few, or all have become two-way.
pub(super) fn with_two_way_edges(graph: &Graph, rng: &mut Rng) -> Graph {
    let share = [0, 0, 1, 3, 8][rng.usize(..5)];
    let mut builder = GraphBuilder::numbered(graph.node_count()).unwrap();
    for edge in graph.edges() {
        builder.add_edge(edge.tail, edge.head, edge.weight).unwrap();
        if rng.u8(..8) < share {
            builder.make_two_way(edge.id);
        }
    }
    builder.build()
}
