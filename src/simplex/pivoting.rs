//! The iterations of the dual simplex method.
//!
//! The leaving variable is chosen by steepest edge (Forrest and Goldfarb, 1992). The entering one
//! is chosen by Harris's ratio test, which here goes past a variable, and flips it to its other
//! bound, for as long as that raises the objective. Koberstein's thesis (2005) describes both.

use super::lists::{Entry, NOISE, gather, subtract};
use super::{Outcome, Simplex, State, Variable};

const PRIMAL_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-7;
const SMALLEST_WEIGHT: f64 = 1e-4;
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
    /// By place: the basic variables' values, bounds and weights.
    values: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    weights: Vec<f64>,
    /// By variable: the sign of the moves that are open to it. Zero if it is basic or fixed.
    freedoms: Vec<f64>,
    dual_tolerance: f64,
    /// The leaving variable's row of the inverse, dense and sparse.
    row: Vec<f64>,
    row_entries: Vec<Entry>,
    /// How fast the leaving variable falls as each variable outside the basis rises.
    rates: Vec<Entry>,
    /// By column. All zero between uses.
    sums: Vec<f64>,
    column: Vec<f64>,
    row_spike: Vec<Entry>,
    column_spike: Vec<Entry>,
    candidates: Vec<Candidate>,
    flips: Vec<usize>,
}

fn zero(vector: &mut Vec<f64>, len: usize) {
    vector.clear();
    vector.resize(len, 0.0);
}

/// How far a value is above its upper bound, or (negative) below its lower one.
fn excess(value: f64, (lower, upper): (f64, f64)) -> f64 {
    let (above, below) = (value - upper, value - lower);
    (if above > 0.0 { above } else { 0.0 }) + (if below < 0.0 { below } else { 0.0 })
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
            for (place, &basic) in basis.iter().enumerate() {
                variables[basic].value = self.scratch.values[place];
                variables[basic].weight = self.scratch.weights[place];
            }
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
            let Some(place) = self.choose_leaving() else { return Some(Outcome::Optimal) };
            if self.state.objective > limit {
                return Some(Outcome::AboveLimit);
            }
            if *pivots == 0 || stop() {
                return Some(Outcome::Unfinished);
            }
            *pivots -= 1;
            self.compute_rates(place);
            let excess = excess(self.scratch.values[place], self.scratch.bounds[place]);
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
        duals.clear();
        duals.extend(basis.iter().map(|&basic| variables[basic].cost + variables[basic].shift));
        factors.solve_transposed(duals, None);
        zero(sums, self.columns.len());
        let mut largest = 0.0;
        for (row, &dual) in self.rows.iter().zip(&*duals).filter(|(_, dual)| dual.abs() > NOISE) {
            subtract(sums, -dual, row);
            largest = dual.abs().max(largest);
            self.work += row.len() as u64;
        }
        *dual_tolerance = 1e-9 + 1e-14 * largest;
        for (variable, sum) in variables.iter_mut().zip(sums.iter().chain(&*duals)) {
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
        let Scratch { values, bounds, weights, freedoms, dual_tolerance, .. } = &mut self.scratch;
        zero(values, basis.len());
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
                subtract_column(&self.columns, values, variable.value, index);
                *objective += variable.value * variable.cost;
            }
        }
        factors.solve(values, None);
        bounds.clear();
        weights.clear();
        for (&basic, value) in basis.iter().zip(&*values) {
            let Variable { lower, upper, weight, cost, .. } = variables[basic];
            bounds.push((lower, upper));
            weights.push(weight);
            *objective += value * cost;
        }
    }

    fn choose_leaving(&self) -> Option<usize> {
        let Scratch { values, bounds, weights, .. } = &self.scratch;
        let (mut best, mut steepest) = (None, 0.0);
        for (place, ((&value, &bounds), weight)) in
            values.iter().zip(bounds).zip(weights).enumerate()
        {
            let square = excess(value, bounds).powi(2);
            if (square > steepest * weight) & (square > PRIMAL_TOLERANCE * PRIMAL_TOLERANCE) {
                (best, steepest) = (Some(place), square / weight);
            }
        }
        best
    }

    fn compute_rates(&mut self, place: usize) {
        let Scratch { row, row_entries, row_spike, rates, sums, freedoms, .. } = &mut self.scratch;
        zero(row, self.rows.len());
        row[place] = 1.0;
        self.state.factors.solve_transposed(row, Some(row_spike));
        gather(row, row_entries);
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
        let factors = &self.state.factors;
        self.work +=
            (touched + 8 * (rates.len() + row.len()) + factors.size + factors.growth) as u64;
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
        zero(column, self.rows.len());
        subtract_column(&self.columns, column, -1.0, entering);
        self.state.factors.solve(column, Some(column_spike));
        let pivot = column[place];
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
        let Scratch { values, bounds, freedoms, column, rates, .. } = &mut self.scratch;
        let new = &mut variables[entering];
        if new.reduced_cost * freedoms[entering] < 0.0 {
            new.shift -= std::mem::take(&mut new.reduced_cost);
        }
        let bound = if leaves_high { bounds[place].1 } else { bounds[place].0 };
        let (step, dual_step) = ((values[place] - bound) / pivot, new.reduced_cost / rate);
        *objective += step * new.reduced_cost;
        values.iter_mut().zip(&*column).for_each(|(value, entry)| *value -= step * entry);
        (values[place], bounds[place]) = (new.value + step, (new.lower, new.upper));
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
        let Scratch { row, row_entries, column, weights, .. } = &mut self.scratch;
        let (pivot, weight) = (column[place], row_entries.iter().map(|e| e.1 * e.1).sum::<f64>());
        self.state.factors.solve(row, None);
        let (new_weight, cross) = (weight / (pivot * pivot), 2.0 / pivot);
        for ((weight, entry), overlap) in weights.iter_mut().zip(&*column).zip(&*row) {
            let updated = *weight + entry * (entry * new_weight - cross * overlap);
            *weight = if updated > SMALLEST_WEIGHT { updated } else { SMALLEST_WEIGHT };
        }
        weights[place] = new_weight.max(SMALLEST_WEIGHT);
    }

    /// Moves the variables that the ratio test went past to their other bounds.
    fn flip(&mut self) {
        let Scratch { flips, freedoms, row: change, values, .. } = &mut self.scratch;
        if flips.is_empty() {
            return;
        }
        change.fill(0.0);
        for &index in &*flips {
            let variable = &mut self.state.variables[index];
            let step = freedoms[index] * (variable.upper - variable.lower);
            variable.value = if step > 0.0 { variable.upper } else { variable.lower };
            freedoms[index] = -freedoms[index];
            self.state.objective += step * variable.reduced_cost;
            subtract_column(&self.columns, change, step, index);
        }
        self.state.factors.solve(change, None);
        values.iter_mut().zip(&*change).for_each(|(value, change)| *value += change);
    }
}

/// Takes a multiple of a variable's column, which for a slack is a unit vector, from `vector`.
fn subtract_column(columns: &[Vec<Entry>], vector: &mut [f64], factor: f64, variable: usize) {
    match columns.get(variable) {
        Some(column) => subtract(vector, factor, column),
        None => vector[variable - columns.len()] -= factor,
    }
}
