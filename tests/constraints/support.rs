//! Small graphs, and definitions written without the library's algorithms.

use std::collections::BTreeSet;

use unprune::harness::{Assignment, Harness};
use unprune::{Edge, EdgeId, Graph, GraphBuilder, IntVar, NodeId, SetVar, Store};

/// A graph whose nodes are given by index, and whose edges weigh 1, 2, 3, 0, 1, ….
pub fn graph(nodes: usize, edges: &[(usize, usize)]) -> Graph {
    mixed_graph(nodes, edges, &[])
}

/// As [`graph`], with the `links` as two-way edges after the others.
pub fn mixed_graph(nodes: usize, edges: &[(usize, usize)], links: &[(usize, usize)]) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for (place, &(tail, head)) in edges.iter().chain(links).enumerate() {
        let add = if place < edges.len() { GraphBuilder::add_edge } else { GraphBuilder::add_link };
        add(&mut builder, node(tail), node(head), (place as u64 + 1) % 4).unwrap();
    }
    builder.build()
}

fn streets(side: usize) -> impl Iterator<Item = (usize, usize)> {
    let across = (0..side * side).filter(move |it| it % side > 0).map(|it| (it - 1, it));
    across.chain((side..side * side).map(move |it| (it - side, it)))
}

/// A square of streets with an edge each way, whose nodes are numbered row by row.
pub fn grid(side: usize) -> Graph {
    graph(side * side, &Vec::from_iter(streets(side).flat_map(|(a, b)| [(a, b), (b, a)])))
}

/// As [`grid`], with one two-way edge for each street.
pub fn two_way_grid(side: usize) -> Graph {
    mixed_graph(side * side, &[], &Vec::from_iter(streets(side)))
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

/// The edges of G, and each two-way one again with its ends exchanged.
pub fn arcs(it: &Assignment) -> impl Iterator<Item = Edge> {
    it.edges().flat_map(|edge| {
        let mut back = edge;
        (back.tail, back.head) = (edge.head, edge.tail);
        [edge, back].into_iter().take(1 + usize::from(edge.is_two_way && back != edge))
    })
}

/// What `from` reaches in G along the [`arcs`] that are `usable`.
pub fn reached_by(it: &Assignment, from: NodeId, usable: impl Fn(Edge) -> bool) -> BTreeSet<u32> {
    let mut seen = BTreeSet::from_iter(it.has_node(from).then_some(from.into()));
    while let Some(next) = arcs(it).find(|&edge| {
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

/// How many [`arcs`] match.
pub fn count(it: &Assignment, matches: impl Fn(&Edge) -> bool) -> u64 {
    arcs(it).filter(matches).count() as u64
}

/// Whether G is one simple path between the `ends`, or with none, one simple cycle through `start`.
pub fn is_route(it: &Assignment, start: NodeId, ends: Option<(NodeId, NodeId)>) -> bool {
    let (left, entered) = (Vec::from_iter(arcs(it)), Vec::from_iter(ends.map(|it| it.0)));
    let goal = ends.map_or(start, |(_, goal)| goal);
    it.has_node(start) && can_finish(it, (start, goal), &left, &entered)
}

/// Whether a walk from `at` to `goal` can take each edge that is `left`, and enter each node that
/// has not been `entered`, exactly once.
fn can_finish(
    it: &Assignment,
    (at, goal): (NodeId, NodeId),
    left: &[Edge],
    entered: &[NodeId],
) -> bool {
    if left.is_empty() {
        return at == goal && entered.len() == it.nodes().count();
    }
    left.iter().filter(|arc| arc.tail == at && !entered.contains(&arc.head)).any(|arc| {
        let left: Vec<_> = left.iter().copied().filter(|other| other.id != arc.id).collect();
        can_finish(it, (arc.head, goal), &left, &[entered, &[arc.head]].concat())
    })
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
