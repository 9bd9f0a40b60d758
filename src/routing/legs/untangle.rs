//! Turning legs that overlap into a route, by the negotiation of McMurchie and Ebeling's
//! PathFinder (1995).
//!
//! Each leg that shares a node is routed again in turn. The nodes of the other legs cost extra, more
//! so in every round, and nodes that were shared before keep a lasting toll, so that a leg with an
//! easy way round comes to take it.

use rustc_hash::FxHashMap;

use super::scout::{Leg, Scout};
use super::stops::StopId;
use crate::distances::{FAR, Interrupt, Interrupted, Length};
use crate::graph::NodeId;

/// How many legs pass each node, and its lasting toll.
#[derive(Default)]
struct Traffic(FxHashMap<NodeId, (u32, Length)>);

impl Traffic {
    fn add(&mut self, leg: &Leg) {
        leg.inner.iter().for_each(|&node| self.0.entry(node).or_default().0 += 1);
    }

    fn remove(&mut self, leg: &Leg) {
        leg.inner.iter().for_each(|&node| self.0.entry(node).or_default().0 -= 1);
    }

    fn shared<'a>(&'a self, leg: &'a Leg) -> impl Iterator<Item = NodeId> + 'a {
        leg.inner.iter().copied().filter(|node| self.0[node].0 > 1)
    }

    /// Finds another way for `leg`, if there is any, at this `surcharge` for each leg met.
    fn reroute(
        &mut self,
        scout: &mut Scout,
        leg: &mut Leg,
        surcharge: Length,
        interrupt: Interrupt,
    ) -> Result<(), Interrupted> {
        self.remove(leg);
        scout.terrain.clear_tolls();
        for (&node, &(legs, toll)) in &self.0 {
            scout
                .terrain
                .set_toll(node, surcharge.saturating_mul(legs.into()).saturating_add(toll));
        }
        if let Some(better) = scout.shortest_leg((leg.from, leg.to), interrupt)? {
            *leg = better;
        }
        self.add(leg);
        Ok(())
    }
}

/// A node that two of the legs pass, and the source of one of them.
pub(super) fn clash<'a>(legs: impl IntoIterator<Item = &'a Leg>) -> Option<(NodeId, StopId)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut passes =
        legs.into_iter().flat_map(|leg| leg.inner.iter().map(|&node| (node, leg.from)));
    passes.find(|&(node, _)| !seen.insert(node))
}

/// Reroutes `legs` until they share no node, starting from these `tolls`, and says whether that
/// worked within so many `rounds`. `scale` is the length of a typical leg.
pub(super) fn untangle(
    scout: &mut Scout,
    legs: &mut [Leg],
    tolls: &[(NodeId, Length)],
    (scale, rounds): (Length, usize),
    interrupt: Interrupt,
) -> Result<bool, Interrupted> {
    let mut traffic = Traffic(tolls.iter().map(|&(node, toll)| (node, (0, toll))).collect());
    legs.iter().for_each(|leg| traffic.add(leg));
    let mut surcharge = scale / 64;
    for _ in 0..rounds {
        let mut settled = true;
        for leg in legs.iter_mut() {
            if traffic.shared(leg).next().is_some() {
                if interrupt() {
                    return Err(Interrupted);
                }
                settled = false;
                traffic.reroute(scout, leg, surcharge, interrupt)?;
                for node in traffic.shared(leg).collect::<Vec<_>>() {
                    let toll = &mut traffic.0.entry(node).or_default().1;
                    *toll = toll.saturating_add(surcharge / 2);
                }
            }
        }
        if settled {
            traffic.0.values_mut().for_each(|(_, toll)| *toll = 0);
            // The tolls may have caused detours that the final legs do not need.
            for leg in legs {
                traffic.reroute(scout, leg, FAR, interrupt)?;
            }
            return Ok(true);
        }
        surcharge = surcharge.saturating_mul(2).min(scale.saturating_mul(4));
    }
    Ok(false)
}
