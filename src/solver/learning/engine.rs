//! The search loop: propagate, learn from a conflict or else decide, and now and then tidy up.

use super::analysis::Analysis;
use super::clauses::Clauses;
use super::graphs::{Graphs, Growth};
use super::late::Late;
use super::order::Order;
use super::rows::{AtLeast, Rows};
use super::schedule::Schedule;
use super::trail::{Conflict, Reason, Trail};
use super::walk::Walk;
use super::{Answer, Meter};
use crate::solver::{Assignment, Lit, Var};

#[derive(Clone, Debug, Default)]
pub(super) struct Engine {
    pub(super) trail: Trail,
    pub(super) clauses: Clauses,
    pub(super) rows: Rows,
    pub(super) graphs: Graphs,
    pub(super) order: Order,
    pub(super) growth: Growth,
    /// While there is one, the rest of the search waits.
    walk: Option<Walk>,
    pub(super) analysis: Analysis,
    pub(super) schedule: Schedule,
    decisions: u64,
    pub(super) conflicts: u64,
    /// Whether there is no solution, whatever is assumed.
    pub(super) is_refuted: bool,
    late: Late,
    /// The literals that level 1 starts with.
    assumptions: Vec<Lit>,
    /// Whether the graph constraints were all queued since the assignment became full.
    is_checked: bool,
    /// How many facts there were at the last sweep, and the work by then.
    swept_facts: usize,
    swept_work: u64,
}

impl Engine {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.trail.grow(var_count);
        self.clauses.grow(var_count);
        self.rows.grow(var_count);
        self.graphs.grow(var_count);
        self.order.grow(var_count);
        self.analysis.grow(var_count);
    }

    pub(super) fn assume(&mut self, assumptions: Vec<Lit>) {
        if assumptions != self.assumptions {
            self.backtrack(0);
            self.assumptions = assumptions;
        }
    }

    pub(super) fn search(&mut self, meter: &mut Meter<'_>) -> Answer {
        loop {
            if self.is_refuted {
                return Answer::Refuted(Vec::new());
            }
            if meter.is_spent(self.trail.work) {
                return Answer::Stopped;
            }
            if self.walk.is_some() {
                self.walk_on();
                continue;
            }
            let answer = match self.propagate(meter.pause()) {
                Ok(false) => None,
                Ok(true) if self.trail.level() == 0 => self.leave_level_0(),
                Ok(true) => self.decide(),
                Err(conflict) => self.learn(conflict),
            };
            if let Some(answer) = answer {
                self.schedule.note_answer(self.trail.work);
                return answer;
            }
        }
    }

    /// Runs the cheapest propagators that have something to do. Says whether all are quiet.
    fn propagate(&mut self, pause: u64) -> Result<bool, Conflict> {
        self.late.propagate(&mut self.trail)?;
        if !self.clauses.propagate(&mut self.trail, pause)? {
            return Ok(false);
        }
        let end = self.trail.len();
        self.rows.propagate(&mut self.trail)?;
        if self.trail.len() == end {
            self.graphs.notify(&mut self.trail)?;
        }
        Ok(self.trail.len() == end
            && !self.graphs.run_pass(self.decisions, &self.rows, &mut self.trail)?)
    }

    fn learn(&mut self, conflict: Conflict) -> Option<Answer> {
        self.conflicts += 1;
        let level = self.open_conflict(conflict);
        self.backtrack(level);
        if level == 0 {
            self.is_refuted = true;
            return None;
        }
        if level == 1 {
            let core = self.core();
            self.backtrack(0);
            return Some(Answer::Refuted(core));
        }
        let glue = self.derive_clause();
        let jump = self.analysis.clause.get(1).map_or(0, |lit| self.trail.level_of(lit.var()));
        let is_far =
            self.trail.end_of(level - 1) - self.trail.end_of(jump) > self.schedule.longest_jump;
        self.backtrack(if is_far { level - 1 } else { jump });
        let reason = match self.analysis.clause[..] {
            // A fact may be implied late, and then needs a reason that names nothing.
            [_] => Reason::Binary(Lit::FALSE),
            _ => self.clauses.learn(&self.analysis.clause, glue, self.conflicts as u32),
        };
        self.trail.assign(self.analysis.clause[0], reason);
        if is_far {
            self.late.add(self.analysis.clause[0], reason, jump);
        }
        self.order.decay();
        self.schedule.note_conflict(glue, self.trail.work);
        None
    }

    fn decide(&mut self) -> Option<Answer> {
        let Some(most_active) = self.order.next(&self.trail) else { return self.finish() };
        if self.has_too_many_clauses() || self.graphs.is_worth_contracting(&self.trail) {
            self.backtrack(0);
        } else if let Some(patience) = self.schedule.take_walk(self.trail.work, self.size()) {
            if !self.graphs.has_directed(&self.trail) {
                self.backtrack(1);
                let seed = self.growth.draw_seed();
                self.walk = Some(Walk::new(self, seed, patience));
                self.trail.work += 4 * self.size();
            }
        } else if self.schedule.is_growth_due(self.trail.work) {
            self.schedule.start_growth(self.trail.work);
            self.backtrack(1);
        } else if self.schedule.take_restart() {
            self.restart(most_active.var());
        } else {
            let grown = (self.schedule.is_growing())
                .then(|| self.growth.next(&self.graphs, &self.rows, &self.order, &mut self.trail));
            self.decisions += 1;
            self.trail.work += 8;
            self.trail.open_level();
            self.trail.assign(grown.flatten().unwrap_or(most_active), Reason::Decision);
        }
        None
    }

    /// Takes a step of the walk. If that ends in a solution, the next decisions follow it.
    fn walk_on(&mut self) {
        if let Some(walk) = self.walk.take_if(|walk| walk.is_over()) {
            walk.solution().into_iter().flatten().for_each(|&lit| self.order.prefer(lit));
            self.schedule.end_walk(self.trail.work, walk.solution().is_some());
        }
        self.trail.work += self.walk.as_mut().map_or(0, Walk::step);
    }

    /// About the work of looking at everything once.
    fn size(&self) -> u64 {
        (self.clauses.size() + 8 * self.rows.size() + self.trail.var_count()) as u64
            + 8 * self.graphs.size()
    }

    /// Takes back the decisions, but for the first few if they would only be made again.
    fn restart(&mut self, next: Var) {
        if self.late.has_fact() {
            return self.backtrack(0);
        }
        let decision_after = |level| self.trail.lits()[self.trail.end_of(level)].var();
        let is_stale =
            |&level: &usize| self.order.activity(decision_after(level)) < self.order.activity(next);
        self.backtrack((1..self.trail.level()).find(is_stale).unwrap_or(self.trail.level()));
    }

    /// Gives the full assignment as a solution, once every graph constraint has seen it.
    fn finish(&mut self) -> Option<Answer> {
        if !std::mem::replace(&mut self.is_checked, true) {
            self.graphs.queue_all(&self.trail);
            return None;
        }
        self.schedule.note_solution(self.trail.work);
        self.trail.work += self.trail.var_count() as u64;
        let values =
            (0..self.trail.var_count()).map(|index| self.trail.is_true(Var::new(index).lit(true)));
        let solution = Assignment::new(values.collect());
        self.backtrack(1);
        Some(Answer::Satisfied(solution))
    }

    /// Tidies up if that is due, and else makes the assumptions.
    fn leave_level_0(&mut self) -> Option<Answer> {
        let is_sweep_due = self.trail.len() > self.swept_facts
            && self.trail.work > self.swept_work + 10 * self.size();
        if self.has_too_many_clauses() {
            self.schedule.note_forgetting();
            self.clauses.forget_half();
            self.sweep();
        } else if is_sweep_due {
            self.sweep();
        } else if self.graphs.is_worth_contracting(&self.trail) {
            self.graphs.contract(&mut self.trail);
        } else if !self.graphs.is_paired() {
            self.graphs.pair_with_rows(&self.rows, &mut self.trail);
        } else {
            return self.make_assumptions();
        }
        None
    }

    fn has_too_many_clauses(&self) -> bool {
        self.schedule.has_too_many(self.clauses.learned_count(), self.clauses.learned_size())
    }

    /// Drops what the facts have settled, which includes all that rests on a retired guard.
    fn sweep(&mut self) {
        self.clauses.sweep(&self.trail);
        self.swept_work = self.trail.work;
        if std::mem::replace(&mut self.swept_facts, self.trail.len()) == self.trail.len() {
            return;
        }
        self.graphs.contract(&mut self.trail);
        for (AtLeast { terms, degree }, guard) in self.rows.drain() {
            match AtLeast::new(terms.into_iter(), degree, &self.trail) {
                Some(row) if row.terms.is_empty() => self.is_refuted = true,
                Some(row) => self.rows.add(row, guard, &mut self.trail),
                None => {}
            }
        }
    }

    fn make_assumptions(&mut self) -> Option<Answer> {
        self.trail.open_level();
        self.trail.work += self.assumptions.len() as u64;
        for place in 0..self.assumptions.len() {
            let lit = self.assumptions[place];
            if self.trail.imply(lit, Reason::Decision).is_err() {
                let is_opposed = self.trail.level_of(lit.var()) == 1;
                self.backtrack(0);
                return Some(Answer::Refuted(if is_opposed { vec![!lit, lit] } else { vec![lit] }));
            }
        }
        None
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        self.growth.reset();
        self.walk = None;
        self.is_checked = false;
        if level >= self.trail.level() {
            return;
        }
        let end = self.trail.end_of(level);
        for &lit in &self.trail.lits()[end..] {
            self.order.prefer(lit);
            self.order.insert(lit.var());
        }
        self.trail.work += (self.trail.len() - end) as u64;
        self.late.backtrack(level);
        self.clauses.backtrack(end);
        self.rows.backtrack(&self.trail, end);
        self.trail.backtrack(level);
        self.graphs.backtrack(&self.trail);
    }
}
