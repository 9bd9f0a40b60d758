//! `unprune._native`, on which the Python package is built.
//!
//! It speaks the library's terms: nodes and edges are indices, and weights are whole millionths.
//! The package translates them, and has the documentation. `_native.pyi` gives the types.

mod constraints;
mod domains;
mod draw;
mod errors;
mod facts;
mod files;
mod graph;
mod loading;
mod numbers;
mod propagator;
mod results;
mod search;
mod shortcut;
mod store;
mod variables;
mod watch;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        domains::Domains,
        draw::{Positions, draw},
        files::read_file,
        graph::Graph,
        loading::build_graph,
        numbers::millionths,
        results::Solution,
        search::{Planner, Search, Solutions},
        store::{Handle, Store},
        variables::Variable,
        watch::Cancellation,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
