//! The Reachability constraint of Quesada, Van Roy and Deville.
//!
//! RN(i) is the set of nodes that i reaches in G. Stored for every i it would take n² space, so
//! it is made concrete only for the nodes that someone constrains, in one of three strengths:
//!
//! - The *demands* of i are the part of RN(i) that `reach` needs: the nodes that i must reach
//!   and their dominators. One [`Dominance`] propagator serves all sources, at a cost that follows
//!   the number of demands and not the size of the graph.
//! - What i is *known* to reach, and known not to, serves `unreach`. It needs only [`TransitiveClosure`].
//! - The *whole* of RN(i) is for users who want the variable. It adds a [`Dominance`] propagator
//!   and [`Inheritance`] to the same set. They prune the set further, but not the graph.
//!
//! [`Dominance`] publishes "this dominator reaches that node" as a [`Fact::Link`], which
//! [`TransitiveClosure`] follows like an edge that is in. That makes must-reach transitive across roots.

mod dominance;
mod follower;
mod inheritance;
mod min_paths;
mod separators;
mod transitive_closure;
mod views;
mod wide_bridges;

pub(super) use dominance::{Dominance, Role, Ways};
use inheritance::Inheritance;
use transitive_closure::TransitiveClosure;
pub use views::Bounds;
pub(crate) use views::flood_open;

use super::axioms;
use crate::error::Error;
use crate::graph::{Direction, NodeId};
use crate::kernel::{Fact, Installer, PartKey, SetVar, Universe};

const DEMANDS: &str = "demands";
const REACHED: &str = "reached";
const WHOLE_REACHED: &str = "whole reached";
const VIA: &str = "via";

fn key(kind: &'static str, root: NodeId) -> PartKey {
    PartKey(kind, [root.0.into(), 0, 0])
}

pub(super) fn reach(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<(), Error> {
    installer.share_lasting(PartKey(DEMANDS, [0; 3]), |installer| {
        installer.add_tracker(Dominance::new(Role::Demands))
    })?;
    axioms::state(installer, [Fact::Demand(from, to)])
}

pub(super) fn unreach(
    installer: &mut Installer<'_>,
    from: NodeId,
    to: NodeId,
) -> Result<(), Error> {
    let reached = known_reach(installer, from)?;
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
            installer.add(TransitiveClosure { root: from, set, avoiding: Some(through) })?;
            axioms::state(installer, [Fact::Lacks(set, to.0)])?;
            separators::join_via(installer, from, through, to)?;
        }
        Ok(())
    };
    installer.share(key, build).map(drop)
}

/// RN(`root`) with the bounds that edges which are in, and links, give it.
///
/// That is all that the graph can be pruned by. A node that every path from the root to a member
/// passes is on the chain of edges and links that leads there, and so is a member already. And no
/// open edge leads from a member to what the root cannot reach in max(G).
fn known_reach(installer: &mut Installer<'_>, root: NodeId) -> Result<SetVar, Error> {
    let part = installer.share_lasting(key(REACHED, root), |installer| {
        let ancestor = installer.set(Universe::Nodes);
        installer.add(TransitiveClosure { root, set: ancestor, avoiding: None })?;
        for whole in installer.parts(WHOLE_REACHED) {
            let [heir_root, heir, _] = whole.key.1;
            let (heir_root, heir) = (NodeId(heir_root as u32), SetVar(heir));
            installer.join(whole, Inheritance { ancestor, heir, heir_root })?;
        }
        Ok(())
    })?;
    part.set()
}

/// RN(`root`) as a variable, which lives as long as the unit being installed.
pub(super) fn reached_set(installer: &mut Installer<'_>, root: NodeId) -> Result<SetVar, Error> {
    installer.domains().graph().check_node(root)?;
    let heir = known_reach(installer, root)?;
    installer.share(PartKey(WHOLE_REACHED, [root.0.into(), heir.0, 0]), |installer| {
        installer.add_tracker(Dominance::rooted(root, Direction::Forward, Role::Reached(heir)))?;
        for other in installer.parts(REACHED) {
            let ancestor = other.set()?;
            if ancestor != heir {
                installer.join(other, Inheritance { ancestor, heir, heir_root: root })?;
            }
        }
        Ok(())
    })?;
    Ok(heir)
}
