//! The edges of G weigh at most a limit.
//!
//! Alone, a budget excludes the edges that weigh more than what is left of it. Beside a path or
//! cycle it also excludes the edges that are too far out of the way.

mod detours;
mod limit;
mod total;

use detours::Detours;
pub(crate) use limit::TotalLimit;
pub(super) use total::{Limit, Total};

use super::route::ROUTE;
use crate::error::Error;
use crate::graph::{Cost, NodeId};
use crate::kernel::{Installer, Part, PartKey};

/// The kind of a part whose key is the high and low half of a limit.
const BUDGET: &str = "budget";

pub(super) fn install(installer: &mut Installer<'_>, limit: Cost) -> Result<(), Error> {
    let build = |installer: &mut Installer<'_>| {
        installer.add(Total::new(Limit::Budget(limit)))?;
        installer.parts(ROUTE).into_iter().try_for_each(|route| {
            let [start, goal, _] = route.key.1.map(|node| NodeId(node as u32));
            join(installer, route, start, goal, limit)
        })
    };
    installer.share(PartKey(BUDGET, [(limit >> 64) as u64, limit as u64, 0]), build).map(drop)
}

/// Ties the route being installed to every budget.
pub(super) fn join_route(
    installer: &mut Installer<'_>,
    start: NodeId,
    goal: NodeId,
) -> Result<(), Error> {
    installer.parts(BUDGET).into_iter().try_for_each(|budget| {
        let [high, low, _] = budget.key.1.map(Cost::from);
        join(installer, budget, start, goal, high << 64 | low)
    })
}

fn join(
    installer: &mut Installer<'_>,
    other: Part,
    start: NodeId,
    goal: NodeId,
    limit: Cost,
) -> Result<(), Error> {
    installer.join_tracker(other, Detours::in_whole_graph(start, goal, limit))?;
    installer.join_tracker(other, Detours::along_open_edges(start, goal, limit))
}

pub(super) fn install_total(installer: &mut Installer<'_>, limit: TotalLimit) -> Result<(), Error> {
    installer.domains().graph().values(limit.column)?;
    installer.add(Check(limit))
}

#[derive(Clone)]
struct Check(TotalLimit);

impl crate::Propagator for Check {
    fn propagate(&mut self, cx: &mut crate::Context<'_>) -> Result<crate::Status, crate::Conflict> {
        use crate::Presence::{In, Open};
        let is_decided = cx.nodes(Open).next().is_none() && cx.edges(Open).next().is_none();
        let sum = || cx.graph().known_values(self.0.column).sum(cx.nodes(In), cx.edges(In));
        if is_decided && !self.0.allows(sum()) {
            Err(crate::Conflict)
        } else {
            Ok(crate::Status::Sleep)
        }
    }
}
