//! Several changes made as one step.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::error::Error;
use crate::graph::{Column, EdgeId, Graph, Item, NodeId, Value, Weight};
use crate::kernel::{Cancellation, Constraint, Draft, Handle, Installer, Version};

/// Changes that take effect together: one propagation, and one step to undo.
///
/// [`Store::begin`](crate::Store::begin) starts a batch and [`Store::commit`](crate::Store::commit)
/// applies it. Dropping it rolls it back. A call that gives an error leaves the batch as it was.
///
/// ```
/// use unprune::{Constraint, Graph, Store};
///
/// let mut store = Store::new(Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?);
/// let mut batch = store.begin();
/// for edge in store.graph().edges() {
///     batch.post(Constraint::forbid_edge(edge.id))?;
/// }
/// store.commit(batch)?;
/// store.undo()?;
/// assert_eq!(store.constraints().count(), 0);
/// # Ok::<(), unprune::Error>(())
/// ```
#[must_use = "a batch does nothing until it is committed"]
pub struct Batch {
    pub(super) base: Arc<Version>,
    pub(super) draft: Draft,
}

impl Batch {
    /// Makes the commit give [`Error::Interrupted`], and leave the store as it was, if it is still
    /// propagating this long from now.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.draft.deadline_mut().time = Instant::now().checked_add(limit);
        self
    }

    /// The same, if it is still propagating once `token` is cancelled.
    pub fn cancellation(mut self, token: Cancellation) -> Self {
        self.draft.deadline_mut().cancellation = Some(token);
        self
    }

    /// Adds a constraint.
    pub fn post(&mut self, constraint: Constraint) -> Result<Handle, Error> {
        self.draft.post(constraint)
    }

    /// Withdraws a constraint, which may be one of this batch.
    pub fn retract(&mut self, handle: Handle) -> Result<(), Error> {
        self.draft.retract(handle)
    }

    /// Puts `constraint` in the place of another, as [`Store::replace`](crate::Store::replace) does.
    pub fn replace(&mut self, handle: Handle, constraint: Constraint) -> Result<Handle, Error> {
        self.draft.replace(handle, constraint)
    }

    /// Adds a node to the graph.
    pub fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        self.draft.add_node(name)
    }

    /// Adds an edge to the graph.
    pub fn add_edge(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.draft.add_edge(tail, head, weight, false)
    }

    /// Adds a two-way edge to the graph.
    pub fn add_link(
        &mut self,
        one: NodeId,
        other: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.draft.add_edge(one, other, weight, true)
    }

    /// Changes the weight of an edge.
    pub fn set_weight(&mut self, edge: EdgeId, weight: Weight) -> Result<(), Error> {
        self.draft.set_weight(edge, weight)
    }

    /// Changes what an attribute gives a node or an edge. The attribute is added if it is new.
    pub fn set_value(
        &mut self,
        attribute: &str,
        item: impl Into<Item>,
        value: Value,
    ) -> Result<Column, Error> {
        self.draft.set_value(attribute, item.into(), value)
    }

    /// The graph with the batch's edits.
    pub fn graph(&self) -> &Graph {
        self.draft.version().domains().graph()
    }

    /// The constraint with this label, counting the batch's posts and retractions.
    pub fn find(&self, label: &str) -> Result<Handle, Error> {
        self.draft.version().find(label)
    }

    /// The constraints and graph so far, with the domains of before.
    pub(crate) fn version(&self) -> &Version {
        self.draft.version()
    }

    /// Installs variables, and the propagators that define them, for good.
    pub(crate) fn declare<T>(
        &mut self,
        build: impl FnOnce(&mut Installer<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.draft.declare(build)
    }

    /// Keeps the defined variable whose id `share` gives for good.
    pub(crate) fn hand_out(
        &mut self,
        share: impl FnOnce(&mut Installer<'_>) -> Result<u64, Error>,
    ) -> Result<u64, Error> {
        self.draft.hand_out(share)
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}
