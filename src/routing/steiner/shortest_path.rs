//! The tree for a single terminal, by Dijkstra's algorithm on the graph itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Prices;
use crate::graph::{Cost, EdgeId, NodeId};
use crate::routing::meter::{Meter, Stopped};

/// A distance above a node's index, so that one comparison orders both. A path has under 2³⁰
/// edges, so its length fits in the 96 bits that are left.
fn key(distance: Cost, node: NodeId) -> Reverse<u128> {
    Reverse(distance << 32 | node.index() as u128)
}

/// Offers a shortest path to `terminal`, if there is one below the cutoff.
pub(super) fn solve(
    prices: &Prices,
    root: NodeId,
    terminal: NodeId,
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let graph = prices.network.graph;
    // Starting from the cutoff keeps the search from going beyond it.
    let cutoff = meter.monitor.cutoff().saturating_sub(prices.paid);
    let mut distances = vec![cutoff; graph.node_count()];
    let mut parents = vec![EdgeId::FIRST; graph.node_count()];
    distances[root.index()] = 0;
    let mut queue = BinaryHeap::from([key(0, root)]);
    while let Some(Reverse(packed)) = queue.pop() {
        let (distance, node) = (packed >> 32, NodeId::new(packed as u32 as usize));
        if node == terminal {
            let parent = |node: NodeId| (node != root).then(|| parents[node.index()]);
            let path = std::iter::successors(parent(node), |&edge| parent(graph.ends(edge).0));
            prices.offer(path, meter.monitor);
            break;
        }
        if distance > distances[node.index()] {
            continue;
        }
        let row = graph.out_edges(node);
        meter.spend(row.len())?;
        for (edge, head) in row {
            let known = &mut distances[head.index()];
            if distance < *known
                && let Some(weight) = prices.extra(edge)
                && distance + Cost::from(weight) < *known
            {
                *known = distance + Cost::from(weight);
                parents[head.index()] = edge;
                queue.push(key(*known, head));
            }
        }
    }
    Ok(())
}
