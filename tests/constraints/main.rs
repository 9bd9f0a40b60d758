//! The constraints on variables, their ties to the graph, and users' own propagators.

mod integers;
