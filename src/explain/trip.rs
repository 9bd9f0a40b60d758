//! The constraints that leave no trip.

use std::cell::RefCell;
use std::time::Instant;

use super::shrink::Property;
use super::{Explain, Explanation};
use crate::error::Error;
use crate::graph::NodeId;
use crate::search::control::Limits;
use crate::store::Store;
use crate::trip::TripTrials;

impl Explain {
    /// Constraints that together leave no [trip](crate::Search::trip), while every proper subset
    /// leaves one. There are none if there is a trip, or if the graph alone has none.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "a", 1), ("a", "c", 1), ("c", "a", 1)])?;
    /// let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::require_node(c))?;
    /// let flood = store.post(Constraint::forbid_edges_between(b, a))?;
    /// assert_eq!(store.explain().trip_conflict(a, &[b], a)?.constraints, [flood]);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn trip_conflict(
        self,
        start: NodeId,
        stops: &[NodeId],
        goal: NodeId,
    ) -> Result<Explanation, Error> {
        let limits = || Limits {
            time: self
                .store
                .deadline()
                .time
                .map(|deadline| deadline.saturating_duration_since(Instant::now())),
            cancellation: self.store.deadline().cancellation.clone().unwrap_or_default(),
            ..Limits::default()
        };
        let trials = RefCell::new(TripTrials::new(start, stops, goal));
        let is_hopeless =
            |store: &Store| trials.borrow_mut().is_hopeless(store.version(), limits());
        match is_hopeless(&self.store)? {
            Some(true) => {
                let guess = trials.borrow_mut().suspects(self.store.version(), limits())?;
                self.shrink(&self.store, &guess, Property::Other(&is_hopeless))
                    .map(|(_, explanation)| explanation)
            }
            verdict => Ok(Explanation { constraints: Vec::new(), minimal: verdict.is_some() }),
        }
    }
}
