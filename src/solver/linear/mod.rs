//! Branch and cut over a [`Model`](super::Model).

use super::{Limits, Lit, Minimum, Solver};

/// A minimisation in progress, and the cuts that earlier ones found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {}

impl Linear {
    /// One step of a descent, like [`Solver::improve`].
    pub(crate) fn improve(
        &mut self,
        solver: &mut Solver,
        assumptions: &[Lit],
        below: Option<i128>,
        limits: Limits<'_>,
    ) -> Minimum {
        solver.improve(assumptions, below, limits)
    }

    pub(crate) fn work(&self) -> u64 {
        0
    }

    /// How many search nodes have been solved.
    pub(crate) fn nodes(&self) -> u64 {
        0
    }
}
