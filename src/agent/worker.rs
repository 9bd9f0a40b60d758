//! The agent's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, SyncSender};

use super::AgentError;
use super::board::Board;
use crate::{Batch, Error, Store};

pub(super) enum Message {
    Request(Box<dyn Request>),
    Stop,
}

/// A [`Change`], whatever it answers.
pub(super) trait Request: Send {
    /// Makes the change, perhaps not for the first time, and says whether the batch took it.
    fn make(&mut self, batch: &mut Batch) -> bool;

    /// Tells the sender, given how the batch fared.
    fn answer(&mut self, committed: Result<(), AgentError>);
}

pub(super) struct Change<F, T> {
    pub(super) make: F,
    pub(super) made: Option<Result<T, Error>>,
    pub(super) reply: SyncSender<Result<T, AgentError>>,
}

impl<F: Fn(&mut Batch) -> Result<T, Error> + Send, T: Send> Request for Change<F, T> {
    fn make(&mut self, batch: &mut Batch) -> bool {
        self.made.insert((self.make)(batch)).is_ok()
    }

    fn answer(&mut self, committed: Result<(), AgentError>) {
        let made = self.made.take().ok_or(AgentError::Panicked);
        // The sender may have stopped caring.
        _ = self.reply.send(committed.and_then(|()| Ok(made??)));
    }
}

/// Closes the board however the thread ends, so that nobody waits for a dead agent.
struct Closing<'a>(&'a Board);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.close();
    }
}

pub(super) fn serve(
    mut store: Store,
    queue: &Receiver<Message>,
    capacity: usize,
    board: &Board,
) -> Store {
    let (_closing, mut is_stopping) = (Closing(board), false);
    while !is_stopping && let Ok(first) = queue.recv() {
        let mut requests = Vec::new();
        for message in [first].into_iter().chain(queue.try_iter().take(capacity)) {
            let Message::Request(request) = message else {
                is_stopping = true;
                break;
            };
            requests.push(request);
        }
        match commit(&mut store, &mut requests, board) {
            Ok(()) => requests.iter_mut().for_each(|request| request.answer(Ok(()))),
            // One sender's faulty propagator must not cost the others their changes.
            Err(_) => {
                for request in &mut requests {
                    let committed = commit(&mut store, std::slice::from_mut(request), board);
                    request.answer(committed);
                }
            }
        }
    }
    store
}

/// Makes the changes as one step and publishes it. A store stays whole through a panic.
fn commit(
    store: &mut Store,
    requests: &mut [Box<dyn Request>],
    board: &Board,
) -> Result<(), AgentError> {
    let step = || {
        let mut batch = store.begin();
        let taken =
            requests.iter_mut().map(|request| usize::from(request.make(&mut batch))).sum::<usize>();
        if taken > 0 {
            store.commit(batch)?;
            board.publish(store);
        }
        Ok(())
    };
    catch_unwind(AssertUnwindSafe(step)).unwrap_or(Err(AgentError::Panicked))
}
