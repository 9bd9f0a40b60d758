//! One length from weight and resources, and the bound that follows from it.

use crate::distances::{FAR, Length};
use crate::graph::{Cost, EdgeId, NodeId, Sum, Values, Weight};

/// The largest multiplier has this many bits.
const PRECISION: i32 = 56;

/// Lengths are scaled so that a walk of the expected size has this many bits.
const WALK_BITS: u32 = 52;

/// Something that a walk uses up, each time that it passes an edge or a node.
#[derive(Clone, Copy)]
pub(crate) struct Resource<'a> {
    /// None is negative.
    pub(crate) values: Values<'a>,
    pub(crate) limit: Sum,
}

impl Resource<'_> {
    /// What it takes to follow `edge` and enter `head`.
    #[inline]
    pub(super) fn for_step(&self, edge: EdgeId, head: NodeId) -> Cost {
        (self.values.edge(edge) + self.values.node(head)).unsigned_abs()
    }
}

/// A length is the sum of weight and resources, each times its multiplier, shifted right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Multipliers {
    /// The weight counts 2 to this power. If it does not count, the length can only show that a
    /// walk would break the limits.
    weight_power: Option<u32>,
    of_resources: Vec<u64>,
    shift: u32,
}

impl Multipliers {
    pub(super) fn weight_alone(resources: usize) -> Self {
        Self { weight_power: Some(0), of_resources: vec![0; resources], shift: 0 }
    }

    pub(super) fn resource_alone(which: usize, resources: usize) -> Self {
        let of_resources = (0..resources).map(|index| u64::from(index == which)).collect();
        Self { weight_power: None, of_resources, shift: 0 }
    }

    /// Integers in about the proportions of `rates`, which are in units of weight. The walks that
    /// matter use about `room`, and weigh about `weight`, if that counts.
    pub(super) fn near(rates: &[f64], weight: Option<Cost>, room: &[Cost]) -> Self {
        let least = if weight.is_some() { 1.0 } else { f64::MIN_POSITIVE };
        let power = PRECISION - rates.iter().copied().fold(least, f64::max).log2().ceil() as i32;
        let power = if weight.is_some() { power.max(0) } else { power };
        let of_resources = rates.iter().map(|rate| (rate * 2f64.powi(power)) as u64).collect();
        let weight_power = weight.map(|_| power.unsigned_abs());
        let mut multipliers = Self { weight_power, of_resources, shift: 0 };
        let expected = multipliers.sum(weight.unwrap_or(0), room.iter().copied());
        let bits = Cost::BITS - expected.leading_zeros();
        multipliers.shift = bits.saturating_sub(WALK_BITS).min(Length::BITS);
        multipliers
    }

    /// Whether just one column counts.
    pub(super) fn is_pure(&self) -> bool {
        let resources = self.of_resources.iter().filter(|&&multiplier| multiplier > 0);
        resources.count() + usize::from(self.weight_power.is_some()) == 1
    }

    #[inline]
    fn sum(&self, weight: Cost, amounts: impl Iterator<Item = Cost>) -> Cost {
        let weight = self.weight_power.map_or(0, |power| weight.saturating_mul(1 << power));
        amounts.zip(&self.of_resources).fold(weight, |sum, (amount, &multiplier)| {
            sum.saturating_add(amount.saturating_mul(multiplier.into()))
        })
    }

    /// The least weight of a walk that is at least `length` long and uses no more than `room`.
    /// `None` if there can be no such walk.
    #[inline]
    pub(super) fn least_weight(&self, length: Length, room: &[Cost]) -> Option<Cost> {
        let worth = self.sum(0, room.iter().copied());
        match ((Cost::from(length) << self.shift).saturating_sub(worth), self.weight_power) {
            (0, _) => Some(0),
            (_, None) => None,
            (excess, Some(power)) => Some(((excess - 1) >> power) + 1),
        }
    }
}

/// The lengths of steps under some multipliers.
pub(crate) struct Lengths<'a> {
    pub(super) multipliers: &'a Multipliers,
    pub(super) resources: &'a [Resource<'a>],
}

impl Lengths<'_> {
    /// Whether each step is as long as its edge weighs.
    pub(crate) fn are_weights(&self) -> bool {
        *self.multipliers == Multipliers::weight_alone(self.resources.len())
    }

    /// What entering `node` adds to the length of a step, at least.
    pub(crate) fn of_node(&self, node: NodeId) -> Length {
        let amounts = self.resources.iter().map(|it| it.values.node(node).unsigned_abs());
        (self.multipliers.sum(0, amounts) >> self.multipliers.shift).min((FAR - 1).into()) as Length
    }

    /// The length of following `edge`, of this weight, and entering `head`. It is below [`FAR`].
    #[inline]
    pub(crate) fn of(&self, edge: EdgeId, weight: Weight, head: NodeId) -> Length {
        let counted = self.resources.iter().zip(&self.multipliers.of_resources);
        let amounts = counted.map(
            |(resource, &multiplier)| {
                if multiplier == 0 { 0 } else { resource.for_step(edge, head) }
            },
        );
        let length = self.multipliers.sum(weight.into(), amounts) >> self.multipliers.shift;
        length.min((FAR - 1).into()) as Length
    }
}
