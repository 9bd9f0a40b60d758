//! What a total says, and the upper limits that it comes down to.

use crate::constraints::Comparison;
use crate::graph::{AttributeId, Column, Cost, Graph, Item, Sum};
use crate::kernel::PartKey;

/// The sum of a column over the nodes and edges of G compares so with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TotalLimit {
    pub(crate) column: Column,
    pub(crate) comparison: Comparison,
    pub(crate) value: Sum,
}

impl TotalLimit {
    pub(crate) fn budget(limit: Cost) -> Self {
        let value = limit.try_into().unwrap_or(Sum::MAX);
        Self { column: Column::Weight, comparison: Comparison::AtMost, value }
    }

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

/// A column, summed as it is or negated. A lower limit on a sum is an upper limit on its negation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::constraints) struct Measure {
    pub(in crate::constraints) column: Column,
    pub(in crate::constraints) is_negated: bool,
}

impl Measure {
    /// What a node or edge adds to the measure.
    pub(super) fn cost(self, graph: &Graph, item: Item) -> Sum {
        let value = graph.known_values(self.column).of(item);
        if self.is_negated { -value } else { value }
    }

    /// Names it in the key of a part.
    pub(super) fn code(self) -> u64 {
        let column = match self.column {
            Column::Weight => 0,
            Column::Nodes => 1,
            Column::Edges => 2,
            Column::Attribute(AttributeId(index)) => 3 + u64::from(index),
        };
        column << 1 | u64::from(self.is_negated)
    }

    fn from_code(code: u64) -> Self {
        let column = match code >> 1 {
            0 => Column::Weight,
            1 => Column::Nodes,
            2 => Column::Edges,
            later => Column::Attribute(AttributeId((later - 3) as u32)),
        };
        Self { column, is_negated: code & 1 == 1 }
    }
}

/// An upper limit on a measure. Each live one is a part, whose key the propagators read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ceiling {
    pub(super) measure: Measure,
    pub(super) most: Sum,
}

impl Ceiling {
    /// The kind of its part.
    pub(super) const KIND: &str = "ceiling";

    pub(super) fn key(self) -> PartKey {
        PartKey(Self::KIND, [self.measure.code(), (self.most >> 64) as u64, self.most as u64])
    }

    /// Of the ceilings with these keys, the lowest on each measure.
    pub(super) fn lowest(keys: impl Iterator<Item = [u64; 3]>) -> Vec<Self> {
        let ceiling = |[code, high, low]: [u64; 3]| Self {
            measure: Measure::from_code(code),
            most: Sum::from(high as i64) << 64 | Sum::from(low),
        };
        let mut ceilings: Vec<_> = keys.map(ceiling).collect();
        ceilings.sort_by_key(|ceiling| (ceiling.measure.code(), ceiling.most));
        ceilings.dedup_by_key(|ceiling| ceiling.measure);
        ceilings
    }
}
