//! Lower bounds in exact arithmetic.
//!
//! Give each row any multiplier. A leg's *reduced cost* is its cost less the multipliers of the
//! rows that count it. A tour's cost is then the sum of its legs' reduced costs, plus each
//! multiplier times its row's count. The counts are bounded and one leg leaves each stop, so
//!
//! ```text
//! cost >= sum over rows of (multiplier * the row's bound on the side that gives less)
//!       + sum over stops of (the least reduced cost of a leg from that stop)
//! ```
//!
//! That holds whatever the multipliers are. So the simplex method's duals are rounded to integers,
//! on a finer scale than the costs, and from there on nothing is rounded: bad duals give a weak
//! bound, never a wrong one.
//!
//! A *toll* is a negated multiplier: what a row adds to the reduced cost of a leg.

use super::instance::{Instance, Stop, Stops};
use super::rows::{Counted, Row};
use super::scope::Scope;

/// Scaled tour costs stay below this, and so do the scaled multipliers taken together. A sum of a
/// few such numbers is far from overflowing, and from [`UNREACHED`].
const ROOM: i64 = 1 << 59;

/// The reduced cost where there is no leg.
pub(super) const UNREACHED: i64 = i64::MAX;

/// A tour costs at least `total`, plus the regrets of its legs, plus each toll times the distance
/// of that row's count from the bound that the toll presses on.
#[derive(Clone)]
pub(super) struct Proof {
    stops: usize,
    /// Steps to a unit.
    pub(super) scale: i64,
    total: i128,
    pub(super) row_tolls: Vec<i64>,
    /// For each pair of stops, row by row: at most what its legs' reduced costs exceed the least
    /// from the first stop by.
    pub(super) regrets: Vec<i64>,
}

impl Proof {
    pub(super) fn new(instance: &Instance) -> Self {
        // The duals that prove a scope empty can add up to many times the cost of any tour, so the
        // scale leaves them most of the room, as far as it can without getting too coarse.
        let scale = (ROOM / 4096 / instance.ceiling).clamp(1 << 9, 1 << 24);
        let stops = instance.stops;
        Self { stops, scale, total: 0, row_tolls: Vec::new(), regrets: vec![0; stops * stops] }
    }

    /// Starts again with tolls close to these duals. It holds once every stop has been added.
    pub(super) fn begin(&mut self, rows: &[Row], duals: &[f64]) {
        let size: f64 = duals.iter().map(|dual| dual.abs()).sum();
        let scale =
            if size.is_finite() { (self.scale as f64).min(ROOM as f64 / size) } else { 0.0 };
        self.row_tolls.clear();
        self.total = 0;
        for (row, dual) in rows.iter().zip(duals) {
            let mut toll = -(dual * scale).round() as i64;
            if let Counted::Passing(_) = row.counted {
                // Shortest path searches cannot take negative costs.
                toll = toll.max(0);
            }
            self.row_tolls.push(toll);
            self.total -=
                i128::from(toll) * i128::from(if toll > 0 { row.upper } else { row.lower });
        }
    }

    /// Adds the leg from a stop, given for each stop a reduced cost that no leg to it beats.
    pub(super) fn add_stop(&mut self, from: Stop, costs: impl Iterator<Item = i64> + Clone) {
        let least = costs.clone().min().unwrap_or(UNREACHED);
        // With no leg at all, this alone lifts the total beyond the cost of any tour.
        self.total += if least == UNREACHED { 1 << 100 } else { i128::from(least) };
        let regrets = self.regrets[from * self.stops..].iter_mut();
        regrets.zip(costs).for_each(|(regret, cost)| *regret = cost.saturating_sub(least));
    }

    /// The least cost in units of a tour that is `excess` above the total.
    pub(super) fn bound_with(&self, excess: i64) -> i64 {
        let scaled = (self.total + i128::from(excess)).clamp(0, ROOM.into()) as i64;
        (scaled + self.scale - 1) / self.scale
    }

    /// The most that a tour below `cutoff` units can be above the total.
    pub(super) fn spare(&self, cutoff: i64) -> i64 {
        (i128::from((cutoff - 1) * self.scale) - self.total).clamp(-1, UNREACHED.into()) as i64
    }

    /// Bars the pairs that no tour below `cutoff` units has a leg between.
    pub(super) fn bar_dear_pairs(&self, scope: &mut Scope, cutoff: i64) {
        let spare = self.spare(cutoff);
        for (from, regrets) in self.regrets.chunks(self.stops).enumerate() {
            for (to, _) in regrets.iter().enumerate().filter(|&(_, &regret)| regret > spare) {
                scope.bar(from, to);
            }
        }
    }
}

/// The rows' tolls, summed by where a leg pays them.
pub(super) struct Tolls {
    stops: usize,
    /// For leaving each stop.
    pub(super) exits: Vec<i64>,
    /// For entering each stop.
    entries: Vec<i64>,
    /// For each pair of stops, row by row.
    pairs: Vec<i64>,
    /// For passing each vertex.
    pub(super) vertices: Vec<i64>,
}

impl Tolls {
    pub(super) fn new(instance: &Instance) -> Self {
        let Instance { stops, vertices, .. } = *instance;
        let [exits, entries, pairs, vertices] =
            [stops, stops, stops * stops, vertices].map(|len| vec![0; len]);
        Self { stops, exits, entries, pairs, vertices }
    }

    /// What a leg from `from` pays on arriving at `to`.
    pub(super) fn pair(&self, from: Stop, to: Stop) -> i64 {
        self.pairs[from * self.stops + to] + self.entries[to]
    }

    /// Takes the tolls of these rows. `None` if stopped.
    pub(super) fn spread(
        &mut self,
        rows: &[Row],
        tolls: &[i64],
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        self.pairs.fill(0);
        self.vertices.fill(0);
        for (row, &toll) in rows.iter().zip(tolls) {
            match row.counted {
                Counted::Leaving(from) => self.exits[from] = toll,
                Counted::Entering(to) => self.entries[to] = toll,
                _ if toll == 0 => {}
                Counted::Passing(vertex) => self.vertices[vertex] += toll,
                Counted::Joining(a, b) => self.charge_join(a, b, toll),
                _ if stop() => return None,
                Counted::Within(ref set) => self.charge_block(set, set, toll),
                Counted::Across(ref block) => self.charge_block(&block.from, &block.to, toll),
                Counted::Blossom(ref handle, ref teeth) => {
                    self.charge_block(handle, handle, toll);
                    teeth.iter().for_each(|&(a, b)| self.charge_join(a, b, toll));
                }
            }
        }
        Some(())
    }

    fn charge_join(&mut self, a: Stop, b: Stop, toll: i64) {
        self.pairs[a * self.stops + b] += toll;
        self.pairs[b * self.stops + a] += toll;
    }

    fn charge_block(&mut self, tails: &Stops, heads: &Stops, toll: i64) {
        let heads: Vec<Stop> = heads.ones().collect();
        for from in tails.ones() {
            let tolls = &mut self.pairs[from * self.stops..];
            heads.iter().for_each(|&to| tolls[to] += toll);
        }
    }
}
