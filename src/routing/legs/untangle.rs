//! Turning legs that overlap into a route, by the negotiation of McMurchie and Ebeling's
//! PathFinder (1995).
//!
//! Each leg that shares a node is routed again in turn. The nodes of the other legs cost extra, more
//! so in every round, and nodes that were shared before keep a lasting penalty, so that a leg with an
//! easy way round comes to take it.

use rustc_hash::FxHashMap;

use super::pricer::{Leg, Pricer};
use crate::distances::{FAR, Interrupt, Interrupted, Length};
use crate::graph::NodeId;

/// How many legs pass each node, and its lasting penalty.
type Traffic = FxHashMap<NodeId, (u32, Length)>;

/// Finds another way for `leg`, if there is any, at this `surcharge` for each leg met.
fn reroute(
    pricer: &mut Pricer,
    (leg, traffic): (&mut Leg, &mut Traffic),
    surcharge: Length,
    interrupt: Interrupt,
) -> Result<(), Interrupted> {
    leg.inner.iter().for_each(|&node| traffic.entry(node).or_default().0 -= 1);
    pricer.metric.set_penalties(traffic.iter().map(|(&node, &(legs, lasting))| {
        (node, surcharge.saturating_mul(legs.into()).saturating_add(lasting))
    }));
    if let Some(better) = pricer.shortest_leg(leg.hop(), interrupt)? {
        *leg = better;
    }
    leg.inner.iter().for_each(|&node| traffic.entry(node).or_default().0 += 1);
    if interrupt() { Err(Interrupted) } else { Ok(()) }
}

/// Reroutes `legs` until they share no node, starting from these `penalties`, and says whether that
/// worked within so many `rounds`. `scale` is the length of a typical leg.
pub(super) fn untangle(
    pricer: &mut Pricer,
    legs: &mut [Leg],
    penalties: &[(NodeId, Length)],
    (scale, rounds): (Length, usize),
    interrupt: Interrupt,
) -> Result<bool, Interrupted> {
    let mut traffic: Traffic = penalties.iter().map(|&(node, it)| (node, (0, it))).collect();
    legs.iter().flat_map(|leg| &leg.inner).for_each(|&it| traffic.entry(it).or_default().0 += 1);
    let mut surcharge = scale / 64;
    for _ in 0..rounds {
        if traffic.values().all(|&(legs, _)| legs <= 1) {
            // The penalties may have caused detours that the final legs do not need.
            traffic.values_mut().for_each(|(_, lasting)| *lasting = 0);
            legs.iter_mut()
                .try_for_each(|leg| reroute(pricer, (leg, &mut traffic), FAR, interrupt))?;
            return Ok(true);
        }
        for leg in legs.iter_mut() {
            if leg.inner.iter().any(|node| traffic[node].0 > 1) {
                reroute(pricer, (leg, &mut traffic), surcharge, interrupt)?;
                for &node in &leg.inner {
                    if let (2.., lasting) = traffic.entry(node).or_default() {
                        *lasting = lasting.saturating_add(surcharge / 2);
                    }
                }
            }
        }
        surcharge = surcharge.saturating_mul(2).min(scale.saturating_mul(4));
    }
    Ok(false)
}
