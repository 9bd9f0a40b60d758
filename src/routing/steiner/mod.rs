//! The cheapest set of edges in which a root reaches given terminals.
//!
//! Once required edges count as free, some cheapest set is a *tree*: every node in it but the root
//! is entered by exactly one edge, and every leaf is a terminal. Finding it is the Steiner
//! arborescence problem, which is NP-hard. One terminal takes a [`shortest_path`]. More take a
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
mod shortest_path;
mod subgraph;
mod subtrees;
#[cfg(test)]
mod tests;
mod trees;

use std::collections::BinaryHeap;

use super::compact::Vertex;
use super::gcd;
use super::meter::{Meter, Stopped};
use super::problem::{Ending, Monitor, Network, TreeProblem};
use crate::graph::{Cost, EdgeId, Weight};
use subgraph::Link;

/// A sum of weights, counted in their greatest common divisor.
type Length = u64;

/// The most that all edges together may weigh, so that adding a few lengths cannot overflow.
const MAX_TOTAL: Length = Length::MAX / 8;

/// The distance of a vertex that no path reaches. It is safe to add a few of these as well.
const FAR: Length = MAX_TOTAL + 1;

/// Vertices by distance, nearest first.
#[derive(Default)]
struct Queue(BinaryHeap<u128>);

impl Queue {
    /// One packed number compares faster than a pair. It is inverted, as the heap pops its largest.
    #[inline]
    fn push(&mut self, distance: Length, vertex: Vertex) {
        self.0.push(!(u128::from(distance) << 64 | vertex.index() as u128));
    }

    #[inline]
    fn pop(&mut self) -> Option<(Length, Vertex)> {
        let key = !self.0.pop()?;
        Some(((key >> 64) as Length, Vertex::new(key as u32 as usize)))
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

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
    let mut prices = Prices::new(problem.network);
    meter.monitor.raise_bound(prices.paid);
    match terminals[..] {
        [] => prices.offer([], meter.monitor),
        [terminal] => shortest_path::solve(&prices, problem.root, terminal, meter)?,
        _ => {
            let mut links = prices.links(problem, meter)?;
            let Some(unit) = divide_by_common_unit(&mut links) else { return Ok(Ending::Declined) };
            prices.unit = unit;
            search::solve(&prices, links, problem.root, &terminals, meter)?;
        }
    }
    Ok(Ending::Exhausted)
}

/// Converts between the monitor's costs and the lengths of trees.
struct Prices<'a> {
    network: Network<'a>,
    /// The required edges in order, without repeats.
    required: Vec<EdgeId>,
    /// What those cost.
    paid: Cost,
    /// What a length of 1 costs.
    unit: Weight,
}

impl<'a> Prices<'a> {
    fn new(network: Network<'a>) -> Self {
        let mut required = network.required.to_vec();
        required.sort_unstable();
        required.dedup();
        let paid = required.iter().map(|&edge| Cost::from(network.graph.weight(edge))).sum();
        Self { network, required, paid, unit: 1 }
    }

    fn is_required(&self, edge: EdgeId) -> bool {
        self.required.binary_search(&edge).is_ok()
    }

    /// What using `edge` adds to the cost, unless it is closed.
    #[inline]
    fn extra(&self, edge: EdgeId) -> Option<Weight> {
        let Network { graph, closed, .. } = self.network;
        let weight = || if self.is_required(edge) { 0 } else { graph.weight(edge) };
        (!closed.contains(edge.index())).then(weight)
    }

    /// The edges that a tree could use, with vertices numbered like the graph's nodes.
    fn links(&self, problem: &TreeProblem, meter: &mut Meter) -> Result<Vec<Link>, Stopped> {
        let graph = self.network.graph;
        let mut links = Vec::with_capacity(graph.edge_count());
        for edge in graph.edge_ids() {
            meter.spend(1)?;
            let (tail, head) = graph.ends(edge);
            if let Some(length) = self.extra(edge).filter(|_| tail != head && head != problem.root)
            {
                let [tail, head] = [tail, head].map(|node| Vertex::new(node.index()));
                links.push(Link { tail, head, length, edge });
            }
        }
        Ok(links)
    }

    fn cost(&self, length: Length) -> Cost {
        self.paid + Cost::from(length) * Cost::from(self.unit)
    }

    /// The least length that is not wanted.
    fn cutoff(&self, monitor: &dyn Monitor) -> Length {
        let length = monitor.cutoff().saturating_sub(self.paid).div_ceil(self.unit.into());
        length.min(FAR.into()) as Length
    }

    /// Offers `tree` together with the required edges, if they cost less than the cutoff.
    fn offer(&self, tree: impl IntoIterator<Item = EdgeId>, monitor: &mut dyn Monitor) {
        let mut edges: Vec<_> = tree.into_iter().collect();
        edges.extend(&self.required);
        edges.sort_unstable();
        edges.dedup();
        let cost = edges.iter().map(|&edge| Cost::from(self.network.graph.weight(edge))).sum();
        if cost < monitor.cutoff() {
            monitor.offer(&edges, cost);
        }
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
