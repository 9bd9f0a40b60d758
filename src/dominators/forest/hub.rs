//! The node whose two dominator trees serve every root.
//!
//! A node that separates a from b lies on the walk from a to the hub and on to b. So it dominates
//! a towards the hub, or b from the hub, or it is the hub. The [`bypass`] rules out the last case.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bypass;
use super::{Pocket, Root};
use crate::dominators::{DominatorTree, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};

/// How many nodes are looked at in choosing a hub.
const SAMPLES: usize = 256;

/// How many of them are tried, and how many nodes the search for a bypass may visit. In a road
/// network it goes round a few blocks. In a random graph, which has no short cycles, it goes far.
const TRIALS: [(usize, usize); 2] = [(16, 512), (4, usize::MAX)];

/// With this many ways in and out, a few closures do not choke the hub.
const AMPLE_DEGREE: usize = 4;

/// A pocket is made from nothing whenever it changes, so it may hold only this share of the nodes
/// that the hub reaches, or this many if that is more.
const POCKET_SHARE: usize = 32;
const SMALL_POCKET: usize = 64;

#[derive(Clone)]
pub(super) struct Hub {
    /// From the hub and towards it, indexed by [`Direction`].
    trees: [DominatorTree; 2],
    /// In order.
    bypass: Arc<[EdgeId]>,
}

impl Hub {
    /// A hub in the largest part of `guide` that no node cuts apart, if one is easy to find.
    pub(super) fn choose(graph: &Graph, guide: &DominatorTree, work: &mut Work) -> Option<Self> {
        let candidates = candidates(graph, guide);
        let mut trials = TRIALS.into_iter().flat_map(|(count, limit)| {
            candidates.iter().take(count).map(move |&node| (node, limit))
        });
        let (node, bypass) = trials.find_map(|(node, limit)| {
            Some((node, bypass::find(graph, guide, node, limit, work)?))
        })?;
        let trees = [Direction::Forward, Direction::Backward]
            .map(|direction| DominatorTree::new(graph, node, direction, &guide.closed, work));
        Some(Self { trees, bypass })
    }

    pub(super) fn node(&self) -> NodeId {
        self.trees[0].root
    }

    pub(super) fn tree(&self, direction: Direction) -> &DominatorTree {
        &self.trees[direction as usize]
    }

    pub(super) fn trees_mut(&mut self) -> &mut [DominatorTree; 2] {
        &mut self.trees
    }

    /// The pocket of `root`, unless that would be large.
    pub(super) fn pocket(&self, graph: &Graph, root: Root, work: &mut Work) -> Option<Pocket> {
        let (away, back) = (self.tree(root.direction), self.tree(root.direction.reversed()));
        let limit = SMALL_POCKET.max(away.reached_count / POCKET_SHARE);
        Pocket::new(graph, [away, back], root.node, limit, work)
    }

    /// Finds another bypass if `edges`, which the trees have just closed or opened, call for one.
    /// Says whether the hub still has one.
    pub(super) fn repair_bypass(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> bool {
        let (hub, tree) = (self.node(), &self.trees[0]);
        let matters = |&edge: &EdgeId| {
            if tree.is_open(edge) {
                <[NodeId; 2]>::from(graph.ends(edge)).contains(&hub)
            } else {
                self.bypass.binary_search(&edge).is_ok()
            }
        };
        !edges.iter().any(matters)
            || bypass::find(graph, tree, hub, usize::MAX, work)
                .map(|new| self.bypass = new)
                .is_some()
    }
}

/// Children of the node that has most, the more promising first.
fn candidates(graph: &Graph, guide: &DominatorTree) -> Vec<NodeId> {
    let stride = guide.reached_count.div_ceil(SAMPLES);
    let mut nodes: Vec<_> = guide.reached().step_by(stride).collect();
    let mut children = FxHashMap::<_, usize>::default();
    nodes.iter().for_each(|&node| *children.entry(guide.idom(node)).or_default() += 1);
    let parent = children.into_iter().max_by_key(|&(idom, count)| (count, idom));
    let neighbours = |node, direction| {
        let row = graph.row(node, direction).iter();
        row.filter(move |&&(edge, next)| next != node && guide.is_open(edge)).map(|&(_, next)| next)
    };
    let degree = |node| {
        let count = |direction| neighbours(node, direction).take(AMPLE_DEGREE).count();
        count(Direction::Forward).min(count(Direction::Backward))
    };
    // What dominates a neighbour, or is the only way on from one, has no bypass.
    let is_dispensable = |node| {
        neighbours(node, guide.direction).all(|next| guide.idom(next) != Some(node))
            && neighbours(node, guide.direction.reversed())
                .all(|last| neighbours(last, guide.direction).any(|next| next != node))
    };
    nodes.retain(|&node| {
        parent.is_some_and(|(idom, _)| idom.is_some() && idom == guide.idom(node))
            && degree(node) > 1
            && is_dispensable(node)
    });
    // Things happen near the root, and the far ends of a map hang by few roads.
    let rank = |node| guide.entry(node).rank.0;
    nodes.sort_by_key(|&node| rank(node));
    let middle = nodes.get(nodes.len() / 2).map_or(0, |&node| rank(node));
    nodes.sort_by_cached_key(|&node| (Reverse(degree(node)), rank(node).abs_diff(middle)));
    nodes
}
