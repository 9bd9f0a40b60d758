//! The value of an integer variable is in a set, or is not.

use crate::constraints::boolean::{not, watch};
use crate::constraints::int::{confine, outside};
use crate::kernel::{
    Conflict, Context, Fact, Formulation, IntChange, IntDomain, IntVar, On, Propagator, SetVar,
    Status, Subscriptions,
};
use crate::persistent::Bits;

#[derive(Clone)]
pub(super) struct Membership {
    pub(super) element: IntVar,
    pub(super) set: SetVar,
    pub(super) is_inside: bool,
    /// A literal that has to be false unless the value lies on that side.
    pub(super) condition: Option<Fact>,
}

/// The values that are in both, in order, found by reading the smaller.
fn common(values: &IntDomain, elements: &Bits) -> Vec<i64> {
    if values.size() < elements.len() as u128 {
        let is_element =
            |&value: &i64| usize::try_from(value).is_ok_and(|it| elements.contains(it));
        values.values().filter(is_element).collect()
    } else {
        elements.iter().map(|element| element as i64).filter(|&it| values.contains(it)).collect()
    }
}

impl Propagator for Membership {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if self.condition.is_some_and(|condition| cx.contradicts(condition)) {
            return Ok(Status::Entailed);
        }
        let (values, set) = (cx.int(self.element), cx.set(self.set));
        let shared = common(values, if self.is_inside { &set.may } else { &set.must });
        let is_impossible = shared.len() as u128 == if self.is_inside { 0 } else { values.size() };
        if is_impossible {
            return cx.tell(not(self.condition.ok_or(Conflict)?)).map(|()| Status::Entailed);
        }
        if self.condition.is_some_and(|condition| !cx.holds(condition)) {
            return Ok(Status::Sleep);
        }
        if self.is_inside {
            confine(cx, self.element, shared)?;
        } else {
            shared.into_iter().try_for_each(|value| cx.tell(Fact::differs(self.element, value)))?;
        }
        let Some(value) = cx.int(self.element).value() else { return Ok(Status::Sleep) };
        if let Ok(element) = u32::try_from(value) {
            let inside = Fact::Contains(self.set, element);
            cx.tell(if self.is_inside { inside } else { not(inside) })?;
        }
        Ok(Status::Entailed)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        let on = if self.is_inside { On::Out } else { On::In };
        to.int(self.element, IntChange::Any).set(self.set, on).idempotent();
        self.condition.into_iter().for_each(|condition| watch(to, not(condition)));
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let (elements, unless) = (formulation.universe(self.set), self.condition.map(not));
        if self.is_inside {
            let values = elements.iter().map(|&element| element.into()..=element.into());
            for gap in outside(self.element, values) {
                formulation.clause(unless.into_iter().chain([gap]));
            }
        }
        for element in elements {
            let inside = Fact::Contains(self.set, element);
            let side = if self.is_inside { inside } else { not(inside) };
            let is_another = Fact::differs(self.element, element.into());
            formulation.clause(unless.into_iter().chain([is_another, side]));
        }
        formulation.complete();
    }
}
