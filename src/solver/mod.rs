//! Solvers for a flat [`Model`] of Booleans. Nothing here knows a store.

mod check;
mod learning;
mod linear;
mod literal;
mod model;
#[cfg(test)]
mod testing;

pub(crate) use learning::{Answer, Limits, Minimum, Solver};
pub(crate) use linear::Linear;
pub(crate) use literal::{Assignment, Lit, Var};
pub(crate) use model::{Edge, GraphConstraint, Model, Objective, Row, Shape, Term};
