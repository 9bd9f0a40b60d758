//! What a tree should hold, found by removing each node or edge and searching.

use std::collections::BTreeSet;

use crate::dominators::ranks::Rank;
use crate::dominators::{Change, DominatorTree};
use crate::graph::{Direction, EdgeId, Graph, NodeId};

#[derive(Clone)]
pub(super) struct Definition {
    /// The open arcs, with their ends in the tree's direction.
    open: Vec<(EdgeId, NodeId, NodeId)>,
    /// For each node, all its dominators; none if it is unreachable.
    dominators: Vec<BTreeSet<NodeId>>,
    bridges: Vec<Option<EdgeId>>,
}

impl Definition {
    pub(super) fn new(graph: &Graph, root: NodeId, direction: Direction, is_open: &[bool]) -> Self {
        let search = |without_node: Option<NodeId>, without_edge: Option<EdgeId>| {
            let mut arrivals = vec![None; graph.node_count()];
            let mut stack = vec![(EdgeId::LAST, root)];
            while let Some((edge, node)) = stack.pop() {
                if Some(node) != without_node && arrivals[node.index()].is_none() {
                    arrivals[node.index()] = Some(edge);
                    let row = graph.row(node, direction).iter();
                    stack.extend(
                        row.filter(|(e, _)| is_open[e.index()] && Some(*e) != without_edge),
                    );
                }
            }
            arrivals
        };
        let arrivals = search(None, None);
        let mut dominators = vec![BTreeSet::new(); graph.node_count()];
        let mut bridges = vec![None; graph.node_count()];
        for node in graph.nodes() {
            let Some(arrival) = arrivals[node.index()] else { continue };
            for (other, without) in search(Some(node), None).into_iter().enumerate() {
                if arrivals[other].is_some() && without.is_none() {
                    dominators[other].insert(node);
                }
            }
            // An edge on every path is on the one that the search took.
            if search(None, Some(arrival))[node.index()].is_none() {
                bridges[node.index()] = Some(arrival);
            }
        }
        let open = graph.edge_ids().filter(|edge| is_open[edge.index()]).flat_map(|edge| {
            graph.arcs_along(edge, direction).map(move |(tail, head)| (edge, tail, head))
        });
        Self { open: open.collect(), dominators, bridges }
    }

    fn dominators(&self, node: NodeId) -> &BTreeSet<NodeId> {
        static NONE: BTreeSet<NodeId> = BTreeSet::new();
        self.dominators.get(node.index()).unwrap_or(&NONE)
    }

    /// The dominator of `node` that has `count` dominators itself.
    fn dominator_with(&self, node: NodeId, count: usize) -> Option<NodeId> {
        self.dominators(node).iter().copied().find(|&above| self.dominators(above).len() == count)
    }

    /// Whether it is reached, its idom and its bridge.
    fn facts(&self, node: NodeId) -> (bool, Option<NodeId>, Option<EdgeId>) {
        let count = self.dominators(node).len();
        let bridge = self.bridges.get(node.index()).copied().flatten();
        (count > 0, self.dominator_with(node, count.saturating_sub(1)), bridge)
    }

    fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.dominators.len()).map(NodeId::new)
    }

    pub(super) fn check(&self, tree: &DominatorTree, probe: NodeId) {
        for node in self.nodes() {
            let facts = (tree.reaches(node), tree.idom(node), tree.bridge(node));
            assert_eq!(facts, self.facts(node), "{node:?}");
            assert_eq!(tree.dominates(node, probe), self.dominators(probe).contains(&node));
        }
        assert!(tree.reached().eq(self.nodes().filter(|&node| self.facts(node).0)));
        assert_eq!(tree.reached_count, tree.reached().count());
        self.check_ranks(tree);
        self.check_exits(tree);
    }

    fn check_ranks(&self, tree: &DominatorTree) {
        let mut due = vec![Rank::UNREACHED; self.dominators.len()];
        due[tree.root.index()] = Rank::ROOT;
        for &(_, tail, head) in self.open.iter().filter(|edge| tree.reaches(edge.1)) {
            let offer = tree.entry(head).base.max(Rank(tree.entry(tail).rank.0 + 1));
            due[head.index()] = due[head.index()].min(offer);
        }
        assert_eq!(self.nodes().map(|node| tree.entry(node).rank).collect::<Vec<_>>(), due);
    }

    fn check_exits(&self, tree: &DominatorTree) {
        let exit = |&(edge, tail, head)| {
            let owner = self.dominator_with(tail, self.dominators(head).len())?;
            (owner != tail && owner != head).then_some((edge, owner))
        };
        let expected: Vec<_> = self.open.iter().filter_map(exit).collect();
        let by_edge = tree.exits.all().map(|edge| (edge, tree.exits.owner(edge).unwrap()));
        assert_eq!(by_edge.collect::<Vec<_>>(), expected);
        let lists = self.nodes().flat_map(|node| tree.exits.of(node).map(move |edge| (edge, node)));
        let mut by_owner: Vec<_> = lists.collect();
        by_owner.sort_unstable();
        assert_eq!(by_owner, expected);
    }

    /// Checks what `tree` reported on its way here from `old`.
    pub(super) fn check_changes(&self, old: &Self, tree: &DominatorTree, changes: &[Change]) {
        let mut shifted = tree.shifted(changes);
        shifted.sort_unstable();
        let kept = self.nodes().filter(|&node| self.facts(node).0 && old.facts(node).0);
        let expected: BTreeSet<_> =
            kept.flat_map(|node| self.dominators(node) ^ old.dominators(node)).collect();
        assert_eq!(shifted, Vec::from_iter(expected));

        let mut changes = changes.to_vec();
        changes.sort_unstable_by_key(|change| change.node);
        let expected =
            self.nodes().filter(|&node| self.facts(node) != old.facts(node)).map(|node| {
                let (was_reached, old_idom, _) = old.facts(node);
                Change { node, was_reached, old_idom }
            });
        assert_eq!(changes, expected.collect::<Vec<_>>());
    }
}
