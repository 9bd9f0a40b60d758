//! The best walk and the best bound so far, and who is to hear of them.

use std::sync::{Mutex, PoisonError};

use crate::graph::{Cost, EdgeId};
use crate::routing::{Ending, Monitor};
use crate::search::control::{Control, Hooks, Limits};
use crate::search::{Objective, Progress, as_objective};

/// How far the search for a cheapest walk has got.
pub(super) struct Incumbent {
    pub(super) walk: Option<Vec<EdgeId>>,
    /// The cost of that walk. Without one, only walks that cost less than this are wanted.
    pub(super) cutoff: Cost,
    /// No wanted walk costs less.
    pub(super) bound: Cost,
}

impl Incumbent {
    pub(super) fn below(cutoff: Cost) -> Self {
        Self { walk: None, cutoff, bound: 0 }
    }

    pub(super) fn improve(&mut self, walk: &[EdgeId], cost: Cost) {
        (self.walk, self.cutoff) = (Some(walk.to_vec()), cost);
    }

    pub(super) fn raise(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound).min(self.cutoff);
    }

    pub(super) fn end(&mut self, ending: Ending) {
        self.raise(if ending == Ending::Exhausted { Cost::MAX } else { 0 });
    }

    /// Whether no walk is below the cutoff.
    pub(super) fn is_proved(&self) -> bool {
        self.bound >= self.cutoff
    }
}

/// The limits and the progress reports of one question.
pub(super) struct Watch<'a> {
    pub(super) control: Control<'a>,
    /// How many walks have been found, and the cost of the last.
    walks: &'a Mutex<(u64, Option<Objective>)>,
}

impl Watch<'_> {
    /// Starts the clock and calls `ask`.
    pub(super) fn over<T>(limits: Limits, hooks: Hooks, ask: impl FnOnce(&Watch) -> T) -> T {
        let walks = &Mutex::new((0, None));
        let on_progress = hooks.on_progress.map(|mut hook| -> Box<dyn FnMut(&Progress) + Send> {
            Box::new(move |progress| {
                let (solutions, best) = *walks.lock().unwrap_or_else(PoisonError::into_inner);
                hook(&Progress { solutions, best, ..*progress });
            })
        });
        ask(&Watch {
            control: Control::new(limits, Hooks { on_progress, on_solution: None }),
            walks,
        })
    }
}

/// The monitor of a whole question.
pub(super) struct Findings<'w, 'a> {
    pub(super) watch: &'w Watch<'a>,
    pub(super) incumbent: Incumbent,
    pub(super) wants_any: bool,
}

impl Monitor for Findings<'_, '_> {
    fn cutoff(&self) -> Cost {
        self.incumbent.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], cost: Cost) {
        self.incumbent.improve(edges, cost);
        let mut walks = self.watch.walks.lock().unwrap_or_else(PoisonError::into_inner);
        *walks = (walks.0 + 1, Some(as_objective(cost)));
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.incumbent.raise(bound);
    }

    fn count_node(&mut self) {
        self.watch.control.admit_node();
    }

    fn should_stop(&mut self) -> bool {
        self.incumbent.is_proved()
            || (self.wants_any && self.incumbent.walk.is_some())
            || self.watch.control.should_stop(as_objective(self.incumbent.bound))
    }

    fn wants_any(&self) -> bool {
        self.wants_any
    }
}
