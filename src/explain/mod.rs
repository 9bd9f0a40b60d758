//! Why something is forced, why nothing works, and what to give up.
//!
//! Each answer is a minimal set of the user's own constraints. The recorded reasons give a first
//! guess, and retracting constraints from clones of the store shrinks it. Where propagation alone
//! sees no conflict, search decides whether there is a solution.

mod shrink;
mod trip;
mod witness;

use std::time::{Duration, Instant};

use shrink::{Judgement, Property, shrink, without};
use witness::propagation_is_exact;

use crate::error::Error;
use crate::graph::Item;
use crate::kernel::{Deadline, Fact, Handle, Presence};
use crate::search::{Cancellation, Verdict};
use crate::store::Store;

/// A set of live constraints that answers a question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The constraints, oldest first.
    pub constraints: Vec<Handle>,
    /// False if the time ran out or the question was cancelled. The set may then be larger than
    /// it need be. If no search had ended by then, it may instead be too small, or empty.
    pub minimal: bool,
}

/// A question to a store, with its limits. [`Store::explain`] makes one.
///
/// ```
/// use unprune::{Constraint, Graph, Store};
///
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 1), ("c", "d", 1)])?;
/// let (a, b, c, d) = (graph.node("a")?, graph.node("b")?, graph.node("c")?, graph.node("d")?);
/// let mut store = Store::new(graph);
/// let deliver = store.post(Constraint::reach(a, d))?;
/// let flood = store.post(Constraint::forbid_node(c))?;
/// assert_eq!(store.explain().why(b)?.constraints, [deliver, flood]);
///
/// let fire = store.post(Constraint::forbid_node(b))?;
/// assert_eq!(store.explain().conflict()?.constraints, [deliver, flood, fire]);
/// assert_eq!(store.explain().relax()?.constraints, [fire]);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "nothing is explained until a question is asked"]
pub struct Explain {
    /// It holds the limits, and passes them on to its copies.
    store: Store,
}

impl Store {
    /// Starts a question about the present version. The store is not changed.
    pub fn explain(&self) -> Explain {
        Explain { store: self.detached() }
    }
}

impl Explain {
    /// Gives up on being minimal this long from now.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.store.deadline_mut().time = Instant::now().checked_add(limit);
        self
    }

    /// Gives up on being minimal once `token` is cancelled.
    pub fn cancellation(mut self, token: Cancellation) -> Self {
        self.store.deadline_mut().cancellation = Some(token);
        self
    }

    /// Constraints whose propagation decides a node or edge, while that of no proper subset does.
    /// There are none if it is open.
    pub fn why(self, item: impl Into<Item>) -> Result<Explanation, Error> {
        let item = item.into();
        let fact = match (item, self.store.presence(item)?) {
            (_, Presence::Open) => {
                return Ok(Explanation { constraints: Vec::new(), minimal: true });
            }
            (Item::Node(node), Presence::In) => Fact::NodeIn(node),
            (Item::Node(node), Presence::Out) => Fact::NodeOut(node),
            (Item::Edge(edge), Presence::In) => Fact::EdgeIn(edge),
            (Item::Edge(edge), Presence::Out) => Fact::EdgeOut(edge),
        };
        let guess = self.store.version().blame_for(fact);
        let decides = |store: &Store| Ok(Some(store.domains()?.holds(fact)));
        self.shrink(&self.store, &guess, Property::Other(&decides))
            .map(|(_, explanation)| explanation)
    }

    /// Constraints that have no solution together, while every proper subset has one. There are
    /// none if the store has a solution.
    pub fn conflict(self) -> Result<Explanation, Error> {
        match self.is_hopeless(&self.store)? {
            Some(true) => self.core(&self.store),
            verdict => Ok(Explanation { constraints: Vec::new(), minimal: verdict.is_some() }),
        }
    }

    /// Constraints to retract so that there is a solution, none of which could stay. Newer ones go
    /// before older ones.
    pub fn relax(self) -> Result<Explanation, Error> {
        let (mut rest, mut dropped) = (self.store.clone(), Vec::new());
        let mut verdict = self.is_hopeless(&rest)?;
        while verdict == Some(true) {
            let Some(&newest) = self.core(&rest)?.constraints.last() else { break };
            dropped.push(newest);
            verdict = self.retract_and_judge(&mut rest, &[newest])?;
        }
        // A later retraction can make an earlier one needless.
        let mut constraints: Vec<_> =
            handles(&self.store).filter(|handle| dropped.contains(handle)).collect();
        let mut minimal = verdict.is_some();
        for handle in if minimal { constraints.clone() } else { Vec::new() } {
            let others: Vec<_> =
                constraints.iter().copied().filter(|&other| other != handle).collect();
            match self.retract_and_judge(&mut self.store.clone(), &others)? {
                Some(true) => {}
                Some(false) => constraints = others,
                None => minimal = false,
            }
        }
        Ok(Explanation { constraints, minimal })
    }

    /// Whether the store has no solution once these are retracted.
    fn retract_and_judge(&self, store: &mut Store, handles: &[Handle]) -> Judgement {
        match without(store, handles) {
            Err(Error::Interrupted) => Ok(None),
            smaller => {
                *store = smaller?;
                self.is_hopeless(store)
            }
        }
    }

    /// A minimal conflict of a store that has no solution.
    fn core(&self, store: &Store) -> Result<Explanation, Error> {
        let mut store = store.clone();
        if !store.is_consistent() {
            // Propagation is much cheaper than search, so it shrinks the set first.
            let guess = store.version().blame_for_conflict();
            let (smaller, explanation) = self.shrink(&store, &guess, Property::Inconsistency)?;
            if propagation_is_exact(smaller.version()) {
                return Ok(explanation);
            }
            store = smaller;
        }
        self.shrink(&store, &[], Property::Other(&|store| self.is_hopeless(store)))
            .map(|(_, explanation)| explanation)
    }

    fn shrink(
        &self,
        store: &Store,
        guess: &[Handle],
        property: Property<'_>,
    ) -> Result<(Store, Explanation), Error> {
        let (store, minimal) = shrink(store, guess, property)?;
        let constraints = handles(&store).collect();
        Ok((store, Explanation { constraints, minimal }))
    }

    /// Whether the store has no solution.
    fn is_hopeless(&self, store: &Store) -> Judgement {
        if !store.is_consistent() || propagation_is_exact(store.version()) {
            return Ok(Some(!store.is_consistent()));
        }
        let Deadline { time, cancellation } = self.store.deadline().clone();
        let mut search = store.search().cancellation(cancellation.unwrap_or_default());
        if let Some(deadline) = time {
            search = search.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        let verdict = search.first()?.verdict();
        Ok((verdict != Verdict::Unknown).then_some(verdict == Verdict::Infeasible))
    }
}

fn handles(store: &Store) -> impl Iterator<Item = Handle> {
    store.constraints().map(|(handle, _)| handle)
}
