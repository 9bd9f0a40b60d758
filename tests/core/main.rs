//! The store and the graph constraints, through the public API.

mod agents;
mod api;
mod connectivity;
mod errors;
mod explanations;
mod histories;
mod laws;
mod locality;
mod moves;
mod oracle;
mod pitfalls;
mod shapes;
mod support;
mod worked_examples;
