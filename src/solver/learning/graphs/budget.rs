//! What follows from a network and a row together: a vertex is not needed if every path to it
//! costs more than the row has left. So a region of at most five cells stays within four steps of
//! each of its cells, round whatever is closed.

use super::network::Network;
use super::pairing::tightest_row;
use super::pass::Separation;
use crate::distances::{Dijkstra, FAR};
use crate::solver::Lit;
use crate::solver::learning::rows::Rows;
use crate::solver::learning::trail::Trail;

/// While the slack is this many times the radius, a search is unlikely to find anything.
const MARGIN: u64 = 2;

/// A row that limits the weight of a network's open vertices.
#[derive(Clone, Debug)]
pub(super) struct Budget {
    row: u32,
    /// What each vertex takes of the row's slack. A literal is charged at only one of its vertices.
    costs: Vec<u32>,
    /// The greatest distance that any search has found.
    radius: Option<u64>,
}

/// Space for Dijkstra's search.
#[derive(Clone, Debug, Default)]
pub(super) struct Distances {
    from_root: Dijkstra<u64>,
    to_target: Dijkstra<u64>,
}

impl Budget {
    pub(super) fn find(network: &Network, rows: &Rows, trail: &Trail) -> Option<Self> {
        let lits = || network.vertices().map(|(_, vertex)| !vertex.open);
        let (row, costs) = tightest_row(lits, rows, trail)?;
        Some(Self { row, costs, radius: None })
    }

    /// The vertices that are too far from `root`. If one is needed, only that.
    pub(super) fn run(
        &mut self,
        root: u32,
        (network, rows): (&Network, &Rows),
        Distances { from_root, .. }: &mut Distances,
        trail: &mut Trail,
    ) -> Vec<Separation> {
        let slack = u64::try_from(rows.slack(self.row)).unwrap_or(FAR);
        if slack
            >= self.radius.map_or(FAR, |radius| radius.saturating_add(1).saturating_mul(MARGIN))
        {
            return Vec::new();
        }
        let end = trail.len();
        let cost = |vertex, _| self.cost(network, vertex, (end, end), trail);
        trail.work += search(network, (root, true), slack, cost, from_root);
        let mut found = Vec::new();
        for (target, vertex) in network.vertices() {
            let separation = Separation { root, target, gate: None };
            match from_root.distance(target as usize) {
                FAR if trail.is_true(vertex.needed) => return vec![separation],
                FAR => found.extend(trail.is_unassigned(vertex.needed).then_some(separation)),
                distance => self.radius = self.radius.max(Some(distance)),
            }
        }
        found
    }

    /// The cost of passing a vertex, if the first `paid` literals of the trail are paid for, and
    /// the first `closed` of them may close it.
    #[inline]
    fn cost(
        &self,
        network: &Network,
        vertex: u32,
        (paid, closed): (usize, usize),
        trail: &Trail,
    ) -> Option<u64> {
        let open = network.vertex(vertex).open;
        let cost = if trail.was_true(open, paid) { 0 } else { self.costs[vertex as usize] };
        (!trail.was_true(!open, closed)).then_some(cost.into())
    }

    /// The false literals, among the first `end`, that put the target out of reach: the oldest
    /// that use up enough of the row, and the closed vertices on the paths that are cheap enough.
    pub(super) fn explain(
        &self,
        Separation { root, target, .. }: Separation,
        end: usize,
        (network, rows): (&Network, &Rows),
        space: &mut Distances,
        trail: &mut Trail,
    ) -> Vec<Lit> {
        let Distances { from_root, to_target } = space;
        let spending = rows.spending(self.row, end, trail);
        let facts = trail.end_of(0);
        // With the first `count` literals of `spending`: how far the trail is paid for, and the slack.
        let state = |count: usize| {
            let paid = spending.get(count).map_or(end, |next| trail.position(next.1.var()));
            let spent: i128 = spending[..count].iter().map(|term| term.0).sum();
            (paid, u64::try_from(rows.full_slack(self.row) - spent).unwrap_or(FAR))
        };
        let mut work = 0;
        let mut is_in_reach = |count: usize| {
            let (paid, slack) = state(count);
            let cost = |vertex, _| self.cost(network, vertex, (paid, end), trail);
            work += search(network, (root, true), slack, cost, from_root);
            slack == FAR || from_root.distance(target as usize) != FAR
        };
        let is_fact = |term: &(i128, Lit)| trail.position(term.1.var()) < facts;
        let known = spending.partition_point(is_fact);
        let counts = Vec::from_iter(known..spending.len());
        let count = known + counts.partition_point(|&count| is_in_reach(count));

        let (paid, slack) = state(count);
        let cost = |vertex, _| self.cost(network, vertex, (paid, facts), trail);
        work += search(network, (target, false), slack, cost, to_target);
        let mut reason: Vec<Lit> = spending[known..count].iter().map(|term| term.1).collect();
        let cost = |vertex: u32, before: u64| {
            let is_cheap = before.saturating_add(to_target.distance(vertex as usize)) <= slack;
            let cost = self.cost(network, vertex, (paid, end), trail);
            if is_cheap && cost.is_none() {
                reason.push(network.vertex(vertex).open);
            }
            cost.filter(|_| is_cheap)
        };
        work += search(network, (root, true), slack, cost, from_root);
        reason.extend((!network.is_directed()).then(|| !network.vertex(root).needed));
        reason.sort_unstable();
        reason.dedup();
        trail.work += work;
        reason
    }
}

/// Finds the distances, up to `most`, from or to `start`, with both ends counted. `cost` is given a
/// vertex and the distance before it, and has none for one that cannot be passed. Gives the work.
fn search(
    network: &Network,
    (start, is_forward): (u32, bool),
    most: u64,
    mut cost: impl FnMut(u32, u64) -> Option<u64>,
    search: &mut Dijkstra<u64>,
) -> u64 {
    search.restart(network.len());
    let (mut work, mut distance, mut neighbours) = (network.len() as u64 / 8, 0, &[start][..]);
    loop {
        work += 4 + neighbours.len() as u64;
        for &next in neighbours {
            // Costs are on vertices, so the first way to one is the cheapest.
            if search.distance(next as usize) == FAR
                && let Some(further) = cost(next, distance).map(|cost| distance + cost)
                && further <= most
            {
                search.start(next as usize, further);
            }
        }
        let Some((vertex, nearest)) = search.settle() else { return work };
        distance = nearest;
        let vertex = vertex as u32;
        neighbours =
            if is_forward { network.successors(vertex) } else { network.predecessors(vertex) };
    }
}
