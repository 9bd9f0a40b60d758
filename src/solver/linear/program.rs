//! A model under assumptions, restated over columns.
//!
//! A variable that the assumptions fix has no column. An edge of an *oriented* graph constraint
//! has one for each direction in which a tree may take it, and one for being there off the tree.
//! One of a cycle may have one for each leg. Every other variable has one column.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::hints::Hints;
use super::network::Network;
use super::row::{Indicator, Row, UNBOUNDED};
use crate::routing::gcd;
use crate::solver::{self, Assignment, Lit, Model, Term, Var};

/// The sizes of the coefficients of a row, or of the objective, have to add up to less than this.
const ROOM: i128 = 1 << 58;

/// How often the clauses are read in search of fixed variables. Propagation finds the rest.
const UNIT_PASSES: usize = 3;

/// The most columns that may go into copies of edges, beyond one network's worth.
const MOST_COPIED_ARCS: usize = 400_000;

/// A row with more terms than this may be a budget.
const SHORT_ROW: usize = 8;

/// The search branches on a column of the highest priority that is not whole.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    /// Making it true asks for nothing else.
    Idle,
    /// It is no variable of the model.
    Arc,
    Variable,
    /// An arc into a node that two legs compete for.
    Contested,
    /// That one stop of a cycle follows another.
    Arrival,
    Stop,
}

/// Whether the numbers of a model are small enough.
pub(super) fn suits(model: &Model) -> bool {
    let fits = |terms: &[Term]| terms.iter().map(|term| term.0.abs()).sum::<i128>() < ROOM;
    fits(&model.objective().terms) && model.rows().iter().all(|row| fits(&row.terms))
}

/// Minimise `offset + unit * (costs · columns)`, subject to the rows and the networks.
#[derive(Clone, Default)]
pub(super) struct Program {
    /// By variable, once it is known.
    indicators: Vec<Option<Indicator>>,
    /// By column.
    pub(super) priorities: Vec<Priority>,
    pub(super) costs: Vec<i64>,
    pub(super) offset: i128,
    pub(super) unit: i128,
    pub(super) rows: Vec<Arc<Row>>,
    /// The numbers of those that are long inequalities of the model.
    pub(super) budgets: Vec<usize>,
    pub(super) networks: Vec<Network>,
    pub(super) copied_arcs: usize,
    /// The rows of the model that are left out, as the networks' own rows say as much.
    pub(super) implied_rows: FixedBitSet,
    /// How many of the model's clauses are among the rows.
    clause_count: usize,
}

impl Program {
    /// `None` if stopped.
    pub(super) fn new(model: &Model, assumptions: &[Lit], stop: &dyn Fn() -> bool) -> Option<Self> {
        let mut program = Self { indicators: vec![None; model.var_count()], ..Self::default() };
        program.fix_units(model, assumptions, stop)?;
        let hints = Hints::new(model, &program);
        program.add_networks(model, &hints, stop)?;
        for row in Vec::from_iter(program.open_rows(model)) {
            let terms: Vec<_> =
                row.terms.iter().map(|&(n, lit)| (n as i64, program.of(lit))).collect();
            let (guard, (least, most)) = (program.of(row.guard), Self::sides(row.least, row.most));
            let first = program.rows.len();
            program.add_guarded(guard, &terms, least, most);
            if terms.len() > SHORT_ROW && least < most {
                program.budgets.extend(first..program.rows.len());
            }
            (!stop()).then_some(())?;
        }
        for &lit in assumptions {
            let assumed = Row::clause([program.of(lit)]);
            program.add_row(assumed);
        }
        program.add_new_clauses(model, stop)?;
        program.set_objective(model);
        Some(program)
    }

    /// The rows of the model that may bind, and are not implied.
    pub(super) fn open_rows<'a>(&self, model: &'a Model) -> impl Iterator<Item = &'a solver::Row> {
        let is_open = |&(at, row): &(usize, &solver::Row)| {
            !self.implied_rows.contains(at) && self.constant(row.guard) != Some(false)
        };
        model.rows().iter().enumerate().filter(is_open).map(|(_, row)| row)
    }

    pub(super) fn sides(least: Option<i128>, most: Option<i128>) -> (i64, i64) {
        let narrow = |side: Option<i128>, none| side.unwrap_or(none).clamp(-ROOM, ROOM) as i64;
        (narrow(least, -ROOM), narrow(most, ROOM))
    }

    pub(super) fn spare_arcs(&self) -> usize {
        MOST_COPIED_ARCS.saturating_sub(self.copied_arcs)
    }

    /// Sets the priority of an indicator that is one column.
    pub(super) fn prioritise(&mut self, on: Indicator, priority: Priority) {
        if on.columns().len() == 1 {
            self.priorities[on.columns().start] = priority;
        }
    }

    fn fix_units(&mut self, model: &Model, assumed: &[Lit], stop: &dyn Fn() -> bool) -> Option<()> {
        // Assumptions that clash are refuted by the rows that they get later.
        assumed.iter().chain([&Lit::TRUE]).for_each(|&lit| self.define(lit, Indicator::TRUE));
        for _ in 0..UNIT_PASSES {
            for clause in model.clauses() {
                let mut open = clause.iter().filter(|&&lit| self.constant(lit) != Some(false));
                if let (Some(&lit), None) = (open.next(), open.next()) {
                    self.define(lit, Indicator::TRUE);
                }
            }
            (!stop()).then_some(())?;
        }
        Some(())
    }

    /// Whether the clauses that the model has gained name no new variable.
    pub(super) fn knows_the_variables_of(&self, model: &Model) -> bool {
        let mut lits = (self.clause_count..model.clause_count()).flat_map(|at| model.clause(at));
        lits.all(|lit| lit.var().index() < self.indicators.len())
    }

    /// Adds the rows of the clauses that the model has gained. `None` if stopped.
    pub(super) fn add_new_clauses(&mut self, model: &Model, stop: &dyn Fn() -> bool) -> Option<()> {
        while self.clause_count < model.clause_count() {
            let lits = model.clause(self.clause_count);
            let indicators: Vec<_> = lits.iter().map(|&lit| self.of(lit)).collect();
            if !indicators.contains(&Indicator::TRUE) {
                self.add_row(Row::clause(indicators));
            }
            self.clause_count += 1;
            (!self.clause_count.is_multiple_of(1024) || !stop()).then_some(())?;
        }
        Some(())
    }

    fn set_objective(&mut self, model: &Model) {
        (0..model.var_count()).for_each(|var| _ = self.of(Var::new(var).lit(true)));
        self.costs = vec![0; self.width()];
        self.offset = model.objective().offset;
        for &(cost, lit) in &model.objective().terms {
            let indicator = self.of(lit);
            self.offset += if indicator.is_negated { cost } else { 0 };
            indicator.columns().for_each(|at| self.costs[at] += cost as i64 * indicator.sign());
        }
        // Counting in the greatest common divisor lets bounds be rounded up to it.
        let unit = self.costs.iter().map(|cost| cost.unsigned_abs()).fold(0, gcd).max(1) as i64;
        self.costs.iter_mut().for_each(|cost| *cost /= unit);
        self.unit = unit.into();
    }

    pub(super) fn width(&self) -> usize {
        self.priorities.len()
    }

    /// Makes `count` columns that are no variables of the model.
    pub(super) fn new_columns(&mut self, count: usize) -> std::ops::Range<usize> {
        self.priorities.resize(self.width() + count, Priority::Arc);
        self.width() - count..self.width()
    }

    pub(super) fn define(&mut self, lit: Lit, indicator: Indicator) {
        let positive = if lit.is_positive() { indicator } else { !indicator };
        self.indicators[lit.var().index()] = Some(positive);
    }

    pub(super) fn defined(&self, lit: Lit) -> Option<Indicator> {
        let positive = self.indicators[lit.var().index()]?;
        Some(if lit.is_positive() { positive } else { !positive })
    }

    /// The value of a literal that has no column.
    pub(super) fn constant(&self, lit: Lit) -> Option<bool> {
        self.defined(lit).filter(|on| on.columns().is_empty()).map(|on| on.is_negated)
    }

    /// What stands for a literal. Its variable gets a column if it has nothing yet.
    pub(super) fn of(&mut self, lit: Lit) -> Indicator {
        self.defined(lit).unwrap_or_else(|| {
            let column = Indicator::any_of(self.new_columns(1));
            self.prioritise(column, Priority::Variable);
            self.define(lit.var().lit(true), column);
            if lit.is_positive() { column } else { !column }
        })
    }

    /// Returns its index, unless it says nothing.
    pub(super) fn add_row(&mut self, row: Row) -> Option<usize> {
        (!row.always_holds()).then(|| {
            self.rows.push(Arc::new(row));
            self.rows.len() - 1
        })
    }

    /// Adds a row that binds only while `guard` is true.
    pub(super) fn add_guarded(
        &mut self,
        guard: Indicator,
        terms: &[(i64, Indicator)],
        least: i64,
        most: i64,
    ) {
        let with = |excuse: i64| terms.iter().copied().chain([(excuse, !guard)]);
        if guard == Indicator::TRUE {
            self.add_row(Row::new(with(0), least, most));
        } else if guard != Indicator::FALSE {
            let extreme =
                |pick: fn(i64, i64) -> i64| terms.iter().map(|t| pick(t.0, 0)).sum::<i64>();
            self.add_row(Row::new(with((least - extreme(i64::min)).max(0)), least, UNBOUNDED));
            self.add_row(Row::new(with((most - extreme(i64::max)).min(0)), -UNBOUNDED, most));
        }
    }

    /// The model's variables, rounded from these values of the columns.
    pub(super) fn assignment(&self, values: &[f64]) -> Assignment {
        let is_true = |on: &Option<Indicator>| on.is_some_and(|on| on.value(values) > 0.5);
        Assignment::new(self.indicators.iter().map(is_true).collect())
    }

    /// The fewest units that cost at least `below`; with no such limit, more than anything costs.
    pub(super) fn cutoff(&self, below: Option<i128>) -> i64 {
        let sum = |pick: fn(i64, i64) -> i64| self.costs.iter().map(|&c| pick(c, 0)).sum::<i64>();
        let units = |below: i128| {
            below
                .saturating_sub(self.offset)
                .saturating_sub(1)
                .div_euclid(self.unit)
                .saturating_add(1)
        };
        below.map_or(i128::MAX, units).clamp(sum(i64::min).into(), (sum(i64::max) + 1).into())
            as i64
    }
}
