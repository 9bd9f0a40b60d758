//! Conflict-driven clause learning over a [`Model`] that may grow between solves.
//!
//! The search decides literals and propagates them until a constraint fails. From the reasons for
//! the failure it derives a clause that the model implies, jumps back to where that clause says
//! something new, and goes on. docs/solver.md has the terms, the method and the credits.
//!
//! No learned clause rests on an assumption: one that comes of a guarded constraint has the guard's
//! negation among its literals. So all of them stay valid whatever is assumed next.

mod analysis;
mod clauses;
mod engine;
mod graphs;
mod late;
mod load;
mod order;
mod rows;
mod schedule;
#[cfg(test)]
mod tests;
mod trail;
mod walk;

use self::engine::Engine;
use super::{Assignment, Lit, Model, Objective};

/// When a solve gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    /// How much [`Solver::work`] may grow. A unit is about one visit to a clause or an edge.
    pub(crate) work: u64,
    /// Asked about once a millisecond.
    pub(crate) stop: &'a dyn Fn() -> bool,
}

/// How a solve ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Satisfied(Assignment),
    /// Some of the assumptions, which cannot all hold. None, if the model alone has no solution.
    Refuted(Vec<Lit>),
    /// A limit was met. The next solve goes on with all that this one learned.
    Stopped,
}

/// How [`Solver::improve`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Minimum {
    /// A solution that costs less than was asked, or a proof that there is none, or neither.
    pub(crate) answer: Answer,
    /// No solution under the assumptions costs less.
    pub(crate) lower_bound: i128,
}

/// Holds one solve to its [`Limits`].
struct Meter<'a> {
    stop: &'a dyn Fn() -> bool,
    most_work: u64,
    next_poll: u64,
}

impl Meter<'_> {
    const POLL_INTERVAL: u64 = 1 << 15;

    fn is_spent(&mut self, work: u64) -> bool {
        if work < self.pause() {
            return false;
        }
        self.next_poll = work + Self::POLL_INTERVAL;
        work >= self.most_work || (self.stop)()
    }

    /// The work at which to ask again.
    fn pause(&self) -> u64 {
        self.next_poll.min(self.most_work)
    }
}

/// How many of the model's constraints the engine has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Counts {
    clauses: usize,
    rows: usize,
    graphs: usize,
}

impl Counts {
    fn of(model: &Model) -> Self {
        Self {
            clauses: model.clause_count(),
            rows: model.rows().len(),
            graphs: model.graphs().len(),
        }
    }
}

/// The row that holds the objective below a value, while its guard is assumed.
#[derive(Clone, Copy, Debug)]
struct Cutoff {
    guard: Lit,
    below: i128,
}

/// A model, and what has been learned about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solver {
    model: Model,
    engine: Engine,
    loaded: Counts,
    /// The objective of the last descent.
    objective: Objective,
    cutoff: Option<Cutoff>,
    /// Guards that were retired since the model was last rid of their constraints.
    retired: Vec<Lit>,
    /// The work by then.
    purged_work: u64,
}

impl Solver {
    #[cfg(test)]
    pub(crate) fn new(model: Model) -> Self {
        Self { model, ..Self::default() }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// The next solve takes in whatever is added.
    pub(crate) fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// Looks for a solution in which the assumptions hold, whatever it costs.
    pub(crate) fn solve(&mut self, assumptions: &[Lit], limits: Limits<'_>) -> Answer {
        let lifted = self.cutoff.map(|cutoff| !cutoff.guard);
        self.solve_with(assumptions, lifted, limits)
    }

    /// One step of a descent: looks for a solution that costs less than `below`.
    ///
    /// What is learned under one value serves for each lower one. A higher value or another
    /// objective drops the clauses that rest on the old one.
    pub(crate) fn improve(
        &mut self,
        assumptions: &[Lit],
        below: Option<i128>,
        limits: Limits<'_>,
    ) -> Minimum {
        if self.objective != *self.model.objective() {
            self.adopt_objective();
        }
        let answer = match below {
            Some(below) => {
                let guard = self.cut_off(below);
                self.solve_with(assumptions, Some(guard), limits)
            }
            None => self.solve(assumptions, limits),
        };
        let among_cheaper =
            if matches!(answer, Answer::Refuted(_)) { i128::MAX } else { self.least_cost() };
        Minimum { answer, lower_bound: among_cheaper.min(below.unwrap_or(i128::MAX)) }
    }

    /// Makes a guard false for good, and frees what it guards and what was learned from that.
    pub(crate) fn retire(&mut self, guard: Lit) {
        self.model.add_clause(Lit::TRUE, [!guard]);
        self.retired.push(guard);
    }

    /// Has the next decision on this variable make `lit` true.
    pub(crate) fn prefer(&mut self, lit: Lit) {
        self.rewind(1);
        self.engine.order.prefer(lit);
    }

    /// Draws the order of decisions and their values anew, so that the next solution is a random one.
    pub(crate) fn shuffle(&mut self, seed: u64) {
        self.rewind(0);
        let mut random = fastrand::Rng::with_seed(seed);
        self.engine.order.shuffle(&mut random);
        self.engine.growth.shuffle(random);
        self.engine.schedule.start_growth(self.work());
    }

    pub(crate) fn work(&self) -> u64 {
        self.engine.trail.work
    }

    pub(crate) fn conflicts(&self) -> u64 {
        self.engine.conflicts
    }

    fn value_by(&self, level: usize, lit: Lit) -> Option<bool> {
        let trail = &self.engine.trail;
        let is_assigned = lit.var().index() < trail.var_count() && !trail.is_unassigned(lit);
        (is_assigned && trail.level_of(lit.var()) <= level).then(|| trail.is_true(lit))
    }

    /// Goes back to `level`, with room for all of the model's variables.
    fn rewind(&mut self, level: usize) {
        self.engine.backtrack(level);
        if self.engine.trail.var_count() < self.model.var_count() {
            self.engine.grow(self.model.var_count());
        }
    }

    /// Solves with one more assumption, which is the solver's own and so is left out of a core.
    fn solve_with(&mut self, assumptions: &[Lit], own: Option<Lit>, limits: Limits<'_>) -> Answer {
        let most_work = self.work().saturating_add(limits.work);
        let mut meter = Meter { stop: limits.stop, most_work, next_poll: 0 };
        self.engine.assume(assumptions.iter().copied().chain(own).collect());
        if !self.load(&mut meter) {
            return Answer::Stopped;
        }
        let mut answer = self.engine.search(&mut meter);
        match &mut answer {
            Answer::Satisfied(solution) => debug_assert!(self.model.is_satisfied_by(solution)),
            Answer::Refuted(core) => core.retain(|&lit| Some(lit) != own),
            Answer::Stopped => {}
        }
        answer
    }

    /// Gives the engine what is new in the model. Says whether it got to the end.
    fn load(&mut self, meter: &mut Meter<'_>) -> bool {
        let all = Counts::of(&self.model);
        if self.loaded != all || self.engine.trail.var_count() < self.model.var_count() {
            self.rewind(0);
        }
        while self.loaded != all {
            if meter.is_spent(self.work()) {
                return false;
            }
            self.engine.trail.work += 1;
            let Counts { clauses, rows, graphs } = &mut self.loaded;
            if *clauses < all.clauses {
                self.engine.add_clause(self.model.clause(*clauses).iter().copied());
                *clauses += 1;
            } else if *rows < all.rows {
                self.engine.add_row(&self.model.rows()[*rows]);
                *rows += 1;
            } else {
                self.engine.add_graph(&self.model.graphs()[*graphs]);
                self.engine.schedule.start_growth(self.engine.trail.work);
                *graphs += 1;
            }
        }
        if !self.retired.is_empty()
            && self.work() > self.purged_work + 16 * (all.clauses + all.rows) as u64
        {
            self.model.drop_guarded(&std::mem::take(&mut self.retired));
            (self.loaded, self.purged_work) = (Counts::of(&self.model), self.work());
        }
        true
    }

    fn adopt_objective(&mut self) {
        self.objective = self.model.objective().clone();
        if let Some(cutoff) = self.cutoff.take() {
            self.retire(cutoff.guard);
        }
        self.rewind(0);
        let dear =
            |&(weight, lit): &(i128, Lit)| (weight.abs(), if weight < 0 { !lit } else { lit });
        let charges: Vec<_> =
            self.objective.terms.iter().filter(|term| term.0 != 0).map(dear).collect();
        charges.iter().for_each(|&(_, lit)| self.engine.order.prefer(!lit));
        self.engine.growth.charge(&charges, self.model.var_count());
        self.engine.schedule.start_growth(self.work());
    }

    /// Gives a guard under which the objective is less than `below`.
    fn cut_off(&mut self, below: i128) -> Lit {
        let guard = match self.cutoff {
            Some(cutoff) if cutoff.below == below => return cutoff.guard,
            Some(cutoff) if cutoff.below > below => cutoff.guard,
            old => {
                old.into_iter().for_each(|cutoff| self.retire(cutoff.guard));
                self.model.new_lit()
            }
        };
        self.rewind(0);
        self.engine.rows.remove(guard);
        self.engine.graphs.unpair();
        let negated = self.objective.terms.iter().map(|&(weight, lit)| (-weight, lit));
        self.engine.add_at_least(
            guard,
            negated,
            self.objective.offset.saturating_sub(below).saturating_add(1),
        );
        self.cutoff = Some(Cutoff { guard, below });
        guard
    }

    /// The least that a solution can cost, by what the last assumptions imply.
    fn least_cost(&self) -> i128 {
        let least = |&(weight, lit): &(i128, Lit)| match self.value_by(1, lit) {
            Some(value) => weight * i128::from(value),
            None => weight.min(0),
        };
        self.objective.offset + self.objective.terms.iter().map(least).sum::<i128>()
    }
}
