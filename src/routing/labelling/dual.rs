//! Choosing the multipliers.
//!
//! Under rates λ, a walk of cost c that is d over the limits has the value c + λ·d, and the least
//! value of any walk is a bound. The next rates to try are those that make the least value of the
//! *known* walks highest. They are the duals of a small linear program.

use super::multipliers::{Lengths, Multipliers, Resource};
use super::walks::{Shortest, Walks};
use crate::distances::Length;
use crate::graph::{Cost, EdgeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;
use crate::simplex::{Outcome, Simplex};

/// How many completion bounds that mix columns are kept. The last are nearest to the best
/// multipliers.
const MIXED_COMPLETIONS: usize = 4;

/// A bound that could rise by no more than this share is high enough.
const TOLERANCE: f64 = 1e-6;

/// Duals that prove this much are nearly all the ray that shows a program to have no solution.
const BEYOND_ALL: f64 = 1e12;

/// Lower bounds on the rest of a walk, each in the lengths of its multipliers.
pub(super) type Completions<G> = Vec<(Multipliers, G)>;

/// The sums along a walk.
#[derive(PartialEq)]
pub(super) struct Sums {
    cost: Cost,
    amounts: Vec<Cost>,
}

/// One call of the solver. Its steps return an error to end the search.
pub(super) struct Question<'a, W: Walks> {
    pub(super) walks: &'a mut W,
    pub(super) resources: &'a [Resource<'a>],
    /// How much of each is left at the start.
    pub(super) room: Vec<Cost>,
    pub(super) completions: &'a mut Completions<W::Completion>,
    pub(super) known: Vec<Sums>,
    pub(super) bound: Cost,
}

impl<W: Walks> Question<'_, W> {
    /// Brings the completion bounds up to date, and tries their multipliers. If that ends the
    /// search, those that are left over stay out of date.
    pub(super) fn repair(&mut self, meter: &mut Meter) -> Result<(), Ending> {
        for place in 0..self.completions.len() {
            let (multipliers, old) = self.completions.remove(place);
            let lengths = Lengths { multipliers: &multipliers, resources: self.resources };
            let shortest = self.walks.shortest_again(old, &lengths, meter);
            let Shortest { walk, least, completion } =
                shortest.inspect_err(|_| self.completions.clear())?;
            self.completions.insert(place, (multipliers.clone(), completion));
            self.learn(&multipliers, &walk, least, meter)?;
        }
        Ok(())
    }

    /// Raises the bound as far as multipliers can, with new completion bounds.
    pub(super) fn ascend(&mut self, meter: &mut Meter) -> Result<(), Ending> {
        let count = self.room.len();
        (*self.completions, self.known, self.bound) = Default::default();
        self.try_once(Multipliers::weight_alone(count), meter)?;
        for _ in 0..16 + 4 * count {
            let (Some(next), known) = (self.next_multipliers(), self.known.len()) else { break };
            self.try_once(next, meter)?;
            if self.known.len() == known {
                break;
            }
        }
        for which in 0..count {
            if self.known.iter().any(|walk| walk.amounts[which] > self.room[which]) {
                self.try_once(Multipliers::resource_alone(which, count), meter)?;
            }
        }
        Ok(())
    }

    /// Finds a shortest walk under `multipliers`, unless they have a completion bound already.
    fn try_once(&mut self, multipliers: Multipliers, meter: &mut Meter) -> Result<(), Ending> {
        if self.completions.iter().any(|(tried, _)| *tried == multipliers) {
            return Ok(());
        }
        meter.poll()?;
        let lengths = Lengths { multipliers: &multipliers, resources: self.resources };
        let Shortest { walk, least, completion } = self.walks.shortest(&lengths, meter)?;
        self.completions.push((multipliers.clone(), completion));
        let mixed =
            || (0..self.completions.len()).filter(|&index| !self.completions[index].0.is_pure());
        if let Some(oldest) = mixed().nth_back(MIXED_COMPLETIONS) {
            self.completions.remove(oldest);
        }
        self.learn(&multipliers, &walk, least, meter)
    }

    /// Takes a walk, and a length that none is below.
    fn learn(
        &mut self,
        multipliers: &Multipliers,
        walk: &[EdgeId],
        least: Length,
        meter: &mut Meter,
    ) -> Result<(), Ending> {
        let (resources, room) = (self.resources, &self.room);
        let (graph, edges) = (self.walks.graph(), || walk.iter().copied());
        let cost = edges().map(|edge| Cost::from(graph.weight(edge))).sum();
        let (mut amounts, mut at) = (vec![0; resources.len()], self.walks.start().0);
        for edge in edges() {
            at = graph.other_end(edge, at);
            for (amount, resource) in amounts.iter_mut().zip(resources) {
                *amount += resource.for_step(self.walks.origin(edge), at);
            }
        }
        let fits = amounts.iter().zip(room).all(|(amount, room)| amount <= room);
        if fits && cost < meter.monitor.cutoff() {
            meter.monitor.offer(walk, cost);
        }
        let bound = multipliers.least_weight(least, room).ok_or(Ending::Exhausted)?;
        self.bound = self.bound.max(bound);
        meter.monitor.raise_bound(self.bound);
        if self.bound >= meter.monitor.cutoff() {
            return Err(Ending::Exhausted);
        }

        let sums = Sums { cost, amounts };
        if !self.known.contains(&sums) {
            self.known.push(sums);
        }
        Ok(())
    }

    /// `None` if no multipliers can raise the bound by much.
    fn next_multipliers(&self) -> Option<Multipliers> {
        let room = &self.room;
        let dearest = self.known.iter().map(|walk| walk.cost).max()?.max(1);
        let unit = |which: usize| room[which].max(1) as f64;
        // The cheapest mix of the known walks, with every number scaled to about 1.
        let mut simplex = Simplex::default();
        room.iter().for_each(|_| simplex.add_row(-2.0, 0.0, Vec::new()));
        simplex.add_row(1.0, 1.0, Vec::new());
        for walk in &self.known {
            let excess = |which| (walk.amounts[which] as f64 - room[which] as f64) / unit(which);
            let entries = (0..).zip((0..room.len()).map(excess).chain([1.0])).collect();
            simplex.add_column(walk.cost as f64 / dearest as f64, 2.0, entries);
        }
        let outcome = simplex.solve(f64::INFINITY, &mut || false);
        let duals = simplex.duals(BEYOND_ALL);
        let rate = |which: usize| (-duals[which]).max(0.0) * dearest as f64 / unit(which);
        let rates: Vec<_> = (0..room.len()).map(rate).collect();
        if outcome != Outcome::AboveLimit {
            let can_rise =
                simplex.objective() * dearest as f64 * (1.0 - TOLERANCE) > self.bound as f64;
            return can_rise.then(|| Multipliers::near(&rates, Some(dearest), room));
        }
        // No mix of the known walks is within the limits, so weight does not matter yet.
        let counted = (0..room.len()).filter(|&which| -duals[which] > BEYOND_ALL * TOLERANCE);
        Some(match counted.collect::<Vec<_>>()[..] {
            [only] => Multipliers::resource_alone(only, room.len()),
            _ => Multipliers::near(&rates, None, room),
        })
    }
}
