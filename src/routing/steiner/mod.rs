//! The cheapest set of edges in which a root reaches given terminals.
//!
//! Once required edges count as free, some cheapest set is a *tree*: every node in it but the root
//! is entered by exactly one edge, and every leaf is a terminal. Finding it is the Steiner
//! arborescence problem, which is NP-hard. One terminal takes a shortest path. More take a
//! branch and bound, after Polzin and Vahdati Daneshmand (2001) and Pajor, Uchoa and Werneck
//! (2018), that repeats four steps:
//!
//! 1. [`ascent`] proves a lower bound, and leaves each edge a reduced cost.
//! 2. [`trees`] builds good trees from the edges whose reduced cost is zero.
//! 3. [`elimination`] drops the edges that the reduced costs show to be in no better tree.
//! 4. When that stops shrinking the graph, [`search`] picks a node, and solves the problem once
//!    with it and once without it.
//!
//! Branching on nodes does poorly where many paths are nearly alike, as on road networks. So with
//! few terminals, dynamic programming over [`subtrees`] gets a try before the first branching.
//!
//! Memory is linear in the size of the graph, beside the tables of that try, which have a limit.

mod ascent;
mod elimination;
mod search;
mod subgraph;
mod subtrees;
#[cfg(test)]
mod tests;
mod trees;

use super::compact::Vertex;
use super::disjoint;
use super::meter::Meter;
use super::problem::{DisjointProblem, Ending, Extras, Monitor, TreeProblem, common_unit};
use crate::distances::Interrupted;
use crate::graph::NodeId;
use subgraph::{Arc, Length, MAX_TOTAL, Scale};

/// Finds a cheapest solution below the monitor's cutoff. It declines only a problem with several
/// terminals whose weights, divided by their greatest common divisor, add up to 2⁶¹ or more.
pub(crate) fn solve(problem: &TreeProblem, monitor: &mut dyn Monitor) -> Ending {
    run(problem, &mut Meter::new(monitor)).unwrap_or_else(Ending::from)
}

fn run(problem: &TreeProblem, meter: &mut Meter) -> Result<Ending, Interrupted> {
    let mut terminals = problem.terminals.to_vec();
    terminals.retain(|&terminal| terminal != problem.root);
    terminals.sort_unstable();
    terminals.dedup();
    let (TreeProblem { network, root, .. }, extras) = (*problem, Extras::new(problem.network));
    meter.monitor.raise_bound(extras.paid);
    match terminals[..] {
        [] => extras.offer([], meter.monitor),
        [sink] => {
            let path =
                DisjointProblem { network, source: root, sink, paths: 1, shares_nodes: true };
            return Ok(disjoint::solve(&path, meter.monitor));
        }
        _ => {
            let mut arcs = arcs(&extras, root, meter)?;
            let unit = common_unit(arcs.iter().map(|arc| arc.length));
            arcs.iter_mut().for_each(|arc| arc.length /= unit);
            if arcs.iter().map(|arc| arc.length).fold(0, Length::saturating_add) > MAX_TOTAL {
                return Ok(Ending::Declined);
            }
            search::solve(&Scale { extras, unit }, arcs, root, &terminals, meter)?;
        }
    }
    Ok(Ending::Exhausted)
}

/// The arcs that a tree could use, with vertices numbered like the graph's nodes.
fn arcs(extras: &Extras, root: NodeId, meter: &mut Meter) -> Result<Vec<Arc>, Interrupted> {
    let graph = extras.network.graph;
    let mut arcs = Vec::with_capacity(graph.edge_count());
    for edge in graph.edge_ids() {
        meter.spend(1)?;
        let Some(length) = extras.of(edge) else { continue };
        for (tail, head) in graph.arcs(edge).filter(|&(tail, head)| tail != head && head != root) {
            let [tail, head] = [tail, head].map(|node| Vertex::new(node.index()));
            arcs.push(Arc { tail, head, length, edge });
        }
    }
    Ok(arcs)
}
