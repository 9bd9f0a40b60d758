//! Graph files, read through the public API.
#![cfg(feature = "io")]

mod attributes;
mod coords;
mod dimacs;
mod dot;
mod doubts;
mod edge_lists;
mod files;
mod graphml;
mod grids;
mod hcp;
mod lines;
mod numbers;
mod support;
mod tntp;
mod two_way;
