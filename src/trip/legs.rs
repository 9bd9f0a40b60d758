//! Lower bounds on the cost of going from one visit to another.

use super::itinerary::{Itinerary, VisitId};
use crate::graph::Cost;

/// The cost of a leg that does not exist.
pub(super) const NO_LEG: Cost = Cost::MAX;

/// A cost for each pair of visits that may follow one another. It includes the second visit's own.
///
/// A visit of the chain can be followed by only one other of the chain, so those share a column,
/// and a long list of stops takes no square of space.
#[derive(Clone)]
pub(super) struct Legs {
    free: usize,
    visits: usize,
    costs: Vec<Cost>,
}

impl Legs {
    /// Every leg may be free of cost.
    pub(super) fn unknown(itinerary: &Itinerary) -> Self {
        let (free, visits) = (itinerary.free, itinerary.visits.len());
        Self { free, visits, costs: vec![0; free * visits + (visits - free) * (free + 1)] }
    }

    #[inline]
    fn place(&self, from: VisitId, to: VisitId) -> usize {
        match from.checked_sub(self.free) {
            None => from * self.visits + to,
            Some(listed) => self.free * self.visits + listed * (self.free + 1) + to.min(self.free),
        }
    }

    #[inline]
    pub(super) fn cost(&self, from: VisitId, to: VisitId) -> Cost {
        self.costs[self.place(from, to)]
    }

    pub(super) fn raise(&mut self, from: VisitId, to: VisitId, cost: Cost) {
        let place = self.place(from, to);
        self.costs[place] = self.costs[place].max(cost);
    }

    /// The sum over an order of the visits after the start.
    pub(super) fn along(&self, order: &[VisitId]) -> Cost {
        let legs = std::iter::once(&self.free).chain(order).zip(order);
        legs.map(|(&from, &to)| self.cost(from, to)).fold(0, Cost::saturating_add)
    }

    /// The costs of the legs that exist, and some zeros.
    pub(super) fn finite(&self) -> impl Iterator<Item = Cost> {
        self.costs.iter().copied().filter(|&cost| cost != NO_LEG)
    }

    /// The costs of the legs that do not leave the start.
    pub(super) fn beyond_start(&self) -> impl Iterator<Item = &Cost> {
        let (of_free, of_chain) = self.costs.split_at(self.free * self.visits);
        of_free.iter().chain(&of_chain[self.free + 1..])
    }
}
