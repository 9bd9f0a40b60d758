//! A short cut for rings of inequalities that push one another for ever, such as x < y and y < x.
//!
//! Propagation finds that conflict by itself, but it may move each bound by one a round. So once a
//! bound has moved many times in a step, each further *move* is noted with the move that caused it.
//! Now and then the chain of causes is followed back. Where it passes one bound twice it is a
//! *ring*, and if going round is sure to lower that bound without end, there is a conflict.
//!
//! That is the outcome which propagation would reach, so it does not matter when, or whether, the
//! ring is noticed.

use rustc_hash::FxHashMap;

use super::sums::gcd;
use crate::error::Error;
use crate::kernel::{Conflict, Context, Fact, IntDomain, IntVar};

/// The runs of a step before moves are counted, and the moves of a bound before they are noted.
const QUIET_RUNS: u64 = 32;
const QUIET_MOVES: u64 = 4;

/// Chains are followed whenever the number of noted moves has doubled, between these two. At the
/// second they are forgotten.
const FIRST_LOOK: usize = 32;
const LAST_LOOK: usize = 1 << 18;

/// A step that keeps reasons gives up once bounds have moved `LIMIT` times in all, not counting the
/// first `ALLOWANCE` of each. Every move takes memory.
const ALLOWANCE: u64 = 10_000;
const LIMIT: u64 = 1_000_000;

/// The greatest value of a variable, or of its negation. So a bound only ever falls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bound {
    pub(super) variable: IntVar,
    pub(super) is_negated: bool,
}

impl Bound {
    pub(super) fn value(self, domain: &IntDomain) -> i128 {
        if self.is_negated { -i128::from(domain.min()) } else { domain.max().into() }
    }

    /// The fact that it is at most `value`, which lies within the domain.
    pub(super) fn falls_to(self, value: i128) -> Fact {
        if self.is_negated {
            Fact::at_least(self.variable, -value as i64)
        } else {
            Fact::at_most(self.variable, value as i64)
        }
    }
}

/// `weight * bound ≤ constant + Σ pull * other bound`, which has just lowered `bound` to `value`,
/// with `remainder` lost in rounding.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) bound: Bound,
    pub(super) value: i128,
    pub(super) weight: i128,
    pub(super) remainder: i128,
}

#[derive(Clone, Copy)]
struct Noted {
    change: Move,
    /// The place of the newest move that it read, and the pull of that one's bound.
    cause: Option<(usize, i128)>,
}

/// The moves of one step.
#[derive(Default)]
struct Moves {
    /// How often each bound has moved, and the place of its last noted move.
    bounds: FxHashMap<Bound, (u64, Option<usize>)>,
    noted: Vec<Noted>,
    beyond_allowance: u64,
}

/// Notes a move, with the `(pull, bound)` pairs that it read. Fails if it is part of a ring.
pub(super) fn note(
    cx: &mut Context<'_>,
    change: Move,
    read: impl Iterator<Item = (i128, Bound)>,
) -> Result<(), Conflict> {
    if cx.stats().propagator_runs < QUIET_RUNS {
        return Ok(());
    }
    let keeps_reasons = cx.now().is_some();
    let (domains, moves) = cx.notes::<Moves>();
    let (count, last) = moves.bounds.entry(change.bound).or_default();
    *count += 1;
    if *count <= QUIET_MOVES {
        return Ok(());
    }
    *last = Some(moves.noted.len());
    moves.beyond_allowance += u64::from(*count > ALLOWANCE);
    let others = read.filter(|&(pull, bound)| pull != 0 && bound.variable != change.bound.variable);
    let causes = others.filter_map(|(pull, bound)| {
        let place = moves.bounds.get(&bound)?.1?;
        // A bound that a hole or another constraint took further may not go so far next time.
        let now = bound.value(domains.int(bound.variable).ok()?);
        (moves.noted[place].change.value == now).then_some((place, pull))
    });
    moves.noted.push(Noted { change, cause: causes.max() });
    let length = moves.noted.len();
    if length >= FIRST_LOOK && length.is_power_of_two() && moves.has_endless_ring() {
        return Err(Conflict);
    }
    if length == LAST_LOOK {
        moves.noted.clear();
        moves.bounds.values_mut().for_each(|(_, last)| *last = None);
    }
    if keeps_reasons && moves.beyond_allowance > LIMIT {
        return Err(cx.abandon(Error::CreepingBounds { limit: LIMIT }));
    }
    Ok(())
}

impl Moves {
    /// Tries the rings that begin in the middle of the newest chain, at a cost that follows its length.
    fn has_endless_ring(&self) -> bool {
        let cause = |noted: &Noted| Some(self.noted[noted.cause?.0]);
        let mut chain = Vec::from_iter(std::iter::successors(self.noted.last().copied(), cause));
        chain.truncate(chain.len().div_ceil(2));
        let Some(start) = chain.pop().map(|noted| noted.change) else { return false };
        chain.reverse();
        let mut work = 0;
        for (end, last) in chain.iter().enumerate().filter(|it| it.1.change.bound == start.bound) {
            let (ring, fall) = (&chain[..=end], start.value - last.change.value);
            if repeats(ring, fall) == Some(true) || diverges(ring, fall) == Some(true) {
                return true;
            }
            work += ring.len();
            if work > 16 * chain.len() {
                break;
            }
        }
        false
    }
}

/// Whether starting `fall` lower lowers the end of the ring by as much, however it is rounded. The
/// ring then repeats for ever. This catches what only rounding drives, such as x = 2y and x = 2z + 1.
fn repeats(ring: &[Noted], fall: i128) -> Option<bool> {
    let pass_on =
        |shift: i128, it: &Noted| Some(shift.checked_mul(it.cause?.1)? / it.change.weight);
    Some(ring.iter().try_fold(fall, pass_on)? >= fall)
}

/// Whether the ring has no fixed point below its end, even in fractions. Without rounding, going
/// round is an affine map. It has none if it lowers that value and its slope is at least 1.
fn diverges(ring: &[Noted], fall: i128) -> Option<bool> {
    // The slope so far, and how far the second round is below the first, over one denominator.
    let (mut slope, mut shift, mut denominator) = (1i128, fall, 1i128);
    for &Noted { change, cause } in ring {
        let pull = cause?.1;
        slope = slope.checked_mul(pull)?;
        shift = shift.checked_mul(pull)?.checked_sub(change.remainder.checked_mul(denominator)?)?;
        denominator = denominator.checked_mul(change.weight)?;
        let common = gcd(gcd(slope, denominator), shift.checked_abs()?);
        (slope, shift, denominator) = (slope / common, shift / common, denominator / common);
    }
    Some(slope >= denominator && shift > 0)
}
