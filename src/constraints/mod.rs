//! The built-in constraints, written on the same [`Propagator`](crate::Propagator) trait that
//! users get.

mod axioms;
mod boolean;
mod budget;
mod connectivity;
mod disjoint;
mod graph_ties;
mod int;
mod reachability;
mod region;
mod route;
mod rule;
mod set;
mod table;
mod variables;

pub(crate) use budget::TotalLimit;
pub(crate) use connectivity::{AnyCycle, Connected, Tree};
pub(crate) use disjoint::Disjoint;
pub use int::Comparison;
pub(crate) use int::outside;
pub use reachability::Bounds;
pub(crate) use reachability::flood_open;
pub(crate) use region::Region;
pub(crate) use rule::Rule;
pub(crate) use table::Table;
pub(crate) use variables::{joined, stating};
