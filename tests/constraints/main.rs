//! The constraints on variables, their ties to the graph, and users' own propagators.

#[cfg(feature = "petgraph")]
mod conversion;
mod costs;
mod custom;
mod disjoint;
mod harness;
mod histories;
mod integers;
mod laws_of_graphs;
mod laws_of_variables;
mod pitfalls;
mod regions;
mod retraction_under_limits;
mod sets;
mod shapes;
mod support;
mod tables;
mod totals;
