//! One set is not a subset of another.

use crate::kernel::{
    BoolVar, Conflict, Context, Delta, Fact, IntChange, On, Propagator, SetVar, Status,
    Subscriptions,
};
use crate::persistent::Bits;

/// Unless `is_subset` is true, some element, a *witness*, is in `part` and not in `whole`.
#[derive(Clone)]
pub(super) struct Witness {
    is_subset: BoolVar,
    part: SetVar,
    whole: SetVar,
    /// The elements that can still be one.
    candidates: Bits,
}

impl Witness {
    pub(super) fn new(is_subset: BoolVar, part: SetVar, whole: SetVar) -> Self {
        Self { is_subset, part, whole, candidates: Bits::default() }
    }

    fn catch_up(&mut self, cx: &mut Context<'_>) {
        use Fact::{Contains, Lacks};
        while let Some(delta) = cx.next_delta() {
            match delta {
                _ if self.part == self.whole => {}
                Delta::Start => {
                    let (part, whole) = (cx.set(self.part), cx.set(self.whole));
                    self.candidates = part.may.without(&whole.must).collect();
                }
                Delta::Told(Contains(_, element) | Lacks(_, element))
                | Delta::Withdrawn(Contains(_, element) | Lacks(_, element)) => {
                    let is_ruled_out = cx.holds(Lacks(self.part, element))
                        || cx.holds(Contains(self.whole, element));
                    self.candidates.set(element as usize, !is_ruled_out);
                }
                _ => {}
            }
        }
    }
}

impl Propagator for Witness {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.catch_up(cx);
        if self.candidates.len() == 0 {
            cx.tell(Fact::is(self.is_subset, true))?;
        } else if self.candidates.len() == 1 && cx.holds(Fact::is(self.is_subset, false)) {
            for witness in self.candidates.iter() {
                cx.tell(Fact::Contains(self.part, witness as u32))?;
                cx.tell(Fact::Lacks(self.whole, witness as u32))?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.set(self.part, On::Out).set(self.whole, On::In).deltas();
        to.int(self.is_subset, IntChange::Fixed);
    }
}
