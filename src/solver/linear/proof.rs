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
use super::network::{Arc, Form, Network};
use super::row::{Indicator, Row};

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

    /// Takes back so much of a negative multiplier.
    pub(super) fn refund(&mut self, row: &Row, amount: i128) {
        self.total += amount * i128::from(row.most - row.least);
        self.add(row, amount);
    }

    /// Adds the row `sum of terms >= least`, with a multiplier of one.
    pub(super) fn add_at_least(&mut self, terms: &[(i128, Indicator)], least: i128) {
        self.total += least;
        for &(factor, on) in terms {
            self.total -= if on.is_negated { factor } else { 0 };
            on.columns().for_each(|at| self.reduced_costs[at] -= factor * i128::from(on.sign()));
        }
    }

    /// The least that making an indicator true adds to the bound. `None` if it cannot be.
    pub(super) fn price(&self, on: Indicator, domains: &Domains) -> Option<i128> {
        if domains.is_true(on) {
            return Some(0);
        }
        let open = on.columns().filter(|&column| domains.value(column).is_none());
        let costs = open.map(|column| self.reduced_costs[column] * i128::from(on.sign()));
        costs.min().filter(|_| !domains.is_true(!on)).map(|cost| cost.max(0))
    }

    /// Whether its price is less than a unit.
    pub(super) fn is_attractive(&self, on: Indicator, domains: &Domains) -> bool {
        self.price(on, domains).is_some_and(|price| price >> self.shift == 0)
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
    pub(super) fn fixings(
        &self,
        networks: &[Network],
        domains: &Domains,
        cutoff: i64,
    ) -> Vec<Fixing> {
        let spare = (i128::from(cutoff - 1) << self.shift) - self.scaled_bound(domains);
        let costs = self.reduced_costs.iter().enumerate();
        let dear =
            costs.filter(|&(column, cost)| cost.abs() > spare && domains.value(column).is_none());
        let mut fixings: Vec<_> = dear.map(|(column, &cost)| (column, cost < 0)).collect();
        // Until there is a solution, the cutoff is above what all the columns cost together.
        let is_tight =
            spare >= 0 && spare < self.reduced_costs.iter().map(|cost| cost.abs() / 2).sum();
        for network in networks.iter().filter(|network| network.form != Form::Direct && is_tight) {
            let remote = self.remote_arcs(network, domains, spare).filter(|on| !on.is_negated);
            fixings.extend(remote.flat_map(Indicator::columns).map(|column| (column, false)));
        }
        fixings
    }

    /// The arcs through which every path from the source to a terminal has a price above `spare`.
    fn remote_arcs(
        &self,
        network: &Network,
        domains: &Domains,
        spare: i128,
    ) -> impl Iterator<Item = Indicator> {
        // Prices that are rounded down to 60 bits still add up to no more than they should.
        let shift = (128 - spare.leading_zeros()).saturating_sub(60);
        let horizon = (spare >> shift) as u128;
        let length =
            move |arc: &Arc| Some((self.price(arc.on, domains)? >> shift).min(1 << 60) as u64);
        let terminals = network.terminals.iter().filter(|it| !domains.is_true(!it.on));
        let to_terminal = network.distances(terminals.map(|it| it.vertex), false, horizon, length);
        let from_source = network.distances([network.vertex_count() - 1], true, horizon, length);
        let is_remote = move |arc: &&Arc| {
            let rest =
                from_source.distance(arc.tail).saturating_add(to_terminal.distance(arc.head));
            length(arc).is_some_and(|length| rest.saturating_add(length.into()) > horizon)
        };
        network.arcs.iter().filter(is_remote).map(|arc| arc.on)
    }
}
