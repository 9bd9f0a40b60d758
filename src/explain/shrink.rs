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
/// is certain, which it is not if the store's deadline passes. `store` has the property, and more constraints never lose it.
///
/// It tries to retract whole groups, first all but the `guess`, and halves a group that turns out
/// to be needed, as Junker's QuickXplain does. A right guess of k constraints takes k + 1 trials.
/// A wrong one takes about k log n, and gives as good an answer.
pub(super) fn shrink(
    store: &Store,
    guess: &[Handle],
    property: Property<'_>,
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
    let mut try_without = |store: &Store, group: &[Handle]| {
        if trials_are_dear && is_solved_without(store, group)? {
            return Ok((store.clone(), Some(false)));
        }
        let smaller = without(store, group)?;
        let judgement = match property {
            Property::Inconsistency => {
                trials_are_dear |= smaller.stats().rebuilds > 0;
                Some(!smaller.is_consistent())
            }
            Property::Other(test) => test(&smaller)?,
        };
        Ok((smaller, judgement))
    };
    while let Some(group) = groups.pop() {
        match try_without(&store, group) {
            Ok((smaller, Some(true))) => store = smaller,
            Ok((_, Some(false))) => groups.extend(parts(group).filter(|_| group.len() > 1)),
            Ok((_, None)) => minimal = false,
            Err(Error::Interrupted) => return Ok((store, false)),
            Err(error) => return Err(error),
        }
    }
    Ok((store, minimal))
}

/// The oldest come last, and so are tried first.
fn parts(group: &[Handle]) -> impl Iterator<Item = &[Handle]> {
    group.chunks(if group.len() <= FEW { 1 } else { group.len().div_ceil(2) }).rev()
}

pub(super) fn without(store: &Store, handles: &[Handle]) -> Result<Store, Error> {
    let mut smaller = store.detached();
    smaller.commit(store.begin_without(handles)?).map(|()| smaller)
}
