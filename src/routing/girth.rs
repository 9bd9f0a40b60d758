//! The cheapest cycle anywhere.
//!
//! Each edge in turn is closed into a cycle by a shortest path, and is then left out. A search goes
//! no farther than would beat the best cycle so far, so on a map each looks at a few nodes.

use fixedbitset::FixedBitSet;

use super::meter::Meter;
use super::problem::{Ending, Monitor, Network, offer_if_wanted};
use crate::distances::{Dijkstra, Interrupted};
use crate::graph::{Cost, EdgeId, NodeId};

/// Offers ever cheaper cycles until one is proved cheapest. No edge may be required.
pub(crate) fn solve(network: Network, monitor: &mut dyn Monitor) -> Ending {
    run(network, &mut Meter::new(monitor)).map_or_else(Ending::from, |()| Ending::Exhausted)
}

fn run(Network { graph, closed, .. }: Network, meter: &mut Meter) -> Result<(), Interrupted> {
    let (mut left_out, mut search) = (FixedBitSet::from_iter(closed.iter()), Dijkstra::default());
    left_out.grow(graph.edge_count());
    for edge in graph.edge_ids() {
        if left_out.put(edge.index()) {
            continue;
        }
        for (tail, head) in graph.arcs(edge) {
            let cutoff = meter.monitor.cutoff();
            search.restart(graph.node_count());
            search.start(head.index(), Cost::from(graph.weight(edge)));
            while let Some((node, distance)) = search.settle().filter(|it| it.1 < cutoff) {
                if node == tail.index() {
                    let mut cycle = Vec::<EdgeId>::from_iter(search.edges_back(graph, tail));
                    cycle.push(edge);
                    cycle.reverse();
                    offer_if_wanted(graph, &cycle, meter.monitor);
                    break;
                }
                let onward = graph.out_edges(NodeId::new(node));
                meter.spend(1 + onward.len())?;
                for (edge, next) in onward.filter(|(edge, _)| !left_out[edge.index()]) {
                    let further = distance + Cost::from(graph.weight(edge));
                    search.relax(next.index(), further, edge.index());
                }
            }
        }
    }
    Ok(())
}
