//! A small linear program that rows and columns can join and leave, solved by the primal simplex
//! method with an explicit inverse.
//!
//! It minimises the cost of non-negative columns whose coefficients are all 0 or 1. Every row is
//! *elastic*: it may fall short of its target or exceed it, each at a price per unit. A price of
//! zero makes it an inequality. So every basis can be made feasible, one method serves after any
//! change, and the prices bound the dual values, which steadies column generation.
//!
//! The arithmetic is floating point and nothing here is trusted: callers turn the dual values into
//! exact bounds.

use crate::distances::{Interrupt, Interrupted};

/// Smaller entries are never pivots.
const SMALLEST_PIVOT: f64 = 1e-7;
/// Smaller entries are rounding noise.
const NOISE: f64 = 1e-11;
/// When the values miss a row by more than this, the inverse has decayed.
const DECAY: f64 = 1e-7;
/// How many pivots pass between corrections of the dual values.
const BATCH: usize = 16;

/// A constraint on the sum of the columns that are in it.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) target: f64,
    pub(super) shortfall_price: f64,
    pub(super) excess_price: f64,
}

#[derive(Clone)]
struct Column {
    cost: f64,
    rows: Vec<u32>,
    enabled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variable {
    Column(usize),
    Shortfall(usize),
    Excess(usize),
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// The basic variables. An index into this is a *slot*.
    basis: Vec<Variable>,
    /// By slot.
    values: Vec<f64>,
    /// The inverse of the basis, by row and then slot.
    inverse: Vec<Vec<f64>>,
    /// By row.
    duals: Vec<f64>,
}

impl Simplex {
    pub(super) fn add_column(&mut self, cost: f64, rows: Vec<u32>) {
        self.columns.push(Column { cost, rows, enabled: true });
    }

    /// Changes a column's cost. One that is not enabled is zero in the next optimum.
    pub(super) fn set_column(&mut self, column: usize, cost: f64, enabled: bool) {
        (self.columns[column].cost, self.columns[column].enabled) = (cost, enabled);
    }

    /// Adds a row that holds the columns for which `holds` is true.
    pub(super) fn add_row(&mut self, row: Row, holds: impl Fn(usize) -> bool) {
        let index = self.rows.len();
        for (_, column) in self.columns.iter_mut().enumerate().filter(|&(at, _)| holds(at)) {
            column.rows.push(index as u32);
        }
        let is_member = |&slot: &usize| match self.basis[slot] {
            Variable::Column(column) => self.columns[column].rows.last() == Some(&(index as u32)),
            _ => false,
        };
        let slots: Vec<_> = (0..index).filter(is_member).collect();
        let sum = |by_slot: &[f64]| slots.iter().map(|&slot| by_slot[slot]).sum::<f64>();
        let shortfall = row.target - sum(&self.values);
        let sign = shortfall.signum();
        for entries in &mut self.inverse {
            entries.push(-sign * sum(entries));
        }
        let mut entries = vec![0.0; index + 1];
        entries[index] = sign;
        self.inverse.push(entries);
        self.basis.push(if sign > 0.0 {
            Variable::Shortfall(index)
        } else {
            Variable::Excess(index)
        });
        self.values.push(shortfall.abs());
        self.duals.push(0.0);
        self.rows.push(row);
    }

    pub(super) fn row_mut(&mut self, row: usize) -> &mut Row {
        &mut self.rows[row]
    }

    pub(super) fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The basic columns that are enabled, with their values.
    pub(super) fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(&variable, &value)| match variable {
            Variable::Column(column) if self.columns[column].enabled => Some((column, value)),
            _ => None,
        })
    }

    /// The rows that are missed at a price, and by how much.
    pub(super) fn misses(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(&variable, &value)| match variable {
            Variable::Shortfall(row) | Variable::Excess(row) if self.cost(variable) > 0.0 => {
                Some((row, value))
            }
            _ => None,
        })
    }

    /// Pivots to an optimum. Should rounding keep it from one, it ends at some other basis.
    pub(super) fn optimise(&mut self, interrupt: Interrupt) -> Result<(), Interrupted> {
        if self.has_decayed() {
            self.restart();
        }
        for _ in 0..2 * self.rows.len() + 4 * BATCH {
            if interrupt() {
                return Err(Interrupted);
            }
            self.correct_duals();
            let largest = self.duals.iter().fold(0.0, |largest, dual| dual.abs().max(largest));
            let tolerance = 0.25 + largest * 1e-14;
            if (0..BATCH).take_while(|_| self.improve(tolerance)).count() == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Removes those rows and columns that are unwanted and that the basis does not rest on.
    /// Returns which rows and which columns stay.
    pub(super) fn remove(
        &mut self,
        unwanted_row: impl Fn(usize) -> bool,
        unwanted_column: impl Fn(usize) -> bool,
    ) -> (Vec<bool>, Vec<bool>) {
        let mut rows = vec![true; self.rows.len()];
        let mut columns: Vec<_> = (0..self.columns.len()).map(|at| !unwanted_column(at)).collect();
        let mut slots = rows.clone();
        for (slot, &variable) in self.basis.iter().enumerate() {
            match variable {
                Variable::Column(column) => columns[column] = true,
                Variable::Shortfall(row) | Variable::Excess(row) => {
                    (rows[row], slots[slot]) = (!unwanted_row(row), !unwanted_row(row));
                }
            }
        }
        keep(&mut self.rows, &rows);
        keep(&mut self.duals, &rows);
        keep(&mut self.inverse, &rows);
        keep(&mut self.columns, &columns);
        keep(&mut self.basis, &slots);
        keep(&mut self.values, &slots);
        self.inverse.iter_mut().for_each(|entries| keep(entries, &slots));
        let (new_row, new_column) = (renumbering(&rows), renumbering(&columns));
        for column in &mut self.columns {
            column.rows.retain(|&row| rows[row as usize]);
            column.rows.iter_mut().for_each(|row| *row = new_row[*row as usize] as u32);
        }
        for variable in &mut self.basis {
            match variable {
                Variable::Column(column) => *column = new_column[*column],
                Variable::Shortfall(row) | Variable::Excess(row) => *row = new_row[*row],
            }
        }
        (rows, columns)
    }

    fn cost(&self, variable: Variable) -> f64 {
        match variable {
            Variable::Shortfall(row) => self.rows[row].shortfall_price,
            Variable::Excess(row) => self.rows[row].excess_price,
            Variable::Column(column) => match &self.columns[column] {
                Column { cost, enabled: true, .. } => *cost,
                // Dearer than falling short in all its rows, so it has to leave the basis.
                Column { rows, .. } => {
                    rows.iter().map(|&row| 2.0 * self.rows[row as usize].shortfall_price).sum()
                }
            },
        }
    }

    /// Calls `visit` with each row of a variable and its coefficient there.
    #[inline]
    fn for_each_entry(&self, variable: Variable, mut visit: impl FnMut(usize, f64)) {
        match variable {
            Variable::Shortfall(row) => visit(row, 1.0),
            Variable::Excess(row) => visit(row, -1.0),
            Variable::Column(column) => {
                self.columns[column].rows.iter().for_each(|&row| visit(row as usize, 1.0));
            }
        }
    }

    #[inline]
    fn reduced_cost(&self, variable: Variable) -> f64 {
        let mut reduced = self.cost(variable);
        self.for_each_entry(variable, |row, sign| reduced -= sign * self.duals[row]);
        reduced
    }

    /// Brings the reduced costs of the basis back to zero, after rounding or a change of costs.
    fn correct_duals(&mut self) {
        let errors = self.basis.iter().map(|&variable| self.reduced_cost(variable));
        let errors: Vec<_> = errors.enumerate().filter(|(_, error)| error.abs() > 1e-3).collect();
        for (dual, entries) in self.duals.iter_mut().zip(&self.inverse) {
            *dual += errors.iter().map(|&(slot, error)| error * entries[slot]).sum::<f64>();
        }
    }

    fn has_decayed(&self) -> bool {
        let mut missing: Vec<_> = self.rows.iter().map(|row| row.target).collect();
        for (&variable, value) in self.basis.iter().zip(&self.values) {
            self.for_each_entry(variable, |row, sign| missing[row] -= sign * value);
        }
        !missing.iter().all(|amount| amount.abs() < DECAY)
    }

    /// Goes back to the basis in which every row falls wholly short.
    fn restart(&mut self) {
        for (index, row) in self.rows.iter().enumerate() {
            self.basis[index] = Variable::Shortfall(index);
            self.values[index] = row.target;
            self.duals[index] = row.shortfall_price;
            self.inverse[index].fill(0.0);
            self.inverse[index][index] = 1.0;
        }
    }

    /// Makes one pivot that gains more than `tolerance` per unit, if there is one.
    fn improve(&mut self, tolerance: f64) -> bool {
        let Some((entering, reduced)) = self.most_promising(tolerance) else { return false };
        let mut direction = vec![0.0; self.basis.len()];
        self.for_each_entry(entering, |row, sign| {
            direction.iter_mut().zip(&self.inverse[row]).for_each(|(sum, x)| *sum += sign * x);
        });
        let moving = direction.iter().copied().enumerate().filter(|(_, rate)| rate.abs() > NOISE);
        let moving: Vec<_> = moving.collect();
        // The allowance prefers a large pivot among slots that run out almost together.
        let room = |&(slot, rate): &(usize, f64)| (self.values[slot].max(0.0) + NOISE) / rate;
        let falling = moving.iter().copied().filter(|&(_, rate)| rate > SMALLEST_PIVOT);
        let Some((slot, pivot)) = falling.min_by(|a, b| room(a).total_cmp(&room(b))) else {
            return false;
        };
        let eliminate = |by_slot: &mut [f64]| {
            let step = if by_slot[slot].abs() > NOISE { by_slot[slot] / pivot } else { 0.0 };
            if step != 0.0 {
                moving.iter().for_each(|&(other, rate)| by_slot[other] -= step * rate);
            }
            by_slot[slot] = step;
            step
        };
        eliminate(&mut self.values);
        for (entries, dual) in self.inverse.iter_mut().zip(&mut self.duals) {
            *dual += reduced * eliminate(entries);
        }
        self.basis[slot] = entering;
        true
    }

    /// The variable with the most negative reduced cost, and that cost.
    fn most_promising(&self, tolerance: f64) -> Option<(Variable, f64)> {
        let (mut best, mut least) = (None, -tolerance);
        let mut consider = |variable| {
            let reduced = self.reduced_cost(variable);
            if reduced < least {
                (best, least) = (Some(variable), reduced);
            }
        };
        for row in 0..self.rows.len() {
            consider(Variable::Shortfall(row));
            consider(Variable::Excess(row));
        }
        for (index, _) in self.columns.iter().enumerate().filter(|(_, column)| column.enabled) {
            consider(Variable::Column(index));
        }
        best.map(|variable| (variable, least))
    }
}

/// Keeps the items whose flag is set.
pub(super) fn keep<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next() == Some(&true));
}

/// Where each item ends up after [`keep`].
fn renumbering(flags: &[bool]) -> Vec<usize> {
    let place =
        |next: &mut usize, &kept: &bool| Some(std::mem::replace(next, *next + usize::from(kept)));
    flags.iter().scan(0, place).collect()
}
