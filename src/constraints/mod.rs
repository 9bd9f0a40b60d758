//! The built-in constraints, written on the same [`Propagator`](crate::Propagator) trait that
//! users get.

mod axioms;
mod budget;
mod reachability;
mod route;
mod rule;

pub use reachability::Bounds;
pub(crate) use rule::Rule;
