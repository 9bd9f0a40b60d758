//! Putting a whole graph to a few propagators, at a cost that does not follow the others.

use super::backlog::Backlog;
use super::subscriptions::SuspensionLists;
use super::unit::UnitId;
use super::{Delta, Draft, GraphBounds, Version};
use crate::error::Error;

impl Version {
    /// Whether the propagators of `units`, started afresh, accept the graph that `bounds` decides.
    /// `None` if they tell a fact, of which other propagators would have to hear.
    pub(crate) fn accepts(
        &self,
        units: &[UnitId],
        bounds: GraphBounds,
    ) -> Result<Option<bool>, Error> {
        let mut version = self.without_reasons();
        version.domains.bounds = bounds;
        (version.backlog, version.suspensions) = (Backlog::default(), SuspensionLists::default());
        let mut draft = Draft::new(version);
        for &id in units {
            let unit = draft.version.unit_mut(id);
            if let Some((pristine, listener)) = &unit.setup.pristine {
                (unit.propagator, unit.entailed) = (Some(pristine.clone()), false);
                draft.agenda.wake(*listener, Delta::Start);
            }
        }
        let (version, stats) = draft.settle()?;
        Ok((stats.facts_told == 0).then(|| version.is_consistent()))
    }
}
