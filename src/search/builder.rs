//! Setting up a search.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::control::{Control, Hooks, Limits};
use super::job::{Goal, Job, Strategy};
use super::model::Model;
use super::prices::{Aim, Prices};
use super::run::{Run, Solutions};
use super::{Cancellation, Count, Objective, Outcome, Planner, Progress, Solution};
use crate::error::Error;
use crate::graph::Column;
use crate::kernel::{Constraint, Domains, Draft, Fact, IntVar, Priority, Version};
use crate::store::Store;

impl Store {
    /// Starts setting up a [`Search`] of this version. The store is not changed.
    pub fn search<'a>(&self) -> Search<'a> {
        Search {
            version: self.version().without_reasons(),
            assumed: Vec::new(),
            aim: Aim::LIGHTEST,
            limits: Limits::default(),
            hooks: Hooks::default(),
            strategy: Strategy::default(),
            #[cfg(feature = "parallel")]
            parallel: false,
        }
    }
}

/// A search that is being set up. [`first`](Self::first), [`best`](Self::best),
/// [`minimize`](Self::minimize), [`count`](Self::count) or [`solutions`](Self::solutions) runs it.
///
/// Having no solution, or reaching a limit, is a [`Verdict`](super::Verdict). An error means that a constraint or
/// a branching rule named something that the store does not have.
///
/// ```
/// use unprune::{Constraint, Graph, Store, Verdict};
///
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 2), ("c", "d", 2)])?;
/// let (a, c, d) = (graph.node("a")?, graph.node("c")?, graph.node("d")?);
/// let mut store = Store::new(graph);
/// store.post(Constraint::path(a, d))?;
/// assert_eq!(store.search().count(100)?.graphs, 2);
///
/// let outcome = store.search().assuming(Constraint::require_node(c)).best()?;
/// assert_eq!(outcome.verdict(), Verdict::Optimal);
/// assert_eq!(outcome.solution().unwrap().nodes(), [a, c, d]);
/// # Ok::<(), unprune::Error>(())
/// ```
#[must_use = "a search does nothing until it is run"]
pub struct Search<'a> {
    pub(crate) version: Version,
    pub(crate) assumed: Vec<Constraint>,
    pub(super) aim: Aim,
    pub(crate) limits: Limits,
    pub(crate) hooks: Hooks<'a>,
    pub(super) strategy: Strategy<'a>,
    #[cfg(feature = "parallel")]
    parallel: bool,
}

impl<'a> Search<'a> {
    /// Stops after this long.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Stops after this many search nodes, where each conflict that search learns from counts as
    /// one. On one thread, the result is the same every time.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.limits.nodes = Some(limit);
        self
    }

    /// Stops when `token` is cancelled.
    pub fn cancellation(mut self, token: Cancellation) -> Self {
        self.limits.cancellation = token;
        self
    }

    /// Calls `hook` with each solution that is better than the last, or is counted or listed.
    pub fn on_solution(mut self, hook: impl FnMut(&Solution) + Send + 'a) -> Self {
        self.hooks.on_solution = Some(Box::new(hook));
        self
    }

    /// Calls `hook` at the start, and then about ten times a second.
    pub fn on_progress(mut self, hook: impl FnMut(&Progress) + Send + 'a) -> Self {
        self.hooks.on_progress = Some(Box::new(hook));
        self
    }

    /// Searches as if `constraint` were posted too.
    ///
    /// It is propagated over the whole graph only if the search has to branch. On a large graph,
    /// that makes this much faster than posting a constraint for one question.
    pub fn assuming(mut self, constraint: Constraint) -> Self {
        self.assumed.push(constraint);
        self
    }

    /// Makes [`best`](Self::best) and [`best_with`](Self::best_with) look for the least sum of
    /// `column` over the nodes and edges, instead of the least weight.
    ///
    /// It is right with any constraints and values, and as fast as for the weight on a route
    /// whose values are not negative.
    ///
    /// ```
    /// use unprune::{Column, Constraint, Graph, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5)])?;
    /// let path = Constraint::path(graph.node("a")?, graph.node("c")?);
    /// let outcome = Store::new(graph).search().assuming(path).minimizing(Column::Edges).best()?;
    /// assert_eq!((outcome.value(), outcome.solution().unwrap().cost()), (Some(1), 5));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn minimizing(mut self, column: Column) -> Self {
        self.aim = Aim { column, maximizes: false };
        self
    }

    /// Whether the least weight is wanted.
    pub(crate) fn is_by_weight(&self) -> bool {
        self.aim == Aim::LIGHTEST
    }

    /// Like [`minimizing`](Self::minimizing), for the greatest sum. The bounds of the outcome, of
    /// the progress reports and of [`bound`](Self::bound) are then upper bounds.
    pub fn maximizing(mut self, column: Column) -> Self {
        self.aim = Aim { column, maximizes: true };
        self
    }

    /// Lets `rule` choose how to split a search node: first with the fact that it gives, and then
    /// with the opposite. The fact has to be open. Where it gives `None`, the default rule chooses.
    ///
    /// Solutions come in the rule's order, except in [`best`](Self::best), where a solver may find
    /// the optimum without any split. [`count`](Self::count) ignores facts about variables until
    /// the graph is decided.
    ///
    /// ```
    /// use unprune::{Domains, Fact, Graph, Presence, Store};
    ///
    /// let store = Store::new(Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?);
    /// let greedy = |domains: &Domains| domains.edges(Presence::Open).next().map(Fact::EdgeIn);
    /// let outcome = store.search().branching(greedy).first()?;
    /// assert_eq!(outcome.solution().unwrap().cost(), 2);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn branching(mut self, rule: impl Fn(&Domains) -> Option<Fact> + Send + Sync + 'a) -> Self {
        self.strategy.rule = Some(Box::new(rule));
        self
    }

    /// Adds a lower bound for [`best`](Self::best) or [`minimize`](Self::minimize). It has to give
    /// a value that no solution within the domains is below, or solutions are lost.
    pub fn bound(mut self, bound: impl Fn(&Domains) -> Objective + Send + Sync + 'a) -> Self {
        self.strategy.bounds.push(Box::new(bound));
        self
    }

    /// Uses no solver and learns nothing: there is only propagation and branching. That gives the same optimum,
    /// mostly far more slowly, and serves to compare propagators and branching rules.
    pub fn without_solvers(mut self) -> Self {
        self.strategy.without_solvers = true;
        self
    }

    /// For tests and fuzzing, where the first turn would end every search: sets its work. With 0,
    /// conflict learning works alone.
    #[doc(hidden)]
    pub fn first_turn(mut self, work: u64) -> Self {
        self.strategy.first_turn = Some(work);
        self
    }

    /// Shares the search nodes among the threads of the current `rayon` pool. The optimum and the
    /// count are the same, but which solution is found can vary. Conflict learning, each call of a
    /// route or tree solver, and [`solutions`](Self::solutions) stay on one thread.
    #[cfg(feature = "parallel")]
    pub fn parallel(mut self) -> Self {
        self.parallel = true;
        self
    }

    /// Finds any solution. The verdict is never [`Optimal`](super::Verdict::Optimal).
    pub fn first(self) -> Result<Outcome, Error> {
        self.start(Goal::First)?.outcome()
    }

    /// Finds a solution whose edges weigh least, unless [another sum](Self::minimizing) is chosen.
    pub fn best(self) -> Result<Outcome, Error> {
        self.best_with(&mut Planner::disposable())
    }

    /// Like [`best`](Self::best), starting from whatever `planner` knows that is still true.
    pub fn best_with(self, planner: &mut Planner) -> Result<Outcome, Error> {
        planner.run(self)
    }

    /// Finds a solution in which `variable` is least.
    pub fn minimize(mut self, variable: IntVar) -> Result<Outcome, Error> {
        self.version.domains().int(variable)?;
        let (control, kept) = (self.take_control(), &mut Planner::disposable());
        self.start_with(Goal::Least(variable), control, kept)?.outcome()
    }

    /// Counts the graphs that are part of a solution, up to `limit`. Solutions that differ only in
    /// their variables count once. The count is complete if there are no more than `limit`.
    pub fn count(self, limit: u64) -> Result<Count, Error> {
        let mut run = self.start(Goal::Count(limit))?;
        let is_exhausted = run.finish()? == Objective::MAX;
        let control = &run.job.control;
        let complete = is_exhausted && !control.was_stopped();
        Ok(Count { graphs: control.solutions(), complete, search_nodes: control.nodes() })
    }

    /// Lists every solution once, searching only as far as they are asked for. A time limit counts
    /// from this call.
    pub fn solutions(self) -> Result<Solutions<'a>, Error> {
        self.start(Goal::All).map(Solutions)
    }

    /// Starts the clock.
    pub(super) fn take_control(&mut self) -> Control<'a> {
        Control::new(self.limits.clone(), std::mem::take(&mut self.hooks))
    }

    pub(super) fn start(mut self, goal: Goal) -> Result<Run<'a>, Error> {
        let control = self.take_control();
        self.start_with(goal, control, &mut Planner::disposable())
    }

    /// `kept` saves reading the constraints and the prices again.
    pub(super) fn start_with(
        self,
        goal: Goal,
        control: Control<'a>,
        kept: &mut Planner,
    ) -> Result<Run<'a>, Error> {
        let mut draft = Draft::new(self.version.clone()).until(control.deadline());
        self.assumed.into_iter().try_for_each(|constraint| draft.post(constraint).map(drop))?;
        let read = draft.settle_up_to(Priority::Cheap).and_then(|(root, _)| {
            kept.outline.follow(&root, &control)?;
            Ok((Model::of(root.domains().graph(), kept.outline.items().collect()), root))
        });
        let (model, root) = match read {
            // The bound of the store without any constraint is all that such a search gives.
            Err(Error::Interrupted) if control.is_over() => {
                control.stop();
                (Model::default(), self.version)
            }
            read => read?,
        };
        let goal = match goal {
            Goal::Least(int) if model.weight == Some(int) => Goal::Cheapest(Aim::LIGHTEST),
            goal => goal,
        };
        let aim = if let Goal::Cheapest(aim) = goal { aim } else { Aim::LIGHTEST };
        let (graph, is_route) = (root.domains().graph(), model.route().is_some());
        let prices = Prices::of(graph, aim, is_route, &mut kept.prices)?;
        let job = Job::new(goal, Arc::new(model), prices, self.strategy, control);
        let mut run = Run::new(root, job)?;
        run.is_kept = !kept.is_disposable;
        #[cfg(feature = "parallel")]
        {
            run.parallel = self.parallel;
        }
        Ok(run)
    }
}

impl fmt::Debug for Search<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("assumed", &self.assumed)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
