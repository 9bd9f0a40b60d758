//! The linear program over the legs and rows found so far.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::instance::{Instance, Leg, Stop};
use super::rows::{Counted, Row};
use super::scope::Scope;
use crate::graph::EdgeId;
use crate::simplex::{Outcome, Simplex, retain_marked};

/// Shares that differ by less than this count as equal.
pub(super) const EPSILON: f64 = 1e-6;

/// The most that tie-breaking adds to the cost of a tour, in units.
pub(super) const PERTURBATION: f64 = 0.004;

/// A row goes once it has been slack after this many solves running.
const ROW_PATIENCE: u32 = 12;

/// How many legs are kept for each row when there are too many.
const LEGS_PER_ROW: usize = 3;

const PROBE_PIVOTS: usize = 16;

/// Legs with their shares in a solution of the relaxation; those with no share are left out.
pub(super) type Support<'a> = [(&'a Leg, f64)];

/// One column for each leg, and one row for each constraint. The whole search shares it.
pub(super) struct Relaxation {
    stops: usize,
    simplex: Simplex,
    legs: Vec<Leg>,
    known: FxHashSet<Vec<EdgeId>>,
    rows: Vec<Row>,
    /// For how many solves each row has been slack.
    idle: Vec<u32>,
}

impl Relaxation {
    /// The program in which one leg leaves and one enters each stop. It has no legs yet.
    pub(super) fn new(instance: &Instance) -> Self {
        let (stops, simplex, known) = (instance.stops, Simplex::default(), FxHashSet::default());
        let mut new = Self { stops, simplex, known, legs: vec![], rows: vec![], idle: vec![] };
        for stop in 0..stops {
            new.add_row(Row::exactly_one(Counted::Leaving(stop)));
            new.add_row(Row::exactly_one(Counted::Entering(stop)));
        }
        new
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub(super) fn objective(&self) -> f64 {
        self.simplex.objective()
    }

    pub(super) fn work(&self) -> u64 {
        self.simplex.work()
    }

    pub(super) fn duals(&self, limit: f64) -> Vec<f64> {
        self.simplex.duals(limit)
    }

    pub(super) fn support(&self) -> Vec<(&Leg, f64)> {
        let shares = self.simplex.columns().iter().map(|column| column.value);
        self.legs.iter().zip(shares).filter(|&(_, share)| share > EPSILON).collect()
    }

    pub(super) fn has(&self, leg: &Leg) -> bool {
        self.known.contains(&leg.edges)
    }

    pub(super) fn add_leg(&mut self, leg: Leg) {
        // Equal costs make the dual simplex method stall, so each gets its own tiny surcharge.
        let fraction = (FxBuildHasher.hash_one(&leg.edges) % 1021) as f64 / 1021.0;
        let cost = leg.cost as f64 + fraction * PERTURBATION / self.stops as f64;
        let rows = (0..).zip(&self.rows).filter(|(_, row)| row.counts(&leg));
        self.simplex.add_column(cost, 1.0, rows.map(|(index, _)| (index, 1.0)).collect());
        self.known.insert(leg.edges.clone());
        self.legs.push(leg);
    }

    pub(super) fn add_row(&mut self, row: Row) {
        add_to(&mut self.simplex, &row, &self.legs);
        self.rows.push(row);
        self.idle.push(0);
    }

    /// Makes the program that of `scope`.
    pub(super) fn restrict_to(&mut self, scope: &Scope) {
        admit(&mut self.simplex, scope, &self.legs);
        let mut missing = scope.joined.clone();
        for (index, row) in self.rows.iter_mut().enumerate() {
            if let Counted::Joining(a, b) = row.counted {
                row.lower = scope.joined.contains(&(a, b)).into();
                self.simplex.set_row_bounds(index, row.lower.into(), row.upper.into());
                missing.retain(|&pair| pair != (a, b));
            }
        }
        missing.into_iter().for_each(|pair| self.add_row(joining(pair)));
    }

    pub(super) fn solve(&mut self, limit: f64, stop: &mut dyn FnMut() -> bool) -> Outcome {
        let outcome = self.simplex.solve(limit, stop);
        for (idle, slack) in self.idle.iter_mut().zip(self.simplex.slacks()) {
            *idle = if slack.is_basic { idle.saturating_add(1) } else { 0 };
        }
        outcome
    }

    /// Estimates the optimum in `child`, which narrows the present `scope`, with a few pivots.
    pub(super) fn probe(
        &mut self,
        scope: &Scope,
        child: &Scope,
        limit: f64,
        stop: &mut dyn FnMut() -> bool,
    ) -> f64 {
        let change = |simplex: &mut Simplex| {
            admit(simplex, child, &self.legs);
            for &pair in &child.joined[scope.joined.len()..] {
                add_to(simplex, &joining(pair), &self.legs);
            }
        };
        self.simplex.probe(change, limit, PROBE_PIVOTS, stop)
    }

    /// Drops rows that have long been slack and, if there are many legs, the least promising.
    /// Whatever is needed again will be found again.
    pub(super) fn tidy(&mut self) {
        let needed = |(row, &idle): (&Row, &u32)| row.lower == row.upper || idle < ROW_PATIENCE;
        let rows: Vec<bool> = self.rows.iter().zip(&self.idle).map(needed).collect();
        let columns = self.simplex.columns();
        let wanted = LEGS_PER_ROW * self.rows.len() + 50;
        let mut dearest = f64::INFINITY;
        if columns.len() > wanted + wanted / 2 {
            let mut costs: Vec<f64> = columns.iter().map(|c| c.reduced_cost.abs()).collect();
            dearest = *costs.select_nth_unstable_by(wanted, f64::total_cmp).1;
        } else if rows.iter().filter(|&&stays| !stays).count() < 8 {
            return;
        }
        let legs: Vec<bool> = columns
            .iter()
            .map(|c| c.is_basic || c.value > 0.0 || c.reduced_cost.abs() < dearest)
            .collect();
        for (leg, _) in self.legs.iter().zip(&legs).filter(|&(_, &stays)| !stays) {
            self.known.remove(&leg.edges);
        }
        self.simplex.retain(&rows, &legs);
        retain_marked(&mut self.legs, &legs);
        retain_marked(&mut self.rows, &rows);
        retain_marked(&mut self.idle, &rows);
    }
}

fn joining((a, b): (Stop, Stop)) -> Row {
    Row::exactly_one(Counted::Joining(a, b))
}

fn add_to(simplex: &mut Simplex, row: &Row, legs: &[Leg]) {
    let counted = (0..).zip(legs).filter(|(_, leg)| row.counts(leg));
    simplex.add_row(row.lower.into(), row.upper.into(), counted.map(|(at, _)| (at, 1.0)).collect());
}

fn admit(simplex: &mut Simplex, scope: &Scope, legs: &[Leg]) {
    for (column, leg) in legs.iter().enumerate() {
        simplex.set_bounds(column, 0.0, scope.admits(leg).into());
    }
}
