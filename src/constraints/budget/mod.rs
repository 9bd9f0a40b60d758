//! Limits on the sum of a column over G. A budget is an upper limit on its weight.
//!
//! A posted limit is a part with no propagator, a [`Ceiling`]. The propagators are shared, and read
//! which ceilings and routes are live. So when one of two limits goes, or a limit or a route is
//! replaced, their facts stay as far as they still follow.
//!
//! | propagator | one for | excludes |
//! |---|---|---|
//! | [`Total`] | each column and side | what costs more than is left |
//! | [`Detours`] | the store | what no route can take within a limit, given what is forbidden |
//! | [`FurtherDetours`] | the store | the same, given all that is out |

mod account;
mod detours;
mod ellipse;
mod further_detours;
mod limit;
mod ranking;
mod total;

use detours::Detours;
use further_detours::FurtherDetours;
use limit::Ceiling;
pub(super) use limit::Measure;
pub(crate) use limit::TotalLimit;
pub(super) use total::Total;

use super::Comparison;
use crate::error::Error;
use crate::graph::Sum;
use crate::kernel::{
    Conflict, Context, Installer, On, PartKey, Presence, Propagator, Status, Subscriptions,
};

pub(super) fn install(installer: &mut Installer<'_>, limit: TotalLimit) -> Result<(), Error> {
    let column = limit.column;
    installer.domains().graph().values(column)?;
    if limit.comparison == Comparison::NotEqual {
        return installer.add(Differs(limit));
    }
    for (is_negated, most) in
        [(false, limit.most()), (true, limit.least().map(Sum::saturating_neg))]
    {
        if let Some(most) = most {
            install_ceiling(installer, Ceiling { measure: Measure { column, is_negated }, most })?;
        }
    }
    Ok(())
}

fn install_ceiling(installer: &mut Installer<'_>, ceiling: Ceiling) -> Result<(), Error> {
    let measure = ceiling.measure;
    let build = |installer: &mut Installer<'_>| {
        if !measure.is_negated {
            installer.share_lasting(PartKey("detours", [0; 3]), |installer| {
                installer.add_tracker(Detours::default())?;
                installer.add_tracker(FurtherDetours::default())
            })?;
        }
        let total =
            |installer: &mut Installer<'_>| installer.add_tracker(Total::new(measure, None));
        installer.share_lasting(PartKey("total", [measure.code(), 0, 0]), total).map(drop)
    };
    installer.share(ceiling.key(), build).map(drop)
}

/// A sum is not some value. Bounds say next to nothing of that, so it waits for the whole of G.
#[derive(Clone)]
struct Differs(TotalLimit);

impl Propagator for Differs {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let values = cx.graph().known_values(self.0.column);
        let sum = || values.sum(cx.nodes(Presence::In), cx.edges(Presence::In));
        if cx.is_graph_determined() && !self.0.allows(sum()) {
            Err(Conflict)
        } else {
            Ok(Status::Sleep)
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.nodes(On::Decided).edges(On::Decided).weights().attributes();
    }
}
