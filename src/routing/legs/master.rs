//! The linear program over the legs found so far.
//!
//! Its columns are legs. Its rows say that each stop is left once and entered once, that each
//! [`Cut`] is crossed, and that no node is passed more than once. Rows of the last two kinds are
//! added only when a solution breaks them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::Rules;
use super::cuts::{Cut, Hops};
use super::scout::Leg;
use super::simplex::{Row, Simplex, keep};
use super::stops::{StopId, Stops, holds, members, only};
use super::terrain::{Change, GRAIN, LONGEST, Terrain};
use crate::distances::{Interrupt, Interrupted, Length, Metric};
use crate::graph::NodeId;

/// Smaller amounts of a leg, or of a missed row, count as none.
pub(super) const TRACE: f64 = 1e-3;
/// The inverse takes the square of this.
const MOST_ROWS: usize = 1200;
/// For how many rounds a row is kept without being of use.
const ROW_LIFE: usize = 16;
/// Likewise for a leg, which costs less to keep and more to find again.
const LEG_LIFE: usize = 128;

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

/// Dual values as whole lengths. Whatever they are, a route is at least as long as `base` plus,
/// for each of its legs, the leg's length and tolls less the reward for its hop.
pub(super) struct Prices {
    pub(super) base: i128,
    /// By source and then target.
    pub(super) rewards: Vec<Vec<i128>>,
    pub(super) tolls: Vec<(NodeId, Length)>,
}

#[derive(Clone)]
pub(super) struct Master {
    simplex: Simplex,
    /// By column, each with the last round in which it was of use.
    legs: Vec<(Leg, usize)>,
    /// By row, likewise.
    constraints: Vec<(Constraint, usize)>,
    round: usize,
    /// The length of a typical leg, from which the prices of missing a row start.
    scale: f64,
    /// Draws the small shifts of the rows' targets.
    shifts: u32,
}

impl Master {
    pub(super) fn new(stops: &Stops, scale: Length) -> Self {
        let mut master = Self {
            simplex: Simplex::default(),
            legs: Vec::new(),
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
        for (leg, _) in old.legs.iter().filter(|(leg, _)| leg.length <= LONGEST) {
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
        if !changes.is_empty() {
            for (leg, _) in &mut self.legs {
                leg.length = terrain.path_length(&leg.edges);
            }
        }
    }

    pub(super) fn scale(&self) -> Length {
        self.scale as Length
    }

    /// Says whether the leg is new.
    pub(super) fn add_leg(&mut self, leg: Leg) -> bool {
        let same = |(old, _): &(Leg, usize)| old.length == leg.length && old.edges == leg.edges;
        if self.legs.iter().any(same) {
            return false;
        }
        let rows = (0..).zip(&self.constraints).filter(|(_, (row, _))| row.involves(&leg));
        self.simplex.add_column(leg.length as f64, rows.map(|(row, _)| row).collect());
        self.legs.push((leg, self.round));
        true
    }

    /// Leaves only the legs that `rules` allow.
    pub(super) fn restrict(&mut self, rules: &Rules) {
        for (column, (leg, _)) in self.legs.iter().enumerate() {
            self.simplex.set_column(column, leg.length as f64, rules.allow(leg));
        }
    }

    /// Finds the best mix of the known legs, adding the rows that it takes.
    pub(super) fn solve(&mut self, stops: &Stops, interrupt: Interrupt) -> Result<(), Interrupted> {
        self.round += 1;
        self.forget_the_unused();
        loop {
            self.simplex.optimise(interrupt)?;
            let mut broken = self.crowded_nodes();
            let is_degree = |row: usize| matches!(self.constraints[row].0, Constraint::Once(_));
            if !self.strained_rows().any(is_degree) {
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
        for (column, _) in self.simplex.solution() {
            self.legs[column].1 = self.round;
        }
        let rows = self.constraints.iter_mut().zip(self.simplex.duals());
        rows.filter(|(_, dual)| dual.abs() > 1.0).for_each(|(row, _)| row.1 = self.round);
        Ok(())
    }

    /// The legs of the solution with their amounts.
    pub(super) fn mix(&self) -> impl Iterator<Item = (&Leg, f64)> {
        let used = self.simplex.solution().filter(|&(_, amount)| amount > TRACE);
        used.map(|(column, amount)| (&self.legs[column].0, amount))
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
        for (&(constraint, _), dual) in self.constraints.iter().zip(self.simplex.duals()) {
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
        self.strained_rows().next().is_some()
    }

    /// The nodes that the solution overfills although that costs a good part of a leg.
    pub(super) fn bottlenecks(&self) -> impl Iterator<Item = NodeId> {
        let is_dear = |&row: &usize| -self.simplex.duals()[row] > self.scale * 0.4;
        self.strained_rows().filter(is_dear).filter_map(|row| match self.constraints[row].0 {
            Constraint::AtMostOnce(node) => Some(node),
            _ => None,
        })
    }

    /// Multiplies the price of every missed row. Says whether any could still rise.
    pub(super) fn stiffen(&mut self, factor: f64) -> bool {
        let mut rose = false;
        for row in self.strained_rows().collect::<Vec<_>>() {
            let Row { shortfall_price, excess_price, .. } = self.simplex.row_mut(row);
            for price in [shortfall_price, excess_price] {
                if *price > 0.0 && *price < 8.0 * LONGEST as f64 {
                    // Far above the length of a leg, the row most likely cannot be met at all.
                    *price *= factor.max((*price / self.scale).min(64.0));
                    rose = true;
                }
            }
        }
        rose
    }

    /// Takes back the high prices that a proof of infeasibility leaves behind.
    pub(super) fn soften(&mut self) {
        for row in 0..self.constraints.len() {
            let Row { shortfall_price, excess_price, .. } = self.simplex.row_mut(row);
            for price in [shortfall_price, excess_price] {
                *price = price.min(8.0 * self.scale);
            }
        }
    }

    fn strained_rows(&self) -> impl Iterator<Item = usize> {
        self.simplex.misses().filter(|&(_, amount)| amount > TRACE).map(|(row, _)| row)
    }

    fn add_constraint(&mut self, constraint: Constraint) {
        // Uneven targets keep the simplex method from stalling. They do not enter the bounds.
        // Loosening the inequalities also favours the smallest tolls among equally good ones.
        self.shifts = self.shifts.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let shift = 1e-6 * (1.0 + f64::from(self.shifts) / f64::from(u32::MAX));
        let (target, shortfall_price, excess_price) = match constraint {
            Constraint::Once(_) => (1.0 - shift / 256.0, self.scale, self.scale),
            Constraint::AtLeastOnce(_) => (1.0 - shift, self.scale, 0.0),
            Constraint::AtMostOnce(_) => (1.0 + shift, 0.0, self.scale / 8.0),
        };
        let row = Row { target, shortfall_price, excess_price };
        self.simplex.add_row(row, |column| constraint.involves(&self.legs[column].0));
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
        let idle_row = |row: usize| {
            let (constraint, used) = self.constraints[row];
            !matches!(constraint, Constraint::Once(_)) && used + ROW_LIFE <= round
        };
        let (rows, columns) =
            self.simplex.remove(idle_row, |column| self.legs[column].1 + LEG_LIFE < round);
        keep(&mut self.constraints, &rows);
        keep(&mut self.legs, &columns);
    }
}
