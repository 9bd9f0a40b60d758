//! What a total says.

use crate::constraints::Comparison;
use crate::graph::{Column, Sum};

/// The sum of a column over the nodes and edges of G compares so with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TotalLimit {
    pub(crate) column: Column,
    pub(crate) comparison: Comparison,
    pub(crate) value: Sum,
}

impl TotalLimit {
    /// The greatest sum that it allows, if there is one.
    pub(crate) fn most(&self) -> Option<Sum> {
        match self.comparison {
            Comparison::AtMost | Comparison::Equal => Some(self.value),
            Comparison::Less => Some(self.value.saturating_sub(1)),
            _ => None,
        }
    }

    /// The least sum that it allows, if there is one.
    pub(crate) fn least(&self) -> Option<Sum> {
        match self.comparison {
            Comparison::AtLeast | Comparison::Equal => Some(self.value),
            Comparison::Greater => Some(self.value.saturating_add(1)),
            _ => None,
        }
    }

    pub(crate) fn allows(&self, sum: Sum) -> bool {
        self.most().is_none_or(|most| sum <= most)
            && self.least().is_none_or(|least| least <= sum)
            && (self.comparison != Comparison::NotEqual || sum != self.value)
    }
}
