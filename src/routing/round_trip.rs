//! The cheapest set of edges in which two nodes reach each other.
//!
//! A solution crosses every cut between the two in both directions: by a two-way edge, or by two
//! one-way edges. So it costs at least a shortest path with directions set aside, on which a one-way
//! edge counts twice. On two-way edges and on pairs of opposite edges of equal weight, that path
//! there and back meets the bound.

use super::problem::{Ending, Extras, Monitor, Network};
use crate::distances::{Dijkstra, Interrupted};
use crate::graph::{Cost, EdgeId, Graph, NodeId};

/// Raises the bound and offers one solution. It declines if a gap is left between the two.
pub(crate) fn solve(network: Network, ends: [NodeId; 2], monitor: &mut dyn Monitor) -> Ending {
    run(network, ends, monitor).unwrap_or_else(Ending::from)
}

fn run(
    network: Network,
    [one, other]: [NodeId; 2],
    monitor: &mut dyn Monitor,
) -> Result<Ending, Interrupted> {
    let (graph, mut edges) = (network.graph, network.required.to_vec());
    for ends in [[one, other], [other, one]] {
        let extras = Extras::new(Network { required: &edges, ..network });
        let extra = |edge| extras.of(edge).map(Cost::from);
        let Some((path, _)) = shortest(graph, extra, ends, monitor)? else {
            return Ok(Ending::Exhausted);
        };
        edges.extend(path);
    }
    let extras = Extras::new(network);
    extras.offer(edges, monitor);
    let both_ways = |edge| Some(Cost::from(extras.of(edge)?) << u8::from(!graph.is_two_way(edge)));
    let least = shortest(graph.undirected(), both_ways, [one, other], monitor)?;
    let bound = extras.paid + least.map_or(0, |path| path.1);
    monitor.raise_bound(bound);
    Ok(if bound >= monitor.cutoff() { Ending::Exhausted } else { Ending::Declined })
}

fn shortest(
    graph: &Graph,
    length: impl Fn(EdgeId) -> Option<Cost>,
    [start, goal]: [NodeId; 2],
    monitor: &mut dyn Monitor,
) -> Result<Option<(Vec<EdgeId>, Cost)>, Interrupted> {
    let mut search = Dijkstra::new(graph.node_count());
    let interrupt = &mut || monitor.should_stop();
    let found = search.nearest(graph, start, length, |node| node == goal, interrupt)?;
    Ok(found.map(|_| (search.edges_back(graph, goal).collect(), search.distance(goal.index()))))
}
