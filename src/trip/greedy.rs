//! A first walk and a first bound for any number of visits, in memory linear in the graph.

use rustc_hash::FxHashMap;

use super::connections::Groups;
use super::itinerary::{Itinerary, Visit, VisitId};
use super::steps_of;
use crate::distances::{Dijkstra, Interrupt, Interrupted, Snapshot};
use crate::graph::{Cost, EdgeId, Item, NodeId};

/// The walk that always goes to the nearest visit that can be done next.
pub(super) fn walk(
    roads: &Snapshot,
    itinerary: &Itinerary,
    groups: &Groups,
    interrupt: Interrupt,
) -> Result<Vec<EdgeId>, Interrupted> {
    let (mut walk, mut at, mut list) =
        (Vec::new(), itinerary.start_node(), itinerary.set_out(drop));
    let Snapshot { graph, closed } = roads;
    let length = |edge: EdgeId| (!closed.contains(edge.index())).then(|| graph.weight(edge).into());
    let mut search = Dijkstra::<Cost>::new(graph.node_count());
    for group in groups {
        let mut entered: FxHashMap<NodeId, Vec<VisitId>> = FxHashMap::default();
        group
            .iter()
            .for_each(|&it| entered.entry(itinerary.visits[it].entry).or_default().push(it));
        for &waiting in group {
            while !itinerary.is_done(&list, waiting) {
                let due = |node| {
                    entered.get(&node)?.iter().copied().find(|&it| itinerary.is_due(&list, it))
                };
                let node =
                    search.nearest(graph, at, length, |node| due(node).is_some(), interrupt)?;
                let (node, visit) = node.zip(node.and_then(due)).expect("the group can be reached");
                let mut edges: Vec<_> = search.edges_back(graph, node).collect();
                edges.reverse();
                edges.extend(itinerary.visits[visit].edge());
                for step in steps_of(graph, at, &edges) {
                    itinerary.step(&mut list, step);
                    at = step.1;
                }
                walk.append(&mut edges);
                if visit == itinerary.goal() {
                    return Ok(walk);
                }
            }
        }
    }
    Ok(walk)
}

/// A walk enters every node that it visits but the start, and follows every edge that it visits.
pub(super) fn bound(roads: &Snapshot, itinerary: &Itinerary) -> Cost {
    let Snapshot { graph, closed } = roads;
    let mut items: Vec<_> = itinerary.visits.iter().map(|visit| visit.item).collect();
    items.sort();
    items.dedup();
    let entering = |&item: &Item| match item {
        Item::Node(node) if node != itinerary.start_node() => {
            let ways = graph.in_edges(node).filter(|&(edge, _)| !closed.contains(edge.index()));
            ways.filter(|&(_, tail)| tail != node).map(|(edge, _)| graph.weight(edge)).min()
        }
        _ => None,
    };
    let of_nodes: Cost = items.iter().filter_map(entering).map(Cost::from).sum();
    of_nodes.max(items.iter().map(|&item| Visit::new(graph, item).weight(graph)).sum())
}
