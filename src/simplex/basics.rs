//! The basic variables during a solve, by place, and the choice of the one to leave.

use super::Variable;
use super::vector::Vector;

pub(super) const PRIMAL_TOLERANCE: f64 = 1e-7;
const SMALLEST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Default)]
pub(super) struct Basics {
    values: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    weights: Vec<f64>,
    /// One bit for each place, set if its value is out of bounds.
    violated: Vec<u64>,
}

impl Basics {
    pub(super) fn load(&mut self, basis: &[usize], variables: &[Variable], values: &[f64]) {
        values.clone_into(&mut self.values);
        self.bounds.clear();
        self.bounds.extend(basis.iter().map(|&at| (variables[at].lower, variables[at].upper)));
        self.weights.clear();
        self.weights.extend(basis.iter().map(|&at| variables[at].weight));
        self.violated.clear();
        self.violated.resize(basis.len().div_ceil(64), 0);
        (0..basis.len()).for_each(|place| self.check(place));
    }

    pub(super) fn store(&self, basis: &[usize], variables: &mut [Variable]) {
        for (place, &at) in basis.iter().enumerate() {
            (variables[at].value, variables[at].weight) = (self.values[place], self.weights[place]);
        }
    }

    #[inline]
    fn check(&mut self, place: usize) {
        let (value, (lower, upper)) = (self.values[place], self.bounds[place]);
        let is_out = (value > upper + PRIMAL_TOLERANCE) | (value < lower - PRIMAL_TOLERANCE);
        let word = &mut self.violated[place / 64];
        *word = (*word & !(1 << (place % 64))) | (u64::from(is_out) << (place % 64));
    }

    /// How far a value that is out of bounds is above the upper, or (negative) below the lower.
    #[inline]
    pub(super) fn excess(&self, place: usize) -> f64 {
        let (value, (lower, upper)) = (self.values[place], self.bounds[place]);
        value - if value > upper { upper } else { lower }
    }

    pub(super) fn value_and_bound(&self, place: usize, is_upper: bool) -> (f64, f64) {
        let (lower, upper) = self.bounds[place];
        (self.values[place], if is_upper { upper } else { lower })
    }

    /// The place whose excess is greatest for its weight.
    pub(super) fn steepest(&self, work: &mut u64) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        for (index, mut word) in self.violated.iter().copied().enumerate() {
            while word != 0 {
                let place = 64 * index + word.trailing_zeros() as usize;
                let square = self.excess(place).powi(2);
                if square > steepest * self.weights[place] {
                    (best, steepest) = (Some(place), square / self.weights[place]);
                }
                word &= word - 1;
                *work += 2;
            }
        }
        best
    }

    /// Moves the values by `step` times a solved column.
    pub(super) fn advance(&mut self, step: f64, column: &Vector) {
        for place in column.support() {
            self.values[place] += step * column.values[place];
            self.check(place);
        }
    }

    pub(super) fn replace(&mut self, place: usize, value: f64, bounds: (f64, f64)) {
        (self.values[place], self.bounds[place]) = (value, bounds);
        self.check(place);
    }

    /// Updates the weights for a pivot at `place`, given its true `weight`, the solved entering
    /// `column`, and the `overlaps` of its row of the inverse with the others.
    pub(super) fn reweigh(
        &mut self,
        place: usize,
        weight: f64,
        column: &Vector,
        overlaps: &Vector,
    ) {
        let pivot = column.values[place];
        let (new_weight, cross) = (weight / (pivot * pivot), 2.0 / pivot);
        for other in column.support() {
            let (entry, overlap) = (column.values[other], overlaps.values[other]);
            let updated = self.weights[other] + entry * (entry * new_weight - cross * overlap);
            self.weights[other] = if updated > SMALLEST_WEIGHT { updated } else { SMALLEST_WEIGHT };
        }
        self.weights[place] = new_weight.max(SMALLEST_WEIGHT);
    }
}
