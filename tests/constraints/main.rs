//! The constraints on variables, their ties to the graph, and users' own propagators.

#[cfg(feature = "petgraph")]
mod conversion;
mod costs;
mod custom;
mod harness;
mod histories;
mod integers;
mod laws_of_graphs;
mod laws_of_variables;
mod retraction_under_limits;
mod sets;
mod support;
mod totals;
