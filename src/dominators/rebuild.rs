//! Building the tree from nothing, over whatever it held before.

use fixedbitset::FixedBitSet;

use super::ranks::Rank;
use super::update::Update;
use super::{Entry, PAGE};
use crate::graph::{EdgeId, NodeId};

/// What a rebuild does with the ranks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ranks {
    /// They are right. Keeping them leaves more pages shared.
    Keep,
    /// Ranks and bases start again from the present distances.
    Renew,
}

impl Update<'_> {
    /// Trusts only the closed edges and any kept ranks. Pages that come out the same stay shared.
    /// It gives `None` if it is stopped.
    pub(super) fn rebuild(&mut self, ranks: Ranks) -> Option<()> {
        let (tree, graph) = (&*self.tree, self.graph);
        let is_first_build = tree.reached_count == 0;
        let closed = tree.closed.flat(graph.edge_count());
        let open_edges = |node| {
            let row = graph.row(node, tree.direction).iter().copied();
            row.filter(|(edge, _)| !closed.contains(edge.index()))
        };
        self.scratch.solver.solve_until(tree.root, open_edges, &mut self.meter.work.stop)?;
        self.tree.reached_count = self.scratch.solver.reached().len();
        self.meter.count_rebuild(self.tree.reached_count);
        if ranks == Ranks::Renew {
            self.rank_breadth_first(&closed)?;
        }
        for (done, number) in self.pages_in_use().into_iter().enumerate() {
            self.meter.work.stop.check(done)?;
            self.rewrite_page(number, ranks, !is_first_build);
        }
        self.rewrite_exits();
        Some(())
    }

    fn rank_breadth_first(&mut self, closed: &FixedBitSet) -> Option<()> {
        let ranks = &mut self.scratch.new_ranks;
        ranks.clear();
        ranks.insert(self.tree.root, Rank::ROOT);
        let mut reached = Vec::with_capacity(self.tree.reached_count);
        reached.push(self.tree.root);
        let (mut level, mut rank) = (0..1, Rank::ROOT);
        while !level.is_empty() {
            rank = rank.first_step();
            for index in level.clone() {
                self.meter.work.stop.check(index)?;
                for &(edge, head) in self.graph.row(reached[index], self.tree.direction) {
                    if !ranks.contains(head) && !closed.contains(edge.index()) {
                        ranks.insert(head, rank);
                        reached.push(head);
                    }
                }
            }
            level = level.end..reached.len();
        }
        Some(())
    }

    /// The pages that hold a node that is reached now or was before, in order.
    fn pages_in_use(&self) -> Vec<usize> {
        let mut in_use = vec![false; self.graph.node_count().div_ceil(PAGE)];
        for node in self.scratch.solver.reached() {
            in_use[node.index() / PAGE] = true;
        }
        for (number, _) in self.tree.entries.written_pages() {
            in_use[number] = true;
        }
        (0..in_use.len()).filter(|&number| in_use[number]).collect()
    }

    fn rewrite_page(&mut self, number: usize, ranks: Ranks, note_changes: bool) {
        let old = self.tree.entries.page(number).unwrap_or(&[Entry::UNREACHED; PAGE]);
        let mut new = if ranks == Ranks::Keep { *old } else { [Entry::UNREACHED; PAGE] };
        for (slot, (old, new)) in old.iter().zip(&mut new).enumerate() {
            let node = NodeId::new(number * PAGE + slot);
            if let Some((idom, bridge)) = self.scratch.solver.idom_and_bridge(node) {
                (new.idom, new.bridge) = (idom, bridge);
                if ranks == Ranks::Renew
                    && let Some(rank) = self.scratch.new_ranks.get(node)
                {
                    (new.rank, new.base) = (rank, rank.as_base());
                }
            }
            if note_changes && (old.idom, old.bridge) != (new.idom, new.bridge) {
                self.scratch.journal.note(node, old.idom);
            }
        }
        if *old != new {
            *self.tree.entries.page_mut(number) = new;
        }
    }

    fn rewrite_exits(&mut self) {
        let mut exits = Vec::new();
        self.scratch.solver.for_each_owner(|edge, owner| {
            if owner.is_some() {
                exits.push((edge, owner));
            }
        });
        exits.sort_unstable();
        let is_gone = |edge: &EdgeId| exits.binary_search_by_key(edge, |exit| exit.0).is_err();
        let gone: Vec<_> = self.tree.exits.all().filter(is_gone).map(|edge| (edge, None)).collect();
        for (edge, owner) in gone.into_iter().chain(exits) {
            self.tree.exits.set_owner(edge, owner);
        }
    }
}
