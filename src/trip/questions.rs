//! The public calls that ask for a trip.

use super::findings::Watch;
use super::planner::Request;
use super::{Obstacle, TripOutcome, simple};
use crate::error::Error;
use crate::graph::NodeId;
use crate::kernel::Draft;
use crate::search::{Planner, Search};
use crate::store::Store;

impl Search<'_> {
    /// Finds a cheapest walk from `start` to `goal` that passes `stops` in their order. It may pass
    /// a node or an edge many times, and pays each time.
    ///
    /// | constraint, posted or assumed | the trip |
    /// |---|---|
    /// | `require`, `source` | passes it, at any time |
    /// | `reach` from X to Y | is at X and, then or later, at Y |
    /// | `forbid` | avoids it |
    /// | `budget`, an upper `total` of values that are not negative | keeps within it, counting every passing |
    /// | any other, or another objective | gives [`Error::NotForTrips`] |
    ///
    /// The store need not be consistent. Limits, cancellation and progress reports work as for
    /// [`best`](Self::best). The other hooks and rules are about solutions, and are not used.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("b", "x", 2), ("x", "b", 2)])?;
    /// let (a, b, c, x) = (graph.node("a")?, graph.node("b")?, graph.node("c")?, graph.node("x")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::require_node(x))?;
    /// let trip = store.search().trip(a, &[], c)?.into_trip().unwrap();
    /// assert_eq!((trip.nodes(), trip.cost()), (&[a, b, x, b, c][..], 6));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn trip(self, start: NodeId, stops: &[NodeId], goal: NodeId) -> Result<TripOutcome, Error> {
        self.trip_with(&mut Planner::new(), start, stops, goal)
    }

    /// Like [`trip`](Self::trip), starting from whatever `planner` knows that is still true.
    pub fn trip_with(
        self,
        planner: &mut Planner,
        start: NodeId,
        stops: &[NodeId],
        goal: NodeId,
    ) -> Result<TripOutcome, Error> {
        if !self.is_by_weight() {
            return Err(Error::NotForTrips("an objective other than the least weight".into()));
        }
        self.check_assumed()?;
        let (version, assumed) = (&self.version, &self.assumed);
        let request = Request { version, assumed, stops: (start, stops, goal), wants_any: false };
        Watch::over(self.limits, self.hooks, |watch| planner.trips.plan(request, watch))
    }

    /// Says why a `path` or `cycle`, posted or assumed, cannot join its stops: the nodes and edges
    /// that `require`, `source`, `reach`, `before` and `via` name. Forbids count, and all other
    /// constraints are ignored.
    ///
    /// It gives `None` if the stops can be joined, or if a limit comes first. A stop that is cut
    /// off or in a dead end is found in a few passes over the graph. Only
    /// [`Obstacle::NoSimplePath`] takes a search.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("b", "x", 2), ("x", "b", 2)])?;
    /// let (a, c, x) = (graph.node("a")?, graph.node("c")?, graph.node("x")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::require_node(x))?;
    /// let obstacle = store.search().assuming(Constraint::path(a, c)).obstacle()?.unwrap();
    /// assert_eq!(obstacle.describe(store.graph()), "x is in a dead end, whose one way in and out is b");
    /// assert!(obstacle.allows_trip());
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn obstacle(self) -> Result<Option<Obstacle>, Error> {
        self.check_assumed()?;
        let posted = self.version.constraints().map(|(_, constraint)| constraint);
        simple::obstacle(self.version.domains().graph(), posted.chain(&self.assumed), self.limits)
    }

    /// Posting checks what a constraint names. Nothing is propagated.
    fn check_assumed(&self) -> Result<(), Error> {
        if self.assumed.is_empty() {
            return Ok(());
        }
        let mut draft = Draft::new(self.version.clone());
        self.assumed.iter().try_for_each(|constraint| draft.post(constraint.clone()).map(drop))
    }
}

impl Planner {
    /// Finds a cheapest [trip](Search::trip). To set limits, use [`Search::trip_with`].
    pub fn trip(
        &mut self,
        store: &Store,
        start: NodeId,
        stops: &[NodeId],
        goal: NodeId,
    ) -> Result<TripOutcome, Error> {
        store.search().trip_with(self, start, stops, goal)
    }
}
