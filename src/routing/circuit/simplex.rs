//! A small dual simplex method for programs whose coefficients are zero or one.
//!
//! Each row has a *slack* variable that equals the row's sum, and every variable lies between two
//! finite bounds. So any basis can be made dual feasible, by putting each variable outside it at
//! the bound that its reduced cost prefers, and one method serves after every kind of change: new
//! rows, new columns or new bounds. The leaving variable is chosen by steepest edge (Forrest and
//! Goldfarb), the entering one by Harris's ratio test.
//!
//! Nothing here is trusted: rounding can cost time, but the proofs are made in `proof`.

use super::inverse::retain_marked;
use super::state::{Id, State, Variable};

const PIVOTS_BETWEEN_REFRESHES: usize = 100;
const PIVOTS_BETWEEN_INVERSIONS: usize = 2000;

/// Why the method ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Optimal,
    /// The optimum is above the limit, or there is no solution. The duals show it.
    AboveLimit,
    /// It was stopped, or ran out of pivots.
    Unfinished,
}

/// A linear program to minimise, with its current basis.
#[derive(Default)]
pub(super) struct Simplex {
    costs: Vec<f64>,
    /// The rows in which each column has a one.
    ones: Vec<Vec<u32>>,
    state: State,
    /// Where a probe keeps the state to return to.
    saved: State,
    /// About how many numbers the pivots have touched.
    work: u64,
}

fn sum_at(values: &[f64], rows: &[u32]) -> f64 {
    rows.iter().map(|&row| values[row as usize]).sum()
}

/// The index that each item has once the unmarked ones are gone.
fn renumber(marks: &[bool]) -> Vec<usize> {
    let count = |kept: &mut usize, &mark| Some(std::mem::replace(kept, *kept + usize::from(mark)));
    marks.iter().scan(0, count).collect()
}

impl Simplex {
    pub(super) fn columns(&self) -> &[Variable] {
        &self.state.columns
    }

    pub(super) fn slacks(&self) -> &[Variable] {
        &self.state.slacks
    }

    pub(super) fn objective(&self) -> f64 {
        self.state.objective
    }

    pub(super) fn work(&self) -> u64 {
        self.work
    }

    /// Adds a column between zero and one.
    pub(super) fn add_column(&mut self, cost: f64, rows: Vec<u32>) {
        self.costs.push(cost);
        self.ones.push(rows);
        let column =
            Variable { lower: 0.0, upper: 1.0, value: 0.0, reduced_cost: 0.0, basic: false };
        self.state.columns.push(column);
    }

    /// Adds a row with a one in each column that it `has`.
    pub(super) fn add_row(&mut self, lower: f64, upper: f64, has: impl Fn(usize) -> bool) {
        let State { columns, slacks, basis, inverse, .. } = &mut self.state;
        let mut value = 0.0;
        for column in (0..columns.len()).filter(|&column| has(column)) {
            self.ones[column].push(slacks.len() as u32);
            value += columns[column].value;
        }
        let in_row = |&place: &usize| matches!(basis[place], Id::Column(column) if has(column));
        inverse.add_row((0..basis.len()).filter(in_row));
        basis.push(Id::Slack(slacks.len()));
        slacks.push(Variable { lower, upper, value, reduced_cost: 0.0, basic: true });
    }

    /// Lets a column be used, or holds it at zero.
    pub(super) fn set_usable(&mut self, column: usize, usable: bool) {
        self.state.columns[column].upper = f64::from(usable);
    }

    pub(super) fn set_row_lower(&mut self, row: usize, lower: f64) {
        self.state.slacks[row].lower = lower;
    }

    /// Keeps what is marked. That has to include every basic column, and every row whose slack is
    /// not basic.
    pub(super) fn retain(&mut self, rows: &[bool], columns: &[bool]) {
        let (new_row, new_column) = (renumber(rows), renumber(columns));
        let state = &mut self.state;
        let stays = |&id: &Id| !matches!(id, Id::Slack(row) if !rows[row]);
        let places: Vec<bool> = state.basis.iter().map(stays).collect();
        state.inverse.retain(rows, &places);
        retain_marked(&mut state.basis, &places);
        retain_marked(&mut state.slacks, rows);
        retain_marked(&mut state.columns, columns);
        retain_marked(&mut self.costs, columns);
        retain_marked(&mut self.ones, columns);
        for id in &mut state.basis {
            *id = match *id {
                Id::Column(column) => Id::Column(new_column[column]),
                Id::Slack(row) => Id::Slack(new_row[row]),
            };
        }
        for ones in &mut self.ones {
            ones.retain(|&row| rows[row as usize]);
            ones.iter_mut().for_each(|row| *row = new_row[*row as usize] as u32);
        }
    }

    /// Solves the program, or shows that its optimum is above `limit`.
    pub(super) fn solve(&mut self, limit: f64, stop: &mut dyn FnMut() -> bool) -> Outcome {
        // Far more than any solve needs, unless rounding makes it go round in circles.
        for _ in 0..100 + self.state.basis.len() {
            if self.state.pivots_since_inversion > PIVOTS_BETWEEN_INVERSIONS + self.costs.len() {
                self.invert(stop);
            }
            let before = self.state.pivots_since_inversion;
            match self.run(limit, PIVOTS_BETWEEN_REFRESHES, stop) {
                Outcome::Unfinished if stop() => break,
                // Only an outcome that holds for freshly corrected values counts.
                outcome if self.state.pivots_since_inversion == before => return outcome,
                _ => {}
            }
        }
        Outcome::Unfinished
    }

    /// Estimates the optimum after a `change`, up to `limit`, and takes the change back.
    pub(super) fn probe(
        &mut self,
        change: impl FnOnce(&mut Self),
        limit: f64,
        pivots: usize,
        stop: &mut dyn FnMut() -> bool,
    ) -> f64 {
        self.saved.copy_from(&self.state);
        change(self);
        let outcome = self.run(limit, pivots, stop);
        let estimate = if outcome == Outcome::AboveLimit { limit } else { self.objective() };
        std::mem::swap(&mut self.state, &mut self.saved);
        let rows = self.state.slacks.len();
        for ones in &mut self.ones {
            while ones.pop_if(|row| *row as usize >= rows).is_some() {}
        }
        estimate
    }

    /// The dual value of each row. If there is no solution, they are moved along the ray that
    /// shows it until they prove more than `limit`.
    pub(super) fn duals(&self, limit: f64) -> Vec<f64> {
        let state = &self.state;
        let mut duals: Vec<f64> = state.slacks.iter().map(|slack| slack.reduced_cost).collect();
        if let Some(place) = state.stuck {
            let step = 2.0 * (limit - state.objective + 1.0) / state[state.basis[place]].excess();
            let ray = state.inverse.line(place);
            duals.iter_mut().zip(ray).for_each(|(dual, entry)| *dual += step * entry);
        }
        duals
    }

    fn run(&mut self, limit: f64, pivots: usize, stop: &mut dyn FnMut() -> bool) -> Outcome {
        self.state.stuck = None;
        self.refresh_duals();
        let tolerance = self.state.dual_tolerance();
        self.refresh_values(tolerance);
        let mut rates = Vec::with_capacity(self.costs.len());
        for _ in 0..pivots {
            let Some(place) = self.state.leaving_place() else { return Outcome::Optimal };
            if self.state.objective > limit {
                return Outcome::AboveLimit;
            }
            if stop() {
                break;
            }
            self.find_rates(place, &mut rates);
            let Some((entering, rate)) = self.state.entering(place, &rates, tolerance) else {
                self.state.stuck = Some(place);
                return Outcome::AboveLimit;
            };
            self.pivot(place, entering, rate, &rates);
        }
        Outcome::Unfinished
    }

    /// Corrects the duals so that basic variables have no reduced cost, and prices every column.
    fn refresh_duals(&mut self) {
        let mut duals = self.duals(0.0);
        let negligible = self.state.dual_tolerance() / 16.0;
        let state = &mut self.state;
        for (place, &id) in state.basis.iter().enumerate() {
            let error = match id {
                Id::Column(column) => self.costs[column] - sum_at(&duals, &self.ones[column]),
                Id::Slack(row) => duals[row],
            };
            if error.abs() > negligible {
                let line = state.inverse.line(place);
                duals.iter_mut().zip(line).for_each(|(dual, entry)| *dual += error * entry);
            }
        }
        state.slacks.iter_mut().zip(&duals).for_each(|(slack, &dual)| slack.reduced_cost = dual);
        for ((column, cost), ones) in state.columns.iter_mut().zip(&self.costs).zip(&self.ones) {
            column.reduced_cost = cost - sum_at(&duals, ones);
        }
    }

    /// Puts each variable outside the basis at the bound that its reduced cost prefers, and
    /// corrects the basic ones so that every slack equals its row.
    fn refresh_values(&mut self, tolerance: f64) {
        let state = &mut self.state;
        for variable in state.columns.iter_mut().chain(&mut state.slacks).filter(|v| !v.basic) {
            let indifferent = variable.reduced_cost.abs() <= 4.0 * tolerance;
            let high = if indifferent {
                variable.value == variable.upper
            } else {
                variable.reduced_cost < 0.0
            };
            variable.value = if high { variable.upper } else { variable.lower };
        }
        let mut errors: Vec<f64> = state.slacks.iter().map(|slack| -slack.value).collect();
        for (column, ones) in state.columns.iter().zip(&self.ones).filter(|(c, _)| c.value != 0.0) {
            ones.iter().for_each(|&row| errors[row as usize] += column.value);
        }
        let errors: Vec<_> = errors.iter().enumerate().filter(|(_, e)| e.abs() > 1e-13).collect();
        for place in 0..state.basis.len() {
            let (id, line) = (state.basis[place], state.inverse.line(place));
            let shift: f64 = errors.iter().map(|&(row, error)| line[row] * error).sum();
            state[id].value -= shift;
        }
        state.objective =
            state.columns.iter().zip(&self.costs).map(|(c, cost)| c.value * cost).sum();
    }

    /// Lists how fast the variable at `place` falls as each variable outside the basis rises.
    fn find_rates(&self, place: usize, rates: &mut Vec<(Id, f64)>) {
        let line = self.state.inverse.line(place);
        rates.clear();
        for (index, (column, ones)) in self.state.columns.iter().zip(&self.ones).enumerate() {
            if column.can_enter() {
                let rate = sum_at(line, ones);
                if rate.abs() > 1e-11 {
                    rates.push((Id::Column(index), rate));
                }
            }
        }
        for (row, (slack, entry)) in self.state.slacks.iter().zip(line).enumerate() {
            if entry.abs() > 1e-11 && !slack.basic {
                rates.push((Id::Slack(row), -entry));
            }
        }
    }

    fn pivot(&mut self, place: usize, entering: Id, rate: f64, rates: &[(Id, f64)]) {
        let product = self.product(entering);
        self.work += (product.len() * self.state.basis.len() / 8 + 4 * self.costs.len()) as u64;
        let state = &mut self.state;
        let leaving = state.basis[place];
        let excess = state[leaving].excess();
        let (dual_step, step) = (state[entering].reduced_cost / rate, excess / rate);
        rates.iter().for_each(|&(id, rate)| state[id].reduced_cost -= dual_step * rate);
        for &(other, rate) in &product {
            let id = state.basis[other];
            state[id].value -= step * rate;
        }
        state[entering].value += step;
        state[entering].basic = true;
        let left = &mut state[leaving];
        left.value = if excess > 0.0 { left.upper } else { left.lower };
        (left.reduced_cost, left.basic) = (-dual_step, false);
        state.objective += dual_step * excess;
        state.basis[place] = entering;
        state.inverse.exchange(place, &product, rate);
        state.pivots_since_inversion += 1;
    }

    fn product(&self, id: Id) -> Vec<(usize, f64)> {
        match id {
            Id::Column(column) => self.state.inverse.times(&self.ones[column], 1.0),
            Id::Slack(row) => self.state.inverse.times(&[row as u32], -1.0),
        }
    }

    /// Computes the inverse afresh, to be rid of rounding errors. A column that turns out to
    /// depend on the others, or is not reached before a stop, leaves the basis to a slack.
    fn invert(&mut self, stop: &mut dyn FnMut() -> bool) {
        let rows = self.state.slacks.len();
        let mut columns: Vec<_> =
            (0..self.costs.len()).filter(|&c| self.columns()[c].basic).collect();
        columns.sort_by_key(|&column| self.ones[column].len());
        let mut vacant: Vec<bool> = self.slacks().iter().map(|slack| !slack.basic).collect();
        self.state.basis = (0..rows).map(Id::Slack).collect();
        self.state.inverse.reset();
        for column in columns.into_iter().take_while(|_| !stop()) {
            let product = self.product(Id::Column(column));
            let choices = product.iter().filter(|&&(at, rate)| vacant[at] && rate.abs() > 1e-9);
            if let Some(&(place, rate)) = choices.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
                self.state.inverse.exchange(place, &product, rate);
                (self.state.basis[place], vacant[place]) = (Id::Column(column), false);
            }
        }
        let state = &mut self.state;
        state.columns.iter_mut().chain(&mut state.slacks).for_each(|v| v.basic = false);
        state.basis.clone().into_iter().for_each(|id| state[id].basic = true);
        state.pivots_since_inversion = 0;
    }
}
