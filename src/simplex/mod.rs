//! The dual simplex method, for sparse linear programs that change between solves.
//!
//! It minimises the cost of *columns*, subject to bounds on each column and on the sum of each
//! *row*. A row has a *slack* variable, which is its sum negated. Every bound is finite. So any
//! basis can be made dual feasible, by putting each variable outside it at the bound that its
//! reduced cost prefers, and one method serves after every kind of change: new rows, new columns,
//! new costs or new bounds.
//!
//! | module | job |
//! |---|---|
//! | [`pivoting`] | the method itself: steepest edge, and a ratio test that flips bounds |
//! | [`basics`] | the values of the basic variables, and which of them is to leave |
//! | [`factors`], [`triangle`] | solves with the basis, and its updates |
//! | [`elimination`] | factorises the basis |
//! | [`vector`], [`lists`] | sparse storage: a pivot costs what it touches, not the size of the program |
//!
//! Nothing here is trusted. Rounding can cost time, but callers turn the duals into exact bounds.
//! Many equal costs make the method stall, so callers also perturb theirs.

mod basics;
mod elimination;
mod factors;
mod lists;
mod pivoting;
#[cfg(test)]
mod tests;
mod triangle;
mod vector;

use elimination::Elimination;
use factors::Factors;
pub(crate) use lists::Entry;
use pivoting::Scratch;

/// Why the method ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Optimal,
    /// The optimum is above the limit, or there is no solution. The duals show it.
    AboveLimit,
    /// It was stopped, or ran out of pivots.
    Unfinished,
}

/// A column or a slack.
#[derive(Clone, Copy)]
pub(crate) struct Variable {
    lower: f64,
    upper: f64,
    cost: f64,
    /// What this solve has added to the cost, to hide a reduced cost of slightly the wrong sign.
    shift: f64,
    /// For a basic variable, the squared length of its row of the inverse, or an estimate.
    weight: f64,
    pub(crate) value: f64,
    pub(crate) reduced_cost: f64,
    pub(crate) is_basic: bool,
}

impl Variable {
    fn new(cost: f64, lower: f64, upper: f64, is_basic: bool) -> Self {
        let (shift, weight, reduced_cost) = (0.0, 1.0, 0.0);
        Self { lower, upper, cost, shift, weight, value: lower, reduced_cost, is_basic }
    }
}

/// Everything that a pivot changes.
#[derive(Clone, Default)]
struct State {
    /// The columns, and then the slacks.
    variables: Vec<Variable>,
    /// The variable at each place. It is out of date, like the factors, unless `is_factorised`.
    basis: Vec<usize>,
    factors: Factors,
    is_factorised: bool,
    objective: f64,
    /// If there is no solution: a direction in which the duals raise the objective at unit rate.
    ray: Vec<Entry>,
}

/// A linear program to minimise, with its current basis.
#[derive(Clone, Default)]
pub(crate) struct Simplex {
    /// The matrix, both ways.
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<Entry>>,
    state: State,
    elimination: Elimination,
    scratch: Scratch,
    work: u64,
}

impl Simplex {
    pub(crate) fn columns(&self) -> &[Variable] {
        &self.state.variables[..self.columns.len()]
    }

    pub(crate) fn slacks(&self) -> &[Variable] {
        &self.state.variables[self.columns.len()..]
    }

    pub(crate) fn objective(&self) -> f64 {
        self.state.objective
    }

    /// About how many numbers have been touched.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The dual value of each row: positive if it presses on its lower bound. If there is no
    /// solution, they are moved along the ray that shows it until they prove more than `limit`.
    pub(crate) fn duals(&self, limit: f64) -> Vec<f64> {
        let mut duals: Vec<f64> = self.slacks().iter().map(|slack| -slack.reduced_cost).collect();
        let step = 2.0 * ((limit - self.objective()).max(0.0) + 1.0);
        lists::subtract(&mut duals, -step, &self.state.ray);
        duals
    }

    /// Adds a column between zero and `upper`, with its entries by row.
    pub(crate) fn add_column(&mut self, cost: f64, upper: f64, entries: Vec<Entry>) {
        let index = self.columns.len();
        for &(row, number) in &entries {
            self.rows[row as usize].push((index as u32, number));
        }
        self.columns.push(entries);
        self.state.variables.insert(index, Variable::new(cost, 0.0, upper, false));
        self.state.basis.iter_mut().for_each(|basic| *basic += usize::from(*basic >= index));
    }

    /// Adds a row with its entries by column.
    pub(crate) fn add_row(&mut self, lower: f64, upper: f64, entries: Vec<Entry>) {
        for &(column, number) in &entries {
            self.columns[column as usize].push((self.rows.len() as u32, number));
        }
        self.rows.push(entries);
        self.state.variables.push(Variable::new(0.0, -upper, -lower, true));
        self.state.is_factorised = false;
    }

    pub(crate) fn set_cost(&mut self, column: usize, cost: f64) {
        self.state.variables[column].cost = cost;
    }

    pub(crate) fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let variable = &mut self.state.variables[column];
        (variable.lower, variable.upper) = (lower, upper);
    }

    /// Says of each column, and then of each slack, whether the next solve starts with it in the
    /// basis. Any choice will do, as it is cut down or filled up with slacks.
    pub(crate) fn set_basis(&mut self, is_basic: impl Iterator<Item = bool>) {
        for (variable, is_basic) in self.state.variables.iter_mut().zip(is_basic) {
            (variable.is_basic, variable.weight) = (is_basic, 1.0);
        }
        self.state.is_factorised = false;
    }

    /// Keeps what is marked. The solution stands if no basic column goes, and only rows whose
    /// slacks are basic.
    pub(crate) fn retain(&mut self, rows: &[bool], columns: &[bool]) {
        retain_marked(&mut self.state.variables, &[columns, rows].concat());
        for (lines, marks, crossing) in
            [(&mut self.rows, rows, columns), (&mut self.columns, columns, rows)]
        {
            retain_marked(lines, marks);
            if crossing.contains(&false) {
                let count =
                    |kept: &mut u32, &mark| Some(std::mem::replace(kept, *kept + u32::from(mark)));
                let renumbered: Vec<u32> = crossing.iter().scan(0, count).collect();
                for line in lines {
                    line.retain_mut(|(index, _)| {
                        crossing[std::mem::replace(index, renumbered[*index as usize]) as usize]
                    });
                }
            }
        }
        self.state.is_factorised = false;
        self.state.ray.clear();
    }

    /// Solves the program, or shows that its optimum is above `limit`.
    pub(crate) fn solve(&mut self, limit: f64, stop: &mut dyn FnMut() -> bool) -> Outcome {
        // Far more than any solve needs, unless rounding makes it go round in circles.
        let pivots = 10_000 + 20 * self.state.variables.len();
        self.solve_within(limit, pivots, stop)
    }

    /// Estimates the optimum, up to `limit`, after a `change` of bounds or some new rows. It makes
    /// at most so many `pivots`, and then takes everything back.
    pub(crate) fn probe(
        &mut self,
        change: impl FnOnce(&mut Self),
        limit: f64,
        pivots: usize,
        stop: &mut dyn FnMut() -> bool,
    ) -> f64 {
        let (saved, height) = (self.state.clone(), self.rows.len());
        change(self);
        let outcome = self.solve_within(limit, pivots, stop);
        let estimate = if outcome == Outcome::AboveLimit { limit } else { self.objective() };
        self.state = saved;
        for (column, _) in self.rows.drain(height..).flatten() {
            self.columns[column as usize].pop();
        }
        estimate
    }
}

/// Keeps the items whose mark is true.
pub(crate) fn retain_marked<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&true));
}
