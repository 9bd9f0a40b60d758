//! Retracting all the constraints that a property does not need.

use rustc_hash::FxHashSet;

use super::witness::is_solved_without;
use crate::error::Error;
use crate::kernel::Handle;
use crate::store::Store;

/// Whether a store has the property, or `None` if that could not be told in time.
pub(super) type Judgement = Result<Option<bool>, Error>;

/// What the constraints that are left have to keep.
#[derive(Clone, Copy)]
pub(super) enum Property<'a> {
    /// Propagation finds a conflict.
    Inconsistency,
    Other(&'a dyn Fn(&Store) -> Judgement),
}

/// Groups this small are tried one by one, since halving would take more trials.
const FEW: usize = 8;

/// A version of `store` that has the property with as few constraints as it can, and whether that
/// is certain. `store` has the property, and more constraints never lose it.
///
/// It tries to retract whole groups, first all but the `guess`, and halves a group that turns out
/// to be needed, as Junker's QuickXplain does. A right guess of k constraints takes k + 1 trials.
/// A wrong one takes about k log n, and gives as good an answer.
pub(super) fn shrink(
    store: &Store,
    guess: &[Handle],
    property: Property<'_>,
    is_over: impl Fn() -> bool,
) -> Result<(Store, bool), Error> {
    let guess: FxHashSet<_> = guess.iter().collect();
    let (likely, unlikely): (Vec<_>, Vec<_>) =
        super::handles(store).partition(|handle| guess.contains(handle));
    let mut groups: Vec<_> =
        parts(&likely).chain([&unlikely[..]]).filter(|group| !group.is_empty()).collect();
    let (mut store, mut minimal) = (store.clone(), true);
    // A retraction beside a source rebuilds its tree. After one has, the others are likely to,
    // and a plain search for a solution is cheaper.
    let mut trials_are_dear = false;
    while let Some(group) = groups.pop() {
        if is_over() {
            return Ok((store, false));
        }
        let smaller_parts = parts(group).filter(|_| group.len() > 1);
        if trials_are_dear && is_solved_without(&store, group)? {
            groups.extend(smaller_parts);
            continue;
        }
        let smaller = without(&store, group)?;
        let judgement = match property {
            Property::Inconsistency => {
                trials_are_dear |= smaller.stats().rebuilds > 0;
                Some(!smaller.is_consistent())
            }
            Property::Other(test) => test(&smaller)?,
        };
        match judgement {
            Some(true) => store = smaller,
            Some(false) => groups.extend(smaller_parts),
            None => minimal = false,
        }
    }
    Ok((store, minimal))
}

/// The oldest come last, and so are tried first.
fn parts(group: &[Handle]) -> impl Iterator<Item = &[Handle]> {
    group.chunks(if group.len() <= FEW { 1 } else { group.len().div_ceil(2) }).rev()
}

pub(super) fn without(store: &Store, handles: &[Handle]) -> Result<Store, Error> {
    let (mut smaller, mut batch) = (store.detached(), store.begin());
    handles.iter().try_for_each(|&handle| batch.retract(handle))?;
    smaller.commit(batch).map(|()| smaller)
}
