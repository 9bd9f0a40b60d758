//! What the domains say of a weighted sum, kept up as they change.
//!
//! A product of two `i64`s nearly fills an `i128`, so sums are taken in 256 bits.

use std::ops::Range;
use std::sync::Arc;

use bnum::types::I256;

use crate::kernel::{Context, IntVar};

/// A sum of this many terms is read whole. A longer one is read in blocks of this size.
pub(super) const BLOCK: usize = 16;
const FANOUT: usize = 8;

pub(super) fn product(one: i128, other: i128) -> I256 {
    one.checked_mul(other).map_or_else(|| I256::from(one) * I256::from(other), I256::from)
}

pub(super) fn gcd(one: i128, other: i128) -> i128 {
    let (mut one, mut other) = (one.abs(), other.abs());
    while other != 0 && one != 1 {
        (one, other) = (other, one % other);
    }
    one
}

/// What is known of some terms. A term is *open* if its value is not known.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) least: I256,
    pub(super) most: I256,
    /// The sum of the terms that are not open.
    pub(super) known: I256,
    /// The most by which one term can vary.
    pub(super) widest: I256,
    pub(super) open: usize,
    /// The greatest common divisor of the coefficients of the open terms.
    pub(super) divisor: i128,
}

impl Summary {
    pub(super) fn of(terms: &[(i128, IntVar)], cx: &mut Context<'_>) -> Self {
        cx.stats().terms_read += terms.len() as u64;
        let mut summary = Self::default();
        for &(coefficient, variable) in terms {
            let domain = cx.int(variable);
            let [low, high] =
                [domain.min(), domain.max()].map(|it| product(coefficient, it.into()));
            let (least, most) = if coefficient < 0 { (high, low) } else { (low, high) };
            (summary.least, summary.most) = (summary.least + least, summary.most + most);
            if least == most {
                summary.known += least;
            } else {
                summary.widest = summary.widest.max(most - least);
                (summary.open, summary.divisor) =
                    (summary.open + 1, gcd(summary.divisor, coefficient));
            }
        }
        summary
    }

    fn with(self, other: Self) -> Self {
        Self {
            least: self.least + other.least,
            most: self.most + other.most,
            known: self.known + other.known,
            widest: self.widest.max(other.widest),
            open: self.open + other.open,
            divisor: gcd(self.divisor, other.divisor),
        }
    }
}

/// A persistent tree of summaries over blocks of terms. Its depth is logarithmic.
#[derive(Clone)]
pub(super) struct SumTree {
    pub(super) summary: Summary,
    places: Range<usize>,
    /// None for a block.
    children: Vec<Arc<Self>>,
}

impl SumTree {
    pub(super) fn new(
        terms: &[(i128, IntVar)],
        places: Range<usize>,
        cx: &mut Context<'_>,
    ) -> Self {
        let mut children = Vec::new();
        if places.len() > BLOCK {
            let share = places.len().div_ceil(FANOUT).next_multiple_of(BLOCK);
            for start in places.clone().step_by(share) {
                children.push(Arc::new(Self::new(terms, start..places.end.min(start + share), cx)));
            }
        }
        let mut tree = Self { summary: Summary::default(), places, children };
        tree.summarise(terms, cx);
        tree
    }

    /// Reads the blocks of the `changed` places again. Those are in order.
    pub(super) fn update(
        &mut self,
        terms: &[(i128, IntVar)],
        mut changed: &[usize],
        cx: &mut Context<'_>,
    ) {
        for child in &mut self.children {
            let own;
            (own, changed) = changed.split_at(changed.partition_point(|&it| it < child.places.end));
            if !own.is_empty() {
                Arc::make_mut(child).update(terms, own, cx);
            }
        }
        self.summarise(terms, cx);
    }

    /// Adds the blocks in which a term can vary by more than `width`.
    pub(super) fn find_wider(&self, width: I256, blocks: &mut Vec<Range<usize>>) {
        if self.summary.widest > width {
            blocks.extend(self.children.is_empty().then(|| self.places.clone()));
            self.children.iter().for_each(|child| child.find_wider(width, blocks));
        }
    }

    fn summarise(&mut self, terms: &[(i128, IntVar)], cx: &mut Context<'_>) {
        let joined = self.children.iter().map(|child| child.summary).reduce(Summary::with);
        self.summary = joined.unwrap_or_else(|| Summary::of(&terms[self.places.clone()], cx));
    }
}
