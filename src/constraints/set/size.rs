//! The number of elements of a set, as an integer variable that all constraints on the set share.

use crate::constraints::int::{Comparison, Linear};
use crate::constraints::variables::new_int;
use crate::error::Error;
use crate::kernel::{
    Conflict, Context, Fact, Installer, IntChange, IntVar, On, PartKey, Propagator, SetVar,
    Statement, Status, Subscriptions, Term,
};

/// The size of `set`, which lives as long as the unit being installed.
pub(super) fn size_of_set(installer: &mut Installer<'_>, set: SetVar) -> Result<IntVar, Error> {
    let build = |installer: &mut Installer<'_>| {
        let size = new_int(installer, 0..=i64::MAX)?;
        installer.formulate_as(move |formulation| {
            formulation.state(Statement::Defines(size, [(1, Term::Size(set))].into())).complete();
        });
        installer.add(SizeBound { set, size, counts_members: true })?;
        installer.add(SizeBound { set, size, counts_members: false })
    };
    installer.share(PartKey("size", [set.0, 0, 0]), build)?.int()
}

/// Compares a weighted sum of sizes with zero, if `condition` is true.
pub(super) fn compare_sizes(
    installer: &mut Installer<'_>,
    terms: &[(i64, SetVar)],
    comparison: Comparison,
    condition: Option<Fact>,
) -> Result<(), Error> {
    let sizes = terms.iter().map(|&(factor, set)| Ok((factor, size_of_set(installer, set)?)));
    let sizes = sizes.collect::<Result<Vec<_>, Error>>()?;
    installer.add(Linear::new(&sizes, comparison, 0).only_if(condition))
}

/// Ties one bound of the size to one bound of the set. Each has its own propagator, so that its
/// conclusions do not rest on the set's other bound.
#[derive(Clone)]
struct SizeBound {
    set: SetVar,
    size: IntVar,
    /// Whether it counts what the set must hold, rather than what it may.
    counts_members: bool,
}

impl Propagator for SizeBound {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (must, may) = (cx.set(self.set).must_len() as i64, cx.set(self.set).may_len() as i64);
        let (is_tight, verdict): (_, fn(_, _) -> _) = if self.counts_members {
            cx.tell(Fact::at_least(self.size, must))?;
            (cx.int(self.size).max() == must, Fact::Lacks)
        } else {
            cx.tell(Fact::at_most(self.size, may))?;
            (cx.int(self.size).min() == may, Fact::Contains)
        };
        if is_tight && must < may {
            let set = cx.set(self.set).clone();
            for open in set.may.without(&set.must) {
                cx.tell(verdict(self.set, open as u32))?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        let on = if self.counts_members { On::In } else { On::Out };
        to.set(self.set, on).int(self.size, IntChange::Bounds).idempotent();
    }
}
