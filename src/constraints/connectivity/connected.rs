//! G is connected.

use crate::constraints::reachability::{Dominance, Role, Ways};
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{Constraint, Definition, Formulation, Installer, PartKey, Statement};

pub(crate) struct Connected;

impl Constraint {
    /// G is connected, directions aside, or it is empty.
    ///
    /// Once a node is in, whatever is cut off from it is out, and the cut nodes and bridges between
    /// nodes that are in are forced.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("plant", "town", 1), ("town", "farm", 1)])?;
    /// let (plant, town, farm) = (graph.node("plant")?, graph.node("town")?, graph.node("farm")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::connected())?;
    /// store.post(Constraint::require_node(plant))?;
    /// let outage = store.post(Constraint::forbid_link(plant, town))?;
    /// assert_eq!(store.node(farm)?, Presence::Out);
    /// store.retract(outage)?;
    /// assert_eq!(store.node(farm)?, Presence::Open);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn connected() -> Self {
        Self::new(Connected)
    }
}

impl Definition for Connected {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        let build = |installer: &mut Installer<'_>| {
            installer.add_tracker(Dominance::new(Role::Connected(Ways::Either)))
        };
        installer.share_lasting(PartKey("connected", [0; 3]), build).map(drop)
    }

    fn propagates_exactly(&self) -> bool {
        true
    }

    fn describe(&self, _: &Graph) -> String {
        "connected".into()
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Connected).complete();
    }
}
