//! Finding what is in the way of a trip.

use super::demands::{Ban, Demands, Limits};
use super::flood::Flood;
use super::itinerary::Itinerary;
use super::navigator::{Navigator, Task};
use super::relaxed::Relaxed;
use super::{Obstacle, connections};
use crate::distances::Snapshot;
use crate::graph::{Column, Direction, Item, NodeId, Sum, Weight};
use crate::routing::{Ending, Monitor};
use crate::search::as_objective;

/// The most nodes that a pocket is searched for.
const POCKET: usize = 100;

/// A visit that a constraint forbids.
pub(super) fn forbidden(demands: &Demands, roads: &Snapshot, it: &Itinerary) -> Option<Obstacle> {
    let is_forbidden = |item: &Item| match *item {
        Item::Node(node) => demands.bans(Ban::Node(node)),
        Item::Edge(edge) => roads.closed.contains(edge.index()),
    };
    it.visits
        .iter()
        .map(|visit| visit.item)
        .find(is_forbidden)
        .map(|stop| Obstacle::Forbidden { stop })
}

/// A visit in a small part of the graph that is cut off between the ends of `gap`.
///
/// A closure on a trip often shuts a dead end. The trees would learn that by searching all the rest
/// of the graph, and would have to unlearn it when the road opens again.
pub(super) fn pocket(roads: &Snapshot, it: &Itinerary, gap: (NodeId, NodeId)) -> Option<Obstacle> {
    let side = Flood::smaller_side(roads, gap, POCKET, &mut || false).ok()??;
    let (from, to) = (it.start_node(), it.goal_node());
    let mut visits = it.visits.iter();
    match side.direction {
        Direction::Backward if !side.has(from) => visits
            .find(|visit| side.has(visit.entry))
            .map(|visit| Obstacle::Unreachable { stop: visit.item, from }),
        Direction::Forward if !side.has(to) => visits
            .find(|visit| side.has(visit.exit))
            .map(|visit| Obstacle::NoWayOut { stop: visit.item, to }),
        _ => None,
    }
}

/// Why a task that has been shown to have no trip has none. `None` if the monitor stops it.
pub(super) fn obstacle(
    navigator: &mut Navigator,
    task: Task,
    limits: &Limits,
    monitor: &mut dyn Monitor,
) -> Option<Obstacle> {
    let stop = &mut || monitor.should_stop();
    if let Err(obstacle) = connections::groups(task.roads, task.itinerary, stop).ok()? {
        return Some(obstacle);
    }
    for &(column, limit) in limits {
        let least = least_sum(navigator, task, column, monitor).unwrap_or(0);
        if least > limit || limits.len() == 1 {
            return Some(Obstacle::Limit {
                column,
                limit,
                least: least.max(limit.saturating_add(1)),
            });
        }
    }
    Some(Obstacle::Limits { columns: limits.iter().map(|&(column, _)| column).collect() })
}

/// A bound on the sum of `column` along any walk. It is exact unless there are many visits.
fn least_sum(
    navigator: &mut Navigator,
    task: Task,
    column: Column,
    monitor: &mut dyn Monitor,
) -> Result<Sum, Ending> {
    let values = task.roads.graph.known_values(column);
    let [start, goal] = [task.itinerary.start_node(), task.itinerary.goal_node()];
    if column == Column::Weight {
        return Ok(as_objective(Relaxed::aside(monitor).run(navigator, task)?.1));
    }
    // An edge carries half the value of each end, so that it is as long either way.
    let Snapshot { graph, closed } = task.roads;
    let doubled = |edge| {
        let (tail, head) = graph.ends(edge);
        let amount = 2 * values.edge(edge) + values.node(tail) + values.node(head);
        amount.try_into().unwrap_or(Weight::MAX)
    };
    let roads = &Snapshot::of(&graph.with_weights(doubled), closed);
    let (_, least) =
        Relaxed::aside(monitor).run(&mut Navigator::default(), Task { roads, ..task })?;
    Ok((as_objective(least) + values.node(start) + values.node(goal)) / 2)
}
