//! One call of `close` or `reopen`: the batch, its budget, and what all repairs share.

use super::rebuild::Ranks;
use super::scratch::Scratch;
use super::{Change, DominatorTree, Entry, Work};
use crate::graph::{EdgeId, Graph, NodeId};
use crate::persistent::Paged;

/// Below this many steps a repair is cheap whatever the size of the graph.
const LEAST_BUDGET: usize = 1024;

/// A repair step reads and copies scattered pages, and takes up to this many steps of a pass over
/// flat arrays. So the budget of one edge is at most the time of one such pass over the reached nodes.
const STEP_PRICE: usize = 9;

/// The most budgets that a rebuild takes in time. Erring high keeps a batch from being slower than
/// its edges one by one.
const REBUILD_BUDGETS: usize = 9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Close,
    Reopen,
}

/// A repair gave up half way, and the tree needs a rebuild.
pub(super) struct OverBudget {
    /// Whether the ranks had been repaired by then, so that the rebuild can keep them.
    pub(super) ranks_hold: bool,
}

impl OverBudget {
    pub(super) const RANKS_LOST: Self = Self { ranks_hold: false };
    pub(super) const RANKS_HOLD: Self = Self { ranks_hold: true };
}

pub(super) type Repair<T = ()> = Result<T, OverBudget>;

/// The edges at a node, open or not, each with its other end.
type Row<'a> = &'a [(EdgeId, NodeId)];

/// Counts steps: one for each node and edge looked at.
pub(super) struct Meter<'a> {
    pub(super) work: &'a mut Work,
    steps: usize,
    limit: usize,
}

impl Meter<'_> {
    /// Pays for looking at one node and `edges` of its edges.
    #[inline]
    pub(super) fn visit(&mut self, edges: usize) -> Repair {
        self.work.nodes_visited += 1;
        self.steps = self.steps.saturating_add(1 + edges);
        if self.steps > self.limit { Err(OverBudget::RANKS_LOST) } else { Ok(()) }
    }

    pub(super) fn count_rebuild(&mut self, nodes: usize) {
        self.work.rebuilds += 1;
        self.work.nodes_visited += nodes as u64;
    }
}

/// A tree while it is being changed.
pub(super) struct Update<'a> {
    pub(super) tree: &'a mut DominatorTree,
    pub(super) graph: &'a Graph,
    pub(super) scratch: &'a mut Scratch,
    pub(super) meter: Meter<'a>,
}

impl<'a> Update<'a> {
    /// Runs `task` and returns what it changed.
    pub(super) fn run(
        tree: &mut DominatorTree,
        graph: &Graph,
        work: &mut Work,
        task: impl FnOnce(&mut Update),
    ) -> Vec<Change> {
        for added in tree.known_edges..graph.edge_count() {
            tree.closed.set(added, true);
        }
        tree.known_edges = graph.edge_count();
        Scratch::with(|scratch| {
            scratch.journal.clear();
            if !work.stop.has_come {
                task(&mut Update {
                    tree,
                    graph,
                    scratch,
                    meter: Meter { work, steps: 0, limit: 0 },
                });
            }
            if work.stop.has_come {
                (tree.entries, tree.reached_count) = (Paged::new(Entry::UNREACHED), 0);
                scratch.journal.clear();
            }
            scratch.journal.take()
        })
    }

    pub(super) fn apply(&mut self, action: Action, edges: &[EdgeId]) {
        // One for a node, and the rest for its edges.
        let steps_per_node = 1 + self.graph.edge_count().div_ceil(self.graph.node_count());
        let budget = self.tree.reached_count.saturating_mul(steps_per_node) / STEP_PRICE;
        self.apply_within(action, edges, budget.max(LEAST_BUDGET));
    }

    /// Repairs edge by edge, giving each `budget` steps, or else rebuilds.
    pub(super) fn apply_within(&mut self, action: Action, edges: &[EdgeId], budget: usize) {
        let Err(OverBudget { ranks_hold }) = self.repair_all(action, edges, budget) else {
            self.meter.work.repairs += 1;
            return;
        };
        let mut rest_moves_ranks = false;
        for edge in edges {
            rest_moves_ranks |= self.tree.closed.set(edge.index(), action == Action::Close);
        }
        let ranks = if ranks_hold && !rest_moves_ranks { Ranks::Keep } else { Ranks::Renew };
        self.rebuild(ranks);
    }

    fn repair_all(&mut self, action: Action, edges: &[EdgeId], budget: usize) -> Repair {
        let mut dearest = 0;
        for (done, &edge) in edges.iter().enumerate() {
            if self.meter.work.stop.check(done).is_none() {
                break;
            }
            let before = self.meter.steps;
            // What is spent is spent: a rebuild pays only if the rest looks dearer than one.
            // A single dear edge says little about the rest.
            if before > budget {
                let forecast = (before - dearest).saturating_mul(edges.len() - done) / done;
                if forecast > budget.saturating_mul(REBUILD_BUDGETS) {
                    return Err(OverBudget::RANKS_LOST);
                }
            }
            self.meter.limit = before.saturating_add(budget);
            if self.tree.is_open(edge) == (action == Action::Close) {
                match action {
                    Action::Close => self.close(edge)?,
                    Action::Reopen => self.reopen(edge)?,
                }
            }
            dearest = dearest.max(self.meter.steps - before);
        }
        Ok(())
    }

    /// Where an edge starts and ends, in the tree's direction. Of a two-way edge, that is one arc.
    #[inline]
    pub(super) fn ends(&self, edge: EdgeId) -> (NodeId, NodeId) {
        self.graph.ends_along(edge, self.tree.direction)
    }

    #[inline]
    pub(super) fn edges_from(&mut self, node: NodeId) -> Repair<Row<'a>> {
        let row = self.graph.row(node, self.tree.direction);
        self.meter.visit(row.len()).map(|()| row)
    }

    #[inline]
    pub(super) fn edges_into(&mut self, node: NodeId) -> Repair<Row<'a>> {
        let row = self.graph.row(node, self.tree.direction.reversed());
        self.meter.visit(row.len()).map(|()| row)
    }

    /// The entry of `tail`, if `edge` is a way into `head` (given with its idom): open, from a
    /// reached node, and no back edge.
    #[inline]
    pub(super) fn way_in(
        &self,
        edge: EdgeId,
        tail: NodeId,
        head: (NodeId, NodeId),
    ) -> Option<Entry> {
        let entry = self.tree.entry(tail);
        let leads_in = entry.is_reached()
            && !self.tree.is_back_edge(edge, (tail, entry.idom), head)
            && self.tree.is_open(edge);
        leads_in.then_some(entry)
    }

    /// Gives `node` this idom and bridge, and notes the change if it is one.
    pub(super) fn hang(&mut self, node: NodeId, idom: NodeId, bridge: EdgeId) {
        let old = self.tree.entry(node);
        if (old.idom, old.bridge) != (idom, bridge) {
            self.scratch.journal.note(node, old.idom);
            *self.tree.entries.get_mut(node.index()) = Entry { idom, bridge, ..old };
        }
    }

    /// Runs `task`, which may close and open `edges`, and leaves them open however it ends.
    pub(super) fn leaving_open(
        &mut self,
        edges: &[EdgeId],
        task: impl FnOnce(&mut Self) -> Repair,
    ) -> Repair {
        let outcome = task(self);
        for edge in edges {
            self.tree.closed.set(edge.index(), false);
        }
        // Ranks that were repaired were so for other edges than these.
        outcome.or(Err(OverBudget::RANKS_LOST))
    }
}
