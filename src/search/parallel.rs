//! One search on several threads.
//!
//! Each thread has a stack of its own. While a thread is idle, a busy one gives away the bottom
//! node of its stack, which is the largest part that it has.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::Scope;

use super::Objective;
use super::tree::{Job, Tree};
use crate::error::Error;

struct Team<'j, 'a> {
    job: &'j Job<'a>,
    busy: AtomicUsize,
    /// The least bound of the nodes left at a limit, or the first error.
    left: Mutex<Result<Objective, Error>>,
}

/// Searches to the end or to a limit, and gives the least bound of what is left.
pub(super) fn finish(tree: &mut Tree, job: &Job) -> Result<Objective, Error> {
    let team = Team { job, busy: AtomicUsize::new(1), left: Mutex::new(Ok(Objective::MAX)) };
    tree.elsewhere = Some(tree.floor());
    rayon::scope(|scope| team.work(tree, scope));
    team.left.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl Team<'_, '_> {
    fn work<'s>(&'s self, tree: &mut Tree, scope: &Scope<'s>) {
        let _guard = StopOnPanic(self.job);
        let explored = self.explore(tree, scope).inspect_err(|_| self.job.control.stop());
        self.busy.fetch_sub(1, Relaxed);
        tree.elsewhere = None;
        let mut left = self.left.lock().unwrap_or_else(PoisonError::into_inner);
        *left = left.clone().and_then(|floor| explored.map(|()| floor.min(tree.floor())));
    }

    fn explore<'s>(&'s self, tree: &mut Tree, scope: &Scope<'s>) -> Result<(), Error> {
        while tree.has_work(self.job) {
            if tree.can_share(self.job) && self.busy.load(Relaxed) < rayon::current_num_threads() {
                self.busy.fetch_add(1, Relaxed);
                let (stack, router) = (vec![tree.stack.remove(0)], tree.router.clone());
                let mut given = Tree { stack, router, elsewhere: tree.elsewhere };
                scope.spawn(move |scope| self.work(&mut given, scope));
            }
            tree.step(self.job)?;
        }
        Ok(())
    }
}

impl Tree {
    /// When counting, the nodes that share a graph stay together, so that it is counted once.
    pub(super) fn can_share(&self, job: &Job) -> bool {
        let counts = matches!(job.goal, super::tree::Goal::Count(_));
        self.stack.len() > 1 && !(counts && self.stack[0].has_decided_graph())
    }
}

/// A panic in a user's code reaches the caller only once the other threads have ended.
struct StopOnPanic<'j, 'a>(&'j Job<'a>);

impl Drop for StopOnPanic<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.control.stop();
        }
    }
}
