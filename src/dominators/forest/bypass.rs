//! A proof that no path needs the hub, unless it starts or ends there.
//!
//! A *bypass* is a set of open edges, none at the hub, by which every node with an edge to the hub
//! reaches every node with an edge from it. While those edges stay open and the hub gains no
//! edge, the hub dominates nothing from any other root, and its edges are bridges to it alone.

use std::sync::Arc;

use crate::dominators::scratch::Scratch;
use crate::dominators::{DominatorTree, NO_EDGE, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};

/// How many neighbours are tried as the node at which all the ways round meet.
const PIVOTS: usize = 3;

/// A bypass of `hub` among the open edges of `tree`, in order, if searches of at most `limit`
/// nodes find one.
pub(super) fn find(
    graph: &Graph,
    tree: &DominatorTree,
    hub: NodeId,
    limit: usize,
    work: &mut Work,
) -> Option<Arc<[EdgeId]>> {
    let search = Search { graph, tree, hub, limit };
    search.neighbours(Direction::Backward).take(PIVOTS).find_map(|pivot| {
        let mut edges = search.ways(pivot, Direction::Backward, work)?;
        edges.extend(search.ways(pivot, Direction::Forward, work)?);
        edges.sort_unstable();
        edges.dedup();
        Some(edges.into())
    })
}

#[derive(Clone, Copy)]
struct Search<'a> {
    graph: &'a Graph,
    tree: &'a DominatorTree,
    hub: NodeId,
    limit: usize,
}

impl Search<'_> {
    fn steps(self, node: NodeId, direction: Direction) -> impl Iterator<Item = (EdgeId, NodeId)> {
        let row = self.graph.row(node, direction).iter().copied();
        row.filter(move |&(edge, next)| next != self.hub && self.tree.is_open(edge))
    }

    fn neighbours(self, direction: Direction) -> impl Iterator<Item = NodeId> {
        self.steps(self.hub, direction).map(|(_, next)| next)
    }

    /// The edges of paths in `direction` from `pivot` to all the hub's neighbours on that side.
    fn ways(self, pivot: NodeId, direction: Direction, work: &mut Work) -> Option<Vec<EdgeId>> {
        Scratch::with(|Scratch { members, arrivals, .. }| {
            members.start(pivot);
            arrivals.clear();
            arrivals.insert(pivot, NO_EDGE);
            let (mut done, mut edges) = (0, Vec::new());
            for mut target in self.neighbours(direction) {
                while !members.contains(target) {
                    let node = members.next(&mut done).filter(|_| done <= self.limit)?;
                    work.nodes_visited += 1;
                    for (edge, next) in self.steps(node, direction) {
                        if !members.contains(next) {
                            members.insert(next);
                            arrivals.insert(next, edge);
                        }
                    }
                }
                while let Some(edge) = arrivals.get(target).filter(|&edge| edge != NO_EDGE) {
                    edges.push(edge);
                    // The way back to a later target can stop here.
                    arrivals.insert(target, NO_EDGE);
                    target = self.graph.other_end(edge, target);
                }
            }
            Some(edges)
        })
    }
}
