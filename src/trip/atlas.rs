//! The distances towards each visit, kept from question to question within a bound on memory.

use rustc_hash::{FxHashMap, FxHashSet};

use super::itinerary::Itinerary;
use crate::distances::{GoalTree, Interrupt, Interrupted, Length, PathFinder, Snapshot};
use crate::graph::{Cost, EdgeId, NodeId};

/// How many bytes the trees of a planner may take, about.
pub(super) const TREE_BYTES: usize = 1 << 30;

/// What a tree takes beside its distances, about.
const OVERHEAD_BYTES: usize = 16 << 10;

/// How many trees are kept for nodes that are no longer visited. An undo may bring those back.
const IDLE_TREES: usize = 4;

#[derive(Clone, Default)]
pub(super) struct Atlas {
    /// Each with the number of the last question that it has caught up with.
    trees: FxHashMap<NodeId, (GoalTree, u64)>,
    /// How many `trees` there is room for.
    capacity: usize,
    /// The last tree for which there was no room. It is of the present question.
    passing: Option<GoalTree>,
    question: u64,
    finder: PathFinder,
}

impl Atlas {
    /// Begins a question. The other calls have to be given the same `roads`.
    pub(super) fn open(&mut self, roads: &Snapshot, itinerary: &Itinerary, memory: usize) {
        let bytes = roads.graph.node_count() * size_of::<Length>() + OVERHEAD_BYTES;
        (self.capacity, self.passing) = (memory / bytes, None);
        self.question += 1;
        let wanted: FxHashSet<_> =
            itinerary.targets().map(|it| itinerary.visits[it].entry).collect();
        let idle = self.trees.iter().filter(|(node, _)| !wanted.contains(node));
        let mut idle: Vec<_> = idle.map(|(&node, &(_, question))| (question, node)).collect();
        idle.sort_unstable();
        let room = IDLE_TREES.min(self.capacity.saturating_sub(wanted.len()));
        for (_, node) in &idle[..idle.len().saturating_sub(room)] {
            self.trees.remove(node);
        }
    }

    fn tree(&mut self, roads: &Snapshot, to: NodeId) -> (&mut GoalTree, &mut PathFinder) {
        let new = || GoalTree::new(&roads.graph, &roads.closed, to);
        if self.trees.len() >= self.capacity && !self.trees.contains_key(&to) {
            self.passing.take_if(|tree| tree.goal() != to);
            return (self.passing.get_or_insert_with(new), &mut self.finder);
        }
        let (tree, question) = self.trees.entry(to).or_insert_with(|| (new(), self.question));
        if std::mem::replace(question, self.question) != self.question {
            tree.follow(&roads.graph, &roads.closed);
        }
        (tree, &mut self.finder)
    }

    /// The distances towards `to`.
    pub(super) fn towards(&mut self, roads: &Snapshot, to: NodeId) -> &mut GoalTree {
        self.tree(roads, to).0
    }

    /// A shortest path and its weight, if there is a path.
    pub(super) fn path(
        &mut self,
        roads: &Snapshot,
        (from, to): (NodeId, NodeId),
        interrupt: Interrupt,
    ) -> Result<Option<(Vec<EdgeId>, Cost)>, Interrupted> {
        if from == to {
            return Ok(Some((Vec::new(), 0)));
        }
        let (tree, finder) = self.tree(roads, to);
        tree.route(finder, from, Cost::MAX, interrupt)
    }

    /// No path is shorter, as far as is known without any further search.
    #[inline]
    pub(super) fn estimate(&self, from: NodeId, to: NodeId) -> Length {
        let current = self.trees.get(&to).filter(|&&(_, question)| question == self.question);
        current.map_or(0, |(tree, _)| tree.estimate(from))
    }

    /// How many trees are kept, and how many nodes they and the searches have been through.
    #[cfg(test)]
    pub(super) fn work(&self) -> (usize, usize) {
        let settled: usize = self.trees.values().map(|(tree, _)| tree.settled()).sum();
        (self.trees.len(), settled + self.finder.work())
    }
}
