//! Putting a candidate to a few propagators, at a cost that does not follow the others.

use std::sync::Arc;

use super::subscriptions::Listener;
use super::unit::{Unit, UnitId};
use super::{Deadline, Delta, Domains, Draft, Version};
use crate::error::Error;

impl Version {
    /// A draft of `domains` in which only the propagators of `units` run, started afresh.
    pub(crate) fn trial(&self, units: &[UnitId], domains: Domains) -> Draft {
        let (backlog, suspensions, no_units) = Default::default();
        let version = Self { domains, backlog, suspensions, units: no_units, ..self.clone() };
        let mut draft = Draft::new(Self { ledger: None, failure: None, ..version });
        for &id in units {
            let mut unit = Unit { entailed: false, ..self.unit(id).clone() };
            if let Some((pristine, listener)) = &unit.setup.pristine {
                unit.propagator = Some(pristine.clone());
                for (&topic, ()) in unit.topics.iter() {
                    let kinds = self.suspensions.kinds(topic, id);
                    draft.version.suspensions.add(topic, Listener { kinds, ..*listener });
                }
                draft.agenda.wake(*listener, Delta::Start);
            }
            draft.version.units.insert(id, Arc::new(unit));
        }
        draft
    }

    /// The place in `units` of one whose propagator rejects `domains`, where all is decided.
    pub(crate) fn objector(
        &self,
        units: &[UnitId],
        domains: Domains,
        deadline: Deadline,
    ) -> Result<Option<usize>, Error> {
        let (version, _) = self.trial(units, domains).until(deadline).settle()?;
        let failed = version.failure.and_then(|failure| failure.unit);
        Ok(failed.and_then(|failed| units.iter().position(|&unit| unit == failed)))
    }
}
