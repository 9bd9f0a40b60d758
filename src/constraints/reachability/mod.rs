//! The Reachability constraint of Quesada, Van Roy and Deville.
//!
//! RN(i) is the set of nodes that i reaches in G. Stored for every i it would take n² space, so
//! it is made concrete only for the nodes that someone constrains, in one of two strengths:
//!
//! - The *demands* of i are the part of RN(i) that `reach` needs: the nodes that i must reach
//!   and their dominators. Their cost follows their number, not the size of the graph.
//! - The whole of RN(i), with both bounds, serves `unreach` and users who want the variable.
//!
//! Each has a [`Dominance`] propagator. Those publish "this dominator reaches that node" as
//! [`Fact::Link`]s, which [`Closure`] follows like edges that are in. That makes must-reach
//! transitive across roots.

mod closure;
mod dominance;
mod follower;
mod inheritance;
mod min_paths;
mod separators;
mod views;
mod wide_bridges;

use closure::Closure;
pub(super) use dominance::{Dominance, Role};
use inheritance::Inheritance;
pub use views::Bounds;
pub(crate) use views::flood_open;

use super::axioms;
use crate::error::Error;
use crate::graph::{Direction, NodeId};
use crate::kernel::{Fact, Installer, PartKey, SetVar, Universe};

const DEMANDS: &str = "demands";
const REACHED: &str = "reached";
const VIA: &str = "via";

fn key(kind: &'static str, root: NodeId) -> PartKey {
    PartKey(kind, [root.0.into(), 0, 0])
}

pub(super) fn reach(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<(), Error> {
    let demands = installer.share(key(DEMANDS, from), |installer| {
        let set = installer.set(Universe::Nodes);
        installer.add_tracker(Dominance::new(from, Direction::Forward, Role::Demands(set)))
    })?;
    axioms::state(installer, [Fact::Contains(demands.set()?, to.0)])
}

pub(super) fn unreach(
    installer: &mut Installer<'_>,
    from: NodeId,
    to: NodeId,
) -> Result<(), Error> {
    let reached = reached_set(installer, from)?;
    axioms::state(installer, [Fact::Lacks(reached, to.0)])
}

/// `through` is on every path exactly when there is a path, and none that avoids it.
pub(super) fn via(
    installer: &mut Installer<'_>,
    from: NodeId,
    through: NodeId,
    to: NodeId,
) -> Result<(), Error> {
    let key = PartKey(VIA, [from, to, through].map(|node| node.0.into()));
    let build = |installer: &mut Installer<'_>| {
        reach(installer, from, to)?;
        if through != from && through != to {
            reach(installer, from, through)?;
            reach(installer, through, to)?;
            let set = installer.set(Universe::Nodes);
            installer.add(Closure { root: from, set, avoiding: Some(through) })?;
            axioms::state(installer, [Fact::Lacks(set, to.0)])?;
            separators::join_via(installer, from, through, to)?;
        }
        Ok(())
    };
    installer.share(key, build).map(drop)
}

/// RN(`root`) as a variable, which lives as long as the unit being installed.
pub(super) fn reached_set(installer: &mut Installer<'_>, root: NodeId) -> Result<SetVar, Error> {
    installer.domains().graph().check_node(root)?;
    let part = installer.share(key(REACHED, root), |installer| {
        let set = installer.set(Universe::Nodes);
        installer.add_tracker(Dominance::new(root, Direction::Forward, Role::Reached(set)))?;
        installer.add(Closure { root, set, avoiding: None })?;
        for other in installer.parts(REACHED) {
            let (other_root, other_set) = (NodeId(other.key.1[0] as u32), other.set()?);
            installer.join(
                other,
                Inheritance { ancestor: set, heir: other_set, heir_root: other_root },
            )?;
            installer
                .join(other, Inheritance { ancestor: other_set, heir: set, heir_root: root })?;
        }
        Ok(())
    })?;
    part.set()
}
