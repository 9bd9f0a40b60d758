//! Boolean variables and their literals.

use std::fmt;
use std::ops::Not;

/// A Boolean variable of a [`Model`](super::Model). They are numbered from 0 without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(u32);

impl Var {
    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        debug_assert!(index < 1 << 31);
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when the variable has this value.
    #[inline]
    pub(crate) fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | u32::from(!value))
    }
}

/// A variable or its negation, which is written `!lit`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    /// Variable 0 is true in every model. As a guard, it means "always".
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    #[inline]
    pub(crate) fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// A place in a table that has two entries for each variable.
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", if self.is_positive() { "" } else { "!" }, self.var().index())
    }
}

/// A value for every variable of a model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    /// `values[i]` is the value of variable `i`, so `values[0]` is true.
    pub(crate) fn new(values: Vec<bool>) -> Self {
        Self(values)
    }

    /// A variable that was made later counts as false.
    pub(crate) fn holds(&self, lit: Lit) -> bool {
        self.0.get(lit.var().index()).is_some_and(|&value| value) == lit.is_positive()
    }

    /// The total of the terms whose literals hold.
    pub(crate) fn sum(&self, terms: &[(i128, Lit)]) -> i128 {
        terms.iter().filter(|&&(_, lit)| self.holds(lit)).map(|&(weight, _)| weight).sum()
    }
}
