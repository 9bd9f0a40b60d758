//! The iterations of the dual simplex method.
//!
//! The leaving variable is chosen by steepest edge (Forrest and Goldfarb, 1992). The entering one
//! is chosen by Harris's ratio test, which here goes past a variable, and flips it to its other
//! bound, for as long as that raises the objective. Koberstein's thesis (2005) describes both.

use super::basics::{Basics, PRIMAL_TOLERANCE};
use super::lists::{Entry, NOISE, gather, subtract};
use super::vector::Vector;
use super::{Outcome, Simplex, State, Variable};

const SMALLEST_PIVOT: f64 = 1e-7;
/// The most groups of variables that one ratio test goes past.
const MAX_FLIP_ROUNDS: usize = 24;
/// After more pivots than this, an outcome counts only if it holds for recomputed values.
const TRUSTED_PIVOTS: usize = 30;

/// A variable whose reduced cost falls towards zero as the duals move.
#[derive(Clone, Copy)]
struct Candidate {
    variable: usize,
    speed: f64,
    room: f64,
}

/// What lasts only for one solve.
#[derive(Clone, Default)]
pub(super) struct Scratch {
    basics: Basics,
    /// By variable: the sign of the moves that are open to it. Zero if it is basic or fixed.
    freedoms: Vec<f64>,
    dual_tolerance: f64,
    /// The leaving variable's row of the inverse, dense and sparse.
    row: Vector,
    row_entries: Vec<Entry>,
    /// How fast the leaving variable falls as each variable outside the basis rises.
    rates: Vec<Entry>,
    /// By column. All zero between uses.
    sums: Vec<f64>,
    column: Vector,
    row_spike: Vec<Entry>,
    column_spike: Vec<Entry>,
    candidates: Vec<Candidate>,
    flips: Vec<usize>,
}

fn zero(vector: &mut Vec<f64>, len: usize) {
    vector.clear();
    vector.resize(len, 0.0);
}

impl Simplex {
    /// Like [`Self::solve`], with at most so many `pivots`. The next solve goes on from there.
    pub(crate) fn solve_within(
        &mut self,
        limit: f64,
        mut pivots: usize,
        stop: &mut dyn FnMut() -> bool,
    ) -> Outcome {
        self.state.variables.iter_mut().for_each(|variable| variable.shift = 0.0);
        loop {
            self.state.ray.clear();
            if !self.state.is_factorised && self.factorise(stop).is_none() {
                return Outcome::Unfinished;
            }
            self.compute_duals();
            self.compute_values();
            let before = pivots;
            let outcome = self.iterate(limit, &mut pivots, stop);
            let State { variables, basis, .. } = &mut self.state;
            self.scratch.basics.store(basis, variables);
            match outcome {
                Some(Outcome::Unfinished) => return Outcome::Unfinished,
                Some(outcome) if before - pivots <= TRUSTED_PIVOTS => return outcome,
                _ => {}
            }
        }
    }

    /// Pivots until there is an outcome, or the basis has to be factorised again.
    fn iterate(
        &mut self,
        limit: f64,
        pivots: &mut usize,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<Outcome> {
        while self.state.is_factorised {
            let Some(place) = self.scratch.basics.steepest(&mut self.work) else {
                return Some(Outcome::Optimal);
            };
            if self.state.objective > limit {
                return Some(Outcome::AboveLimit);
            }
            if *pivots == 0 || stop() {
                return Some(Outcome::Unfinished);
            }
            *pivots -= 1;
            self.compute_rates(place);
            let excess = self.scratch.basics.excess(place);
            match self.choose_entering(excess) {
                Ok(entering) => self.pivot(place, entering, excess > 0.0),
                Err(left) => {
                    let scaled = |&(row, entry): &Entry| (row, entry / left.copysign(excess));
                    self.state.ray.extend(self.scratch.row_entries.iter().map(scaled));
                    return Some(Outcome::AboveLimit);
                }
            }
        }
        None
    }

    fn factorise(&mut self, stop: &mut dyn FnMut() -> bool) -> Option<()> {
        let State { variables, basis, factors, .. } = &mut self.state;
        let width = self.columns.len();
        let basic: Vec<usize> = (0..width).filter(|&column| variables[column].is_basic).collect();
        let columns: Vec<&[Entry]> = basic.iter().map(|&at| &self.columns[at][..]).collect();
        let has_slack = variables[width..].iter().map(|slack| slack.is_basic);
        self.elimination.run(&columns, has_slack, factors, stop)?;
        basis.clear();
        basis.extend(width..variables.len());
        for (&column, &place) in basic.iter().zip(&self.elimination.places) {
            variables[column].is_basic = false;
            place.into_iter().for_each(|place| basis[place as usize] = column);
        }
        basis.iter().for_each(|&basic| variables[basic].is_basic = true);
        self.work += (20 * (factors.size + basis.len())) as u64;
        self.state.is_factorised = true;
        Some(())
    }

    fn compute_duals(&mut self) {
        let State { variables, basis, factors, .. } = &mut self.state;
        let Scratch { row: duals, sums, dual_tolerance, .. } = &mut self.scratch;
        duals.reset(basis.len());
        for (place, basic) in (0..).zip(basis.iter().map(|&basic| &variables[basic])) {
            if basic.cost + basic.shift != 0.0 {
                duals.subtract(-1.0, &[(place, basic.cost + basic.shift)]);
            }
        }
        factors.solve_transposed(duals, None);
        let duals = &duals.values;
        zero(sums, self.columns.len());
        let mut largest = 0.0;
        for (row, &dual) in self.rows.iter().zip(duals).filter(|(_, dual)| dual.abs() > NOISE) {
            subtract(sums, -dual, row);
            largest = dual.abs().max(largest);
            self.work += row.len() as u64;
        }
        *dual_tolerance = 1e-9 + 1e-14 * largest;
        for (variable, sum) in variables.iter_mut().zip(sums.iter().chain(duals)) {
            let reduced_cost = variable.cost + variable.shift - sum;
            variable.reduced_cost = if variable.is_basic { 0.0 } else { reduced_cost };
        }
        sums.fill(0.0);
        self.work += (6 * variables.len() + factors.size) as u64;
    }

    /// Puts each variable outside the basis at the bound that its reduced cost prefers, and works
    /// out the basic ones.
    fn compute_values(&mut self) {
        let State { variables, basis, factors, objective, .. } = &mut self.state;
        let Scratch { basics, column, freedoms, dual_tolerance, .. } = &mut self.scratch;
        column.reset(basis.len());
        zero(freedoms, variables.len());
        *objective = 0.0;
        for (index, variable) in variables.iter_mut().enumerate().filter(|(_, v)| !v.is_basic) {
            let mut is_high = variable.value == variable.upper;
            if variable.lower < variable.upper {
                if variable.reduced_cost.abs() > 8.0 * *dual_tolerance {
                    is_high = variable.reduced_cost < 0.0;
                } else if is_high != (variable.reduced_cost < 0.0) {
                    variable.shift -= std::mem::take(&mut variable.reduced_cost);
                }
                freedoms[index] = if is_high { -1.0 } else { 1.0 };
            }
            variable.value = if is_high { variable.upper } else { variable.lower };
            if variable.value != 0.0 {
                subtract_column(&self.columns, column, variable.value, index);
                *objective += variable.value * variable.cost;
            }
        }
        factors.solve(column, None);
        basics.load(basis, variables, &column.values);
        *objective += basis
            .iter()
            .zip(&column.values)
            .map(|(&at, value)| value * variables[at].cost)
            .sum::<f64>();
    }

    fn compute_rates(&mut self, place: usize) {
        let Scratch { row, row_entries, row_spike, rates, sums, freedoms, .. } = &mut self.scratch;
        row.reset(self.rows.len());
        row.subtract(-1.0, &[(place as u32, 1.0)]);
        self.state.factors.solve_transposed(row, Some(row_spike));
        row.gather(row_entries);
        let mut touched = 0;
        for &(index, entry) in &*row_entries {
            subtract(sums, -entry, &self.rows[index as usize]);
            touched += self.rows[index as usize].len();
        }
        if 4 * touched > sums.len() {
            sums.iter_mut().zip(&*freedoms).for_each(|(sum, freedom)| *sum *= freedom.abs());
            gather(sums, rates);
            sums.fill(0.0);
        } else {
            rates.clear();
            for &(column, _) in row_entries.iter().flat_map(|entry| &self.rows[entry.0 as usize]) {
                let rate = std::mem::take(&mut sums[column as usize]);
                if (rate * freedoms[column as usize]).abs() > NOISE {
                    rates.push((column, rate));
                }
            }
        }
        let width = self.columns.len() as u32;
        rates.extend(row_entries.iter().map(|&(index, entry)| (width + index, entry)));
        let solving = self.state.factors.work(row) + self.rows.len() / 16;
        self.work += (200 + touched + 8 * rates.len() + solving) as u64;
    }

    /// The variable to enter, with those to flip in `flips`. If flipping them all would leave some
    /// of the `excess`, there is no solution, and the error is how much.
    fn choose_entering(&mut self, excess: f64) -> Result<usize, f64> {
        let Scratch { rates, freedoms, candidates, flips, dual_tolerance, .. } = &mut self.scratch;
        let variables = &self.state.variables;
        candidates.clear();
        flips.clear();
        for &(variable, rate) in &*rates {
            let (variable, freedom) = (variable as usize, freedoms[variable as usize]);
            let speed = rate * freedom * excess.signum();
            if speed > SMALLEST_PIVOT {
                let room = variables[variable].reduced_cost * freedom;
                candidates.push(Candidate { variable, speed, room });
            }
        }
        let mut left = excess.abs();
        // The choice so far, with how many flips come before it.
        let mut choice: Option<(Candidate, usize)> = None;
        for _ in 0..MAX_FLIP_ROUNDS {
            let mut longest = f64::INFINITY;
            for candidate in &*candidates {
                let room = candidate.room.max(0.0) + *dual_tolerance;
                if room < longest * candidate.speed {
                    longest = room / candidate.speed;
                }
            }
            let (earlier_flips, mut fastest) = (flips.len(), None::<Candidate>);
            candidates.retain(|&candidate| {
                let is_beyond = candidate.room > longest * candidate.speed;
                if !is_beyond {
                    let Variable { lower, upper, .. } = variables[candidate.variable];
                    left -= candidate.speed * (upper - lower);
                    flips.push(candidate.variable);
                    fastest =
                        fastest.filter(|best| best.speed >= candidate.speed).or(Some(candidate));
                }
                is_beyond
            });
            let Some(fastest) = fastest else { return Err(left) };
            // A longer step is not worth a much smaller pivot.
            if choice.is_none_or(|(earlier, _)| fastest.speed > 0.01 * earlier.speed.min(1.0)) {
                choice = Some((fastest, earlier_flips));
            }
            if left <= PRIMAL_TOLERANCE {
                break;
            }
        }
        let (entering, flip_count) = choice.ok_or(left)?;
        flips.truncate(flip_count);
        Ok(entering.variable)
    }

    fn pivot(&mut self, place: usize, entering: usize, leaves_high: bool) {
        let Scratch { column, column_spike, rates, .. } = &mut self.scratch;
        column.reset(self.rows.len());
        subtract_column(&self.columns, column, -1.0, entering);
        self.state.factors.solve(column, Some(column_spike));
        let pivot = column.values[place];
        // The pivot has now been worked out twice, and the difference shows how far to trust it.
        let rate = rates.iter().find(|rate| rate.0 as usize == entering).map_or(0.0, |rate| rate.1);
        let is_accurate = (pivot - rate).abs() <= 1e-6 * rate.abs();
        if !is_accurate && (self.state.factors.update_count > 0 || pivot * rate <= 0.0) {
            self.state.is_factorised = false;
            return;
        }
        self.update_weights(place);
        self.flip();
        let State { variables, basis, factors, objective, is_factorised, .. } = &mut self.state;
        let Scratch { basics, freedoms, column, rates, .. } = &mut self.scratch;
        let new = &mut variables[entering];
        if new.reduced_cost * freedoms[entering] < 0.0 {
            new.shift -= std::mem::take(&mut new.reduced_cost);
        }
        let (value, bound) = basics.value_and_bound(place, leaves_high);
        let (step, dual_step) = ((value - bound) / pivot, new.reduced_cost / rate);
        *objective += step * new.reduced_cost;
        basics.advance(-step, column);
        basics.replace(place, new.value + step, (new.lower, new.upper));
        for &(variable, rate) in &*rates {
            variables[variable as usize].reduced_cost -= dual_step * rate;
        }
        (variables[entering].reduced_cost, variables[entering].is_basic) = (0.0, true);
        freedoms[entering] = 0.0;
        let leaving = std::mem::replace(&mut basis[place], entering);
        let old = &mut variables[leaving];
        (old.value, old.reduced_cost, old.is_basic) = (bound, -dual_step, false);
        if old.lower < old.upper {
            freedoms[leaving] = if leaves_high { -1.0 } else { 1.0 };
        }
        factors.update(place, &self.scratch.column_spike, &self.scratch.row_spike, pivot);
        *is_factorised = is_accurate && !factors.is_worn();
    }

    /// This uses up the dense `row`.
    fn update_weights(&mut self, place: usize) {
        let Scratch { row, row_entries, column, basics, .. } = &mut self.scratch;
        let factors = &mut self.state.factors;
        factors.solve(row, None);
        basics.reweigh(place, row_entries.iter().map(|entry| entry.1 * entry.1).sum(), column, row);
        self.work += (factors.work(row) + factors.work(column)) as u64;
    }

    /// Moves the variables that the ratio test went past to their other bounds.
    fn flip(&mut self) {
        let Scratch { flips, freedoms, row: change, basics, .. } = &mut self.scratch;
        if flips.is_empty() {
            return;
        }
        change.reset(self.rows.len());
        for &index in &*flips {
            let variable = &mut self.state.variables[index];
            let step = freedoms[index] * (variable.upper - variable.lower);
            variable.value = if step > 0.0 { variable.upper } else { variable.lower };
            freedoms[index] = -freedoms[index];
            self.state.objective += step * variable.reduced_cost;
            subtract_column(&self.columns, change, step, index);
        }
        self.state.factors.solve(change, None);
        self.work += self.state.factors.work(change) as u64;
        basics.advance(1.0, change);
    }
}

/// Takes a multiple of a variable's column, which for a slack is a unit vector, from `vector`.
fn subtract_column(columns: &[Vec<Entry>], vector: &mut Vector, factor: f64, variable: usize) {
    match columns.get(variable) {
        Some(column) => vector.subtract(factor, column),
        None => vector.subtract(factor, &[((variable - columns.len()) as u32, 1.0)]),
    }
}
