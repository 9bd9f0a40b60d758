//! The linear program over the rows that have lately been of use.
//!
//! Every row is lazy: it joins when a solution violates it, and leaves when it has long been slack.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::{Arc, Weak};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::domains::{Domains, Fixing};
use super::pricing;
use super::program::Program;
use super::proof::Proof;
use super::row::Row;
use crate::simplex::{Outcome, Simplex, retain_marked};

/// The most that tie-breaking adds to the cost of a solution, in units.
pub(super) const PERTURBATION: f64 = 0.02;
/// Where costs are large, a surcharge is at first this part of a typical one.
const COARSE_SURCHARGE: f64 = 1e-6;
/// A row leaves once it has been slack after this many solves running.
const PATIENCE: u32 = 6;
/// The most that the pool of cuts may take.
const POOL_BYTES: usize = 64 << 20;
const PROBE_PIVOTS: usize = 25;

/// A basis to come back to. Cuts that have left the pool by then are done without.
#[derive(Clone)]
pub(super) struct Basis {
    tight_rows: Vec<Weak<Row>>,
    columns: FixedBitSet,
}

impl Basis {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tight_rows[..]) + self.columns.len() / 8
    }
}

#[derive(Clone, Default)]
pub(super) struct Relaxation {
    simplex: Simplex,
    /// The simplex has only the columns that were open when it was made. These map between them.
    columns: Vec<usize>,
    places: Vec<Option<u32>>,
    /// What the other columns cost.
    fixed_cost: f64,
    /// By column of the program: the last solution.
    pub(super) values: Vec<f64>,
    /// Each row, and for how many solves it has been slack.
    rows: Vec<(Arc<Row>, u32)>,
    /// The latest cuts, which a [`Basis`] may need again.
    pool: VecDeque<Arc<Row>>,
    pool_bytes: usize,
    is_refined: bool,
    /// The open columns that are left out for now. While there are any, the simplex is not given the
    /// bounds that rows imply, as [`pricing`] has no use for their duals: no upper one on `arcs`,
    /// no lower one on `sums`, and not that any of those is true.
    dormant: FixedBitSet,
    arcs: FixedBitSet,
    sums: FixedBitSet,
    /// How many columns were open when the simplex was made. `None` if it has to be made again.
    open_count: Option<usize>,
    earlier_work: u64,
}

impl Relaxation {
    pub(super) fn new(program: &Program) -> Self {
        let (arcs, sums) = (pricing::flow_columns(program), pricing::sum_columns(program));
        Self { dormant: arcs.clone(), arcs, sums, ..Self::default() }
    }

    pub(super) fn is_priced(&self) -> bool {
        !self.dormant.is_empty()
    }

    /// The value that the simplex is told of.
    fn told(&self, column: usize, domains: &Domains) -> Option<bool> {
        let is_loose =
            || self.is_priced() && (self.arcs.contains(column) || self.sums.contains(column));
        domains.value(column).filter(|&value| !value || !is_loose())
    }

    /// Whether the solution lacks a column that is fixed as true.
    pub(super) fn ignores(&self, domains: &Domains) -> bool {
        domains.since(0).iter().any(|&(column, value)| value && self.values[column] < 0.999)
    }

    /// Says whether any of them was dormant.
    pub(super) fn wake(&mut self, mut columns: Vec<usize>) -> bool {
        columns.retain(|&column| self.dormant.contains(column));
        columns.iter().for_each(|&column| self.dormant.remove(column));
        self.open_count.take_if(|_| !columns.is_empty());
        !columns.is_empty()
    }

    pub(super) fn wake_all(&mut self) {
        (self.dormant, self.open_count) = (FixedBitSet::new(), None);
    }

    /// Whether columns have been woken, or many have been fixed, since the simplex was made.
    pub(super) fn is_outdated(&self, open_count: usize) -> bool {
        self.open_count.is_none_or(|before| 4 * open_count < 3 * before)
    }

    /// Starts again without the fixed columns, which have to stay so. Rows and basis are kept.
    pub(super) fn shrink_to(&mut self, costs: &[i64], domains: &Domains) {
        let basis = self.basis(costs.len());
        self.earlier_work += std::mem::take(&mut self.simplex).work();
        self.columns = (0..costs.len()).filter(|&at| self.told(at, domains).is_none()).collect();
        self.open_count = Some(costs.len() - domains.fixed_count());
        self.columns.retain(|&column| !self.dormant.contains(column));
        self.places = vec![None; costs.len()];
        self.values =
            (0..costs.len()).map(|at| (self.told(at, domains) == Some(true)).into()).collect();
        self.fixed_cost =
            costs.iter().zip(&self.values).map(|(&cost, value)| cost as f64 * value).sum();
        for (place, &column) in (0..).zip(&self.columns) {
            self.simplex.add_column(0.0, 1.0, Vec::new());
            self.places[column] = Some(place);
        }
        self.perturb(costs);
        std::mem::take(&mut self.rows).into_iter().for_each(|(row, _)| self.add_row(row));
        self.restore(&basis);
    }

    /// Equal costs make the simplex method stall, so each gets its own tiny surcharge.
    fn perturb(&mut self, costs: &[i64]) {
        let mut most = PERTURBATION / self.columns.len() as f64;
        let mut sizes =
            Vec::from_iter(self.columns.iter().map(|&at| costs[at].abs()).filter(|&it| it > 0));
        if !self.is_refined && !sizes.is_empty() {
            let middle = sizes.len() / 2;
            most = most.max(COARSE_SURCHARGE * *sizes.select_nth_unstable(middle).1 as f64);
        }
        for (place, &column) in self.columns.iter().enumerate() {
            let share = (1021 + FxBuildHasher.hash_one(column) % 1021) as f64 / 2042.0;
            self.simplex.set_cost(place, costs[column] as f64 + share * most);
        }
    }

    /// Makes the surcharges too small to weaken a bound by a unit. Says whether that is news.
    pub(super) fn refine(&mut self, costs: &[i64]) -> bool {
        let was_coarse = !std::mem::replace(&mut self.is_refined, true);
        if was_coarse {
            self.perturb(costs);
        }
        was_coarse
    }

    /// The costs, with what each column takes of these rows charged at `markup` times their duals.
    pub(super) fn charged_costs(
        &self,
        costs: &[i64],
        budgets: &[&Arc<Row>],
        markup: f64,
    ) -> Vec<f64> {
        let mut charged = Vec::from_iter(costs.iter().map(|&cost| cost as f64));
        let budgets = FxHashSet::from_iter(budgets.iter().map(|row| Arc::as_ptr(row)));
        for (row, slack) in self.rows().zip(self.simplex.slacks()) {
            if budgets.contains(&Arc::as_ptr(row)) {
                let rate = markup * slack.reduced_cost / row.largest as f64;
                row.terms
                    .iter()
                    .for_each(|&(at, factor)| charged[at as usize] += rate * factor as f64);
            }
        }
        charged
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &Arc<Row>> {
        self.rows.iter().map(|(row, _)| row)
    }

    pub(super) fn objective(&self) -> f64 {
        self.fixed_cost + self.simplex.objective()
    }

    pub(super) fn work(&self) -> u64 {
        self.earlier_work + self.simplex.work()
    }

    pub(super) fn add_cut(&mut self, cut: Row) {
        let cut = Arc::new(cut);
        self.pool_bytes += cut.bytes();
        self.pool.push_back(cut.clone());
        while self.pool_bytes > POOL_BYTES {
            self.pool_bytes -= self.pool.pop_front().map_or(self.pool_bytes, |old| old.bytes());
        }
        self.add_row(cut);
    }

    pub(super) fn add_row(&mut self, row: Arc<Row>) {
        let (mut entries, mut fixed, scale) = (Vec::new(), 0, row.largest as f64);
        for &(column, factor) in &row.terms {
            match self.places[column as usize] {
                Some(place) => entries.push((place, factor as f64 / scale)),
                None => fixed += factor * self.values[column as usize] as i64,
            }
        }
        // A side that says nothing is moved out of reach, so that it never takes a dual.
        let (lowest, highest) = row.range();
        let lower = (row.least - fixed) as f64 / scale
            - f64::from(row.least == lowest && row.least < row.most);
        let upper = (row.most - fixed) as f64 / scale
            + f64::from(row.most == highest && row.least < row.most);
        self.earlier_work += 10 * row.terms.len() as u64;
        self.simplex.add_row(lower, upper, entries);
        self.rows.push((row, 0));
    }

    /// Drops the rows that have long been slack, once there are enough of them.
    pub(super) fn tidy(&mut self) {
        let rows = self.rows.iter().zip(self.simplex.slacks());
        let stays: Vec<bool> = rows
            .map(|((row, idle), slack)| {
                *idle < PATIENCE || !slack.is_basic || row.least == row.most
            })
            .collect();
        if 8 * stays.iter().filter(|&&stays| !stays).count() > stays.len() {
            self.simplex.retain(&stays, &vec![true; self.columns.len()]);
            retain_marked(&mut self.rows, &stays);
        }
    }

    /// Solves within the domains, or makes so many `pivots` towards that.
    pub(super) fn solve(
        &mut self,
        domains: &Domains,
        limit: f64,
        pivots: usize,
        stop: &dyn Fn() -> bool,
    ) -> Outcome {
        for (place, &column) in self.columns.iter().enumerate() {
            let is_loose = |set: &FixedBitSet| f64::from(self.is_priced() && set.contains(column));
            let open = || (0.0 - is_loose(&self.sums), 1.0 + is_loose(&self.arcs));
            let (lower, upper) =
                self.told(column, domains).map_or_else(open, |it| (it.into(), it.into()));
            self.simplex.set_bounds(place, lower, upper);
        }
        let outcome = self.simplex.solve_within(limit - self.fixed_cost, pivots, &mut || stop());
        for (&column, variable) in self.columns.iter().zip(self.simplex.columns()) {
            self.values[column] = variable.value;
        }
        if outcome == Outcome::Optimal {
            for ((_, idle), slack) in self.rows.iter_mut().zip(self.simplex.slacks()) {
                *idle = if slack.is_basic { idle.saturating_add(1) } else { 0 };
            }
        }
        outcome
    }

    /// What the present duals prove. With no solution, they aim to prove more than `limit`.
    /// The rows of priced flows are left to [`pricing`].
    pub(super) fn proof(&self, costs: &[i64], limit: f64) -> Proof {
        let duals = self.rows().zip(self.simplex.duals(limit - self.fixed_cost));
        let duals =
            duals.filter(|(row, dual)| dual.abs() > 1e-11 && !(row.is_balance && self.is_priced()));
        let duals: Vec<_> = duals.map(|(row, dual)| (&**row, dual / row.largest as f64)).collect();
        Proof::from_duals(costs, &duals)
    }

    /// Estimates the optimum, up to `limit`, after some more fixings.
    pub(super) fn probe(&mut self, fixings: &[Fixing], limit: f64, stop: &dyn Fn() -> bool) -> f64 {
        let change = |simplex: &mut Simplex| {
            for &(column, value) in fixings {
                if let Some(place) = self.places[column] {
                    simplex.set_bounds(place as usize, value.into(), value.into());
                }
            }
        };
        self.fixed_cost
            + self.simplex.probe(change, limit - self.fixed_cost, PROBE_PIVOTS, &mut || stop())
    }

    pub(super) fn basis(&self, width: usize) -> Basis {
        let tight = self.rows().zip(self.simplex.slacks()).filter(|(_, slack)| !slack.is_basic);
        let basic = self.columns.iter().zip(self.simplex.columns()).filter(|(_, v)| v.is_basic);
        let mut columns = FixedBitSet::with_capacity(width);
        columns.extend(basic.map(|(&column, _)| column));
        Basis { tight_rows: tight.map(|(row, _)| Arc::downgrade(row)).collect(), columns }
    }

    pub(super) fn restore(&mut self, basis: &Basis) {
        let present: FxHashSet<_> = self.rows().map(Arc::as_ptr).collect();
        let missing = basis.tight_rows.iter().filter(|row| !present.contains(&row.as_ptr()));
        missing.filter_map(Weak::upgrade).for_each(|row| self.add_row(row));
        let tight: FxHashSet<_> = basis.tight_rows.iter().map(Weak::as_ptr).collect();
        let slacks = self.rows.iter().map(|(row, _)| !tight.contains(&Arc::as_ptr(row)));
        self.simplex.set_basis(self.columns.iter().map(|&at| basis.columns[at]).chain(slacks));
    }
}
