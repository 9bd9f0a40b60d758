//! The interface between the kernel and every constraint.

use super::{Context, Formulation, Subscriptions};

/// The code that enforces a constraint, by telling the store facts that follow from it.
///
/// Only [`propagate`](Self::propagate) is required. Written from scratch, it gets retraction and
/// undo with no more work, provided that it is
///
/// - *sound*: it removes no solution;
/// - *checking*: it fails when its variables are all decided and break the constraint;
/// - *monotone*: given more facts, it concludes no less.
///
/// A propagator is cloned whenever a new version of the store runs it, so fields that it changes
/// are private persistent state. Keep large ones behind an [`Arc`](std::sync::Arc).
///
/// ```
/// use unprune::{Conflict, Constraint, Context, Fact, Graph, NodeId, Presence};
/// use unprune::{Propagator, Status, Store};
///
/// /// Whoever visits the first node stays away from the second.
/// #[derive(Clone)]
/// struct Rivals(NodeId, NodeId);
///
/// impl Propagator for Rivals {
///     fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
///         if cx.node(self.0) == Presence::In {
///             cx.tell(Fact::NodeOut(self.1))?;
///         }
///         Ok(Status::Sleep)
///     }
/// }
///
/// let graph = Graph::from_edges([("a", "b", 1)])?;
/// let (a, b) = (graph.node("a")?, graph.node("b")?);
/// let mut store = Store::new(graph);
/// store.post(Constraint::custom(Rivals(a, b)))?;
/// let visit = store.post(Constraint::require_node(a))?;
/// assert_eq!(store.node(b)?, Presence::Out);
/// store.retract(visit)?;
/// assert_eq!(store.node(b)?, Presence::Open);
/// # Ok::<(), unprune::Error>(())
/// ```
pub trait Propagator: Clone + Send + Sync + 'static {
    /// Tells what follows from the present domains, or fails with a [`Conflict`].
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict>;

    /// Names every kind of change that can lead to a new conclusion. The default is everything.
    fn subscribe(&self, to: &mut Subscriptions) {
        to.everything();
    }

    /// When it runs, compared with the others that have news.
    fn priority(&self) -> Priority {
        Priority::Normal
    }

    /// Tells search what the constraint is, so that it can learn from it and take bounds from it.
    /// The default says nothing, and search then puts each candidate to the propagator.
    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let _ = formulation;
    }
}

/// The answer of a propagator that did not fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Run it again when there is news.
    Sleep,
    /// The constraint holds however the domains narrow. Only a retraction or an edit wakes it.
    Entailed,
}

/// The answer of a propagator whose constraint cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the constraints conflict")]
pub struct Conflict;

/// Propagators run in this order. An expensive one waits until the cheaper ones have nothing left
/// to do, so it sees their news as one batch, and does not run at all if one of them fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Priority {
    /// A constant amount of work for each piece of news.
    Cheap,
    /// About linear in the size of the constraint.
    Normal,
    /// Searches the graph, or worse.
    Expensive,
}

/// Where a constraint's propagator is in its life cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PropagatorState {
    /// It has nothing more to say, unless something is retracted.
    Entailed,
    /// It waits for news.
    Sleeping,
    /// It has news, and waits for its turn or for a conflict to be healed.
    Runnable,
    /// It is propagating now.
    Running,
    /// It found the store's conflict.
    Failed,
}
