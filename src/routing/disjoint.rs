//! The cheapest disjoint paths, by minimum-cost flow.

use super::problem::{DisjointProblem, Ending, Extras, Monitor};
use crate::distances::{DisjointPaths, Interrupted};

/// Offers a cheapest solution, if it is below the cutoff. It never declines.
pub(crate) fn solve(problem: &DisjointProblem, monitor: &mut dyn Monitor) -> Ending {
    let DisjointProblem { network, source, sink, paths, shares_nodes } = *problem;
    if paths > network.graph.out_edges(source).len() {
        return Ending::Exhausted;
    }
    let extras = Extras::new(network);
    let flow =
        DisjointPaths::new(network.graph, |edge| extras.of(edge), [source, sink], shares_nodes);
    let cutoff = monitor.cutoff().saturating_sub(extras.paid);
    match flow.solve(paths, cutoff, &mut || monitor.should_stop()) {
        Ok(Some(edges)) => extras.offer(edges, monitor),
        Ok(None) => {}
        Err(Interrupted) => return Ending::Stopped,
    }
    Ending::Exhausted
}
