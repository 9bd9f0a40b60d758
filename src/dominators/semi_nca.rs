//! Dominators, bridges and exits of a subgraph, from nothing.
//!
//! The method is Semi-NCA (Georgiadis, Tarjan and Werneck). Nodes are numbered depth first. A
//! node's *semidominator* is the lowest-numbered node with a path to it through higher-numbered
//! nodes only, and its idom is the nearest dominator of its search parent that is numbered no
//! higher than that. The edge from the search parent is a bridge exactly if every such path from
//! a lower-numbered node ends with it. The cost is O(m log n).

use super::scratch::NodeMap;
use super::{NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};

/// The end of a list, or a number not given yet.
const NONE: u32 = u32::MAX;

/// An edge between two positions in [`Subgraph::nodes`], in a list of those with its tail.
#[derive(Clone, Copy)]
struct Arc {
    edge: EdgeId,
    head: u32,
    next: u32,
}

/// What the search keeps for a position.
#[derive(Clone, Copy)]
struct Member {
    first_arc: u32,
    number: u32,
}

/// What is known of the node with one depth-first number. Other nodes are named by number too.
#[derive(Clone, Copy)]
struct Visit {
    node: NodeId,
    /// The edge from the search parent, until it turns out to be no bridge.
    bridge: EdgeId,
    /// The search parent, until the idom is known.
    idom: u32,
    semidominator: u32,
    /// The list in [`Subgraph::late_tails`] of its edges from higher numbers.
    first_late_tail: u32,
}

/// A shortcut up the search tree, with the least semidominator among the nodes that it skips.
#[derive(Clone, Copy)]
struct Shortcut {
    ancestor: u32,
    least: u32,
}

/// A place in the dominator tree, with a jump pointer (Myers's) to climb it in O(log n).
#[derive(Clone, Copy)]
struct Level {
    idom: u32,
    depth: u32,
    jump: u32,
}

/// Some nodes and edges, all reachable from the first node.
#[derive(Default)]
pub(super) struct Subgraph {
    nodes: Vec<NodeId>,
    positions: NodeMap<u32>,
    members: Vec<Member>,
    arcs: Vec<Arc>,
    visits: Vec<Visit>,
    /// Linked lists of a tail's number and the next index.
    late_tails: Vec<(u32, u32)>,
    shortcuts: Vec<Shortcut>,
    levels: Vec<Level>,
    stack: Vec<(u32, u32)>,
    path: Vec<u32>,
}

impl Subgraph {
    /// Starts again with only `root`.
    pub(super) fn start(&mut self, root: NodeId) {
        self.nodes.clear();
        self.positions.clear();
        self.members.clear();
        self.arcs.clear();
        self.place(root);
    }

    /// The nodes, in the order of their addition.
    pub(super) fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    #[inline]
    pub(super) fn position(&self, node: NodeId) -> Option<usize> {
        self.positions.get(node).map(|position| position as usize)
    }

    #[inline]
    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.positions.contains(node)
    }

    /// The position of `node`, which is added if it is new.
    #[inline]
    pub(super) fn place(&mut self, node: NodeId) -> u32 {
        self.positions.get(node).unwrap_or_else(|| {
            let position = self.nodes.len() as u32;
            self.positions.insert(node, position);
            self.nodes.push(node);
            self.members.push(Member { first_arc: NONE, number: NONE });
            position
        })
    }

    /// Adds an edge, and its ends if they are new.
    #[inline]
    pub(super) fn connect(&mut self, tail: NodeId, head: NodeId, edge: EdgeId) {
        let (tail, head) = (self.place(tail), self.place(head));
        let first = &mut self.members[tail as usize].first_arc;
        let next = std::mem::replace(first, self.arcs.len() as u32);
        self.arcs.push(Arc { edge, head, next });
    }

    pub(super) fn solve(&mut self) {
        self.number_depth_first();
        self.find_semidominators();
        self.find_idoms();
    }

    /// The result for the node at `position`.
    #[inline]
    pub(super) fn idom_and_bridge(&self, position: usize) -> (NodeId, EdgeId) {
        if position == 0 {
            return (NO_NODE, NO_EDGE);
        }
        let visit = &self.visits[self.members[position].number as usize];
        (self.visits[visit.idom as usize].node, visit.bridge)
    }

    /// Every edge, with its owner if it is an exit.
    pub(super) fn owners(&self) -> impl Iterator<Item = (EdgeId, Option<NodeId>)> {
        self.members.iter().flat_map(move |tail| {
            let arc = |index: u32| self.arcs.get(index as usize);
            std::iter::successors(arc(tail.first_arc), move |last| arc(last.next)).map(|arc| {
                (arc.edge, self.owner(tail.number, self.members[arc.head as usize].number))
            })
        })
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

    fn number_depth_first(&mut self) {
        self.visits.clear();
        self.late_tails.clear();
        let (mut tail, mut next_arc) = self.visit(0, 0, NO_EDGE);
        loop {
            let Some(&Arc { edge, head, next }) = self.arcs.get(next_arc as usize) else {
                let Some(resumed) = self.stack.pop() else { return };
                (tail, next_arc) = resumed;
                continue;
            };
            next_arc = next;
            let number = self.members[head as usize].number;
            if number == NONE {
                self.stack.push((tail, next_arc));
                (tail, next_arc) = self.visit(head, tail, edge);
            } else if tail < number {
                self.visits[number as usize].offer(tail);
            } else if tail > number {
                let first = &mut self.visits[number as usize].first_late_tail;
                let next = std::mem::replace(first, self.late_tails.len() as u32);
                self.late_tails.push((tail, next));
            }
        }
    }

    /// Numbers the node at `position`, and returns that number and its first arc.
    #[inline]
    fn visit(&mut self, position: u32, parent: u32, edge: EdgeId) -> (u32, u32) {
        let member = &mut self.members[position as usize];
        member.number = self.visits.len() as u32;
        self.visits.push(Visit {
            node: self.nodes[position as usize],
            bridge: edge,
            idom: parent,
            semidominator: parent,
            first_late_tail: NONE,
        });
        (member.number, member.first_arc)
    }

    fn find_semidominators(&mut self) {
        self.shortcuts.resize(self.visits.len(), Shortcut { ancestor: 0, least: 0 });
        for number in (1..self.visits.len()).rev() {
            let mut index = self.visits[number].first_late_tail;
            while let Some(&(tail, next)) = self.late_tails.get(index as usize) {
                let least = self.least_above(tail, number as u32);
                if least < number as u32 {
                    self.visits[number].offer(least);
                }
                index = next;
            }
            let Visit { idom: ancestor, semidominator: least, .. } = self.visits[number];
            self.shortcuts[number] = Shortcut { ancestor, least };
        }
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
        self.levels.clear();
        self.levels.push(Level { idom: 0, depth: 0, jump: 0 });
        for visit in &mut self.visits[1..] {
            let level = |number: u32| self.levels[number as usize];
            while visit.idom > visit.semidominator {
                let Level { idom, jump, .. } = level(visit.idom);
                visit.idom = if jump > visit.semidominator { jump } else { idom };
            }
            let (idom, parent) = (visit.idom, level(visit.idom));
            let far = level(parent.jump);
            let is_even = parent.depth - far.depth == far.depth - level(far.jump).depth;
            let jump = if is_even { far.jump } else { idom };
            self.levels.push(Level { idom, depth: parent.depth + 1, jump });
        }
    }
}

impl Visit {
    /// Records a path from the lower-numbered `start` that avoids the edge from the search parent.
    #[inline]
    fn offer(&mut self, start: u32) {
        self.semidominator = self.semidominator.min(start);
        self.bridge = NO_EDGE;
    }
}
