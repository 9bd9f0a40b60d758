//! G is a tree.

use super::Connected;
use super::spanning_forest::{Cycles, SpanningForest};
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{Constraint, Definition, Formulation, Installer, Statement};

pub(crate) struct Tree;

impl Constraint {
    /// G is [connected](Self::connected) and has no cycle, directions aside, or it is empty.
    pub fn tree() -> Self {
        Self::new(Tree)
    }
}

impl Definition for Tree {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        Connected.install(installer)?;
        installer.add_tracker(SpanningForest::new(Cycles::None))
    }

    fn describe(&self, _: &Graph) -> String {
        "tree".into()
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Tree).complete();
    }
}
