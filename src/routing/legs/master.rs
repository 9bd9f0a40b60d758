//! The linear program over the legs found so far.
//!
//! Its columns are legs. Its rows say that each stop is left once and entered once, that each
//! [`Cut`] is crossed, and that no node is passed more than once. Rows of the last two kinds are
//! added only when a solution breaks them.
//!
//! Every row is *elastic*: it has a column for missing it, at a penalty. So the program always has
//! a solution, and the penalties bound the duals, which steadies column generation.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::branch::{Decision, Prices, Rules};
use super::cuts::{Cut, Hops};
use super::scout::Leg;
use super::stops::{StopId, Stops, holds, members, only};
use super::terrain::{Change, GRAIN, LONGEST, Terrain};
use crate::distances::{Interrupt, Interrupted, Length, Metric};
use crate::graph::NodeId;
use crate::simplex::{Outcome, Simplex, retain_marked};

/// Smaller amounts of a leg, or of a missed row, count as none.
pub(super) const TRACE: f64 = 1e-3;
/// More than any row sums to, or is missed by.
const PLENTY: f64 = 256.0;
const MOST_ROWS: usize = 1200;
/// For how many rounds a row is kept without being of use.
const ROW_LIFE: usize = 16;
/// Likewise for a leg, which costs less to keep and more to find again.
const LEG_LIFE: usize = 128;
/// More pivots than this do not make a trial of a split choose any better.
const PROBE_PIVOTS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Constraint {
    /// Exactly one leg crosses the cut, which has a single stop on one side.
    Once(Cut),
    AtLeastOnce(Cut),
    AtMostOnce(NodeId),
}

impl Constraint {
    fn involves(self, leg: &Leg) -> bool {
        match self {
            Self::Once(cut) | Self::AtLeastOnce(cut) => {
                holds(cut.from, leg.from) && holds(cut.to, leg.to)
            }
            Self::AtMostOnce(node) => leg.passes(node),
        }
    }
}

#[derive(Clone)]
enum Column {
    /// With the last round in which it was of use.
    Leg(Leg, usize),
    /// Falling short of a row or exceeding it, with the penalty for each unit.
    Miss(Constraint, f64),
}

impl Column {
    fn leg(&self) -> Option<&Leg> {
        if let Self::Leg(leg, _) = self { Some(leg) } else { None }
    }
}

#[derive(Clone)]
pub(super) struct Master {
    simplex: Simplex,
    columns: Vec<Column>,
    /// By row, each with the last round in which it was of use.
    constraints: Vec<(Constraint, usize)>,
    round: usize,
    /// The length of a typical leg, from which the penalties start.
    scale: f64,
    /// Draws the small shifts of the rows' targets.
    shifts: u32,
}

impl Master {
    pub(super) fn new(stops: &Stops, scale: Length) -> Self {
        let mut master = Self {
            simplex: Simplex::default(),
            columns: Vec::new(),
            constraints: Vec::new(),
            round: 0,
            scale: scale.clamp(GRAIN, LONGEST) as f64,
            shifts: 0,
        };
        let leaving = stops.sources().map(|stop| Cut { from: only(stop), to: stops.all() });
        let entering = stops.targets().map(|stop| Cut { from: stops.all(), to: only(stop) });
        leaving.chain(entering).for_each(|cut| master.add_constraint(Constraint::Once(cut)));
        master
    }

    /// Takes over from the master of other stops those legs and node rows that still make sense.
    pub(super) fn inherit(&mut self, old: &Self, stops: &Stops, terrain: &Terrain) {
        let graph = terrain.graph();
        for leg in old.columns.iter().filter_map(Column::leg).filter(|leg| leg.length <= LONGEST) {
            // New stops on a leg cut it into pieces.
            for edges in leg.edges.split_inclusive(|&edge| !terrain.is_passable(graph.ends(edge).1))
            {
                let (tail, head) = (graph.ends(edges[0]).0, graph.ends(edges[edges.len() - 1]).1);
                let from = stops.sources().find(|&stop| stops.list[stop].exit == tail);
                let to = stops.targets().find(|&stop| stops.list[stop].entry == head);
                if let Some((from, to)) = from.zip(to) {
                    self.add_leg(Leg::new(terrain, from, to, edges.to_vec()));
                }
            }
        }
    }

    /// Measures again the legs that `changes` touch.
    pub(super) fn absorb(&mut self, changes: &[Change], terrain: &Terrain) {
        for column in self.columns.iter_mut().filter(|_| !changes.is_empty()) {
            if let Column::Leg(leg, _) = column {
                leg.length = terrain.path_length(&leg.edges);
            }
        }
    }

    pub(super) fn scale(&self) -> Length {
        self.scale as Length
    }

    /// Says whether the leg is new.
    pub(super) fn add_leg(&mut self, leg: Leg) -> bool {
        let same = |old: &Leg| old.length == leg.length && old.edges == leg.edges;
        if self.columns.iter().filter_map(Column::leg).any(same) {
            return false;
        }
        let rows = (0..).zip(&self.constraints).filter(|(_, (row, _))| row.involves(&leg));
        // No optimum has more than one unit of a leg, so this bound never takes a dual.
        self.simplex.add_column(cost(&leg), 2.0, rows.map(|(row, _)| (row, 1.0)).collect());
        self.columns.push(Column::Leg(leg, self.round));
        true
    }

    /// Leaves only the legs that `rules` allow.
    pub(super) fn restrict(&mut self, rules: &Rules) {
        for (index, column) in self.columns.iter().enumerate() {
            if let Some(leg) = column.leg() {
                self.simplex.set_cost(index, cost(leg));
                self.simplex.set_bounds(index, 0.0, if rules.allow(leg) { 2.0 } else { 0.0 });
            }
        }
    }

    /// Finds the best mix of the known legs, adding the rows that it takes.
    pub(super) fn solve(&mut self, stops: &Stops, interrupt: Interrupt) -> Result<(), Interrupted> {
        self.round += 1;
        self.forget_the_unused();
        loop {
            // Should rounding keep it from an optimum, any duals still give a true bound.
            if self.simplex.solve(f64::INFINITY, interrupt) == Outcome::Unfinished && interrupt() {
                return Err(Interrupted);
            }
            let mut broken = self.crowded_nodes();
            if !self.misses().any(|(constraint, _)| matches!(constraint, Constraint::Once(_))) {
                let cuts = self.hops(stops).neglected_cuts(stops);
                broken.extend(cuts.into_iter().map(Constraint::AtLeastOnce));
            }
            broken.retain(|new| self.constraints.iter().all(|(old, _)| old != new));
            broken.truncate(MOST_ROWS.saturating_sub(self.constraints.len()));
            if broken.is_empty() {
                break;
            }
            broken.into_iter().for_each(|constraint| self.add_constraint(constraint));
        }
        for (column, variable) in self.columns.iter_mut().zip(self.simplex.columns()) {
            if let (Column::Leg(_, used), true) = (column, variable.is_basic) {
                *used = self.round;
            }
        }
        let rows = self.constraints.iter_mut().zip(self.simplex.duals(0.0));
        rows.filter(|(_, dual)| dual.abs() > 1.0).for_each(|(row, _)| row.1 = self.round);
        Ok(())
    }

    /// About what `decision` adds to the optimum over the known legs, up to `most`.
    pub(super) fn probe(&mut self, decision: Decision, most: f64) -> f64 {
        let Self { simplex, columns, .. } = self;
        let forbid = |simplex: &mut Simplex| {
            for (index, column) in columns.iter().enumerate() {
                if column.leg().is_some_and(|leg| !decision.allows(leg)) {
                    simplex.set_bounds(index, 0.0, 0.0);
                }
            }
        };
        let before = simplex.objective();
        let after = simplex.probe(forbid, before + most, PROBE_PIVOTS, &mut || false);
        (after - before).clamp(0.0, most)
    }

    /// The legs of the solution with their amounts.
    pub(super) fn mix(&self) -> impl Iterator<Item = (&Leg, f64)> {
        self.solution().filter_map(|(column, amount)| Some((column.leg()?, amount)))
    }

    pub(super) fn hops(&self, stops: &Stops) -> Hops {
        let mut hops = Hops::new(stops.len());
        self.mix().for_each(|(leg, amount)| hops.add(leg.from, leg.to, amount));
        hops
    }

    /// The leg of which the solution has most among those that make this hop.
    pub(super) fn favourite(&self, hop: (StopId, StopId)) -> Option<&Leg> {
        let rivals = self.mix().filter(|(leg, _)| (leg.from, leg.to) == hop);
        rivals.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(leg, _)| leg)
    }

    pub(super) fn prices(&self, stops: &Stops) -> Prices {
        let rewards = vec![vec![0; stops.len()]; stops.len()];
        let mut prices = Prices { base: 0, rewards, tolls: Vec::new() };
        for (&(constraint, _), dual) in self.constraints.iter().zip(self.simplex.duals(0.0)) {
            let dual = i128::from(dual.round() as i64);
            match constraint {
                Constraint::AtLeastOnce(_) if dual <= 0 => continue,
                Constraint::AtMostOnce(_) if dual >= 0 => continue,
                Constraint::AtMostOnce(node) => prices.tolls.push((node, -dual as Length)),
                Constraint::Once(cut) | Constraint::AtLeastOnce(cut) => {
                    for from in members(cut.from) {
                        members(cut.to).for_each(|to| prices.rewards[from][to] += dual);
                    }
                }
            }
            prices.base += dual;
        }
        prices
    }

    /// Whether the solution pays to miss some row.
    pub(super) fn is_strained(&self) -> bool {
        self.misses().next().is_some()
    }

    /// The nodes that the solution overfills although that costs a good part of a leg.
    pub(super) fn bottlenecks(&self) -> impl Iterator<Item = NodeId> {
        self.misses().filter_map(|(constraint, penalty)| match constraint {
            Constraint::AtMostOnce(node) if penalty > self.scale * 0.4 => Some(node),
            _ => None,
        })
    }

    /// Multiplies the penalties of every missed row. Says whether any could still rise.
    pub(super) fn stiffen(&mut self, factor: f64) -> bool {
        let can_rise = |&(_, penalty): &(Constraint, f64)| penalty < 8.0 * LONGEST as f64;
        let missed: Vec<_> = self.misses().filter(can_rise).map(|miss| miss.0).collect();
        let scale = self.scale;
        // Far above the length of a leg, the row most likely cannot be met at all.
        let raise = |penalty: f64| penalty * factor.max((penalty / scale).min(64.0));
        self.set_penalties(
            |row, penalty| if missed.contains(&row) { raise(penalty) } else { penalty },
        );
        !missed.is_empty()
    }

    /// Takes back the high penalties that a proof of infeasibility leaves behind.
    pub(super) fn soften(&mut self) {
        let most = 8.0 * self.scale;
        self.set_penalties(|_, penalty| penalty.min(most));
    }

    fn set_penalties(&mut self, new: impl Fn(Constraint, f64) -> f64) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            if let Column::Miss(constraint, penalty) = column {
                *penalty = new(*constraint, *penalty);
                self.simplex.set_cost(index, *penalty);
            }
        }
    }

    fn solution(&self) -> impl Iterator<Item = (&Column, f64)> {
        let amounts = self.simplex.columns().iter().map(|variable| variable.value);
        self.columns.iter().zip(amounts).filter(|&(_, amount)| amount > TRACE)
    }

    /// The rows that the solution misses, with their penalties.
    fn misses(&self) -> impl Iterator<Item = (Constraint, f64)> {
        self.solution().filter_map(|(column, _)| match *column {
            Column::Miss(constraint, penalty) => Some((constraint, penalty)),
            Column::Leg(..) => None,
        })
    }

    fn add_constraint(&mut self, constraint: Constraint) {
        // Loosening the rows a little, and unevenly, favours the smallest among equally good duals.
        // It does not enter the bounds.
        self.shifts = self.shifts.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let shift = 1e-6 * (1.0 + f64::from(self.shifts) / f64::from(u32::MAX));
        let (lower, upper, signs, penalty): (_, _, &[f64], _) = match constraint {
            Constraint::Once(_) => {
                (1.0 - shift / 256.0, 1.0 - shift / 256.0, &[1.0, -1.0], self.scale)
            }
            Constraint::AtLeastOnce(_) => (1.0 - shift, PLENTY, &[1.0], self.scale),
            Constraint::AtMostOnce(_) => (-1.0, 1.0 + shift, &[-1.0], self.scale / 8.0),
        };
        let is_in_row = |column: &Column| column.leg().is_some_and(|leg| constraint.involves(leg));
        let entries = (0..).zip(&self.columns).filter(|(_, column)| is_in_row(column));
        self.simplex.add_row(lower, upper, entries.map(|(index, _)| (index, 1.0)).collect());
        for &sign in signs {
            self.simplex.add_column(penalty, PLENTY, vec![(self.constraints.len() as u32, sign)]);
            self.columns.push(Column::Miss(constraint, penalty));
        }
        self.constraints.push((constraint, self.round));
    }

    /// Nodes that the solution passes more than once: one for each set of legs that meet, since
    /// the rows of a shared stretch would all be alike.
    fn crowded_nodes(&self) -> Vec<Constraint> {
        let mut traffic: FxHashMap<NodeId, (f64, u64)> = FxHashMap::default();
        traffic.reserve(self.mix().map(|(leg, _)| leg.inner.len()).sum());
        let mut crowded = Vec::new();
        for (number, (leg, amount)) in (1..).zip(self.mix()) {
            for &node in &leg.inner {
                let (load, fingerprint) = traffic.entry(node).or_default();
                if *load <= 1.0 + TRACE && *load + amount > 1.0 + TRACE {
                    crowded.push(node);
                }
                *load += amount;
                *fingerprint = fingerprint.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(number);
            }
        }
        let mut seen = FxHashSet::default();
        crowded.retain(|node| seen.insert(traffic[node].1));
        crowded.into_iter().map(Constraint::AtMostOnce).collect()
    }

    /// Keeps the program small. What is dropped is found again if it is needed.
    fn forget_the_unused(&mut self) {
        let round = self.round;
        if !round.is_multiple_of(8) {
            return;
        }
        let is_needed = |&(row, used): &(Constraint, usize)| {
            matches!(row, Constraint::Once(_)) || used + ROW_LIFE > round
        };
        let rows = self.constraints.iter().zip(self.simplex.slacks());
        let rows: Vec<_> = rows.map(|(row, slack)| is_needed(row) || !slack.is_basic).collect();
        retain_marked(&mut self.constraints, &rows);
        let stays = |column: &Column| match *column {
            Column::Leg(_, used) => used + LEG_LIFE >= round,
            Column::Miss(row, _) => self.constraints.iter().any(|kept| kept.0 == row),
        };
        let columns: Vec<_> = self.columns.iter().map(stays).collect();
        retain_marked(&mut self.columns, &columns);
        self.simplex.retain(&rows, &columns);
    }
}

/// A leg's length and a surcharge of its own, since equal costs make the simplex method stall.
fn cost(leg: &Leg) -> f64 {
    let ends = (leg.from, leg.to, leg.edges.get(leg.edges.len() / 2));
    leg.length as f64 + (FxBuildHasher.hash_one(ends) % 1021) as f64 / 1021.0
}
