//! Dominators, bridges and exits of a subgraph, from nothing.
//!
//! The method is Semi-NCA (Georgiadis, Tarjan and Werneck). Nodes are numbered depth first. A
//! node's *semidominator* is the lowest-numbered node with a path to it through higher-numbered
//! nodes only, and its idom is the nearest dominator of its search parent that is numbered no
//! higher than that. The edge from the search parent is a bridge exactly if every such path from
//! a lower-numbered node ends with it. The cost is O(m log n).

use super::scratch::NodeMap;
use super::{NO_EDGE, NO_NODE, Stop};
use crate::graph::{EdgeId, NodeId};

/// The end of a list.
const NONE: u32 = u32::MAX;

/// What is known of the node with one depth-first number. Other nodes are named by number too.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    parent: u32,
    /// The edge from the search parent.
    edge: EdgeId,
    /// The start of the list in [`SemiNca::others`] of its other incoming edges.
    first_other: u32,
}

#[derive(Clone, Copy)]
struct OtherEdge {
    edge: EdgeId,
    tail: u32,
    next: u32,
}

/// A shortcut up the search tree, with the least semidominator among the nodes that it skips.
#[derive(Clone, Copy, Default)]
struct Shortcut {
    ancestor: u32,
    least: u32,
}

/// A place in the dominator tree, with a jump pointer (Myers's) to climb it in O(log n).
#[derive(Clone, Copy, Default)]
struct Level {
    /// The semidominator, until the idom is known.
    idom: u32,
    depth: u32,
    jump: u32,
    bridged: bool,
}

/// The solver, and its latest result.
#[derive(Default)]
pub(crate) struct SemiNca {
    numbers: NodeMap<u32>,
    visits: Vec<Visit>,
    others: Vec<OtherEdge>,
    /// Edges not followed yet, each with its tail's number and its head.
    pending: Vec<(EdgeId, u32, NodeId)>,
    shortcuts: Vec<Shortcut>,
    path: Vec<u32>,
    levels: Vec<Level>,
}

impl SemiNca {
    /// Solves what `root` reaches. `edges_from` gives the edges from a node with their heads.
    pub(crate) fn solve<I>(&mut self, root: NodeId, edges_from: impl FnMut(NodeId) -> I)
    where
        I: Iterator<Item = (EdgeId, NodeId)>,
    {
        self.solve_until(root, edges_from, &mut Stop::default());
    }

    /// The same, but it gives `None` and leaves no result if it is stopped.
    pub(super) fn solve_until<I>(
        &mut self,
        root: NodeId,
        edges_from: impl FnMut(NodeId) -> I,
        stop: &mut Stop,
    ) -> Option<()>
    where
        I: Iterator<Item = (EdgeId, NodeId)>,
    {
        self.number_depth_first(root, edges_from, stop)?;
        self.find_semidominators(stop)?;
        self.find_idoms();
        Some(())
    }

    pub(crate) fn reached(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.visits.iter().map(|visit| visit.node)
    }

    /// The idom and bridge of `node`, if it was reached.
    #[inline]
    pub(super) fn idom_and_bridge(&self, node: NodeId) -> Option<(NodeId, EdgeId)> {
        let number = self.numbers.get(node)? as usize;
        let Level { idom, bridged, .. } = self.levels[number];
        let idom = if number == 0 { NO_NODE } else { self.visits[idom as usize].node };
        Some((idom, if bridged { self.visits[number].edge } else { NO_EDGE }))
    }

    /// For a place in [`reached`](Self::reached) but the first, the place of that node's idom.
    pub(crate) fn place_of_idom(&self, place: usize) -> usize {
        self.levels[place].idom as usize
    }

    /// Calls `report` with every edge followed, and its owner if it is an exit.
    pub(super) fn for_each_owner(&self, mut report: impl FnMut(EdgeId, Option<NodeId>)) {
        for (head, visit) in (0..).zip(&self.visits) {
            if head != 0 {
                report(visit.edge, self.owner(visit.parent, head));
            }
            let mut index = visit.first_other;
            while let Some(other) = self.others.get(index as usize) {
                report(other.edge, self.owner(other.tail, head));
                index = other.next;
            }
        }
    }

    #[inline]
    fn owner(&self, tail: u32, head: u32) -> Option<NodeId> {
        let level = |number: u32| self.levels[number as usize];
        let depth = level(head).depth;
        let mut above = tail;
        while level(above).depth > depth {
            let Level { idom, jump, .. } = level(above);
            above = if level(jump).depth >= depth { jump } else { idom };
        }
        (above != tail && above != head).then(|| self.visits[above as usize].node)
    }

    fn number_depth_first<I>(
        &mut self,
        root: NodeId,
        mut edges_from: impl FnMut(NodeId) -> I,
        stop: &mut Stop,
    ) -> Option<()>
    where
        I: Iterator<Item = (EdgeId, NodeId)>,
    {
        self.numbers.clear();
        self.visits.clear();
        self.others.clear();
        self.pending.clear();
        self.pending.push((NO_EDGE, 0, root));
        while let Some((edge, parent, node)) = self.pending.pop() {
            if self.list_if_numbered(edge, parent, node) {
                continue;
            }
            stop.check(self.visits.len())?;
            let number = self.visits.len() as u32;
            self.numbers.insert(node, number);
            self.visits.push(Visit { node, parent, edge, first_other: NONE });
            for (edge, head) in edges_from(node) {
                if !self.list_if_numbered(edge, number, head) {
                    self.pending.push((edge, number, head));
                }
            }
        }
        Some(())
    }

    /// Lists the edge at its head if that has a number, and says whether it had.
    #[inline]
    fn list_if_numbered(&mut self, edge: EdgeId, tail: u32, head: NodeId) -> bool {
        let Some(head) = self.numbers.get(head) else { return false };
        let first = &mut self.visits[head as usize].first_other;
        let next = std::mem::replace(first, self.others.len() as u32);
        self.others.push(OtherEdge { edge, tail, next });
        true
    }

    fn find_semidominators(&mut self, stop: &mut Stop) -> Option<()> {
        self.shortcuts.resize(self.visits.len(), Shortcut::default());
        self.levels.resize(self.visits.len(), Level::default());
        for number in (1..self.visits.len() as u32).rev() {
            stop.check(number as usize)?;
            let Visit { parent, first_other: mut index, .. } = self.visits[number as usize];
            let mut least = number;
            while let Some(&OtherEdge { tail, next, .. }) = self.others.get(index as usize) {
                least =
                    least.min(if tail > number { self.least_above(tail, number) } else { tail });
                index = next;
            }
            let (bridged, least) = (least == number, least.min(parent));
            self.shortcuts[number as usize] = Shortcut { ancestor: parent, least };
            self.levels[number as usize] = Level { idom: least, bridged, ..Level::default() };
        }
        Some(())
    }

    /// The least semidominator of `start` and its search ancestors numbered above `limit`.
    #[inline]
    fn least_above(&mut self, start: u32, limit: u32) -> u32 {
        let (mut number, mut top) = (start, self.shortcuts[start as usize]);
        while top.ancestor > limit {
            self.path.push(number);
            number = top.ancestor;
            top = self.shortcuts[number as usize];
        }
        while let Some(below) = self.path.pop() {
            top.least = top.least.min(self.shortcuts[below as usize].least);
            self.shortcuts[below as usize] = top;
        }
        top.least
    }

    /// Plain Semi-NCA climbs one idom at a time, which is quadratic on combs; this one jumps.
    fn find_idoms(&mut self) {
        for number in 1..self.visits.len() {
            let level = |number: u32| self.levels[number as usize];
            let Level { idom: semidominator, bridged, .. } = self.levels[number];
            let mut idom = self.visits[number].parent;
            while idom > semidominator {
                let above = level(idom);
                idom = if above.jump > semidominator { above.jump } else { above.idom };
            }
            let near = level(idom);
            let far = level(near.jump);
            let is_even = near.depth - far.depth == far.depth - level(far.jump).depth;
            let jump = if is_even { far.jump } else { idom };
            self.levels[number] = Level { idom, depth: near.depth + 1, jump, bridged };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_level_of_a_chain_is_a_few_jumps_away() {
        const LAST: u32 = 5000;
        let mut solver = SemiNca::default();
        let onward = |NodeId(at)| (at < LAST).then_some((EdgeId(at), NodeId(at + 1))).into_iter();
        solver.solve(NodeId(0), onward);
        for goal in 0..LAST {
            let climb = |&at: &u32| {
                let Level { idom, jump, .. } = solver.levels[at as usize];
                (at > goal).then_some(if jump >= goal { jump } else { idom })
            };
            assert!(std::iter::successors(Some(LAST), climb).count() <= 3 * LAST.ilog2() as usize);
        }
    }
}
