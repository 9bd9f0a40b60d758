//! Building the tree from nothing, over whatever it held before.

use super::ranks::Rank;
use super::update::Update;
use super::{Entry, PAGE};
use crate::graph::{EdgeId, NodeId};

impl Update<'_> {
    /// Needs only the closed edges to be right. Pages that come out the same stay shared.
    pub(super) fn rebuild(&mut self, note_changes: bool) {
        let ranks = self.collect_reachable();
        self.scratch.subgraph.solve();
        self.tree.reached_count = ranks.len();
        self.meter.count_rebuild(ranks.len());
        for number in self.pages_in_use() {
            self.rewrite_page(number, &ranks, note_changes);
        }
        self.rewrite_exits();
    }

    /// Fills the subgraph breadth first, and returns the rank and floor of each of its nodes.
    fn collect_reachable(&mut self) -> Vec<(Rank, Rank)> {
        let subgraph = &mut self.scratch.subgraph;
        subgraph.start(self.tree.root);
        let mut ranks = vec![(Rank::ROOT, Rank::ROOT)];
        let mut done = 0;
        while let Some(&node) = subgraph.nodes().get(done) {
            for &(edge, head) in self.graph.row(node, self.tree.direction) {
                if self.tree.is_open(edge) {
                    subgraph.connect(node, head, edge);
                }
            }
            ranks.resize(subgraph.nodes().len(), ranks[done].0.first_step());
            done += 1;
        }
        ranks
    }

    /// The pages that hold a node that is reached now or was before, in order.
    fn pages_in_use(&self) -> Vec<usize> {
        let mut in_use = vec![false; self.graph.node_count().div_ceil(PAGE)];
        for node in self.scratch.subgraph.nodes() {
            in_use[node.index() / PAGE] = true;
        }
        for (number, _) in self.tree.entries.written_pages() {
            in_use[number] = true;
        }
        (0..in_use.len()).filter(|&number| in_use[number]).collect()
    }

    fn rewrite_page(&mut self, number: usize, ranks: &[(Rank, Rank)], note_changes: bool) {
        let old = self.tree.entries.page(number).unwrap_or(&[Entry::UNREACHED; PAGE]);
        let mut new = [Entry::UNREACHED; PAGE];
        for (slot, (old, new)) in old.iter().zip(&mut new).enumerate() {
            let node = NodeId::new(number * PAGE + slot);
            if let Some(member) = self.scratch.subgraph.position(node) {
                (new.idom, new.bridge) = self.scratch.subgraph.idom_and_bridge(member);
                (new.rank, new.floor) = ranks[member];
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
        let owners = self.scratch.subgraph.owners();
        let mut exits: Vec<_> = owners.filter(|(_, owner)| owner.is_some()).collect();
        exits.sort_unstable();
        let is_gone = |edge: &EdgeId| exits.binary_search_by_key(edge, |exit| exit.0).is_err();
        let gone: Vec<_> = self.tree.exits.all().filter(is_gone).map(|edge| (edge, None)).collect();
        for (edge, owner) in gone.into_iter().chain(exits) {
            self.tree.exits.set_owner(edge, owner);
        }
    }
}
