//! Short ways to write graphs and to read stores. Nodes and edges count from 1, as in scripts.

use unprune::{EdgeId, Graph, GraphBuilder, NodeId, Presence, Stats, Store};

pub fn n(number: usize) -> NodeId {
    NodeId::new(number - 1)
}

pub fn e(number: usize) -> EdgeId {
    EdgeId::new(number - 1)
}

pub fn nodes(numbers: &[usize]) -> Vec<NodeId> {
    numbers.iter().copied().map(n).collect()
}

pub fn edges(numbers: &[usize]) -> Vec<EdgeId> {
    numbers.iter().copied().map(e).collect()
}

pub fn weighted(edges: &[(usize, usize, u64)]) -> Graph {
    let count = edges.iter().map(|&(tail, head, _)| tail.max(head)).max().unwrap_or(0);
    let mut builder = GraphBuilder::numbered(count).unwrap();
    for &(tail, head, weight) in edges {
        builder.add_edge(n(tail), n(head), weight).unwrap();
    }
    builder.build()
}

pub fn store(edges: &[(usize, usize)]) -> Store {
    Store::new(weighted(&edges.iter().map(|&(tail, head)| (tail, head, 1)).collect::<Vec<_>>()))
}

pub fn diamond() -> Store {
    store(&[(1, 2), (1, 3), (2, 4), (3, 4)])
}

pub fn nodes_that_are(store: &Store, presence: Presence) -> Vec<usize> {
    store.domains().unwrap().nodes(presence).map(|node| node.index() + 1).collect()
}

pub fn edges_that_are(store: &Store, presence: Presence) -> Vec<usize> {
    store.domains().unwrap().edges(presence).map(|edge| edge.index() + 1).collect()
}

/// All the counted work of one change.
pub fn work<T>(store: &mut Store, change: impl FnOnce(&mut Store) -> T) -> u64 {
    let total = |stats: Stats| {
        stats.propagator_runs + stats.nodes_visited + stats.facts_told + stats.facts_withdrawn
    };
    let before = total(store.stats());
    change(store);
    total(store.stats()) - before
}
