//! The store that users hold: a version of the kernel with its history.

mod batch;
mod events;
mod history;
mod islands;

use std::fmt;
use std::sync::Arc;

pub use batch::Batch;
pub use events::Event;
use history::History;

use crate::error::Error;
use crate::graph::{Column, EdgeId, Graph, Item, NodeId, Value, Weight};
use crate::kernel::{
    Constraint, Deadline, Domains, Draft, Handle, Presence, PropagatorState, Stats, Version,
};

/// Constraints on a subgraph of a [`Graph`], and all that follows from them.
///
/// A store is a value. Cloning one is O(1), and no change to one clone shows in another. Every
/// change is one step that [`undo`](Self::undo) takes back, and a call that gives an error, or
/// in which a propagator panics, leaves the store as it was.
///
/// A conflict is a state, not an error: the constraint is kept,
/// [`is_consistent`](Self::is_consistent) is false, and retracting a culprit heals the store.
///
/// ```
/// use unprune::{Constraint, Graph, Presence, Store};
///
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 1), ("c", "d", 1)])?;
/// let (a, b, c, d) = (graph.node("a")?, graph.node("b")?, graph.node("c")?, graph.node("d")?);
/// let mut store = Store::new(graph);
/// store.post(Constraint::reach(a, d))?;
/// let flood = store.post(Constraint::forbid_node(c))?;
/// assert_eq!(store.node(b)?, Presence::In);
/// store.retract(flood)?;
/// assert_eq!(store.node(b)?, Presence::Open);
/// store.undo()?;
/// assert_eq!(store.node(b)?, Presence::In);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone)]
pub struct Store {
    history: History,
    stats: Stats,
    /// When its steps give up. Only the copies that a question works on have one.
    deadline: Deadline,
}

impl Store {
    /// A store with no constraints, in which every node and edge of `graph` is open.
    pub fn new(graph: Graph) -> Self {
        let history = History::new(Arc::new(Version::new(graph)));
        Self { history, stats: Stats::default(), deadline: Deadline::default() }
    }

    /// Adds a constraint and propagates. If it conflicts, it is kept and the store is inconsistent.
    pub fn post(&mut self, constraint: Constraint) -> Result<Handle, Error> {
        self.step(|batch| batch.post(constraint))
    }

    /// Adds a constraint only if the store is consistent with it; otherwise gives
    /// [`Error::Inconsistent`].
    pub fn try_post(&mut self, constraint: Constraint) -> Result<Handle, Error> {
        let mut batch = self.begin();
        let handle = batch.post(constraint)?;
        let version = self.settle(batch)?;
        if !version.is_consistent() {
            return Err(Error::Inconsistent);
        }
        self.history.advance(version);
        Ok(handle)
    }

    /// Withdraws a constraint, however old, and all that rested on it.
    pub fn retract(&mut self, handle: Handle) -> Result<(), Error> {
        self.step(|batch| batch.retract(handle))
    }

    /// Retracts a constraint and posts another, as one step. The new one takes the label of the
    /// old, unless it has its own.
    ///
    /// What both have in common is kept, so this is the way to move the start or the goal of a
    /// `reach` or a `path`.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?;
    /// let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    /// let mut store = Store::new(graph);
    /// let drive = store.post(Constraint::path(a, c).with_label("drive"))?;
    /// let drive = store.replace(drive, Constraint::path(b, c))?;
    /// assert_eq!((store.node(a)?, store.find("drive")?), (Presence::Out, drive));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn replace(&mut self, handle: Handle, constraint: Constraint) -> Result<Handle, Error> {
        self.step(|batch| batch.replace(handle, constraint))
    }

    /// Adds a node to the graph, under the live constraints.
    pub fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        self.step(|batch| batch.add_node(name))
    }

    /// Adds an edge to the graph, under the live constraints.
    pub fn add_edge(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.step(|batch| batch.add_edge(tail, head, weight))
    }

    /// Adds a two-way edge to the graph, under the live constraints.
    pub fn add_link(
        &mut self,
        one: NodeId,
        other: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.step(|batch| batch.add_link(one, other, weight))
    }

    /// Changes the weight of an edge, under the live constraints.
    pub fn set_weight(&mut self, edge: EdgeId, weight: Weight) -> Result<(), Error> {
        self.step(|batch| batch.set_weight(edge, weight))
    }

    /// Changes what an attribute gives a node or an edge, under the live constraints. The attribute
    /// is added if it is new.
    pub fn set_value(
        &mut self,
        attribute: &str,
        item: impl Into<Item>,
        value: Value,
    ) -> Result<Column, Error> {
        self.step(|batch| batch.set_value(attribute, item, value))
    }

    /// Starts a [`Batch`] of changes.
    pub fn begin(&self) -> Batch {
        let draft = Draft::new(self.version().clone()).until(self.deadline.clone());
        Batch { base: self.history.present.clone(), draft }
    }

    /// Applies a batch as one step. The store has to be at the version where the batch began.
    pub fn commit(&mut self, batch: Batch) -> Result<(), Error> {
        self.settle(batch).map(|version| self.history.advance(version))
    }

    /// Takes back the last step, in O(1).
    pub fn undo(&mut self) -> Result<(), Error> {
        self.history.undo()
    }

    /// Makes the last undone step again, in O(1). Any other change ends the chance to.
    pub fn redo(&mut self) -> Result<(), Error> {
        self.history.redo()
    }

    /// Sets how many steps can be undone; older versions are freed. The default is 1,000.
    pub fn set_history_limit(&mut self, steps: usize) {
        self.history.set_limit(steps);
    }

    /// The graph, with its edits.
    pub fn graph(&self) -> &Graph {
        self.version().domains().graph()
    }

    /// Whether propagation has found no conflict. Only search can show that there is a solution,
    /// unless the constraints are all `require`, `forbid`, `source` and `reach`.
    pub fn is_consistent(&self) -> bool {
        self.version().is_consistent()
    }

    /// What is known of every variable, or [`Error::Inconsistent`].
    pub fn domains(&self) -> Result<&Domains, Error> {
        if self.is_consistent() { Ok(self.version().domains()) } else { Err(Error::Inconsistent) }
    }

    /// Whether a node is forced, impossible or open.
    pub fn node(&self, node: NodeId) -> Result<Presence, Error> {
        self.graph().check_node(node)?;
        Ok(self.domains()?.node(node))
    }

    /// Whether an edge is forced, impossible or open.
    pub fn edge(&self, edge: EdgeId) -> Result<Presence, Error> {
        self.graph().check_edge(edge)?;
        Ok(self.domains()?.edge(edge))
    }

    /// The live constraints, oldest first.
    pub fn constraints(&self) -> impl Iterator<Item = (Handle, &Constraint)> {
        self.version().constraints()
    }

    /// The live constraint with this handle.
    pub fn constraint(&self, handle: Handle) -> Result<&Constraint, Error> {
        self.version().constraint(handle)
    }

    /// The live constraint with this [label](Constraint::with_label).
    pub fn find(&self, label: &str) -> Result<Handle, Error> {
        self.version().find(label)
    }

    /// The state of a constraint's propagator, or the most active of several.
    pub fn state(&self, handle: Handle) -> Result<PropagatorState, Error> {
        self.version().state(handle)
    }

    /// What the last step, undo or redo did to the graph variable.
    pub fn changes(&self) -> Vec<Event> {
        events::between(&self.history.previous, self.version())
    }

    /// What leads from `earlier` to this store. Between two versions of one store, the cost
    /// follows the difference.
    pub fn changes_since(&self, earlier: &Self) -> Vec<Event> {
        events::between(earlier.version(), self.version())
    }

    /// Counters of the work done so far.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    pub(crate) fn presence(&self, item: Item) -> Result<Presence, Error> {
        match item {
            Item::Node(node) => self.node(node),
            Item::Edge(edge) => self.edge(edge),
        }
    }

    /// The present version alone, in a store that keeps no history.
    pub(crate) fn detached(&self) -> Self {
        let mut history = History::new(self.history.present.clone());
        history.set_limit(0);
        Self { history, stats: Stats::default(), deadline: self.deadline.clone() }
    }

    /// When the steps of this store and of its copies give [`Error::Interrupted`].
    pub(crate) fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    pub(crate) fn deadline_mut(&mut self) -> &mut Deadline {
        &mut self.deadline
    }

    /// Starts a batch that retracts all these.
    pub(crate) fn begin_without(&self, handles: &[Handle]) -> Result<Batch, Error> {
        let mut batch = self.begin();
        for some in handles.chunks(256) {
            self.deadline.check()?;
            some.iter().try_for_each(|&handle| batch.retract(handle))?;
        }
        Ok(batch)
    }

    pub(crate) fn version(&self) -> &Version {
        &self.history.present
    }

    /// Makes one change as a batch of its own.
    pub(crate) fn step<T>(
        &mut self,
        change: impl FnOnce(&mut Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut batch = self.begin();
        let value = change(&mut batch)?;
        self.commit(batch).map(|()| value)
    }

    fn settle(&mut self, batch: Batch) -> Result<Arc<Version>, Error> {
        if !Arc::ptr_eq(&batch.base, &self.history.present) {
            return Err(Error::StaleBatch);
        }
        let (version, work) = batch.draft.settle()?;
        self.stats += work;
        Ok(Arc::new(version))
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constraints: Vec<_> =
            self.constraints().map(|(_, constraint)| constraint.describe(self.graph())).collect();
        f.debug_struct("Store")
            .field("graph", self.graph())
            .field("consistent", &self.is_consistent())
            .field("constraints", &constraints)
            .finish()
    }
}
