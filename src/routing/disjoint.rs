//! The problems that a minimum-cost flow solves.

use super::problem::{DisjointProblem, Ending, Extras, Monitor, Network, RouteProblem};
use crate::distances::{DisjointPaths, Interrupted};
use crate::graph::{Cost, EdgeId};

/// Offers a cheapest solution, if it is below the cutoff. It never declines.
pub(crate) fn solve(problem: &DisjointProblem, monitor: &mut dyn Monitor) -> Ending {
    let DisjointProblem { network, source, sink, paths, shares_nodes } = *problem;
    if paths > network.graph.out_edges(source).len() {
        return Ending::Exhausted;
    }
    let extras = Extras::new(network);
    let flow = DisjointPaths::new(network.graph, |edge| extras.of(edge), source, shares_nodes);
    let cutoff = monitor.cutoff().saturating_sub(extras.paid);
    match flow.solve(&vec![sink; paths], cutoff, &mut || monitor.should_stop()) {
        Ok(Some((paths, _))) => extras.offer(paths.concat(), monitor),
        Ok(None) => {}
        Err(Interrupted) => return Ending::Stopped,
    }
    Ending::Exhausted
}

/// Bounds a path by way of one waypoint, tries one route, and says whether that settles it.
///
/// With directions set aside, such a path is two paths from the waypoint that share no other node,
/// one to each end. The cheapest two are a bound. They are the answer if every step can be taken
/// the right way at the same weight, as it always can on two-way edges and on pairs of opposite
/// edges of equal weight. On other graphs the problem is NP-hard.
pub(super) fn settles_via(
    problem: &RouteProblem,
    monitor: &mut dyn Monitor,
) -> Result<bool, Interrupted> {
    let RouteProblem { network: Network { graph, closed, required }, start, goal, .. } = *problem;
    let (&[waypoint], [], [], true) = (problem.visit, required, problem.order, start != goal)
    else {
        return Ok(false);
    };
    let weight = |edge: EdgeId| (!closed.contains(edge.index())).then(|| graph.weight(edge));
    let flow = DisjointPaths::new(graph.undirected(), weight, waypoint, false);
    let found = flow.solve(&[start, goal], monitor.cutoff(), &mut || monitor.should_stop())?;
    let Some((paths, bound)) = found else { return Ok(true) };
    monitor.raise_bound(bound);
    let mut at = start;
    let cheapest_step = |&edge: &EdgeId| {
        let tail = at;
        at = graph.other_end(edge, tail);
        graph.edges_between(tail, at).filter_map(|edge| Some((weight(edge)?, edge))).min()
    };
    let steps = paths[0].iter().rev().chain(&paths[1]).map(cheapest_step);
    if let Some(steps) = steps.collect::<Option<Vec<_>>>() {
        let cost = steps.iter().map(|&(weight, _)| Cost::from(weight)).sum();
        if cost < monitor.cutoff() {
            monitor.offer(&steps.iter().map(|&(_, edge)| edge).collect::<Vec<_>>(), cost);
        }
    }
    Ok(bound >= monitor.cutoff())
}
