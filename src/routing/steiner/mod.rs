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
use super::meter::{Meter, Stopped};
use super::problem::{DisjointProblem, Ending, Extras, Monitor, TreeProblem, gcd};
use crate::graph::{Cost, NodeId, Weight};
use subgraph::Link;

/// A sum of weights, counted in their greatest common divisor.
type Length = u64;

/// The most that all edges together may weigh, so that adding a few lengths cannot overflow.
const MAX_TOTAL: Length = Length::MAX / 8;

/// The distance of a vertex that no path reaches. It is safe to add a few of these as well.
const FAR: Length = MAX_TOTAL + 1;

/// Finds a cheapest solution below the monitor's cutoff. It declines only a problem with several
/// terminals whose weights, divided by their greatest common divisor, add up to 2⁶¹ or more.
pub(crate) fn solve(problem: &TreeProblem, monitor: &mut dyn Monitor) -> Ending {
    run(problem, &mut Meter::new(monitor)).unwrap_or_else(Ending::from)
}

fn run(problem: &TreeProblem, meter: &mut Meter) -> Result<Ending, Stopped> {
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
            let mut links = links(&extras, root, meter)?;
            let Some(unit) = divide_by_common_unit(&mut links) else { return Ok(Ending::Declined) };
            search::solve(&Prices { extras, unit }, links, root, &terminals, meter)?;
        }
    }
    Ok(Ending::Exhausted)
}

/// The arcs that a tree could use, with vertices numbered like the graph's nodes.
fn links(extras: &Extras, root: NodeId, meter: &mut Meter) -> Result<Vec<Link>, Stopped> {
    let graph = extras.network.graph;
    let mut links = Vec::with_capacity(graph.edge_count());
    for edge in graph.edge_ids() {
        meter.spend(1)?;
        let Some(length) = extras.of(edge) else { continue };
        for (tail, head) in graph.arcs(edge).filter(|&(tail, head)| tail != head && head != root) {
            let [tail, head] = [tail, head].map(|node| Vertex::new(node.index()));
            links.push(Link { tail, head, length, edge });
        }
    }
    Ok(links)
}

/// Converts between the monitor's costs and the lengths of trees.
struct Prices<'a> {
    extras: Extras<'a>,
    /// What a length of 1 costs.
    unit: Weight,
}

impl Prices<'_> {
    fn cost(&self, length: Length) -> Cost {
        self.extras.paid + Cost::from(length) * Cost::from(self.unit)
    }

    /// The least length that is not wanted.
    fn cutoff(&self, monitor: &dyn Monitor) -> Length {
        let length = monitor.cutoff().saturating_sub(self.extras.paid).div_ceil(self.unit.into());
        length.min(FAR.into()) as Length
    }
}

/// Returns the divisor, or `None` if the lengths are still too large.
fn divide_by_common_unit(links: &mut [Link]) -> Option<Weight> {
    let unit = links.iter().fold(0, |unit, link| gcd(link.length, unit)).max(1);
    let mut total: Length = 0;
    for link in links {
        link.length /= unit;
        total = total.saturating_add(link.length);
    }
    (total <= MAX_TOTAL).then_some(unit)
}
