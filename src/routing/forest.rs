//! The cheapest set of two-way edges that joins the nodes within each of a few groups.
//!
//! Each piece of that *Steiner forest* is a Steiner tree for some of the groups together. So the
//! cheapest forest for a set of groups is one tree, or the cheapest forests of two parts of the set.

use super::problem::{Ending, Extras, Monitor, Network, TreeProblem};
use super::steiner;
use crate::graph::{Cost, EdgeId, NodeId};

/// It takes a Steiner tree for each set of groups.
pub(crate) const MOST_GROUPS: usize = 6;

/// Offers ever cheaper solutions until one is proved cheapest. It declines when [`steiner`] does.
/// No group is empty.
pub(crate) fn solve(network: Network, groups: &[Vec<NodeId>], monitor: &mut dyn Monitor) -> Ending {
    let (extras, all) = (Extras::new(network), (1 << groups.len()) - 1);
    // For each set of groups as a mask: what its forest adds to the required edges, and the edges.
    let mut forests: Vec<(Cost, Vec<EdgeId>)> = vec![Default::default(); all + 1];
    let mut sets = Vec::from_iter(1..=all);
    sets.sort_by_key(|set: &usize| set.count_ones());
    for (solved, &set) in (1..).zip(&sets) {
        let parts = (1..set).filter(|part| part & set == *part);
        let split = parts.min_by_key(|&part| forests[part].0 + forests[set ^ part].0);
        let mut keeper = Keeper { outer: monitor, cutoff: Cost::MAX, edges: Vec::new() };
        if let Some([one, other]) = split.map(|part| [&forests[part], &forests[set ^ part]]) {
            keeper.cutoff = extras.paid + one.0 + other.0;
            keeper.edges = [&one.1[..], &other.1].concat();
        }
        let members = |set: usize| (0..groups.len()).filter(move |group| set >> group & 1 == 1);
        let terminals = Vec::from_iter(members(set).flat_map(|group| &groups[group]).copied());
        let tree = TreeProblem { network, root: terminals[0], terminals: &terminals };
        let (ending, Keeper { cutoff, edges, .. }) = (steiner::solve(&tree, &mut keeper), keeper);
        if cutoff == Cost::MAX {
            return ending;
        }
        forests[set] = (cutoff - extras.paid, edges);
        if solved >= groups.len() {
            let others = members(all ^ set).map(|group| &forests[1 << group]);
            extras.offer(others.chain([&forests[set]]).flat_map(|it| &it.1).copied(), monitor);
        }
        if ending != Ending::Exhausted {
            return ending;
        }
        monitor.raise_bound(cutoff);
    }
    Ending::Exhausted
}

/// Keeps the cheapest tree for some of the groups.
struct Keeper<'a> {
    outer: &'a mut dyn Monitor,
    cutoff: Cost,
    edges: Vec<EdgeId>,
}

impl Monitor for Keeper<'_> {
    fn cutoff(&self) -> Cost {
        self.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], cost: Cost) {
        (self.cutoff, self.edges) = (cost, edges.into());
    }

    fn raise_bound(&mut self, _: Cost) {}

    fn count_node(&mut self) {
        self.outer.count_node();
    }

    fn should_stop(&mut self) -> bool {
        self.outer.should_stop()
    }

    fn wants_any(&self) -> bool {
        self.outer.wants_any()
    }
}
