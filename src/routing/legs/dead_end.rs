//! Proving that a waypoint lies in a dead end.
//!
//! Tolls prove this too, but only by rising past the length of the whole network.

use super::stops::{GOAL, START, StopSet, Stops, members, only};
use super::terrain::Terrain;
use crate::distances::{FAR, Interrupt, Interrupted, Metric, POLL_INTERVAL};
use crate::graph::{Direction, NodeId};

/// Whether every route would pass `gate` twice: on the way to some stop, and again on the way on
/// from that stop or a later one.
pub(super) fn is_passed_twice(
    terrain: &Terrain,
    stops: &Stops,
    gate: NodeId,
    interrupt: Interrupt,
) -> Result<bool, Interrupted> {
    let behind = cut_off(terrain, stops, gate, Direction::Forward, interrupt)?;
    let not_earlier = members(behind).fold(behind, |set, stop| set | stops.later[stop]);
    Ok(behind != 0
        && not_earlier & cut_off(terrain, stops, gate, Direction::Backward, interrupt)? != 0)
}

/// The waypoints that the start reaches only through `gate` or, going backward, that reach the goal
/// only through it.
fn cut_off(
    terrain: &Terrain,
    stops: &Stops,
    gate: NodeId,
    direction: Direction,
    interrupt: Interrupt,
) -> Result<StopSet, Interrupted> {
    let (graph, start, goal) = (terrain.graph(), stops.list[START].exit, stops.list[GOAL].entry);
    let mut seen = vec![false; graph.node_count()];
    [start, goal, gate].iter().for_each(|node| seen[node.index()] = true);
    let mut found = vec![if direction == Direction::Forward { start } else { goal }];
    let mut done = 0;
    while let Some(&node) = found.get(done) {
        for &(edge, next) in graph.row(node, direction) {
            if !seen[next.index()] && terrain.length(edge) != FAR {
                seen[next.index()] = true;
                found.push(next);
            }
        }
        done += 1;
        if done.is_multiple_of(POLL_INTERVAL) && interrupt() {
            return Err(Interrupted);
        }
    }
    let waypoints = GOAL + 1..stops.len();
    Ok(waypoints.filter(|&stop| !seen[stops.list[stop].entry.index()]).map(only).sum())
}
