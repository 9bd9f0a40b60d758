//! G is one simple path, or one simple cycle.
//!
//! That is so when the start reaches all of G, all of G reaches the goal, and G has
//! [no branches](NoBranches). [`Dominance`] from each end gives the first two, and with them more: a node
//! with one way in or out left has a bridge there, and the edge that would close a chain of edges
//! into a cycle leads back into a dominator. Two-way edges need more said of degrees: a path has one
//! edge at each end, and a cycle has [two at each node](EnoughEdges).
//!
//! G can be only one path, so one shared part prunes for whichever path is live. When a batch
//! replaces that path by another, the part lives on, with every fact that still follows.

mod degrees;
mod enough_edges;

pub(super) use degrees::NoBranches;
use degrees::OneEdgeAtEnds;
pub(super) use enough_edges::EnoughEdges;

use super::axioms;
use super::reachability::{Dominance, Role};
use crate::error::Error;
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Fact, Installer, PartKey, Priority, Propagator, Status, Subscriptions,
};

/// The kind of a part whose key is a route's start and goal, and whether it is a cycle.
pub(super) const ROUTE: &str = "route";

/// The part that prunes for any path.
const ANY_PATH: PartKey = PartKey("any path", [0; 3]);

pub(super) fn path(installer: &mut Installer<'_>, from: NodeId, to: NodeId) -> Result<(), Error> {
    install(installer, from, to, false, |installer| {
        for other in installer.parts(ROUTE).into_iter().filter(|other| is_path(&other.key.1)) {
            let is_reversed = other.key.1[..2] == [to, from].map(|end| u64::from(end.0));
            installer.join(other, TwoPaths { is_reversed })?;
        }
        installer.add(OneEdgeAtEnds([from, to]))?;
        let pruning = installer.share_lasting(ANY_PATH, |installer| {
            installer.add(NoBranches)?;
            installer.add_tracker(Dominance::new(Role::Path))
        });
        pruning.map(drop)
    })
}

pub(super) fn cycle(installer: &mut Installer<'_>, through: NodeId) -> Result<(), Error> {
    install(installer, through, through, true, |installer| {
        installer.add(NoBranches)?;
        installer.add_tracker(Dominance::cycle(through))?;
        installer.add_tracker(EnoughEdges { through: Some(through) })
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

/// Two paths with different ends cannot both be G, unless one is the other reversed. Then all its
/// edges are two-way, and on those the pruning for either path is that for both, once every link
/// has its mirror image.
#[derive(Clone)]
struct TwoPaths {
    is_reversed: bool,
}

impl Propagator for TwoPaths {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let graph = cx.graph().clone();
        if !self.is_reversed || !graph.has_two_way_edges() {
            return Err(Conflict);
        }
        while let Some(delta) = cx.next_delta() {
            let (edges, links) = match delta {
                Delta::Start => (0..graph.edge_count(), cx.links().collect()),
                Delta::Withdrawn(Fact::EdgeOut(edge)) => {
                    (edge.index()..edge.index() + 1, Vec::new())
                }
                Delta::Told(Fact::Link(from, to)) | Delta::Withdrawn(Fact::Link(to, from)) => {
                    (0..0, vec![(from, to)])
                }
                _ => continue,
            };
            let mut one_way = edges.map(EdgeId::new).filter(|&edge| !graph.is_two_way(edge));
            one_way.try_for_each(|edge| cx.tell_because(Fact::EdgeOut(edge), &[]))?;
            for (from, to) in links {
                if cx.holds(Fact::Link(from, to)) {
                    cx.tell_because(Fact::Link(to, from), &[Fact::Link(from, to)])?;
                }
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.growth(None).links().deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
