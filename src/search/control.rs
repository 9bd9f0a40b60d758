//! What all the threads of one search share: its limits, its incumbent and its user's hooks.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Objective, Progress, Solution};
use crate::graph::EdgeId;
pub use crate::kernel::Cancellation;
use crate::kernel::Deadline;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
const LONG_SEARCH: Duration = Duration::from_millis(250);

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) time: Option<Duration>,
    pub(crate) nodes: Option<u64>,
    pub(crate) cancellation: Cancellation,
}

pub(super) type Hook<'a, T> = Option<Box<dyn FnMut(&T) + Send + 'a>>;

#[derive(Default)]
pub(crate) struct Hooks<'a> {
    pub(crate) on_solution: Hook<'a, Solution>,
    pub(crate) on_progress: Hook<'a, Progress>,
}

/// What has been found, and who is to hear of it.
struct Findings<'a> {
    incumbent: Option<(Objective, Solution)>,
    solutions: u64,
    /// The greatest bound that has been reported. Engines that take turns each have their own.
    bound: Objective,
    /// Whether the incumbent and the engines' bounds are about a part of the solutions only.
    is_partial: bool,
    /// Only solutions below this are wanted, even with no incumbent.
    ceiling: Objective,
    hooks: Hooks<'a>,
}

pub(crate) struct Control<'a> {
    limits: Limits,
    /// Whether the user wants the opposite of the objective reported.
    is_negated: bool,
    began: Instant,
    nodes: AtomicU64,
    /// The count of nodes at which the present query of a run stops.
    last_node: AtomicU64,
    stopped: AtomicBool,
    has_given_up: AtomicBool,
    /// In milliseconds from the beginning.
    next_report: AtomicU64,
    findings: Mutex<Findings<'a>>,
}

impl<'a> Control<'a> {
    pub(crate) fn new(limits: Limits, hooks: Hooks<'a>) -> Self {
        Self {
            last_node: AtomicU64::new(limits.nodes.unwrap_or(u64::MAX)),
            limits,
            is_negated: false,
            began: Instant::now(),
            nodes: AtomicU64::new(0),
            stopped: AtomicBool::new(false),
            has_given_up: AtomicBool::new(false),
            next_report: AtomicU64::new(if hooks.on_progress.is_some() { 0 } else { u64::MAX }),
            findings: Mutex::new(Findings {
                incumbent: None,
                solutions: 0,
                bound: Objective::MIN,
                is_partial: false,
                ceiling: Objective::MAX,
                hooks,
            }),
        }
    }

    /// For a search on the side, which ends with this one's time or after so many search nodes.
    pub(super) fn aside(&self, nodes: u64) -> Control<'static> {
        let limits = Limits { nodes: Some(nodes), ..self.limits.clone() };
        Control { began: self.began, ..Control::new(limits, Hooks::default()) }
    }

    pub(super) fn negated_if(self, is_negated: bool) -> Self {
        Self { is_negated, ..self }
    }

    fn findings(&self) -> MutexGuard<'_, Findings<'a>> {
        // A hook that panics does so after the findings are updated.
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Forgets the incumbent and goes on, for a query that wants solutions below `ceiling` and may
    /// take `patience` search nodes.
    pub(super) fn resume(&self, ceiling: Objective, patience: u64) {
        let mut findings = self.findings();
        (findings.incumbent, findings.ceiling) = (None, ceiling);
        let last_node = self.nodes().saturating_add(patience);
        self.last_node.store(last_node.min(self.limits.nodes.unwrap_or(u64::MAX)), Relaxed);
        self.stopped.store(self.has_given_up.load(Relaxed), Relaxed);
    }

    /// Whether the present query may take one more search node.
    pub(super) fn has_patience(&self) -> bool {
        self.nodes() < self.last_node.load(Relaxed)
    }

    /// Stops this query and all later ones.
    pub(super) fn give_up(&self) {
        self.has_given_up.store(true, Relaxed);
    }

    /// Whether no further query can get anywhere.
    pub(super) fn has_met_a_limit(&self) -> bool {
        self.has_given_up.load(Relaxed) || !self.admits_a_node() || self.deadline().has_passed()
    }

    /// Has the progress reports give this bound, and nothing that holds for one query alone.
    pub(super) fn report_only(&self, bound: Objective) {
        let mut findings = self.findings();
        (findings.bound, findings.is_partial) = (bound, true);
    }

    /// Drops what a search has built. That can take a tenth of the time that building did, and so
    /// is left to another thread once a long search is overdue.
    pub(super) fn discard(&self, built: impl Send + 'static) {
        if self.began.elapsed() > LONG_SEARCH && self.deadline().has_passed() {
            // If there is no thread to be had, the closure is dropped here.
            _ = std::thread::Builder::new().spawn(move || drop(built));
        }
    }

    /// When a propagation has to give up.
    pub(super) fn deadline(&self) -> Deadline {
        let time = self.limits.time.and_then(|limit| self.began.checked_add(limit));
        Deadline { time, cancellation: Some(self.limits.cancellation.clone()) }
    }

    /// Whether a limit has been reached. `bound` is for the progress report, if one is due.
    pub(crate) fn should_stop(&self, bound: Objective) -> bool {
        let elapsed = self.began.elapsed();
        if elapsed.as_millis() >= u128::from(self.next_report.load(Relaxed)) {
            self.report(elapsed, bound);
        }
        self.is_over_after(elapsed)
    }

    /// Whether a limit has been reached.
    pub(crate) fn is_over(&self) -> bool {
        self.is_over_after(self.began.elapsed())
    }

    fn is_over_after(&self, elapsed: Duration) -> bool {
        self.was_stopped()
            || self.limits.cancellation.is_cancelled()
            || self.limits.time.is_some_and(|limit| elapsed >= limit)
    }

    fn report(&self, elapsed: Duration, bound: Objective) {
        let next = (elapsed + PROGRESS_INTERVAL).as_millis();
        self.next_report.store(next.try_into().unwrap_or(u64::MAX), Relaxed);
        let Findings { incumbent, solutions, hooks, bound: reported, is_partial, .. } =
            &mut *self.findings();
        let bound = if *is_partial { *reported } else { bound.max(*reported) };
        *reported = bound;
        let best = incumbent.as_ref().filter(|_| !*is_partial).map(|&(value, _)| value);
        let (bound, search_nodes) = (best.map_or(bound, |best| best.min(bound)), self.nodes());
        if let Some(hook) = &mut hooks.on_progress {
            let signed =
                |value: Objective| if self.is_negated { value.saturating_neg() } else { value };
            let (best, bound) = (best.map(signed), signed(bound));
            hook(&Progress { elapsed, search_nodes, solutions: *solutions, best, bound });
        }
    }

    /// Whether the limit allows one more search node.
    pub(super) fn admits_a_node(&self) -> bool {
        self.limits.nodes.is_none_or(|limit| self.nodes() < limit)
    }

    /// Counts a search node, or stops the search if the limit allows no more.
    pub(crate) fn admit_node(&self) -> bool {
        let limit = self.last_node.load(Relaxed);
        let next = |nodes| (nodes < limit).then(|| nodes + 1);
        self.nodes.fetch_update(Relaxed, Relaxed, next).inspect_err(|_| self.stop()).is_ok()
    }

    /// Counts search nodes that have been visited already, as far as the limit allows.
    pub(super) fn count_nodes(&self, count: u64) {
        let limit = self.limits.nodes.unwrap_or(u64::MAX);
        let next = |nodes: u64| Some(nodes.saturating_add(count).min(limit));
        _ = self.nodes.fetch_update(Relaxed, Relaxed, next);
    }

    pub(crate) fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Only solutions below this are wanted.
    pub(crate) fn cutoff(&self) -> Objective {
        let findings = self.findings();
        findings.incumbent.as_ref().map_or(findings.ceiling, |&(value, _)| value)
    }

    /// Makes a solution the incumbent, if it is better.
    pub(crate) fn improve(&self, value: Objective, solution: Solution) {
        let Findings { incumbent, solutions, hooks, ceiling, .. } = &mut *self.findings();
        if value < incumbent.as_ref().map_or(*ceiling, |&(best, _)| best) {
            *solutions += 1;
            let (_, solution) = incumbent.insert((value, solution));
            hooks.on_solution.iter_mut().for_each(|hook| hook(solution));
        }
    }

    /// Counts a solution, or stops the search if there are `limit` already.
    pub(crate) fn tally(&self, limit: u64, solution: impl FnOnce() -> Solution) {
        let Findings { solutions, hooks, .. } = &mut *self.findings();
        if *solutions == limit {
            return self.stop();
        }
        *solutions += 1;
        if let Some(hook) = &mut hooks.on_solution {
            hook(&solution());
        }
    }

    pub(crate) fn was_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub(crate) fn solutions(&self) -> u64 {
        self.findings().solutions
    }

    pub(super) fn incumbent_edges(&self) -> Option<Vec<EdgeId>> {
        self.findings().incumbent.as_ref().map(|(_, solution)| solution.edges().into())
    }

    pub(crate) fn take_incumbent(&self) -> Option<(Objective, Solution)> {
        self.findings().incumbent.take()
    }
}
