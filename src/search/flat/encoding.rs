//! A flat model that follows the statements of a store.
//!
//! For one search, the statements bind outright, and what the store has decided is a constant.
//!
//! A planner's encoding has to outlive both. So each constraint binds under a *guard*, a literal
//! that is assumed true while the constraint is live, and the edges that are out are assumptions
//! too. Whatever is learned then names the guards that it rests on, and is true in every version.
//! Guards are found by what their constraints say, so one that returns finds its clauses again.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graphs::GraphLits;
use super::sums::check_size;
use super::variables::Dictionary;
use crate::graph::{Column, Graph, NodeId};
use crate::kernel::{Allowed, Domains, Fact, IntDomain, IntVar, Statement};
use crate::search::model::Model;
use crate::search::outline::{Entry, Formulated, are_alike, is_edited};
use crate::search::sorted;
use crate::solver::{Assignment, Linear, Lit, Solver};

/// A guard is retired when this many searches in a row have done without it.
const IDLE_SEARCHES: u64 = 32;

/// The most literals that an encoding may hold.
const MOST_LITERALS: usize = 40_000_000;

/// An encoding is made afresh once it is this much larger than four times what it needs.
const SPARE_LITERALS: usize = 1_000_000;

/// How many literals are written between two looks at the clock.
const LITERALS_PER_POLL: usize = 1 << 15;

/// There is no encoding: it would be too large, or a limit of the search came first.
pub(super) struct Refusal;

/// A solver, and what its literals stand for.
#[derive(Clone)]
pub(in crate::search) struct Encoding {
    pub(super) solver: Solver,
    pub(super) linear: Linear,
    /// Whether it is to outlive the search.
    pub(super) is_kept: bool,
    graph: Graph,
    /// `None` while nothing has been said about G.
    pub(super) items: Option<Arc<GraphLits>>,
    pub(super) dictionary: Dictionary,
    /// For a variable whose values are listed, that it is at least each of them.
    pub(super) ladders: FxHashMap<IntVar, Arc<[Lit]>>,
    /// For a variable that is a sum, that it is at least some value.
    pub(super) thresholds: FxHashMap<(IntVar, i128), Lit>,
    pub(super) disjunctions: FxHashMap<(Lit, Lit), Lit>,
    /// The variables that stand for the sums which define them.
    pub(super) defined: FxHashSet<IntVar>,
    /// The variables that are encoded for only some of their declared values.
    pub(super) windows: Vec<(IntVar, IntDomain)>,
    /// Whether some variable is written in binary, which propagates poorly.
    pub(super) has_binary: bool,
    guards: FxHashMap<Key, Guard>,
    /// The guards of the silent constraints of the present search, in their order.
    pub(super) silent_guards: Vec<Lit>,
    /// The last solution, which the next search tries first.
    pub(super) last: Option<Assignment>,
    searches: u64,
    /// How many literals have been written, and how many of them when it was new.
    pub(super) size: usize,
    first_size: usize,
}

/// A constraint, as far as it matters to the encoding.
#[derive(Clone)]
struct Key(Entry);

impl Key {
    /// A constraint that has not said all is like no other.
    fn identity(&self) -> impl Hash + Eq {
        let Formulated { handle, meaning, .. } = &*self.0;
        (&meaning.statements[..], handle.filter(|_| !meaning.is_complete))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

#[derive(Clone, Default)]
pub(super) struct Guard {
    /// `None` while it guards nothing.
    lit: Option<Lit>,
    last_search: u64,
    /// The columns whose values are written into its rows.
    pub(super) columns: Vec<Column>,
    /// Whether a propagator stands behind it, which may read any value.
    reads_anything: bool,
    /// Whether a variable has been replaced on its word, which no guard can take back.
    pub(super) is_permanent: bool,
}

/// Writes statements into an encoding.
pub(super) struct Encoder<'a> {
    pub(super) to: &'a mut Encoding,
    pub(super) domains: &'a Domains,
    is_over: &'a dyn Fn() -> bool,
    /// That of the constraint being written.
    pub(super) guard: Guard,
    /// The roots and terminals of the `Reach` statements so far, with their guards.
    pub(super) reaches: Vec<(NodeId, NodeId, Lit)>,
    next_poll: usize,
    scratch: Vec<Lit>,
}

impl Encoding {
    pub(super) fn new(graph: &Graph, is_kept: bool) -> Self {
        let (solver, items, dictionary, ladders, thresholds, disjunctions) = Default::default();
        let (windows, has_binary, guards, silent_guards, last, linear, defined) =
            Default::default();
        Self {
            solver,
            is_kept,
            graph: graph.clone(),
            items,
            dictionary,
            ladders,
            thresholds,
            disjunctions,
            windows,
            has_binary,
            guards,
            silent_guards,
            last,
            linear,
            defined,
            searches: 0,
            size: 0,
            first_size: 0,
        }
    }

    /// Whether it holds so much that is of no more use that it is better made afresh.
    fn is_bloated(&self) -> bool {
        self.size > 4 * self.first_size + SPARE_LITERALS
    }

    pub(super) fn is_full(&self) -> bool {
        self.size > MOST_LITERALS
    }

    /// Drops what the edits of the graph have made untrue, and says whether the rest can serve.
    pub(super) fn carry_over(&mut self, domains: &Domains, model: &Model) -> bool {
        let (old, graph) = (self.graph.clone(), domains.graph());
        let is_within = |(int, window): &(IntVar, IntDomain)| {
            let mut runs = domains.int(*int).into_iter().flat_map(IntDomain::ranges);
            runs.all(|run| window.within(*run.start(), *run.end()).eq([run.into_inner()]))
        };
        if self.is_bloated() || !are_alike(&old, graph) || !self.windows.iter().all(is_within) {
            return false;
        }
        self.graph = graph.clone();
        self.searches += 1;
        for item in &model.items {
            let guard = self.guards.get_mut(&Key(item.clone()));
            guard.into_iter().for_each(|guard| guard.last_search = self.searches);
        }
        let is_edited = is_edited(&old, graph);
        let has_changed = |&column: &Column| {
            let edits = graph.values(column).ok().and_then(|values| values.differences(&old));
            edits.is_none_or(|edits| !edits.is_empty())
        };
        let is_spent = |guard: &Guard| {
            let patience = if guard.is_permanent { 0 } else { IDLE_SEARCHES };
            self.searches - guard.last_search > patience
                || (is_edited && (guard.reads_anything || guard.columns.iter().any(has_changed)))
        };
        let spent: Vec<_> = self.guards.extract_if(|_, it| is_spent(it)).map(|it| it.1).collect();
        let lits = sorted(spent.iter().filter_map(|guard| guard.lit));
        lits.into_iter().for_each(|lit| self.solver.retire(lit));
        spent.iter().all(|guard| !guard.is_permanent)
    }

    /// That the guards of the live constraints are true, those of the others false, and that what
    /// is out is out.
    pub(super) fn assumptions(&self, domains: &Domains) -> Vec<Lit> {
        let side = |guard: &Guard| {
            guard.lit.map(|lit| if guard.last_search == self.searches { lit } else { !lit })
        };
        let mut lits = sorted(self.guards.values().filter_map(side));
        if let Some(items) = self.items.as_ref().filter(|_| self.is_kept) {
            lits.extend(domains.bounds.nodes.excluded.iter().map(|node| !items.nodes[node]));
            lits.extend(domains.closed().iter().map(|edge| !items.edges[edge]));
        }
        lits
    }

    pub(super) fn new_lit(&mut self) -> Lit {
        // The solvers keep far more for a variable than for a literal in a clause.
        self.size += 8;
        self.solver.model_mut().new_lit()
    }

    pub(super) fn add_clause(&mut self, guard: Lit, lits: impl IntoIterator<Item = Lit>) {
        let Self { solver, size, .. } = self;
        solver.model_mut().add_clause(guard, lits.into_iter().inspect(|_| *size += 1));
    }
}

impl<'a> Encoder<'a> {
    pub(super) fn new(
        to: &'a mut Encoding,
        domains: &'a Domains,
        is_over: &'a dyn Fn() -> bool,
    ) -> Self {
        let (next_poll, guard, reaches) =
            (to.size + LITERALS_PER_POLL, Guard::default(), Vec::new());
        Self { to, domains, is_over, guard, reaches, next_poll, scratch: Vec::new() }
    }

    /// Writes the constraints of `model` that the encoding does not have yet.
    pub(super) fn write(
        &mut self,
        model: &Model,
        objective: Option<IntVar>,
    ) -> Result<(), Refusal> {
        let key = |item: &Entry| Key(item.clone());
        let is_new =
            |item: &&_| self.to.guards.is_empty() || !self.to.guards.contains_key(&key(item));
        let mut new: Vec<_> = model.items.iter().filter(is_new).map(|it| (it, None)).collect();
        check_size(new.iter().flat_map(|(item, _)| item.meaning.statements.iter()), self.domains)?;
        self.substitute(&mut new, objective)?;
        self.declare(&model.variables)?;
        for (item, guard) in new {
            // Two live constraints may say the same.
            if self.to.is_kept && guard.is_none() && self.to.guards.contains_key(&key(item)) {
                continue;
            }
            self.guard = guard.map_or_else(Guard::default, |guard: Box<Guard>| *guard);
            item.meaning.statements.iter().try_for_each(|statement| self.statement(statement))?;
            if !item.meaning.is_complete {
                self.guard.reads_anything = true;
                self.guard();
                self.items();
            }
            if self.to.is_kept {
                let guard =
                    Guard { last_search: self.to.searches, ..std::mem::take(&mut self.guard) };
                self.remember(key(item), guard);
            }
        }
        self.write_reaches()?;
        let silent = model.items.iter().filter(|it| !it.meaning.is_complete && it.stands_alone);
        let guard_of = |item| self.to.guards.get(&key(item)).and_then(|guard| guard.lit);
        self.to.silent_guards = silent.map(|item| guard_of(item).unwrap_or(Lit::TRUE)).collect();
        Ok(())
    }

    /// A twin that was written first leaves its literal unassumed, and so binds nothing.
    fn remember(&mut self, key: Key, guard: Guard) {
        let is_permanent = self.to.guards.get(&key).is_some_and(|twin| twin.is_permanent);
        self.to
            .guards
            .insert(key, Guard { is_permanent: is_permanent || guard.is_permanent, ..guard });
    }

    /// Takes the present size as what the encoding needs, if it is new.
    pub(super) fn finish(self) {
        if self.to.first_size == 0 {
            self.to.first_size = self.to.size;
        }
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Refusal> {
        match statement {
            Statement::Holds(facts) => facts.iter().try_for_each(|&fact| self.facts(&[fact]))?,
            Statement::Clause(facts) => self.facts(facts)?,
            Statement::Equivalent(pair) => {
                let (one, other) = (self.literal(pair[0])?, self.literal(pair[1])?);
                if one != other {
                    self.clause([!one, other]);
                    self.clause([one, !other]);
                }
            }
            Statement::Linear(row) => self.linear(row)?,
            Statement::Defines(int, _) if self.to.defined.contains(int) => {}
            Statement::Defines(int, terms) => {
                let terms: Vec<_> = terms.iter().copied().chain([(-1, (*int).into())]).collect();
                let sum = self.sum(&terms, 0)?;
                self.guarded_row(sum, Allowed::exactly(0));
            }
            Statement::Total(column, allowed) => self.total(*column, **allowed)?,
            Statement::AllDifferent(ints) => self.all_different(ints)?,
            Statement::Table(ints, rows) => self.table(ints, rows)?,
            _ => self.graph_statement(statement)?,
        }
        self.poll()
    }

    pub(super) fn poll(&mut self) -> Result<(), Refusal> {
        if self.to.size < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.to.size + LITERALS_PER_POLL;
        if self.to.is_full() || (self.is_over)() { Err(Refusal) } else { Ok(()) }
    }

    /// The literal under which the constraint being written binds.
    pub(super) fn guard(&mut self) -> Lit {
        if self.to.is_kept {
            *self.guard.lit.get_or_insert_with(|| self.to.new_lit())
        } else {
            Lit::TRUE
        }
    }

    /// Adds a clause of the constraint being written.
    pub(super) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let guard = self.guard();
        self.to.add_clause(guard, lits);
    }

    fn facts(&mut self, clause: &[Fact]) -> Result<(), Refusal> {
        let mut lits = std::mem::take(&mut self.scratch);
        for &fact in clause {
            lits.push(self.literal(fact)?);
        }
        self.clause(lits.drain(..));
        self.scratch = lits;
        Ok(())
    }

    /// A literal that is true exactly when one of the two is.
    pub(super) fn or(&mut self, one: Lit, other: Lit) -> Lit {
        match (one.min(other), one.max(other)) {
            (Lit::TRUE, _) => Lit::TRUE,
            (Lit::FALSE, only) => only,
            pair => self.to.disjunctions.get(&pair).copied().unwrap_or_else(|| {
                let either = self.to.new_lit();
                self.to.add_clause(either, [one, other]);
                [one, other].into_iter().for_each(|lit| self.to.add_clause(lit, [either]));
                self.to.disjunctions.insert(pair, either);
                either
            }),
        }
    }

    pub(super) fn and(&mut self, one: Lit, other: Lit) -> Lit {
        !self.or(!one, !other)
    }
}
