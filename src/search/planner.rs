//! Planning again after a change.
//!
//! Three things carry over from earlier plans, each checked against the store at hand:
//!
//! - A *bound* stays true while constraints are only added. If edges got lighter, it falls by as
//!   much as they did.
//! - A *plan* is a candidate, which the store accepts or rejects. If it costs no more than the
//!   bound, there is nothing to search for.
//! - The route solver keeps its distances and prices, and repairs them itself.

use std::collections::VecDeque;
use std::fmt;

use super::candidate::Candidate;
use super::tree::Goal;
use super::{Objective, Outcome, Search};
use crate::constraints::Rule;
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{Constraint, Version};
use crate::routing::Router;
use crate::store::Store;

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
    router: Router,
}

/// One question, and how far it was answered.
#[derive(Clone)]
struct Memory {
    question: Question,
    outcome: Outcome,
}

#[derive(Clone)]
struct Question {
    version: Version,
    assumed: Vec<Constraint>,
}

impl Planner {
    /// A planner that knows nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds a cheapest solution of `store`. To set limits, use [`Search::best_with`].
    pub fn plan(&mut self, store: &Store) -> Result<Outcome, Error> {
        store.search().best_with(self)
    }

    pub(super) fn run(&mut self, search: Search) -> Result<Outcome, Error> {
        let question =
            Question { version: search.version.clone(), assumed: search.assumed.clone() };
        let bounds = self.memories.iter().filter_map(|memory| memory.bound_for(&question));
        // A user's bound may be meant to cut off solutions, so what it leads to is not kept.
        let is_trusted = search.strategy.bounds.is_empty();
        let mut run = search.start(Goal::Cheapest, bounds.max().unwrap_or(0))?;
        for candidate in self.candidates(&run.root) {
            if run.job.control.is_over() || run.job.judge(&run.root, candidate)?.imposed.is_some() {
                break;
            }
        }
        run.tree.router = std::mem::take(&mut self.router);
        let outcome = run.outcome()?;
        self.router = run.tree.router;
        let kept = if is_trusted { outcome.bound } else { Some(0) };
        self.memories
            .push_front(Memory { question, outcome: Outcome { bound: kept, ..outcome.clone() } });
        self.memories.truncate(REMEMBERED);
        Ok(outcome)
    }

    /// The old plans that are subgraphs of what `version` allows, cheapest first.
    fn candidates(&self, version: &Version) -> Vec<Candidate> {
        let (domains, graph) = (version.domains(), version.domains().graph());
        let plans = self.memories.iter().filter_map(|memory| memory.outcome.solution());
        let exist = plans.filter(|plan| plan.edges().iter().all(|&id| graph.edge(id).is_ok()));
        let mut candidates: Vec<_> = exist
            .filter(|plan| plan.edges().iter().all(|edge| !domains.closed().contains(edge.index())))
            .map(|plan| Candidate::new(graph, plan.edges().to_vec(), plan.nodes().to_vec()))
            .filter(|candidate| version.is_consistent() && candidate.fits(domains))
            .collect();
        candidates.sort_by_cached_key(|candidate| candidate.cost(graph));
        candidates
    }
}

impl Memory {
    /// What this answer proves about another question.
    fn bound_for(&self, new: &Question) -> Option<Objective> {
        let old = &self.question;
        let is_assumed = |old: &Constraint| new.assumed.iter().any(|new| is_same(old, new));
        if !new.version.keeps_all_of(&old.version) || !old.assumed.iter().all(is_assumed) {
            return None;
        }
        let bound = self.outcome.bound.unwrap_or(Objective::MAX);
        match savings(old.version.domains().graph(), new.version.domains().graph())? {
            Savings::Unchanged => Some(bound),
            // Other constraints may read the weights, and allow graphs that they did not.
            Savings::AtMost(_) if !old.is_about_the_graph_alone() => None,
            Savings::AtMost(0) => Some(bound),
            // A graph that was over a budget weighed more than the plan, which was within it.
            Savings::AtMost(saved) => self.outcome.solution().map(|_| bound - saved),
        }
    }
}

impl Question {
    fn is_about_the_graph_alone(&self) -> bool {
        let posted = self.version.constraints().map(|(_, constraint)| constraint);
        posted.chain(&self.assumed).all(|constraint| constraint.definition::<Rule>().is_some())
            && self.version.declared_variables().is_empty()
    }
}

fn is_same(one: &Constraint, other: &Constraint) -> bool {
    let rule = one.definition::<Rule>();
    one.is_clone_of(other) || rule.is_some() && rule == other.definition()
}

/// How much lighter a subgraph can have become.
enum Savings {
    Unchanged,
    AtMost(Objective),
}

/// `None` unless the graphs differ in their weights alone.
fn savings(old: &Graph, new: &Graph) -> Option<Savings> {
    let edited = new.edited_edges(old)?;
    let is_alike = (old.node_count(), old.edge_count()) == (new.node_count(), new.edge_count())
        && edited.iter().all(|&edge| old.ends(edge) == new.ends(edge));
    let saved = |&edge| Objective::from(old.weight(edge).saturating_sub(new.weight(edge)));
    is_alike.then(|| {
        if edited.is_empty() {
            Savings::Unchanged
        } else {
            Savings::AtMost(edited.iter().map(saved).sum())
        }
    })
}

impl fmt::Debug for Planner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = self.memories.front().map(|memory| &memory.outcome);
        f.debug_struct("Planner").field("last", &last).finish_non_exhaustive()
    }
}
