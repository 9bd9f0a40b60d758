//! A short cut for rings of comparisons that cannot all hold, such as x < y and y < x.
//!
//! Propagation finds that conflict by itself, but moves each bound by one a round, which over
//! `i64` never ends. So every constraint `x - y ≤ c` is also noted as an arc from y to x of length
//! c, and a step that drags on looks for a cycle of negative length. The outcome is the one that
//! propagation would reach, so when it looks does not matter.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::kernel::{Conflict, Context, Installer, IntVar, PartKey};

/// The kind of an empty part whose key is x, y and c.
const DIFFERENCE: &str = "difference";

/// Notes that `high - low ≤ most` while the unit being installed lives.
pub(super) fn note(
    installer: &mut Installer<'_>,
    high: IntVar,
    low: IntVar,
    most: i128,
) -> Result<(), Error> {
    // A bound this far from zero moves the variables in large steps anyway.
    let Ok(most) = i64::try_from(most) else { return Ok(()) };
    let key = PartKey(DIFFERENCE, [high.0, low.0, most.cast_unsigned()]);
    installer.share(key, |_| Ok(())).map(drop)
}

/// Fails if the arcs have a negative cycle, by the method of Bellman and Ford. It looks only when
/// that costs about as much as the step has already.
pub(super) fn check_if_slow(cx: &mut Context<'_>) -> Result<(), Conflict> {
    let Some(runs) = cx.alarm() else { return Ok(()) };
    let arcs: Vec<_> = cx.part_keys(DIFFERENCE).collect();
    if arcs.len() as u64 > 4 * runs.isqrt() {
        return Ok(());
    }
    let mut distances = BTreeMap::new();
    for _ in 0..=arcs.len() {
        let mut is_stable = true;
        for &[high, low, most] in &arcs {
            let through = distances.get(&low).unwrap_or(&0) + i128::from(most.cast_signed());
            if through < *distances.get(&high).unwrap_or(&0) {
                distances.insert(high, through);
                is_stable = false;
            }
        }
        if is_stable {
            return Ok(());
        }
    }
    Err(Conflict)
}
