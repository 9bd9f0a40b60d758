//! Small graphs, and definitions written without the library's algorithms.

use std::collections::BTreeSet;

use unprune::harness::{Assignment, Harness};
use unprune::{Edge, EdgeId, Graph, GraphBuilder, IntVar, NodeId, SetVar, Store};

/// A graph whose nodes are given by index, and whose edges weigh 1, 2, 3, 0, 1, ….
pub fn graph(nodes: usize, edges: &[(usize, usize)]) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for (weight, &(tail, head)) in (1..).zip(edges) {
        builder.add_edge(node(tail), node(head), weight % 4).unwrap();
    }
    builder.build()
}

/// A square of two-way streets, whose nodes are numbered row by row.
pub fn grid(side: usize) -> Graph {
    let across = (0..side * side).filter(|it| it % side > 0).map(|it| (it - 1, it));
    let down = (side..side * side).map(|it| (it - side, it));
    let edges: Vec<_> = across.chain(down).flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    graph(side * side, &edges)
}

pub const fn node(index: usize) -> NodeId {
    NodeId::new(index)
}

pub const fn edge(index: usize) -> EdgeId {
    EdgeId::new(index)
}

/// A number from the environment, for longer runs than the default.
pub fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

pub fn harness(graph: Graph) -> Harness {
    let (rounds, seed) = (setting("UNPRUNE_ROUNDS", 20), setting("UNPRUNE_SEED", 0));
    Harness::new(graph).rounds(rounds).seed(seed as u64)
}

/// What `from` reaches in G along the edges that are `usable`.
pub fn reached_by(it: &Assignment, from: NodeId, usable: impl Fn(Edge) -> bool) -> BTreeSet<u32> {
    let mut seen = BTreeSet::from_iter(it.has_node(from).then_some(from.into()));
    while let Some(next) = it.edges().find(|&edge| {
        usable(edge) && seen.contains(&edge.tail.into()) && !seen.contains(&edge.head.into())
    }) {
        seen.insert(next.head.into());
    }
    seen
}

pub fn reaches(it: &Assignment, from: NodeId, to: NodeId) -> bool {
    reached_by(it, from, |_| true).contains(&to.into())
}

pub fn is_cut_node(it: &Assignment, from: NodeId, cut: NodeId, to: NodeId) -> bool {
    let avoiding = reached_by(it, from, |edge| edge.head != cut);
    reaches(it, from, to) && (cut == from || !avoiding.contains(&to.into()))
}

pub fn count(it: &Assignment, matches: impl Fn(&Edge) -> bool) -> u64 {
    it.edges().filter(matches).count() as u64
}

/// Whether `start` reaches all of G, and every node has one edge in and one out but for `ends`.
pub fn is_route(it: &Assignment, start: NodeId, ends: Option<(NodeId, NodeId)>) -> bool {
    let (first, last) = ends.unzip();
    let fits = |node| {
        reaches(it, start, node)
            && count(it, |edge| edge.head == node) == u64::from(Some(node) != first)
            && count(it, |edge| edge.tail == node) == u64::from(Some(node) != last)
    };
    it.has_node(start) && it.nodes().all(fits)
}

pub fn bounds<const N: usize>(store: &Store, variables: [IntVar; N]) -> [(i64, i64); N] {
    let domains = store.domains().unwrap();
    variables.map(|variable| domains.int(variable).map(|it| (it.min(), it.max())).unwrap())
}

pub fn values(store: &Store, variable: impl Into<IntVar>) -> Vec<i64> {
    store.domains().unwrap().int(variable).unwrap().values().collect()
}

/// The bounds of a set, as `{must}..{may}`.
pub fn shown(store: &Store, set: SetVar) -> String {
    format!("{:?}", store.domains().unwrap().set(set).unwrap())
}
