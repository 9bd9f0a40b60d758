//! G is one simple path, or one simple cycle.
//!
//! That is so when the start reaches all of G, all of G reaches the goal, and no node has two
//! edges in or two out. [`Dominance`] from each end gives the first two, and with them more: a node
//! with one way in or out left has a bridge there, and the edge that would close a chain of edges
//! into a cycle leads back into a dominator.
//!
//! G can be only one path, so one shared part prunes for whichever path is live. When a batch
//! replaces that path by another, the part lives on, with every fact that still follows.

mod degrees;

use degrees::{AtLeastOneEdge, AtMostOneEdge};

use super::axioms;
use super::reachability::{Dominance, Role};
use crate::error::Error;
use crate::graph::{Direction, NodeId};
use crate::kernel::{
    Conflict, Context, Fact, Installer, PartKey, Priority, Propagator, Status, Subscriptions,
};

/// The kind of a part whose key is a route's start and goal, and whether it is a cycle.
pub(super) const ROUTE: &str = "route";

/// The part that prunes for any path.
const ANY_PATH: PartKey = PartKey("any path", [0; 3]);

pub(super) fn path(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<(), Error> {
    install(installer, from, to, false, |installer| {
        for other in installer.parts(ROUTE).into_iter().filter(|other| is_path(&other.key.1)) {
            installer.join(other, TwoPaths)?;
        }
        let pruning = installer.share_lasting(ANY_PATH, |installer| {
            installer.add(AtMostOneEdge)?;
            installer.add_tracker(Dominance::new(Role::Path))
        });
        pruning.map(drop)
    })
}

pub(super) fn cycle(installer: &mut Installer<'_>, through: NodeId) -> Result<(), Error> {
    install(installer, through, through, true, |installer| {
        installer.add(AtMostOneEdge)?;
        [Direction::Forward, Direction::Backward].into_iter().try_for_each(|direction| {
            installer.add_tracker(Dominance::rooted(through, direction, Role::Cycle))?;
            installer.add(AtLeastOneEdge { node: through, direction })
        })
    })
}

fn install(
    installer: &mut Installer<'_>,
    start: NodeId,
    goal: NodeId,
    is_cycle: bool,
    prune: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let build = |installer: &mut Installer<'_>| {
        axioms::state(installer, [Fact::NodeIn(start), Fact::NodeIn(goal)])?;
        prune(installer)
    };
    let key = PartKey(ROUTE, [start.0.into(), goal.0.into(), is_cycle.into()]);
    installer.share_lasting(key, build).map(drop)
}

fn is_path(&[_, _, is_cycle]: &[u64; 3]) -> bool {
    is_cycle == 0
}

/// The start and goal of a path among the keys of `routes`: the `present` ones, if they still are.
pub(super) fn path_ends(
    routes: impl Iterator<Item = [u64; 3]>,
    present: [Option<NodeId>; 2],
) -> [Option<NodeId>; 2] {
    let paths = routes.filter(is_path).map(|[start, goal, _]| [start, goal]);
    let paths = paths.map(|ends| ends.map(|end| Some(NodeId(end as u32))));
    paths.min_by_key(|&ends| ends != present).unwrap_or(present)
}

/// Two paths with different ends cannot both be G.
#[derive(Clone)]
struct TwoPaths;

impl Propagator for TwoPaths {
    fn propagate(&mut self, _: &mut Context<'_>) -> Result<Status, Conflict> {
        Err(Conflict)
    }

    fn subscribe(&self, _: &mut Subscriptions) {}

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
