//! Dominators and bridges of roots that come and move, under mixed updates, against petgraph from nothing.

#![no_main]
#![allow(dead_code, unused_imports, reason = "only part of the included modules is used")]

#[path = "../../src/dominators/mod.rs"]
mod dominators;
#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/graph/mod.rs"]
mod graph;
#[path = "../../src/ids/mod.rs"]
mod ids;
#[path = "../../src/persistent/mod.rs"]
mod persistent;

use arbitrary::Arbitrary;
use dominators::{Forest, Root, View, Work};
use graph::{Direction, EdgeId, Graph, GraphBuilder, NodeId};
use petgraph::graph::{DiGraph, NodeIndex};

#[derive(Arbitrary, Debug)]
struct Input {
    /// The graph starts as a grid, so that it is large enough for repairs to be local.
    width: u8,
    height: u8,
    /// Of each eight links of the grid, which are two-way edges.
    two_way: u8,
    /// Whether the others have an edge back.
    has_pairs: bool,
    is_backward: bool,
    root: u8,
    updates: Vec<Update>,
}

#[derive(Arbitrary, Debug)]
enum Update {
    Close(Vec<u16>),
    Reopen(Vec<u16>),
    AddEdge(u8, u8, bool),
    AddRoot(u8, bool),
    MoveRoot(u8, u8),
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let mut graph = grid(
        usize::from(input.width % 10) + 1,
        usize::from(input.height % 20) + 2,
        input.two_way,
        input.has_pairs,
    );
    let node = |graph: &Graph, pick: u8| NodeId::new(usize::from(pick) % graph.node_count());
    let root = |graph: &Graph, pick, is_backward| Root {
        node: node(graph, pick),
        direction: if is_backward { Direction::Backward } else { Direction::Forward },
    };
    let (mut forest, work) = (Forest::default(), &mut Work::default());
    forest.add(&graph, root(&graph, input.root, input.is_backward), &Default::default(), work);
    let mut closed = Vec::new();
    for update in input.updates.into_iter().take(40) {
        match update {
            Update::Close(picks) => {
                let edges: Vec<_> = picks
                    .iter()
                    .map(|&pick| EdgeId::new(usize::from(pick) % graph.edge_count()))
                    .collect();
                forest.close(&graph, &edges, work);
                closed.extend(edges);
            }
            Update::Reopen(picks) => {
                let picked =
                    picks.iter().filter_map(|&pick| usize::from(pick).checked_rem(closed.len()));
                let edges: Vec<_> = picked.map(|at| closed[at]).collect();
                forest.reopen(&graph, &edges, work);
                closed.retain(|edge| !edges.contains(edge));
            }
            Update::AddEdge(tail, head, is_two_way) => {
                let edge =
                    graph.add(node(&graph, tail), node(&graph, head), 1, is_two_way).unwrap();
                forest.reopen(&graph, &[edge], work);
            }
            Update::AddRoot(pick, is_backward) => {
                let new = root(&graph, pick, is_backward);
                if forest.view(new).is_none() && forest.roots().count() < 4 {
                    forest.add(&graph, new, &Default::default(), work);
                }
            }
            Update::MoveRoot(which, pick) => {
                let roots: Vec<_> = forest.roots().collect();
                let old = roots[usize::from(which) % roots.len()];
                let new = Root { node: node(&graph, pick), ..old };
                if !roots.contains(&new) {
                    forest.move_root(&graph, old, new, work);
                }
            }
        }
        forest.roots().for_each(|root| compare(forest.view(root).unwrap(), &graph, root, &closed));
    }
});

fn grid(width: usize, height: usize, two_way: u8, has_pairs: bool) -> Graph {
    let size = width * height;
    let mut builder = GraphBuilder::numbered(size).unwrap();
    let across = (1..size).filter(|node| node % width != 0).map(|node| (node - 1, node));
    for (one, other) in across.chain((width..size).map(|node| (node - width, node))) {
        let edge = builder.add_edge(NodeId::new(one), NodeId::new(other), 1).unwrap();
        if two_way >> (edge.index() % 8) & 1 == 1 {
            builder.make_two_way(edge);
        } else if has_pairs {
            builder.add_edge(NodeId::new(other), NodeId::new(one), 1).unwrap();
        }
    }
    builder.build()
}

/// With a vertex in the middle of every edge, a bridge is a dominator like any other.
fn compare(tree: View<'_>, graph: &Graph, Root { node: root, direction }: Root, closed: &[EdgeId]) {
    let (nodes, mut split) = (graph.node_count(), DiGraph::<(), ()>::new());
    let vertices: Vec<_> = (0..nodes + graph.edge_count()).map(|_| split.add_node(())).collect();
    for edge in graph.edge_ids().filter(|edge| !closed.contains(edge)) {
        let middle = vertices[nodes + edge.index()];
        for (near, far) in graph.arcs_along(edge, direction) {
            split.extend_with_edges([
                (vertices[near.index()], middle),
                (middle, vertices[far.index()]),
            ]);
        }
    }
    let expected = petgraph::algo::dominators::simple_fast(&split, vertices[root.index()]);
    for node in graph.nodes() {
        let above = expected.immediate_dominator(vertices[node.index()]).map(NodeIndex::index);
        let bridge = above.and_then(|vertex| vertex.checked_sub(nodes)).map(EdgeId::new);
        let idom = bridge.map(|edge| graph.other_end(edge, node)).or(above.map(NodeId::new));
        let found = (tree.reaches(node), tree.idom(node), tree.bridge(node));
        assert_eq!(found, (node == root || above.is_some(), idom, bridge), "{node:?}");
    }
}
