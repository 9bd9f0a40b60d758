//! The constraints on variables, their ties to the graph, and users' own propagators.

mod integers;
mod laws_of_graphs;
mod laws_of_variables;
mod support;
