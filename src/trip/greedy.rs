//! A first walk and a first bound for any number of visits, in memory linear in the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::connections::Groups;
use super::itinerary::{Itinerary, Visit, VisitId};
use super::steps_of;
use crate::distances::{Interrupt, Interrupted, POLL_INTERVAL, Snapshot};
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
    let mut search = NearestSearch::new(roads);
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
                let (visit, mut edges) = search.find(at, due, interrupt)?;
                edges.extend(itinerary.visits[visit].edge());
                for step in steps_of(&roads.graph, at, &edges) {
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

/// Dijkstra's algorithm, with working space that costs nothing to reuse.
struct NearestSearch<'a> {
    roads: &'a Snapshot,
    /// The edge by which each node was reached, in the search with this number.
    reached: Vec<(u32, EdgeId)>,
    searches: u32,
    steps: usize,
}

impl<'a> NearestSearch<'a> {
    fn new(roads: &'a Snapshot) -> Self {
        let reached = vec![(0, EdgeId::LAST); roads.graph.node_count()];
        Self { roads, reached, searches: 0, steps: 0 }
    }

    /// The nearest visit that is `due` at its node, and the way there. There has to be one.
    fn find(
        &mut self,
        from: NodeId,
        due: impl Fn(NodeId) -> Option<VisitId>,
        interrupt: Interrupt,
    ) -> Result<(VisitId, Vec<EdgeId>), Interrupted> {
        let Snapshot { graph, closed } = self.roads;
        self.searches += 1;
        let mut queue = BinaryHeap::from([Reverse((0, from, EdgeId::LAST))]);
        loop {
            let Reverse((distance, node, edge)) = queue.pop().expect("the group can be reached");
            if self.reached[node.index()].0 == self.searches {
                continue;
            }
            self.reached[node.index()] = (self.searches, edge);
            self.steps += 1;
            if self.steps.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
            if let Some(visit) = due(node) {
                let last = |node: NodeId| self.reached[node.index()].1;
                let before = |&node: &_| (node != from).then(|| graph.other_end(last(node), node));
                let back = std::iter::successors(Some(node), before);
                let mut edges: Vec<_> = back.take_while(|&node| node != from).map(last).collect();
                edges.reverse();
                return Ok((visit, edges));
            }
            for (edge, head) in graph.out_edges(node) {
                if self.reached[head.index()].0 != self.searches && !closed.contains(edge.index()) {
                    queue.push(Reverse((distance + Cost::from(graph.weight(edge)), head, edge)));
                }
            }
        }
    }
}
