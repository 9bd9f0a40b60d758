//! From a conflict to a learned clause, or to the assumptions that are to blame.
//!
//! The clause that failed is resolved with the reasons of its literals, newest first, until only
//! one literal of the last level is left: the *first unique implication point*. Literals that
//! follow from the others are then dropped.

use super::engine::Engine;
use super::trail::{Conflict, Reason};
use crate::solver::{Lit, Var};

/// Longer rows are too dear to explain merely to shorten a clause.
const LONGEST_ROW_TO_MINIMISE: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    None,
    /// It is in the clause, or follows from those that are.
    Covered,
    /// It does not follow from the clause.
    Uncovered,
}

/// Space that is kept from one conflict to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Analysis {
    /// All its literals are false.
    pub(super) clause: Vec<Lit>,
    marks: Vec<Mark>,
    marked: Vec<Var>,
    /// Literals of reasons, yet to be looked at.
    pending: Vec<Lit>,
    /// The variables being checked for redundancy, each with where its reason starts in `pending`.
    path: Vec<(Var, usize)>,
    /// For each level, the last conflict whose clause had a literal of it.
    level_stamps: Vec<u64>,
}

impl Analysis {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.marks.resize(var_count, Mark::None);
        self.level_stamps.resize(var_count + 2, 0);
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var.index()] = Mark::None;
        }
    }
}

impl Engine {
    /// Adds to the pending literals the false ones that, by `reason`, imply `lit`.
    fn explain(&mut self, lit: Lit, reason: Reason) {
        let out = &mut self.analysis.pending;
        match reason {
            Reason::Decision => {}
            Reason::Binary(other) => out.push(other),
            Reason::Clause(clause) => {
                out.extend(self.clauses.lits(clause).filter(|&other| other != lit))
            }
            Reason::Row(row) => {
                if !self.graphs.explain_quota(row, lit, &self.rows, &mut self.trail, out) {
                    self.rows.explain(row, lit, &mut self.trail, out)
                }
            }
            Reason::Graph(inference) => {
                self.graphs.explain(inference, &self.rows, &mut self.trail, out)
            }
        }
    }

    /// Starts an analysis, and gives the level of the conflict. As graph constraints are not
    /// checked at every level, that may be below the current one.
    pub(super) fn open_conflict(&mut self, Conflict { lit, reason }: Conflict) -> usize {
        self.analysis.pending.clear();
        self.analysis.clause.clear();
        if self.trail.level() == 0 {
            return 0;
        }
        self.analysis.pending.push(lit);
        self.explain(lit, reason);
        if let Reason::Clause(clause) = reason {
            self.clauses.note_use(clause, self.conflicts as u32);
        }
        self.analysis.pending.iter().map(|lit| self.trail.level_of(lit.var())).max().unwrap_or(0)
    }

    /// Resolves away the literals of the current level, until only `stop_at` are left or all are
    /// decisions. Gives those, negated; the literals of lower levels go to the clause.
    fn resolve(&mut self, stop_at: usize) -> Vec<Lit> {
        let (mut open, mut position, mut left) = (0, self.trail.len(), Vec::new());
        // A row implies a run of literals at once, and the reason of the last serves for them all.
        let mut explained_row = None;
        loop {
            self.trail.work += self.analysis.pending.len() as u64;
            while let Some(lit) = self.analysis.pending.pop() {
                let (var, level) = (lit.var(), self.trail.level_of(lit.var()));
                debug_assert!(self.trail.is_false(lit));
                if level > 0 && self.analysis.marks[var.index()] == Mark::None {
                    self.analysis.mark(var, Mark::Covered);
                    self.order.bump(var);
                    if level == self.trail.level() {
                        open += 1;
                    } else {
                        self.analysis.clause.push(lit);
                    }
                }
            }
            if open == 0 {
                return left;
            }
            let (lit, reason) = loop {
                position -= 1;
                let lit = self.trail.lits()[position];
                let reason = self.trail.reason(lit.var());
                explained_row = explained_row.filter(|&row| row == reason);
                if self.analysis.marks[lit.var().index()] == Mark::Covered {
                    break (lit, reason);
                }
            };
            if open <= stop_at || reason == Reason::Decision {
                left.push(lit);
            } else if explained_row.is_none() {
                self.explain(lit, reason);
                match reason {
                    Reason::Row(_) => explained_row = Some(reason),
                    Reason::Clause(clause) => self.clauses.note_use(clause, self.conflicts as u32),
                    _ => {}
                }
            }
            open -= 1;
        }
    }

    /// The assumptions that lead to the open conflict, which is at level 1.
    pub(super) fn core(&mut self) -> Vec<Lit> {
        let mut core = self.resolve(0);
        self.analysis.clear_marks();
        core.reverse();
        core
    }

    /// Makes the clause to learn from the open conflict, which is at the current level, and gives
    /// its glue. Its first literal is the only one of that level, and its second the next newest.
    pub(super) fn derive_clause(&mut self) -> u32 {
        let implication_point = self.resolve(1)[0];
        let mut clause = std::mem::take(&mut self.analysis.clause);
        for lit in &clause {
            self.analysis.level_stamps[self.trail.level_of(lit.var())] = self.conflicts;
        }
        clause.retain(|&lit| !self.is_redundant(lit.var()));
        self.analysis.clear_marks();
        clause.push(!implication_point);
        clause.sort_unstable_by_key(|lit| std::cmp::Reverse(self.trail.position(lit.var())));
        let level = |lit: &Lit| self.trail.level_of(lit.var());
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count();
        self.analysis.clause = clause;
        glue as u32
    }

    /// Whether every way back from `var` through reasons ends in the clause or at level 0.
    fn is_redundant(&mut self, var: Var) -> bool {
        if !self.descend(var) {
            return false;
        }
        while let Some(&(top, start)) = self.analysis.path.last() {
            if self.analysis.pending.len() == start {
                self.analysis.path.pop();
                self.analysis.mark(top, Mark::Covered);
                continue;
            }
            let Some(next) = self.analysis.pending.pop().map(Lit::var) else { break };
            let (mark, level) = (self.analysis.marks[next.index()], self.trail.level_of(next));
            self.trail.work += 1;
            if mark == Mark::Covered || level == 0 {
                continue;
            }
            let has_level = self.analysis.level_stamps[level] == self.conflicts;
            if mark == Mark::Uncovered || !has_level || !self.descend(next) {
                while let Some((failed, _)) = self.analysis.path.pop() {
                    if failed != var {
                        self.analysis.mark(failed, Mark::Uncovered);
                    }
                }
                self.analysis.pending.clear();
                return false;
            }
        }
        true
    }

    /// Puts the reason of `var` on the path, if it has one that is cheap to get.
    fn descend(&mut self, var: Var) -> bool {
        let reason = self.trail.reason(var);
        let is_cheap = match reason {
            Reason::Decision => false,
            Reason::Binary(_) | Reason::Clause(_) => true,
            Reason::Row(row) => self.rows.len_of(row) <= LONGEST_ROW_TO_MINIMISE,
            Reason::Graph(inference) => self.graphs.is_explained(inference),
        };
        if is_cheap {
            self.analysis.path.push((var, self.analysis.pending.len()));
            self.explain(self.trail.lits()[self.trail.position(var)], reason);
        }
        is_cheap
    }
}
