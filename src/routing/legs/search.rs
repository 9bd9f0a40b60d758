//! The branch and bound that ties the rest together.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branching::choose;
use super::dead_end::is_passed_twice;
use super::heuristics::{Heuristics, rounded_route};
use super::master::Master;
use super::metric::{GRAIN, LONGEST};
use super::node::{Question, Restrictions, SearchNode};
use super::pricer::{Pricer, clash};
use super::relaxation::Relaxation;
use super::rows::Duals;
use crate::distances::{FAR, Length};
use crate::frontier::Frontier;
use crate::graph::{Cost, NodeId};
use crate::routing::problem::{Ending, Monitor};

/// The most hops that the leaves of one search may hold duals for.
const MOST_KEPT_HOPS: usize = 1 << 20;

/// What one search leaves to the next.
#[derive(Clone)]
pub(super) struct Memory {
    pub(super) pricer: Pricer,
    pub(super) master: Master,
    /// The search nodes that were not split, unless they were too many. They cover every route
    /// whatever the weights are, even if the search was stopped. Their bounds hold while edges only
    /// close or get longer, and after any change their duals give new ones with no linear program.
    pub(super) leaves: Vec<SearchNode>,
}

/// The search turns depth first when its frontier takes `frontier_bytes`.
pub(super) fn run(memory: &mut Memory, monitor: &mut dyn Monitor, frontier_bytes: usize) -> Ending {
    let Memory { pricer, master, leaves } = memory;
    let most_leaves = MOST_KEPT_HOPS / pricer.stops.len().max(8).pow(2);
    let relaxation = Relaxation::new(pricer, master, monitor);
    let (heuristics, frontier) = (Heuristics::new(&relaxation), Frontier::new(frontier_bytes));
    let (dive, solved, cleared) = Default::default();
    let mut search =
        Search { relaxation, heuristics, frontier, dive, solved, most_leaves, cleared };
    // The change may have made the problem easy, so a new tree gets a short try first. If that
    // is not enough, it has most likely found a good route to prune the old leaves with.
    let budget = if leaves.len() <= 1 { usize::MAX } else { leaves.len().isqrt() };
    let (mut ending, mut last) = search.explore(vec![SearchNode::default()], budget);
    match ending {
        Ending::Declined => (ending, last) = search.explore(std::mem::take(leaves), usize::MAX),
        Ending::Stopped if leaves.len() > 1 => return ending,
        _ => {}
    }
    *leaves = last;
    let is_beyond_reach = search.relaxation.cutoff() > LONGEST;
    if ending == Ending::Exhausted && is_beyond_reach { Ending::Declined } else { ending }
}

/// A search in progress. Its steps return an error to end all of it at once.
struct Search<'a> {
    relaxation: Relaxation<'a>,
    heuristics: Heuristics,
    frontier: Frontier<SearchNode>,
    /// Search nodes to take before those of the frontier, last first.
    dive: Vec<SearchNode>,
    solved: usize,
    most_leaves: usize,
    /// Bottlenecks that were found not to close a dead end.
    cleared: FxHashSet<NodeId>,
}

impl Search<'_> {
    /// Searches `nodes`, which cover every route. It declines once it has solved `budget` of them
    /// and their children. However it ends, it gives the leaves.
    fn explore(&mut self, nodes: Vec<SearchNode>, budget: usize) -> (Ending, Vec<SearchNode>) {
        let (mut ending, mut leaves) = (None, Vec::new());
        self.dive = nodes;
        while let Some(mut node) = self.dive.pop().or_else(|| self.frontier.pop()) {
            let children = match ending {
                None if self.relaxation.gap(node.bound) == 0 => Ok(Vec::new()),
                None if self.solved >= budget => Err(Ending::Declined),
                None => self.visit(&mut node),
                Some(ending) => Err(ending),
            };
            ending = children.as_ref().err().copied();
            let children = children.unwrap_or_default();
            leaves
                .extend((children.is_empty() && leaves.len() <= self.most_leaves).then_some(node));
            for child in children {
                // A node costs far less to solve just after its parent or its sibling. That is
                // wasted if a better route would have pruned it, which is unlikely while it is low.
                let least = self.least_bound().min(child.bound);
                let is_low = child.bound - least < self.relaxation.gap(least) / 8;
                match is_low && self.relaxation.monitor.cutoff() != Cost::MAX {
                    true => self.dive.push(child),
                    false => self.frontier.push(child),
                }
            }
        }
        leaves.truncate(if leaves.len() > self.most_leaves { 0 } else { usize::MAX });
        // Neighbours in the tree go together, since their programs are alike. The most promising
        // goes last, to be taken first.
        leaves.sort_unstable_by(|a, b| a.decisions.cmp(&b.decisions));
        let best = (0..leaves.len()).min_by_key(|&place| leaves[place].bound);
        leaves.rotate_left(best.map_or(0, |best| best + 1));
        (ending.unwrap_or(Ending::Exhausted), leaves)
    }

    /// The least bound of the nodes that wait.
    fn least_bound(&self) -> Length {
        self.dive.iter().map(|node| node.bound).fold(self.frontier.bound() as Length, Length::min)
    }

    /// Raises the bound of `node`. Returns the nodes that take its place, unless it is a leaf.
    fn visit(&mut self, node: &mut SearchNode) -> Result<Vec<SearchNode>, Ending> {
        let restrictions = Restrictions::new(&self.relaxation.pricer.stops, &node.decisions);
        if let Some(duals) = node.duals.clone().filter(|_| node.is_outdated) {
            self.relaxation.price(node, &duals, &restrictions)?;
            return Ok(vec![SearchNode { is_outdated: false, ..node.clone() }]);
        }
        self.relaxation.raise_bound(node.bound.min(self.least_bound()));
        self.relaxation.monitor.count_node();
        (self.solved, node.is_outdated) = (self.solved + 1, false);
        self.generate_columns(node, &restrictions)?;
        node.duals.take_if(|_| self.solved > self.most_leaves);
        if self.relaxation.gap(node.bound) > 0 {
            self.heuristics
                .polish(&mut self.relaxation, if self.solved == 1 { 3.0 } else { 0.5 })?;
        }
        let gap @ 1.. = self.relaxation.gap(node.bound) else { return Ok(Vec::new()) };
        let choice = match choose(self.relaxation.master, &restrictions, gap) {
            None => self.branch_exactly(&restrictions)?.map(|question| (question, [0.0; 2])),
            choice => choice,
        };
        let Some((question, gains @ [no, yes])) = choice else { return Ok(Vec::new()) };
        let child = |answer: bool| SearchNode {
            decisions: [&node.decisions[..], &[(question, answer)]].concat(),
            gain: gains[usize::from(answer)],
            ..node.clone()
        };
        Ok(vec![child(yes > no), child(yes <= no)])
    }

    /// Raises the bound of `node` until it is pruned or rises no more.
    fn generate_columns(
        &mut self,
        node: &mut SearchNode,
        restrictions: &Restrictions,
    ) -> Result<(), Ending> {
        let Self { relaxation, heuristics, cleared, .. } = self;
        let (is_root, stop_count) = (node.decisions.is_empty(), relaxation.pricer.stops.len());
        if let Some(duals) = relaxation.master.first_duals(stop_count) {
            relaxation.price(node, &Arc::new(duals), restrictions)?;
        }
        relaxation.master.restrict(restrictions);
        let mut limit = relaxation.gap(GRAIN / 2) as f64;
        let (mut patience, mut is_done) = (if is_root { 10 } else { 2 }, false);
        while !is_done && relaxation.gap(node.bound) > 0 {
            let Relaxation { pricer, master, monitor, .. } = relaxation;
            let interrupt = &mut || monitor.should_stop();
            let is_optimal = master.solve(&pricer.stops, (limit, &mut patience), interrupt)?;
            for gate in master.bottlenecks().filter(|_| is_root && is_optimal) {
                if cleared.insert(gate) && is_passed_twice(pricer, gate, interrupt)? {
                    node.bound = FAR;
                    return Ok(());
                }
            }
            if is_optimal {
                let legs = rounded_route(&pricer.stops, &master.support());
                relaxation.offer(&legs.unwrap_or_default());
            }
            let duals = Arc::new(Duals::new(stop_count, relaxation.master.duals()));
            let grew =
                relaxation.gap(node.bound) > 0 && relaxation.price(node, &duals, restrictions)?;
            if is_root {
                relaxation.raise_bound(node.bound);
            }
            if !is_optimal || relaxation.gap(node.bound) == 0 {
                // Unless new legs explain why the duals fell short, the next solve goes all the way.
                limit = if grew { limit } else { f64::INFINITY };
                continue;
            }
            is_done = match relaxation.master.unmet().count() {
                // More legs can only lower the master's optimum, which limits the bound.
                0 => !grew || duals.objective <= i128::from(node.bound),
                _ => !relaxation.master.raise_costs(if grew { 2.0 } else { 8.0 }) && !grew,
            };
            heuristics.take_turn(relaxation, &duals, restrictions, is_root.then_some(is_done))?;
        }
        Ok(())
    }

    /// Splits or solves a node with no help from the master, for when rounding has left its
    /// solution whole and the bound short. This alone makes the search complete.
    fn branch_exactly(&mut self, restrictions: &Restrictions) -> Result<Option<Question>, Ending> {
        let (relaxation, Restrictions { followers, barred, .. }) =
            (&mut self.relaxation, restrictions);
        let used = relaxation.master.support().into_iter().map(|(leg, _)| leg.hop());
        let all = (0..).zip(followers).filter_map(|(from, set)| Some((from, set.minimum()?)));
        if let Some((from, to)) = used.chain(all).find(|hop| followers[hop.0].count_ones(..) > 1) {
            return Ok(Some(Question::Hop(from, to)));
        }
        let tour = relaxation.pricer.stops.tour(|at, is_ready| followers[at].ones().find(is_ready));
        let mut legs = Vec::new();
        for hop in tour.into_iter().flatten() {
            relaxation.pricer.restrict(&[], &barred[hop.0], &[]);
            legs.extend(relaxation.shortest_leg(hop)?);
        }
        relaxation.offer(&legs);
        let length = legs.iter().map(|leg| leg.length).fold(0, Length::saturating_add);
        let is_open = legs.len() == followers.len() && relaxation.gap(length) > 0;
        Ok(clash(&legs).filter(|_| is_open).map(|(node, from)| Question::Passes(from, node)))
    }
}
