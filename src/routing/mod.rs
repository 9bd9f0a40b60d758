//! Cheapest routes and trees in a plain graph. Nothing here knows about stores.
//!
//! The search hands the part of a store that these solvers understand to them as a problem. That
//! is a relaxation: its optimum bounds the store's, and its solutions are candidates that the
//! store accepts or rejects.

pub(crate) mod circuit;
mod compact;
pub(crate) mod hamilton;
pub(crate) mod legs;
mod meter;
mod problem;
pub(crate) mod steiner;
#[cfg(test)]
pub(crate) mod testing;
