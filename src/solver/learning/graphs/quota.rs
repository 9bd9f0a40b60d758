//! What follows from an undirected network and a row that asks for much of it: the part that the
//! root reaches must have room. So a region of ten cells that starts in a pocket of six leaves by
//! its mouth, and if it cannot, the walls of that pocket are the whole reason.

use rustc_hash::FxHashSet;

use super::network::Network;
use super::pairing::tightest_row;
use crate::solver::Lit;
use crate::solver::learning::rows::Rows;
use crate::solver::learning::trail::Trail;

/// A row that asks for some weight of a network's needed vertices.
#[derive(Clone, Debug)]
pub(super) struct Quota {
    pub(super) row: u32,
    /// What the row loses with each vertex. A literal counts at only one of its vertices.
    pub(super) weights: Vec<u32>,
}

impl Quota {
    pub(super) fn find(network: &Network, rows: &Rows, trail: &Trail) -> Option<Self> {
        let lits = || network.vertices().map(|(_, vertex)| vertex.needed);
        let (row, weights) = tightest_row(lits, rows, trail).filter(|_| !network.is_directed())?;
        Some(Self { row, weights })
    }

    /// Adds to `out` false literals, among the first `end`, that imply the loss of all that the row
    /// has lost by then, and of all that `root` does not reach but by way of `gate`.
    pub(super) fn explain(
        &self,
        (root, gate): (u32, Option<u32>),
        end: usize,
        (network, rows): (&Network, &Rows),
        trail: &mut Trail,
        out: &mut Vec<Lit>,
    ) {
        let mut is_seen = vec![false; network.len()];
        gate.into_iter().chain([root]).for_each(|vertex| is_seen[vertex as usize] = true);
        let mut stack = vec![root];
        while let Some(vertex) = stack.pop() {
            trail.work += network.successors(vertex).len() as u64;
            for &next in network.successors(vertex) {
                if !std::mem::replace(&mut is_seen[next as usize], true) {
                    let open = network.vertex(next).open;
                    if trail.was_true(!open, end) { out.push(open) } else { stack.push(next) }
                }
            }
        }
        out.push(!network.vertex(root).needed);
        // What is behind the walls goes without saying.
        let behind = network.vertices().filter(|&(place, _)| !is_seen[place as usize]);
        let behind: FxHashSet<Lit> = behind.map(|(_, vertex)| vertex.needed).collect();
        let lost = rows.spending(self.row, end, trail).into_iter().map(|(_, lit)| lit);
        out.extend(lost.filter(|lit| !behind.contains(lit)));
        trail.work += network.len() as u64;
    }
}
