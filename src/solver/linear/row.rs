//! Linear rows over columns that are zero or one.

use std::ops::{Not, Range};

use super::network::Cut;

/// A sum of neighbouring columns of which at most one is true, or one less that sum. It is what a
/// literal is to the linear program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Indicator {
    first: u32,
    len: u8,
    pub(super) is_negated: bool,
}

impl Indicator {
    pub(super) const FALSE: Self = Self { first: 0, len: 0, is_negated: false };
    pub(super) const TRUE: Self = Self { first: 0, len: 0, is_negated: true };

    pub(super) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(super) fn any_of(columns: Range<usize>) -> Self {
        let first = if columns.is_empty() { 0 } else { columns.start as u32 };
        Self { first, len: columns.len() as u8, is_negated: false }
    }

    pub(super) fn columns(self) -> Range<usize> {
        self.first as usize..self.first as usize + usize::from(self.len)
    }

    /// The sign of its columns' coefficients.
    pub(super) fn sign(self) -> i64 {
        if self.is_negated { -1 } else { 1 }
    }

    pub(super) fn value(self, values: &[f64]) -> f64 {
        let sum: f64 = values[self.columns()].iter().sum();
        if self.is_negated { 1.0 - sum } else { sum }
    }
}

impl Not for Indicator {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

/// Beyond any sum of a row.
pub(super) const UNBOUNDED: i64 = 1 << 62;

/// `least <= sum of terms <= most`. A side that says nothing is the least or most that the terms
/// can add up to.
pub(super) struct Row {
    /// Columns, in order, with their coefficients.
    pub(super) terms: Vec<(u32, i64)>,
    pub(super) least: i64,
    pub(super) most: i64,
    /// The size of the largest coefficient.
    pub(super) largest: i64,
    /// Whether it conserves a flow whose arcs are priced.
    pub(super) is_balance: bool,
    /// The cut that it stands for, if that is worth keeping for a later search.
    pub(super) cut: Option<Cut>,
}

impl Row {
    pub(super) fn new(
        sum: impl IntoIterator<Item = (i64, Indicator)>,
        least: i64,
        most: i64,
    ) -> Self {
        let (mut terms, mut constant) = (Vec::new(), 0);
        for (factor, indicator) in sum {
            constant += if indicator.is_negated { factor } else { 0 };
            terms.extend(indicator.columns().map(|at| (at as u32, factor * indicator.sign())));
        }
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|term, kept| {
            kept.1 += if term.0 == kept.0 { term.1 } else { 0 };
            term.0 == kept.0
        });
        terms.retain(|term| term.1 != 0);
        let largest = terms.iter().map(|term| term.1.abs()).max().unwrap_or(1);
        let mut row = Self { terms, least, most, largest, is_balance: false, cut: None };
        let (lowest, highest) = row.range();
        (row.least, row.most) = ((least - constant).max(lowest), (most - constant).min(highest));
        row
    }

    /// At least one of these is true.
    pub(super) fn clause(indicators: impl IntoIterator<Item = Indicator>) -> Self {
        Self::new(indicators.into_iter().map(|indicator| (1, indicator)), 1, UNBOUNDED)
    }

    /// The least and the most that the terms can add up to.
    pub(super) fn range(&self) -> (i64, i64) {
        let add =
            |(low, high), &(_, factor): &(u32, i64)| (low + factor.min(0), high + factor.max(0));
        self.terms.iter().fold((0, 0), add)
    }

    /// Whether it is an equation that is short enough to be in the relaxation from the start.
    pub(super) fn is_equation(&self) -> bool {
        self.least == self.most && self.terms.len() < 1024
    }

    pub(super) fn always_holds(&self) -> bool {
        (self.least, self.most) == self.range()
    }

    /// How far `values` are outside it, in units of the largest coefficient.
    pub(super) fn violation(&self, values: &[f64]) -> f64 {
        let sum: f64 =
            self.terms.iter().map(|&(at, factor)| factor as f64 * values[at as usize]).sum();
        (self.least as f64 - sum).max(sum - self.most as f64) / self.largest as f64
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.terms[..]) + self.cut.as_ref().map_or(0, Cut::bytes)
    }
}
