//! Cheapest routes and trees in a plain graph. Nothing here knows about stores.
//!
//! The search hands the part of a store that these solvers understand to them as a problem. That
//! is a relaxation: its optimum bounds the store's, and its solutions are candidates that the
//! store accepts or rejects.

mod arcs;
mod compact;
pub(crate) mod connected;
pub(crate) mod disjoint;
pub(crate) mod forest;
pub(crate) mod girth;
pub(crate) mod hamilton;
pub(crate) mod labelling;
pub(crate) mod legs;
pub(crate) mod limited;
pub(crate) mod meter;
mod problem;
pub(crate) mod round_trip;
mod router;
pub(crate) mod steiner;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub(crate) use problem::{
    ConnectedProblem, DisjointProblem, Ending, Monitor, Network, RouteProblem, TreeProblem, gcd,
};
pub(crate) use router::Router;
