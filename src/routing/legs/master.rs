//! The master problem: the linear program over the legs and rows found so far.
//!
//! A row that the legs may be unable to meet has an *artificial* column, which makes up for them
//! at a cost. So the program always has a solution, and those costs bound the duals, which steadies
//! column generation and keeps the pricer's searches near.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::metric::{GRAIN, LONGEST, LegMetric};
use super::node::{Decision, Question, Restrictions, bars};
use super::pricer::Leg;
use super::rows::{Duals, Row, rounded};
use super::separation::{TRACE, crowded_nodes, hop_cuts};
use super::stops::Stops;
use crate::distances::{Interrupt, Interrupted, Length, Metric};
use crate::graph::NodeId;
use crate::simplex::{Entry, Outcome, Simplex, retain_marked};

/// More than any row sums to.
const PLENTY: f64 = 2048.0;
const MOST_CUTS: usize = 1200;
/// For how many rounds a cut is kept without being of use.
const CUT_LIFE: usize = 16;
/// Likewise for a leg, which costs less to keep and more to find again.
const LEG_LIFE: usize = 128;
/// More pivots than this do not make a probe choose any better.
const PROBE_PIVOTS: usize = 6;

#[derive(Clone)]
struct Constraint {
    row: Row,
    /// The last round in which it was of use.
    used: usize,
    /// What its artificial column costs, if it has one.
    cost: f64,
}

#[derive(Clone)]
enum Column {
    /// With the last round in which it was of use.
    Leg(Leg, usize),
    /// With the place of its row.
    Artificial(usize),
}

#[derive(Clone, Default)]
pub(super) struct Master {
    simplex: Simplex,
    columns: Vec<Column>,
    constraints: Vec<Constraint>,
    round: usize,
    /// The length of a typical leg, from which the artificial costs start.
    scale: f64,
}

fn legs(columns: &[Column]) -> impl Iterator<Item = (usize, &Leg)> {
    columns.iter().enumerate().filter_map(|(index, column)| match column {
        Column::Leg(leg, _) => Some((index, leg)),
        Column::Artificial(_) => None,
    })
}

fn entries(columns: &[Column], row: &Row) -> Vec<Entry> {
    legs(columns).map(|(at, leg)| (at as u32, row.count(leg))).filter(|it| it.1 > 0.0).collect()
}

/// A number below 1 that looks random, to break ties with.
fn noise(key: impl std::hash::Hash) -> f64 {
    (FxBuildHasher.hash_one(key) % 1021) as f64 / 1021.0
}

/// A leg's length and a surcharge of its own, since equal costs make the simplex method stall.
fn cost(leg: &Leg) -> f64 {
    leg.length as f64 + noise((leg.hop(), leg.edges[leg.edges.len() / 2]))
}

impl Master {
    pub(super) fn new(stops: &Stops, scale: Length) -> Self {
        let mut master = Self { scale: scale.clamp(GRAIN, LONGEST) as f64, ..Self::default() };
        let rows = (0..stops.len()).flat_map(|stop| [Row::Leaving(stop), Row::Entering(stop)]);
        rows.for_each(|row| master.add_row(row));
        master
    }

    /// Takes over from the master of other stops those legs that still make sense.
    pub(super) fn inherit(&mut self, old: &Self, stops: &Stops, metric: &LegMetric) {
        let ends = |edge| metric.graph().ends(edge);
        for (_, leg) in legs(&old.columns).filter(|(_, leg)| leg.length <= LONGEST) {
            // New stops on a leg cut it into pieces.
            for edges in leg.edges.split_inclusive(|&edge| !metric.is_passable(ends(edge).1)) {
                let from = stops.list.iter().position(|it| it.exit == ends(edges[0]).0);
                let to =
                    stops.list.iter().position(|it| it.entry == ends(edges[edges.len() - 1]).1);
                if let Some(hop) = from.zip(to) {
                    self.add_leg(Leg::new(metric, hop, edges.to_vec()));
                }
            }
        }
    }

    /// Measures the legs again.
    pub(super) fn absorb(&mut self, metric: &LegMetric) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            if let Column::Leg(leg, _) = column {
                leg.length = metric.path_length(&leg.edges);
                self.simplex.set_cost(index, cost(leg));
            }
        }
    }

    pub(super) fn scale(&self) -> Length {
        self.scale as Length
    }

    pub(super) fn work(&self) -> usize {
        self.simplex.work() as usize
    }

    /// Until it is first solved: duals under which the short legs from each stop are worth adding.
    pub(super) fn first_duals(&self, stops: usize) -> Option<Duals> {
        let leaving = self.constraints.iter().step_by(2).map(|it| (&it.row, 2 * it.cost as i128));
        (self.round == 0).then(|| Duals::new(stops, leaving.take(stops)))
    }

    /// Says whether the leg is new.
    pub(super) fn add_leg(&mut self, leg: Leg) -> bool {
        if legs(&self.columns).any(|(_, old)| old.length == leg.length && old.edges == leg.edges) {
            return false;
        }
        let rows = (0..).zip(&self.constraints).map(|(at, it)| (at, it.row.count(&leg)));
        // No optimum has more than one unit of a leg, so this bound never takes a dual.
        self.simplex.add_column(cost(&leg), 2.0, rows.filter(|it| it.1 > 0.0).collect());
        self.columns.push(Column::Leg(leg, self.round));
        true
    }

    fn add_row(&mut self, row: Row) {
        // Loosening the rows a little, and unevenly, favours the smallest among equally good duals.
        // It does not enter the bounds.
        let place = self.constraints.len();
        let slack = 1e-6 * (1.0 + noise((place, self.round)));
        let (lower, upper) = match row.limits() {
            (Some(_), Some(_)) => (1.0 - slack / 256.0, 1.0 - slack / 256.0),
            (_, Some(most)) => (-1.0, f64::from(most) + slack),
            _ => (1.0 - slack, PLENTY),
        };
        self.simplex.add_row(lower, upper, entries(&self.columns, &row));
        let is_node = matches!(row, Row::Passing(_));
        let (sign, cost) = if is_node { (-1.0, self.scale / 8.0) } else { (1.0, self.scale) };
        if is_node || lower > 0.0 {
            self.simplex.add_column(cost, PLENTY, vec![(place as u32, sign)]);
            self.columns.push(Column::Artificial(place));
        }
        self.constraints.push(Constraint { row, used: self.round, cost });
    }

    /// Makes the program that of a search node, and takes back the high costs that a proof of
    /// infeasibility leaves behind.
    pub(super) fn restrict(&mut self, restrictions: &Restrictions) {
        let mut missing = restrictions.joined.clone();
        let holds = |it: &Constraint| match it.row {
            Row::Joining(a, b) => missing.extract_if(.., |pair| *pair == (a, b)).count() > 0,
            _ => true,
        };
        let rows: Vec<_> = self.constraints.iter().map(holds).collect();
        if rows.contains(&false) {
            self.retain(&rows, 0);
        }
        missing.into_iter().for_each(|(a, b)| self.add_row(Row::Joining(a, b)));
        for (index, leg) in legs(&self.columns) {
            self.simplex.set_bounds(index, 0.0, if restrictions.allow(leg) { 2.0 } else { 0.0 });
        }
        self.constraints.iter_mut().for_each(|it| it.cost = it.cost.min(8.0 * self.scale));
    }

    /// Finds the best mix of the known legs, adding the cuts that it breaks, and says whether that
    /// is within `limit`. Cuts on hops that fail to raise the optimum use up the `patience`.
    pub(super) fn solve(
        &mut self,
        stops: &Stops,
        (limit, patience): (f64, &mut usize),
        interrupt: Interrupt,
    ) -> Result<bool, Interrupted> {
        self.begin_round();
        let mut last = 0.0;
        loop {
            match self.simplex.solve(limit, interrupt) {
                Outcome::Unfinished if interrupt() => return Err(Interrupted),
                Outcome::AboveLimit if limit.is_finite() => return Ok(false),
                // Should rounding keep it from an optimum, any duals still give a true bound.
                _ => {}
            }
            let (support, objective) = (self.support(), self.simplex.objective());
            let mut cuts = Vec::new();
            let is_whole = || support.iter().all(|&(_, amount)| amount > 1.0 - TRACE);
            if self.unmet().all(|row| row >= 2 * stops.len()) && (*patience > 0 || is_whole()) {
                cuts = hop_cuts(stops, &support, interrupt);
            }
            if !cuts.is_empty() && objective < 1.0001 * std::mem::replace(&mut last, objective) {
                *patience = patience.saturating_sub(1);
            }
            cuts.extend(crowded_nodes(&support));
            cuts.retain(|new| self.constraints.iter().all(|old| old.row != *new));
            cuts.truncate((2 * stops.len() + MOST_CUTS).saturating_sub(self.constraints.len()));
            if cuts.is_empty() {
                return Ok(true);
            }
            cuts.into_iter().for_each(|row| self.add_row(row));
        }
    }

    /// Notes what the last round used, and now and then drops what has long gone unused. Whatever
    /// is needed again will be found again.
    fn begin_round(&mut self) {
        self.round += 1;
        for (index, column) in self.columns.iter_mut().enumerate() {
            match column {
                Column::Leg(_, used) if self.simplex.columns()[index].is_basic => {
                    *used = self.round
                }
                Column::Leg(..) => {}
                Column::Artificial(row) => {
                    self.simplex.set_cost(index, self.constraints[*row].cost)
                }
            }
        }
        let mut rows = Vec::new();
        for (it, slack) in self.constraints.iter_mut().zip(self.simplex.slacks()) {
            it.used = if slack.reduced_cost.abs() > 1.0 { self.round } else { it.used };
            rows.push(!it.row.is_cut() || !slack.is_basic || it.used + CUT_LIFE > self.round);
        }
        if self.round.is_multiple_of(8) {
            self.retain(&rows, self.round.saturating_sub(LEG_LIFE));
        }
    }

    /// About what `decision` adds to the optimum over the known legs, up to `most`.
    pub(super) fn probe(&mut self, decision: Decision, most: f64) -> f64 {
        let Self { simplex, columns, .. } = self;
        let decide = |simplex: &mut Simplex| {
            if let (Question::Join(a, b), true) = decision {
                simplex.add_row(1.0, PLENTY, entries(columns, &Row::Joining(a, b)));
            }
            let barred = legs(columns).filter(|(_, leg)| bars(decision, leg));
            barred.for_each(|(index, _)| simplex.set_bounds(index, 0.0, 0.0));
        };
        let before = simplex.objective();
        let after = simplex.probe(decide, before + most, PROBE_PIVOTS, &mut || false);
        (after - before).clamp(0.0, most)
    }

    /// The legs of the solution with their amounts: by source, and then the largest first.
    pub(super) fn support(&self) -> Vec<(&Leg, f64)> {
        let amounts = legs(&self.columns).map(|(at, leg)| (leg, self.simplex.columns()[at].value));
        let mut support: Vec<_> = amounts.filter(|&(_, amount)| amount > TRACE).collect();
        support.sort_by(|a, b| a.0.from.cmp(&b.0.from).then(b.1.total_cmp(&a.1)));
        support
    }

    pub(super) fn duals(&self) -> impl Iterator<Item = (&Row, i128)> {
        let rows = self.constraints.iter().map(|it| &it.row).zip(self.simplex.duals(0.0));
        rows.map(|(row, dual)| (row, rounded(row, dual)))
    }

    /// The places of the rows whose artificial columns are in the solution.
    pub(super) fn unmet(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().zip(self.simplex.columns()).filter_map(|(column, it)| match *column {
            Column::Artificial(row) if it.value > TRACE => Some(row),
            _ => None,
        })
    }

    /// The nodes that the solution overfills although that costs a good part of a leg.
    pub(super) fn bottlenecks(&self) -> impl Iterator<Item = NodeId> {
        self.unmet().filter_map(|row| match self.constraints[row] {
            Constraint { row: Row::Passing(node), cost, .. } if cost > self.scale * 0.4 => {
                Some(node)
            }
            _ => None,
        })
    }

    /// Multiplies the artificial costs of the unmet rows. Says whether any could still rise.
    pub(super) fn raise_costs(&mut self, factor: f64) -> bool {
        let can_rise = |&row: &usize| self.constraints[row].cost < 8.0 * LONGEST as f64;
        let unmet: Vec<_> = self.unmet().filter(can_rise).collect();
        for &row in &unmet {
            // Far above the length of a leg, the row most likely cannot be met at all.
            let cost = &mut self.constraints[row].cost;
            *cost *= factor.max((*cost / self.scale).min(64.0));
        }
        !unmet.is_empty()
    }

    /// Keeps the rows that are marked, and the legs that were used in the `oldest` round or since.
    fn retain(&mut self, rows: &[bool], oldest: usize) {
        let kept: Vec<_> = (0..rows.len()).filter(|&row| rows[row]).collect();
        let stays = |column: &mut Column| match column {
            Column::Leg(_, used) => *used >= oldest,
            Column::Artificial(row) => kept.binary_search(row).map(|place| *row = place).is_ok(),
        };
        let columns: Vec<_> = self.columns.iter_mut().map(stays).collect();
        retain_marked(&mut self.constraints, rows);
        retain_marked(&mut self.columns, &columns);
        self.simplex.retain(rows, &columns);
    }
}
