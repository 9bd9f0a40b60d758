//! G is one simple path, or one simple cycle.
//!
//! That is so when the start reaches all of G, all of G reaches the goal, and no node has two
//! edges in or two out. A [`Dominance`] propagator at each end gives the first two, and with them
//! more: a node with one way in or out left has a bridge there, and the edge that would close a
//! chain of edges into a cycle leads back into a dominator.

mod degrees;

use degrees::{AtLeastOneEdge, AtMostOneEdge};

use super::axioms;
use super::reachability::{Dominance, Role};
use crate::error::Error;
use crate::graph::{Direction, NodeId};
use crate::kernel::{Fact, Installer, PartKey};

/// The kind of a part whose key is a route's start and goal, and whether it is a cycle.
pub(super) const ROUTE: &str = "route";

pub(super) fn path(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<(), Error> {
    install(installer, from, to, Role::Path)
}

pub(super) fn cycle(installer: &mut Installer<'_>, through: NodeId) -> Result<(), Error> {
    install(installer, through, through, Role::Cycle)
}

fn install(
    installer: &mut Installer<'_>,
    start: NodeId,
    goal: NodeId,
    role: Role,
) -> Result<(), Error> {
    let is_cycle = matches!(role, Role::Cycle);
    let build = |installer: &mut Installer<'_>| {
        axioms::state(installer, [Fact::NodeIn(start), Fact::NodeIn(goal)])?;
        installer.add(AtMostOneEdge)?;
        for (root, direction) in [(start, Direction::Forward), (goal, Direction::Backward)] {
            installer.add_tracker(Dominance::new(root, direction, role))?;
            if is_cycle {
                installer.add(AtLeastOneEdge { node: root, direction })?;
            }
        }
        Ok(())
    };
    installer
        .share(PartKey(ROUTE, [start.0.into(), goal.0.into(), is_cycle.into()]), build)
        .map(drop)
}
