//! What other threads hold of an agent.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use super::AgentError;
use super::board::Board;
use super::worker::{Change, Message};
use crate::{
    Batch, Constraint, EdgeId, Error, Event, Handle, Item, NodeId, Presence, Store, Weight,
};

/// Sends changes to an agent and reads its store. Clone one for each thread.
///
/// A change blocks only while the queue is full. Changes from one thread take effect in order.
#[derive(Clone, Debug)]
pub struct Port {
    pub(super) sender: SyncSender<Message>,
    pub(super) board: Arc<Board>,
}

impl Port {
    /// Sends [`Store::post`].
    pub fn post(&self, constraint: Constraint) -> Receipt<Handle> {
        self.send(move |batch| batch.post(constraint.clone()))
    }

    /// Sends [`Store::retract`].
    pub fn retract(&self, handle: Handle) -> Receipt<()> {
        self.send(move |batch| batch.retract(handle))
    }

    /// Sends [`Store::add_node`].
    pub fn add_node(&self, name: &str) -> Receipt<NodeId> {
        let name = name.to_owned();
        self.send(move |batch| batch.add_node(&name))
    }

    /// Sends [`Store::add_edge`].
    pub fn add_edge(&self, tail: NodeId, head: NodeId, weight: Weight) -> Receipt<EdgeId> {
        self.send(move |batch| batch.add_edge(tail, head, weight))
    }

    /// Sends [`Store::add_link`].
    pub fn add_link(&self, one: NodeId, other: NodeId, weight: Weight) -> Receipt<EdgeId> {
        self.send(move |batch| batch.add_link(one, other, weight))
    }

    /// Sends [`Store::set_weight`].
    pub fn set_weight(&self, edge: EdgeId, weight: Weight) -> Receipt<()> {
        self.send(move |batch| batch.set_weight(edge, weight))
    }

    /// The latest version, in O(1). It shows every change whose receipt has been answered.
    pub fn snapshot(&self) -> Result<Store, AgentError> {
        self.board.latest().map(Arc::unwrap_or_clone)
    }

    /// Starts following the events from the latest version on.
    pub fn subscribe(&self) -> Result<Subscriber, AgentError> {
        Ok(Subscriber { seen: self.board.latest()?, board: self.board.clone() })
    }

    /// Waits until the store is consistent and has the node or edge in or out.
    pub fn wait_until_decided(
        &self,
        item: impl Into<Item>,
        timeout: Duration,
    ) -> Result<Presence, AgentError> {
        let (item, started, mut store) = (item.into(), Instant::now(), self.board.latest()?);
        loop {
            match store.presence(item) {
                Ok(Presence::Open) | Err(Error::Inconsistent) => {}
                answer => return Ok(answer?),
            }
            let left = timeout.checked_sub(started.elapsed()).ok_or(AgentError::TimedOut)?;
            store = self.board.after(&store, left)?;
        }
    }

    fn send<T: Send + 'static>(
        &self,
        make: impl Fn(&mut Batch) -> Result<T, Error> + Send + 'static,
    ) -> Receipt<T> {
        let (reply, answer) = mpsc::sync_channel(1);
        // A message that cannot be delivered is dropped, which the receipt reports.
        _ = self.sender.send(Message::Request(Box::new(Change { make, made: None, reply })));
        Receipt(answer)
    }
}

/// The answer to one change, to come. The change is made whether or not anyone waits for it.
#[derive(Debug)]
pub struct Receipt<T>(Receiver<Result<T, AgentError>>);

impl<T> Receipt<T> {
    /// Waits until the change has been propagated or refused, or the agent has stopped.
    pub fn wait(self) -> Result<T, AgentError> {
        self.0.recv().unwrap_or(Err(AgentError::Stopped))
    }
}

/// Follows an agent's store from version to version.
///
/// It keeps the version that it saw last and no queue. If it falls behind, it gets the net effect
/// of the steps that it missed, so it cannot exhaust memory or slow the agent.
#[derive(Clone, Debug)]
pub struct Subscriber {
    seen: Arc<Store>,
    board: Arc<Board>,
}

impl Subscriber {
    /// Waits for a newer version, and gives the events that lead to it. There may be none.
    pub fn next_events(&mut self, timeout: Duration) -> Result<Vec<Event>, AgentError> {
        let newer = self.board.after(&self.seen, timeout)?;
        let events = newer.changes_since(&self.seen);
        self.seen = newer;
        Ok(events)
    }

    /// The version that the events so far lead to.
    pub fn store(&self) -> &Store {
        &self.seen
    }
}
