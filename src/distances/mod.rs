//! Shortest distances along the open edges of a graph.

#[cfg(test)]
mod tests;
mod tree;

pub(crate) use tree::DistanceTree;
