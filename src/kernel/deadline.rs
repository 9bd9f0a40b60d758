//! Stopping a step that takes too long.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use crate::error::Error;

/// Stops searches, questions and commits from another thread. Clones share one flag, which stays
/// set.
///
/// ```
/// use unprune::{Cancellation, Graph, Store, Verdict};
///
/// let token = Cancellation::new();
/// let remote = token.clone();
/// std::thread::spawn(move || remote.cancel()).join().unwrap();
/// let outcome = Store::new(Graph::new()).search().cancellation(token).best()?;
/// assert_eq!(outcome.verdict(), Verdict::Unknown);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Cancellation(Arc<Flag>);

#[derive(Default)]
struct Flag {
    is_set: AtomicBool,
    condition: Option<Box<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>>,
}

impl Cancellation {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// A token that cancels itself once `condition` is true. The thread that does the work asks
    /// very often, so the condition has to be cheap.
    ///
    /// ```
    /// use unprune::Cancellation;
    ///
    /// let program = Cancellation::new();
    /// let parent = program.clone();
    /// let request = Cancellation::when(move || parent.is_cancelled());
    /// assert!(!request.is_cancelled());
    /// program.cancel();
    /// assert!(request.is_cancelled());
    /// ```
    pub fn when(condition: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Arc::new(Flag { is_set: false.into(), condition: Some(Box::new(condition)) }))
    }

    /// Makes every call that has this token end as it would at a time limit.
    pub fn cancel(&self) {
        self.0.is_set.store(true, Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        let Flag { is_set, condition } = &*self.0;
        if !is_set.load(Relaxed) && condition.as_ref().is_some_and(|holds| holds()) {
            self.cancel();
        }
        is_set.load(Relaxed)
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancellation").field(&self.0.is_set).finish()
    }
}

/// When a call has to give up. The default is never.
#[derive(Clone, Debug, Default)]
pub(crate) struct Deadline {
    pub(crate) time: Option<Instant>,
    pub(crate) cancellation: Option<Cancellation>,
}

impl Deadline {
    pub(crate) fn has_passed(&self) -> bool {
        self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled)
            || self.time.is_some_and(|time| time <= Instant::now())
    }

    /// Gives [`Error::Interrupted`] once it has passed.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.has_passed() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// Looks at a deadline now and then, since reading the clock costs as much as a small run.
#[derive(Default)]
pub(super) struct Timer {
    pub(super) deadline: Deadline,
    /// The work since the last look.
    work: usize,
}

impl Timer {
    /// The work between two looks. Its unit is a fact told, or a node visited.
    pub(super) const INTERVAL: usize = 256;

    /// Counts `work`, and gives [`Error::Interrupted`] if a look finds the deadline passed.
    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.work += work;
        if self.work >= Self::INTERVAL {
            self.deadline.check()?;
            self.work = 0;
        }
        Ok(())
    }
}
