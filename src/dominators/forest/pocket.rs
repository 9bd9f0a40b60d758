//! The part of a root's dominator tree that the hub's tree does not give.
//!
//! Call the last node that every path from the root to the hub passes the root's *gate*. It may be
//! the root. A node x other than the hub dominates v from the root in one of two ways.
//!
//! 1. x separates the root from the hub. Then x dominates all but what the root reaches without x,
//!    and such a path does not pass the gate.
//! 2. x dominates v from the hub. Then it does so from the root too, unless a path from the root
//!    gets round x. That path passes no child of the hub, or the hub would have a way round as well.
//!
//! So the *pocket* is what two searches from the root find: one stops at the gate, and the other
//! at the children of the hub. Semi-NCA runs on their edges, with the hub's tree hung from the gate
//! in place of the rest of the graph. Outside the pocket, the root's tree is the hub's, with the
//! gate for the hub.

use crate::dominators::scratch::{EdgeLists, NodeMap, NodeSet, Scratch};
use crate::dominators::semi_nca::SemiNca;
use crate::dominators::{DominatorTree, NO_EDGE, NO_NODE, Work};
use crate::graph::{EdgeId, Graph, NodeId};

/// A node of a pocket, with its place in the root's tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Member {
    node: NodeId,
    pub(super) idom: NodeId,
    pub(super) bridge: EdgeId,
    /// Its subtree is numbered from `number`, which is its own, and has `size` members.
    number: u32,
    size: u32,
}

#[derive(Default, PartialEq)]
pub(crate) struct Pocket {
    /// The gate, and the bridge from it to the hub. `None` if the root does not reach the hub, and
    /// then the pocket is all that it reaches.
    gate: Option<(NodeId, Option<EdgeId>)>,
    /// In the order of their nodes. With a member, all its dominators are members.
    members: Box<[Member]>,
}

impl Pocket {
    /// `None` if it would hold more than `limit` nodes, or if `root` is the hub. The first of the
    /// hub's trees has the root's direction.
    pub(super) fn new(
        graph: &Graph,
        [away, back]: [&DominatorTree; 2],
        root: NodeId,
        limit: usize,
        work: &mut Work,
    ) -> Option<Self> {
        let hub = away.root;
        let mut separators = std::iter::successors(Some(root), |&node| back.idom(node)).take(limit);
        let gate = match back.reaches(root) {
            true => Some(separators.find(|&node| back.idom(node) == Some(hub))?),
            false => None,
        };
        Scratch::with(|Scratch { members, visited, outline: edges, solver, .. }| {
            let mut outline = Outline { graph, away, limit, members, edges };
            let is_small = outline.draw(root, gate, visited).is_some();
            work.nodes_visited += members.nodes().len() as u64;
            is_small.then(|| {
                solver.solve(root, |node| edges.lists.leaving(node));
                let gate = gate.map(|gate| (gate, back.bridge(gate)));
                Self { gate, members: numbered(solver) }
            })
        })
    }

    pub(super) fn gate(&self) -> Option<NodeId> {
        self.gate.map(|(gate, _)| gate)
    }

    pub(super) fn bridge_to_hub(&self) -> Option<EdgeId> {
        self.gate?.1
    }

    pub(super) fn member(&self, node: NodeId) -> Option<&Member> {
        self.members.binary_search_by_key(&node, |it| it.node).ok().map(|at| &self.members[at])
    }

    pub(super) fn holds(&self, node: NodeId) -> bool {
        self.member(node).is_some()
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.members.iter().map(|member| member.node)
    }

    pub(super) fn nodes_not_in(&self, other: &Self) -> impl Iterator<Item = NodeId> {
        let mut others = other.nodes().peekable();
        self.nodes().filter(move |&node| {
            while others.next_if(|&other| other < node).is_some() {}
            others.peek() != Some(&node)
        })
    }

    /// If both pockets hold the same nodes, those that dominate another member, or are the gate,
    /// in either. No other node can dominate in one tree what it does not in the other.
    pub(super) fn dominators_in_either(&self, other: &Self) -> Option<Vec<NodeId>> {
        self.nodes().eq(other.nodes()).then(|| {
            let pairs = self.members.iter().zip(&other.members);
            let inner = pairs.filter(|(one, other)| one.size.max(other.size) > 1);
            inner.map(|(one, _)| one.node).chain(self.gate()).chain(other.gate()).collect()
        })
    }

    /// Whether both are members, and the first dominates the second.
    pub(super) fn dominates(&self, above: NodeId, below: NodeId) -> bool {
        let pair = self.member(above).zip(self.member(below));
        pair.is_some_and(|(above, below)| below.number.wrapping_sub(above.number) < above.size)
    }
}

/// The small graph in which the members have the dominators that they have in the whole.
struct Outline<'a> {
    graph: &'a Graph,
    away: &'a DominatorTree,
    limit: usize,
    members: &'a mut NodeSet,
    edges: &'a mut OutlineEdges,
}

/// The edges of an outline.
#[derive(Default)]
pub(in crate::dominators) struct OutlineEdges {
    /// `NO_EDGE` stands for paths that have no edge in common.
    lists: EdgeLists,
    /// The nodes whose own edges are listed. One listed twice would be no bridge.
    expanded: NodeMap<()>,
}

impl Outline<'_> {
    /// Gives up at the limit.
    fn draw(&mut self, root: NodeId, gate: Option<NodeId>, visited: &mut NodeSet) -> Option<()> {
        let (away, hub) = (self.away, self.away.root);
        self.members.start(root);
        self.edges.lists.clear();
        self.edges.expanded.clear();
        self.search(root, visited, |node| Some(node) == gate)?;
        let Some(gate) = gate else { return Some(()) };
        self.search(root, visited, |node| away.idom(node) == Some(hub))?;
        let mut done = 0;
        while let Some(node) = self.members.next(&mut done) {
            match (away.idom(node), away.bridge(node)) {
                (Some(idom), _) if idom == hub => self.add(gate, NO_EDGE, node)?,
                (Some(idom), Some(_)) if self.edges.expanded.contains(idom) => {}
                (Some(idom), bridge) => self.add(idom, bridge.unwrap_or(NO_EDGE), node)?,
                (None, _) => {}
            }
        }
        Some(())
    }

    fn search(
        &mut self,
        root: NodeId,
        visited: &mut NodeSet,
        stops_at: impl Fn(NodeId) -> bool,
    ) -> Option<()> {
        let (away, mut done) = (self.away, 0);
        visited.start(root);
        while let Some(node) = visited.next(&mut done) {
            if stops_at(node) {
                continue;
            }
            let is_new = !self.edges.expanded.contains(node);
            self.edges.expanded.insert(node, ());
            for (edge, head) in away.open_edges_from(self.graph, node) {
                if head != away.root {
                    visited.insert(head);
                    if is_new {
                        self.add(node, edge, head)?;
                    }
                }
            }
        }
        Some(())
    }

    fn add(&mut self, tail: NodeId, edge: EdgeId, head: NodeId) -> Option<()> {
        self.edges.lists.add(tail, edge, head);
        self.members.insert(tail);
        self.members.insert(head);
        (self.members.nodes().len() <= self.limit).then_some(())
    }
}

/// The solver's tree, numbered depth first.
fn numbered(solver: &SemiNca) -> Box<[Member]> {
    let member = |node| {
        let (idom, bridge) = solver.idom_and_bridge(node).unwrap_or((NO_NODE, NO_EDGE));
        Member { node, idom, bridge, number: 0, size: 1 }
    };
    // The solver lists each node after its idom.
    let mut members: Box<[_]> = solver.reached().map(member).collect();
    for at in (1..members.len()).rev() {
        members[solver.place_of_idom(at)].size += members[at].size;
    }
    let mut next_number = vec![1; members.len()];
    for at in 1..members.len() {
        let next = &mut next_number[solver.place_of_idom(at)];
        members[at].number = *next;
        *next += members[at].size;
        next_number[at] = members[at].number + 1;
    }
    members.sort_unstable_by_key(|member| member.node);
    members
}
