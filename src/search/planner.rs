//! Planning again after a change.
//!
//! If the shortest route meets every constraint, it is the answer ([`shortest`](super::shortest)).
//! Otherwise three things carry over from earlier plans, each checked against the store at hand:
//!
//! - A *bound*, as far as it is still true ([`memory`](super::memory)).
//! - A *plan* is a candidate, which the store accepts or rejects. If it costs no more than the
//!   bound, there is nothing to search for.
//! - The solvers keep their *work*. The route solver repairs its distances and prices, and the
//!   [encoding](super::flat) keeps the clauses and cuts that rest on no retracted constraint.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use super::candidate::Candidate;
use super::flat::Encoding;
use super::job::Goal;
use super::memory::{Memory, Question};
use super::outline::Outline;
use super::prices::{Aim, Prices};
use super::run::Run;
use super::shortest::Attempt;
use super::{Objective, Outcome, Search};
use crate::error::Error;
use crate::graph::{Graph, NodeId};
use crate::kernel::Presence;
use crate::routing::Router;
use crate::store::Store;
use crate::trip::TripPlanner;

/// How many plans to remember. A retraction or an undo often leads back to a recent one.
const REMEMBERED: usize = 8;

/// Finds cheapest solutions of a store that changes, reusing what is still true.
///
/// The cost is always that of [`Search::best`], whichever store is given and whatever has happened
/// to it. Of several equally cheap plans, the last one is kept.
///
/// ```
/// use unprune::{Constraint, Graph, Planner, Store};
///
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 2), ("c", "d", 2)])?;
/// let (a, c, d) = (graph.node("a")?, graph.node("c")?, graph.node("d")?);
/// let (mut store, mut planner) = (Store::new(graph), Planner::new());
/// store.post(Constraint::path(a, d))?;
/// assert_eq!(planner.plan(&store)?.solution().unwrap().cost(), 2);
///
/// store.post(Constraint::forbid_node(c))?;
/// assert_eq!(planner.plan(&store)?.search_nodes(), 0);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Planner {
    /// Newest first.
    memories: VecDeque<Memory>,
    /// Whether the newest memory is of the last plan that was given.
    last_was_searched: bool,
    pub(super) outline: Outline,
    pub(super) prices: [Option<Prices>; 2],
    pub(super) router: Router,
    pub(super) encoding: Option<Arc<Encoding>>,
    /// Whether it serves one search only, which then need not write anything to last.
    pub(super) is_disposable: bool,
    pub(crate) trips: TripPlanner,
}

impl Planner {
    /// A planner that knows nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn disposable() -> Self {
        Self { is_disposable: true, ..Self::default() }
    }

    /// Finds a cheapest solution of `store`. To set limits, use [`Search::best_with`].
    pub fn plan(&mut self, store: &Store) -> Result<Outcome, Error> {
        store.search().best_with(self)
    }

    pub(super) fn run(&mut self, mut search: Search) -> Result<Outcome, Error> {
        let (aim, graph) = (search.aim, search.version.domains().graph());
        graph.values(aim.column)?;
        let control = search.take_control().negated_if(aim.maximizes);
        let bound = match self.try_shortest(&search, &control)? {
            Attempt::Answer(outcome) => {
                self.last_was_searched = false;
                return Ok(outcome.signed(aim));
            }
            Attempt::Bound(bound) => bound,
        };
        // A user's bound may be meant to cut off solutions, so what it leads to is not kept.
        let is_trusted = search.strategy.bounds.is_empty();
        let (version, assumed) = (search.version.clone(), search.assumed.clone());
        let mut run = search.start_with(Goal::Cheapest(aim), control, self)?;
        let bounds = run.root.is_consistent().then(|| run.root.domains().bounds.clone());
        let model = run.job.model.clone();
        let question = Question { version, assumed, bounds, aim, model };
        if run.job.control.was_stopped() {
            return Ok(run.outcome()?.signed(aim));
        }
        let bounds = self.memories.iter().filter_map(|memory| memory.bound_for(&question));
        run.raise_bound(bounds.fold(bound, Objective::max));
        match self.offer_old_plans(&run) {
            Err(Error::Interrupted) => {}
            result => result?,
        }
        (run.tree.router, run.kept) = (std::mem::take(&mut self.router), self.encoding.take());
        let outcome = run.outcome()?;
        (self.encoding, self.router) = (run.take_encoding(), std::mem::take(&mut run.tree.router));
        let bound =
            if is_trusted { outcome.bound.unwrap_or(Objective::MAX) } else { Objective::MIN };
        self.memories.push_front(Memory { question, plan: outcome.solution.clone(), bound });
        self.memories.truncate(REMEMBERED);
        self.last_was_searched = true;
        Ok(outcome.signed(aim))
    }

    /// Puts the old plans to the store, cheapest first, until it accepts one.
    fn offer_old_plans(&self, run: &Run) -> Result<(), Error> {
        let (Run { root, job, .. }, domains) = (run, run.root.domains());
        if job.model.has_variables && run.leaves_all_to_learning() {
            // A graph says little there. The encoding tries its own last solution.
            return Ok(());
        }
        let (graph, route) = (domains.graph(), job.model.route());
        let is_open = |&edge| domains.edge(edge) != Presence::Out;
        let mut plans: Vec<_> = (self.memories.iter())
            .filter_map(|memory| memory.plan_for(route))
            .filter(|(_, edges)| root.is_consistent() && edges.iter().all(is_open))
            .collect();
        plans.dedup();
        plans.sort_by_cached_key(|(nodes, edges)| job.prices.aim.total(graph, nodes, edges));
        for (nodes, edges) in plans {
            let candidate = Candidate::new(graph, edges.iter().copied(), nodes.iter().copied());
            if job.control.is_over() || job.judge(root, candidate)?.is_accepted {
                break;
            }
        }
        Ok(())
    }

    /// Whether the last plan came from a search, leaves `start`, and has this price. It is then to
    /// be preferred to a new one.
    pub(super) fn ties_with_last_search(
        &self,
        graph: &Graph,
        aim: Aim,
        start: NodeId,
        price: Objective,
    ) -> bool {
        let last = self.memories.front().filter(|_| self.last_was_searched);
        last.is_some_and(|Memory { question, plan, .. }| {
            question.model.ends().is_some_and(|(from, _)| from == start)
                && plan.as_ref().is_some_and(|it| aim.total(graph, it.nodes(), it.edges()) == price)
        })
    }
}

impl fmt::Debug for Planner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Planner").finish_non_exhaustive()
    }
}
