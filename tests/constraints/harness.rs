//! Each of the harness's checks can fail.

use unprune::harness::{Assignment, Failure, Harness, Law};
use unprune::{Conflict, Constraint, Context, Fact, Graph, IntVar, Propagator, Status};

/// Enforces x ≤ y, except for one flaw.
#[derive(Clone)]
struct Flawed {
    x: IntVar,
    y: IntVar,
    flaw: Option<Law>,
    least_max_seen: i64,
}

impl Propagator for Flawed {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (max, size) = (cx.int(self.y).max(), cx.int(self.y).size());
        self.least_max_seen = self.least_max_seen.min(max);
        let bound = match self.flaw {
            Some(Law::Sound) => max - 1,
            Some(Law::Checking) => max + 1,
            Some(Law::Monotone) if size == 2 => return Ok(Status::Sleep),
            Some(Law::HistoryFree) => self.least_max_seen,
            _ => max,
        };
        cx.tell(Fact::at_most(self.x, bound)).map(|()| Status::Sleep)
    }
}

fn check(flaw: Option<Law>) -> Result<(), Failure> {
    Harness::new(Graph::new()).check(|store| {
        let (x, y) = (store.int_var(0..=5)?, store.int_var(0..=3)?);
        let constraint = Constraint::custom(Flawed { x, y, flaw, least_max_seen: i64::MAX });
        Ok((constraint, move |it: &Assignment| it.int(x) <= it.int(y)))
    })
}

#[test]
fn each_flaw_is_reported_as_the_law_that_it_breaks() {
    assert_eq!(check(None), Ok(()));
    for (flaw, words) in [
        (Law::Sound, "but this is a solution: x"),
        (Law::Checking, "it accepts this non-solution: x"),
        (Law::Monotone, "but not when also given x"),
        (Law::HistoryFree, "\n  retract x"),
    ] {
        let Err(Failure::Broken { law, example }) = check(Some(flaw)) else { panic!("{flaw}") };
        assert!(law == flaw && example.contains(words), "{flaw}, {law}: {example}");
    }
}

#[test]
fn too_many_assignments_or_a_variable_outside_them_is_an_error() {
    let harness = Harness::new(Graph::new());
    let huge = harness.check(|store| {
        Ok((Constraint::equals(store.int_var(i64::MIN..=i64::MAX)?, 0), |_: &Assignment| true))
    });
    assert!(matches!(huge, Err(Failure::TooLarge(_))));
    let defined = harness.check(|store| {
        let total = store.total_weight_var()?;
        Ok((Constraint::equals(total, 0), move |it: &Assignment| it.int(total) == 0))
    });
    assert_eq!(defined, Err(unprune::Error::UnknownVariable.into()));
}
