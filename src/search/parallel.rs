//! One search on several threads.
//!
//! Each thread has a stack of its own. While a thread is idle, a busy one gives away the bottom
//! node of its stack, which is the largest part that it has.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::Scope;

use super::Objective;
use super::annealing::Annealing;
use super::flat::Flat;
use super::job::{Goal, Job};
use super::tree::Tree;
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
    tree.elsewhere = Some(tree.lower_bound());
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
        *left = left
            .clone()
            .and_then(|lower_bound| explored.map(|()| lower_bound.min(tree.lower_bound())));
    }

    fn explore<'s>(&'s self, tree: &mut Tree, scope: &Scope<'s>) -> Result<(), Error> {
        while tree.has_work(self.job) {
            if tree.can_share(self.job) && self.busy.load(Relaxed) < rayon::current_num_threads() {
                self.busy.fetch_add(1, Relaxed);
                let (stack, router) = (vec![tree.stack.remove(0)], tree.router.clone());
                let mut given = Tree { stack, router, elsewhere: tree.elsewhere, abandoned: None };
                scope.spawn(move |scope| self.work(&mut given, scope));
            }
            tree.step(self.job)?;
        }
        Ok(())
    }
}

/// Runs the flat search beside the tree search until one has finished, and gives the better bound.
/// Annealing shares the flat search's thread. `lower_bound` is what is known already.
pub(super) fn race(
    tree: &mut Tree,
    flat: &mut Flat,
    annealing: &mut Annealing,
    job: &Job,
    lower_bound: Objective,
) -> Result<Objective, Error> {
    let learn = || {
        let _guard = StopOnPanic(job);
        while flat.lower_bound().max(lower_bound) < job.control.cutoff()
            && !job.control.should_stop(lower_bound)
        {
            if annealing.is_due(job) {
                annealing.step(job).inspect_err(|_| job.control.stop())?;
            } else if !flat.step(job, lower_bound).inspect_err(|_| job.control.stop())? {
                return Ok(flat.lower_bound());
            }
        }
        job.control.stop();
        Ok::<_, Error>(flat.lower_bound())
    };
    let branch = || {
        let lower_bound = finish(tree, job);
        job.control.stop();
        lower_bound
    };
    let (learned, branched) = rayon::join(learn, branch);
    Ok(learned?.max(branched?))
}

impl Tree {
    fn has_work(&mut self, job: &Job) -> bool {
        self.drop_overtaken(job);
        !self.stack.is_empty() && !job.control.should_stop(self.lower_bound())
    }

    /// When counting, the nodes that share a graph stay together, so that it is counted once.
    pub(super) fn can_share(&self, job: &Job) -> bool {
        let counts = matches!(job.goal, Goal::Count(_));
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
