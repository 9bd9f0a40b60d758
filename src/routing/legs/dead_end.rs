//! Proving that a waypoint lies in a dead end.
//!
//! Duals prove this too, but only by rising past the length of the whole network.

use super::pricer::Pricer;
use super::stops::{DEPOT, Stop};
use crate::distances::{Interrupt, Interrupted, Metric, POLL_INTERVAL};
use crate::graph::{Direction, NodeId};

/// Whether every route would pass `gate` twice: on the way to some stop, and again on the way on
/// from that stop or a later one.
pub(super) fn is_passed_twice(
    Pricer { metric, stops, .. }: &Pricer,
    gate: NodeId,
    interrupt: Interrupt,
) -> Result<bool, Interrupted> {
    let Stop { exit: start, entry: goal, .. } = stops.list[DEPOT];
    // The stops that are joined to an end only through the gate.
    let mut cut_off = |end, direction| {
        let mut seen = vec![false; metric.graph().node_count()];
        [start, goal, gate].iter().for_each(|node| seen[node.index()] = true);
        let (mut found, mut done) = (vec![end], 0);
        while let Some(&node) = found.get(done) {
            for &(edge, next) in metric.graph().row(node, direction) {
                if metric.is_open(edge) && !std::mem::replace(&mut seen[next.index()], true) {
                    found.push(next);
                }
            }
            done += 1;
            if done.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
        }
        Ok(stops.set((1..stops.len()).filter(|&stop| !seen[stops.list[stop].entry.index()])))
    };
    let behind = cut_off(start, Direction::Forward)?;
    let not_earlier = behind.ones().fold(behind.clone(), |set, stop| &set | &stops.later[stop]);
    Ok(!behind.is_clear() && !not_earlier.is_disjoint(&cut_off(goal, Direction::Backward)?))
}
