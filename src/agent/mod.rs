//! A store on a thread of its own, which other threads change by messages.
//!
//! An [`Agent`] owns the store. Any number of [`Port`]s send it changes through one bounded queue,
//! and all that has queued up is propagated as one batch. Readers never hold the agent up: they
//! get O(1) snapshots.
//!
//! ```
//! use std::time::Duration;
//! use unprune::agent::Agent;
//! use unprune::{Constraint, Graph, Presence, Store};
//!
//! let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 1), ("c", "d", 1)])?;
//! let (a, b, c, d) = (graph.node("a")?, graph.node("b")?, graph.node("c")?, graph.node("d")?);
//! let agent = Agent::spawn(Store::new(graph), 64)?;
//! let (planner, sensor) = (agent.port(), agent.port());
//!
//! planner.post(Constraint::reach(a, d)).wait()?;
//! std::thread::spawn(move || sensor.post(Constraint::forbid_node(c)).wait());
//! assert_eq!(planner.wait_until_decided(b, Duration::from_secs(60))?, Presence::In);
//! assert_eq!(agent.shut_down()?.constraints().count(), 2);
//! # Ok::<(), unprune::agent::AgentError>(())
//! ```

mod board;
mod port;
mod worker;

use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};

use board::Board;
pub use port::{Port, Receipt, Subscriber};
use worker::Message;

use crate::{Error, Store};

/// Why a request to an agent came to nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AgentError {
    /// The store refused it. Other senders' changes are not affected.
    #[error(transparent)]
    Refused(#[from] Error),
    /// A propagator panicked over it. The change was left out, and the agent carries on.
    #[error("a propagator panicked, so the change was left out")]
    Panicked,
    /// The agent has shut down or died, or its thread could not be started.
    #[error("the agent is not running")]
    Stopped,
    /// The time to wait ran out.
    #[error("the time to wait ran out")]
    TimedOut,
}

/// The owner of the thread. Dropping it shuts the agent down.
#[derive(Debug)]
pub struct Agent {
    port: Port,
    thread: Option<JoinHandle<Store>>,
}

impl Agent {
    /// Moves `store` to a new thread. A sender blocks while `capacity` changes are waiting, which
    /// is taken as at least 1 and at most 2²⁰.
    pub fn spawn(store: Store, capacity: usize) -> Result<Self, AgentError> {
        let capacity = capacity.clamp(1, 1 << 20);
        let (sender, queue) = mpsc::sync_channel(capacity);
        let board = Arc::new(Board::new(store.clone()));
        let port = Port { sender, board: board.clone() };
        let thread = thread::Builder::new().name("unprune agent".into());
        let thread = thread.spawn(move || worker::serve(store, &queue, capacity, &board));
        Ok(Self { port, thread: Some(thread.map_err(|_| AgentError::Stopped)?) })
    }

    /// A new port to the agent.
    pub fn port(&self) -> Port {
        self.port.clone()
    }

    /// Finishes the changes that were sent before this call, and gives the store back. Ports then
    /// answer [`AgentError::Stopped`].
    pub fn shut_down(mut self) -> Result<Store, AgentError> {
        self.stop()
    }

    fn stop(&mut self) -> Result<Store, AgentError> {
        let thread = self.thread.take().ok_or(AgentError::Stopped)?;
        // If the thread is dead already, joining it says so.
        _ = self.port.sender.send(Message::Stop);
        thread.join().map_err(|_| AgentError::Stopped)
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        _ = self.stop();
    }
}
