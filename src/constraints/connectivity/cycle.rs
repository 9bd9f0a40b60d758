//! G is a cycle, through no node in particular.
//!
//! That is so when each of its nodes has two edges and reaches all the others.

use super::spanning_forest::{Cycles, SpanningForest};
use crate::constraints::reachability::{Dominance, Role, Ways};
use crate::constraints::route::{EnoughEdges, NoBranches};
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{Constraint, Definition, Formulation, Installer, Statement};

pub(crate) struct AnyCycle;

impl Constraint {
    /// G is exactly one simple cycle, anywhere. A self-loop is one, and so are two parallel edges
    /// that can be taken out and back. One two-way edge is not.
    pub fn any_cycle() -> Self {
        Self::new(AnyCycle)
    }
}

impl Definition for AnyCycle {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        installer.add(NoBranches)?;
        installer.add_tracker(EnoughEdges { through: None })?;
        installer.add_tracker(SpanningForest::new(Cycles::OnlyThroughAll))?;
        installer.add_tracker(Dominance::new(Role::Connected(Ways::Forward)))
    }

    fn describe(&self, _: &Graph) -> String {
        "cycle".into()
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Cycle(None)).complete();
    }
}
