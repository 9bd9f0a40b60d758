//! Graph files, read through the public API.
#![cfg(feature = "io")]

mod dimacs;
mod edge_lists;
mod support;
