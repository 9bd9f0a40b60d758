//! The cheapest connected subgraph that holds given nodes, directions aside.
//!
//! If no other node can be used, it is a minimum spanning tree, by Kruskal's algorithm. Otherwise
//! it is a Steiner tree.

use super::problem::{ConnectedProblem, Ending, Extras, Monitor, Network, Relay, TreeProblem};
use super::steiner;
use crate::disjoint_sets::DisjointSets;
use crate::graph::{EdgeId, Graph};
use crate::persistent::Bits;

/// Offers ever cheaper solutions until one is proved cheapest. It declines when [`steiner`] does.
pub(crate) fn solve(problem: &ConnectedProblem, monitor: &mut dyn Monitor) -> Ending {
    let ConnectedProblem { network: network @ Network { graph, closed, .. }, nodes, is_tree } =
        *problem;
    let extras = Extras::new(network);
    let required = || extras.required.iter().copied();
    if is_tree && forest(graph, required()).len() < extras.required.len() {
        return Ending::Exhausted;
    }
    let ends = required().flat_map(|edge| <[_; 2]>::from(graph.ends(edge)));
    let terminals: Vec<_> = nodes.iter().copied().chain(ends).collect();
    let Some(&root) = terminals.first() else {
        extras.offer([], monitor);
        return Ending::Exhausted;
    };
    let held: Bits = terminals.iter().map(|node| node.index()).collect();
    let open = || graph.edges().filter(|edge| !closed.contains(edge.id.index()));
    if open().all(|edge| held.contains(edge.tail.index()) == held.contains(edge.head.index())) {
        let mut edges: Vec<_> = open().filter(|edge| held.contains(edge.tail.index())).collect();
        edges.sort_by_key(|edge| edge.weight);
        let tree = forest(graph, required().chain(edges.iter().map(|edge| edge.id)));
        if tree.len() + 1 == held.len() {
            extras.offer(tree, monitor);
        }
        return Ending::Exhausted;
    }
    // A Steiner tree may do without a required edge, which then closes a cycle.
    let restate = |edges: &[EdgeId]| match is_tree {
        true => forest(graph, required().chain(edges.iter().copied())),
        false => edges.to_vec(),
    };
    let network = Network { graph: graph.undirected(), ..network };
    let relay = &mut Relay::new(monitor, graph, &restate);
    steiner::solve(&TreeProblem { network, root, terminals: &terminals }, relay)
}

/// Those of `edges` that close no cycle with the ones before them.
fn forest(graph: &Graph, edges: impl Iterator<Item = EdgeId>) -> Vec<EdgeId> {
    let mut trees = DisjointSets::new(graph.node_count());
    let joins_two_trees = |&edge: &EdgeId| {
        let (tail, head) = graph.ends(edge);
        trees.join(tail.index(), head.index())
    };
    edges.filter(joins_two_trees).collect()
}
