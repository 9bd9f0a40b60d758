//! Whether any walk does an itinerary, in time linear in the graph.
//!
//! A walk never returns to a strongly connected component that it has left. So there is one exactly
//! when the components of the visits lead each to the next, in an order that the visits allow.

use super::Obstacle;
use super::flood::Flood;
use super::itinerary::{Itinerary, VisitId};
use crate::distances::{Interrupt, Interrupted, POLL_INTERVAL, Snapshot};
use crate::graph::{Direction, NodeId};

/// The component of a node that the start does not reach.
const UNREACHED: u32 = u32::MAX;

/// The visits after the start, in groups. A walk can do one group after another, and within each
/// take any order that the itinerary allows.
pub(super) type Groups = Vec<Vec<VisitId>>;

/// No visit may be forbidden.
pub(super) fn groups(
    roads: &Snapshot,
    itinerary: &Itinerary,
    interrupt: Interrupt,
) -> Result<Result<Groups, Obstacle>, Interrupted> {
    let (start, goal, visits) = (itinerary.start_node(), itinerary.goal_node(), &itinerary.visits);
    let components = components(roads, start, interrupt)?;
    let entry = |visit: VisitId| components[visits[visit].entry.index()];
    let exit = |visit: VisitId| components[visits[visit].exit.index()];

    if let Some(lost) = itinerary.targets().find(|&visit| entry(visit) == UNREACHED) {
        let (stop, to) = (visits[lost].item, visits[lost].entry);
        return Ok(Err(match Flood::smaller_side(roads, (start, to), usize::MAX, interrupt)? {
            Some(side) if side.direction == Direction::Forward => {
                Obstacle::NoWayOut { stop: start.into(), to }
            }
            _ => Obstacle::Unreachable { stop, from: start },
        }));
    }
    let mut homeward = Flood::new(roads, Direction::Backward, goal);
    homeward.finish(|_| true, interrupt)?;
    if let Some(trap) = itinerary.targets().find(|&visit| !homeward.has(visits[visit].exit)) {
        return Ok(Err(Obstacle::NoWayOut { stop: visits[trap].item, to: goal }));
    }
    if let Some((first, second)) = itinerary.precedences().find(|&(a, b)| exit(a) > entry(b)) {
        return Ok(Err(Obstacle::Unreachable {
            stop: visits[second].item,
            from: visits[first].exit,
        }));
    }

    let key = |&visit: &VisitId| (visit == itinerary.goal(), entry(visit), exit(visit));
    let mut sorted: Vec<_> = itinerary.targets().collect();
    sorted.sort_by_key(key);
    for pair in sorted.windows(2).filter(|pair| exit(pair[0]) != entry(pair[1])) {
        let (first, second) = (visits[pair[0]], visits[pair[1]]);
        let mut onward = Flood::new(roads, Direction::Forward, first.exit);
        onward.finish(|node| components[node.index()] <= entry(pair[1]), interrupt)?;
        if !onward.has(second.entry) {
            return Ok(Err(Obstacle::Exclusive { stop: first.item, other: second.item }));
        }
    }
    Ok(Ok(sorted.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect()))
}

/// The strongly connected component of each node, by Kosaraju's algorithm. No edge leads to a
/// component with a lower number.
fn components(
    roads: &Snapshot,
    start: NodeId,
    interrupt: Interrupt,
) -> Result<Vec<u32>, Interrupted> {
    let mut components = vec![UNREACHED; roads.graph.node_count()];
    let (mut finished, mut stack) = (Vec::new(), vec![(start, roads.graph.out_edges(start))]);
    components[start.index()] = 0;
    for steps in 1_usize.. {
        let Some((node, edges)) = stack.last_mut() else { break };
        let fresh = edges.find(|&(edge, next)| {
            components[next.index()] == UNREACHED && !roads.closed.contains(edge.index())
        });
        if let Some((_, next)) = fresh {
            components[next.index()] = 0;
            stack.push((next, roads.graph.out_edges(next)));
        } else {
            finished.push(*node);
            stack.pop();
        }
        if steps.is_multiple_of(POLL_INTERVAL) && interrupt() {
            return Err(Interrupted);
        }
    }
    let (mut back, mut numbered) = (Flood::new(roads, Direction::Backward, start), 0);
    for (number, &root) in finished.iter().rev().enumerate() {
        back.add(root);
        back.finish(|node| components[node.index()] != UNREACHED, interrupt)?;
        back.found[numbered..].iter().for_each(|node| components[node.index()] = number as u32);
        numbered = back.found.len();
    }
    Ok(components)
}
