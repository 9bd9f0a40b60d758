//! Constraints that simply state facts.

use std::sync::Arc;

use crate::error::Error;
use crate::graph::NodeId;
use crate::kernel::{
    Conflict, Context, Delta, Fact, Formulation, Installer, Priority, Propagator, Statement,
    Status, Subscriptions,
};

/// Installs a propagator that tells `facts`, after checking that they name things that exist.
pub(super) fn state(
    installer: &mut Installer<'_>,
    facts: impl IntoIterator<Item = Fact>,
) -> Result<(), Error> {
    let facts: Arc<[Fact]> = facts.into_iter().collect();
    facts.iter().try_for_each(|&fact| installer.check(fact))?;
    installer.add(Axioms(facts))
}

#[derive(Clone)]
struct Axioms(Arc<[Fact]>);

impl Propagator for Axioms {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.0.iter().try_for_each(|&fact| cx.tell_because(fact, &[]))?;
        Ok(Status::Entailed)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.in_conflict();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Holds(self.0.clone())).complete();
    }
}

/// Every node is in, later ones too.
#[derive(Clone)]
pub(super) struct AllNodes;

impl Propagator for AllNodes {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => cx
                    .graph()
                    .nodes()
                    .try_for_each(|node| cx.tell_because(Fact::NodeIn(node), &[]))?,
                Delta::Withdrawn(Fact::NodeOut(node)) => {
                    cx.tell_because(Fact::NodeIn(node), &[])?
                }
                _ => {}
            }
        }
        // Not entailed, so that it keeps getting deltas instead of starting over.
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.growth(None).deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}

/// Every edge from one node to another is out, later ones too.
#[derive(Clone)]
pub(super) struct NoEdges {
    pub(super) tail: NodeId,
    pub(super) head: NodeId,
}

impl Propagator for NoEdges {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let edges: Vec<_> = cx.graph().edges_between(self.tail, self.head).collect();
        edges.into_iter().try_for_each(|edge| cx.tell_because(Fact::EdgeOut(edge), &[]))?;
        Ok(Status::Entailed)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.growth(Some(self.tail)).in_conflict();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
