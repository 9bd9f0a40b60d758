//! Lower bounds in exact arithmetic.
//!
//! Give each row any multiplier. A column's *reduced cost* is its cost less the multipliers times
//! its coefficients. Then for every solution
//!
//! ```text
//! cost >= sum over rows of (multiplier * the row's bound on the side that gives less)
//!       + sum over columns of (reduced cost * the value that gives less)
//! ```
//!
//! So the simplex method's duals are rounded to integers, on a finer scale than the costs, and from
//! there on nothing is rounded: bad duals give a weak bound, never a wrong one. A bound above the
//! cost of anything shows that there is no solution.

use super::domains::{Domains, Fixing};
use super::row::Row;

/// The sizes of all the scaled terms of a proof add up to less than two to this power.
const ROOM: i32 = 120;
/// The finest scale, as a power of two. Costs have to fit at it.
const FINEST: i32 = 56;

#[derive(Clone)]
pub(super) struct Proof {
    /// A unit of cost is two to this power.
    shift: u32,
    /// What the rows add to the bound.
    total: i128,
    pub(super) reduced_costs: Vec<i128>,
}

impl Proof {
    /// The proof with no multipliers yet.
    pub(super) fn new(costs: &[i64], shift: u32) -> Self {
        let reduced_costs = costs.iter().map(|&cost| i128::from(cost) << shift).collect();
        Self { shift, total: 0, reduced_costs }
    }

    /// The proof whose multipliers are close to these duals.
    pub(super) fn from_duals(costs: &[i64], duals: &[(&Row, f64)]) -> Self {
        let reach = |row: &Row| {
            row.largest as f64 * row.terms.len() as f64
                + (row.least as f64).abs()
                + (row.most as f64).abs()
        };
        let size: f64 = duals.iter().map(|(row, dual)| dual.abs() * reach(row)).sum();
        if size.is_nan() || size >= 2_f64.powi(ROOM) {
            return Self::new(costs, 0);
        }
        let shift = (ROOM - size.max(1.0).log2().ceil() as i32).clamp(0, FINEST);
        let (mut proof, scale) = (Self::new(costs, shift as u32), 2_f64.powi(shift));
        duals.iter().for_each(|(row, dual)| proof.add(row, (dual * scale) as i128));
        proof
    }

    pub(super) fn add(&mut self, row: &Row, multiplier: i128) {
        self.total += multiplier * i128::from(if multiplier > 0 { row.least } else { row.most });
        for &(column, factor) in &row.terms {
            self.reduced_costs[column as usize] -= multiplier * i128::from(factor);
        }
    }

    fn scaled_bound(&self, domains: &Domains) -> i128 {
        let counts = |&(column, &cost): &(usize, &i128)| domains.value(column).unwrap_or(cost < 0);
        self.total
            + self.reduced_costs.iter().enumerate().filter(counts).map(|term| term.1).sum::<i128>()
    }

    /// No solution within the domains costs fewer units.
    pub(super) fn bound(&self, domains: &Domains) -> i64 {
        (-(-self.scaled_bound(domains) >> self.shift)).clamp(i64::MIN.into(), i64::MAX.into())
            as i64
    }

    /// The columns that have only one value in the solutions below `cutoff` units.
    pub(super) fn fixings(&self, domains: &Domains, cutoff: i64) -> Vec<Fixing> {
        let spare = (i128::from(cutoff - 1) << self.shift) - self.scaled_bound(domains);
        let costs = self.reduced_costs.iter().enumerate();
        let dear =
            costs.filter(|&(column, cost)| cost.abs() > spare && domains.value(column).is_none());
        dear.map(|(column, &cost)| (column, cost < 0)).collect()
    }
}
