//! Shortest distances and paths along the open edges of a graph.
//!
//! | type | is for |
//! |---|---|
//! | [`Dijkstra`] | any search by distance; the others and the solvers are built on it |
//! | [`DistanceTree`] | exact distances that are persistent, repaired, and as wide as any sum of weights |
//! | [`PathFinder`], [`Potential`] | many quick searches towards the same node |
//! | [`GoalTree`] | routes from a start that moves, through the versions of a graph |
//! | [`SimplePaths`] | the simple paths between two nodes, cheapest first |
//! | [`DisjointPaths`] | the cheapest paths that share no edge, or no node |

mod dijkstra;
mod disjoint_paths;
mod finder;
mod frontier;
mod goal_tree;
mod metric;
mod potential;
mod queue;
mod simple_paths;
mod snapshot;
#[cfg(test)]
mod tests;
mod tree;
mod trunk;

pub(crate) use dijkstra::Dijkstra;
pub(crate) use disjoint_paths::DisjointPaths;
pub(crate) use finder::{Found, PathFinder};
pub(crate) use goal_tree::{GoalTree, Route};
pub(crate) use metric::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL};
pub(crate) use potential::Potential;
pub(crate) use simple_paths::SimplePaths;
pub(crate) use snapshot::Snapshot;
pub(crate) use tree::{DistanceTree, Steps};
