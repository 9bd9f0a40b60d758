//! The values left to an integer variable.

use std::fmt;
use std::ops::{Deref, Range, RangeInclusive};
use std::sync::Arc;

/// The values that an integer variable may still take. There is always at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntDomain {
    /// Inclusive, in order, with a gap between neighbours.
    ranges: Runs,
}

/// Most domains are one run, and then take no memory of their own.
#[derive(Clone, PartialEq, Eq)]
enum Runs {
    One((i64, i64)),
    Several(Arc<Vec<(i64, i64)>>),
}

impl Deref for Runs {
    type Target = [(i64, i64)];

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::One(run) => std::slice::from_ref(run),
            Self::Several(runs) => runs,
        }
    }
}

impl fmt::Debug for Runs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl Runs {
    /// Puts up to two runs in the place of some others. At least one is left.
    fn splice(&mut self, places: Range<usize>, new: [Option<(i64, i64)>; 2]) {
        let new = new.into_iter().flatten();
        match self {
            Self::Several(runs) if runs.len() - places.len() + new.clone().count() > 1 => {
                Arc::make_mut(runs).splice(places, new);
            }
            _ => {
                let (before, after) = (&self[..places.start], &self[places.end..]);
                let runs = before.iter().copied().chain(new).chain(after.iter().copied());
                *self = match (runs.clone().next(), runs.clone().count()) {
                    (Some(only), 1) => Self::One(only),
                    _ => Self::Several(Arc::new(runs.collect())),
                };
            }
        }
    }
}

impl IntDomain {
    /// `None` if the range is empty.
    pub(crate) fn new(range: RangeInclusive<i64>) -> Option<Self> {
        (!range.is_empty()).then(|| Self { ranges: Runs::One(range.into_inner()) })
    }

    /// The least value.
    pub fn min(&self) -> i64 {
        self.ranges[0].0
    }

    /// The greatest value.
    pub fn max(&self) -> i64 {
        self.ranges[self.ranges.len() - 1].1
    }

    /// The value, if only one is left.
    pub fn value(&self) -> Option<i64> {
        (self.min() == self.max()).then(|| self.min())
    }

    /// How many values there are.
    pub fn size(&self) -> u128 {
        self.ranges.iter().map(|&(low, high)| u128::from(high.abs_diff(low)) + 1).sum()
    }

    /// Whether `value` is left.
    pub fn contains(&self, value: i64) -> bool {
        self.within(value, value).next().is_some()
    }

    /// The runs of consecutive values, in order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<i64>> {
        self.ranges.iter().map(|&(low, high)| low..=high)
    }

    /// The values, in order.
    pub fn values(&self) -> impl Iterator<Item = i64> {
        self.ranges().flatten()
    }

    /// The runs of values from `low` to `high`.
    pub(crate) fn within(&self, low: i64, high: i64) -> impl Iterator<Item = (i64, i64)> {
        let first = self.ranges.partition_point(|range| range.1 < low);
        let clipped =
            self.ranges[first..].iter().map(move |range| (range.0.max(low), range.1.min(high)));
        clipped.take_while(|(low, high)| low <= high)
    }

    /// Removes part of one run.
    pub(super) fn remove(&mut self, low: i64, high: i64) {
        let ranges = &mut self.ranges;
        let at = ranges.partition_point(|range| range.1 < low);
        let (first, last) = ranges[at];
        let below = (first < low).then(|| (first, low - 1));
        let above = (high < last).then(|| (high + 1, last));
        ranges.splice(at..at + 1, [below, above]);
    }

    /// Puts back what one `remove` took.
    pub(super) fn restore(&mut self, mut low: i64, mut high: i64) {
        let ranges = &mut self.ranges;
        let at = ranges.partition_point(|range| range.1 < low);
        let mut merged = at..at;
        if at > 0 && ranges[at - 1].1 + 1 == low {
            low = ranges[at - 1].0;
            merged.start -= 1;
        }
        if at < ranges.len() && ranges[at].0 - 1 == high {
            high = ranges[at].1;
            merged.end += 1;
        }
        ranges.splice(merged, [Some((low, high)), None]);
    }
}
