//! Keeps a cycle from closing too soon, at a constant cost for each edge.
//!
//! The true edges form paths, and each end of a path knows the other. An edge between the two
//! ends is false for as long as some true node is off the path.

use super::network::{Lists, NONE};
use crate::solver::learning::trail::Trail;
use crate::solver::{Edge, GraphConstraint, Lit};

#[derive(Clone, Copy, Debug)]
struct Node {
    lit: Lit,
    is_listed: bool,
    /// Its edges on a path, the older first.
    edges: [u32; 2],
    /// If it ends a path: the other end, and how many nodes the path has.
    other_end: u32,
    length: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Paths {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    incident: Lists,
    /// The true nodes, oldest first.
    listed: Vec<u32>,
    /// Nodes as they were before each change, with the level of the change.
    undo: Vec<(u32, u32, Node)>,
}

/// The edges at each node. A self-loop is there twice.
pub(super) fn incident_edges(graph: &GraphConstraint) -> Lists {
    let ends =
        (0..).zip(&graph.edges).flat_map(|(index, edge)| [(edge.tail, index), (edge.head, index)]);
    Lists::new(graph.nodes.len(), ends)
}

impl Paths {
    pub(super) fn new(graph: &GraphConstraint) -> Self {
        let alone = |(other_end, &lit)| Node {
            lit,
            is_listed: false,
            edges: [NONE; 2],
            other_end,
            length: 1,
        };
        Self {
            nodes: (0..).zip(&graph.nodes).map(alone).collect(),
            edges: graph.edges.clone(),
            incident: incident_edges(graph),
            listed: Vec::new(),
            undo: Vec::new(),
        }
    }

    /// The literals to be told of: those of the nodes, then those of the edges.
    pub(super) fn lits(&self) -> impl Iterator<Item = Lit> {
        self.nodes.iter().map(|node| node.lit).chain(self.edges.iter().map(|edge| edge.lit))
    }

    pub(super) fn edge_lit(&self, edge: u32) -> Lit {
        self.edges[edge as usize].lit
    }

    fn change(&mut self, node: u32, trail: &Trail) -> &mut Node {
        self.undo.push((trail.level() as u32, node, self.nodes[node as usize]));
        &mut self.nodes[node as usize]
    }

    fn list(&mut self, node: u32, trail: &Trail) {
        let Node { lit, is_listed, .. } = self.nodes[node as usize];
        if !is_listed && trail.is_true(lit) {
            self.change(node, trail).is_listed = true;
            self.listed.push(node);
        }
    }

    /// Takes in that the literal at `place` in [`lits`](Self::lits) is true. Gives an edge that must
    /// be false, if there is one.
    pub(super) fn notify(&mut self, place: u32, trail: &Trail) -> Option<u32> {
        let Some(edge) = place.checked_sub(self.nodes.len() as u32) else {
            self.list(place, trail);
            return None;
        };
        let Edge { tail, head, .. } = self.edges[edge as usize];
        self.list(tail, trail);
        self.list(head, trail);
        let (from, to) = (self.nodes[tail as usize], self.nodes[head as usize]);
        // A third edge at a node is for the rules on degrees to refute.
        if from.edges[1] != NONE || to.edges[1] != NONE || from.edges[0] == edge {
            return None;
        }
        if from.other_end == head {
            return (self.listed.len() > from.length as usize).then_some(edge);
        }
        for end in [tail, head] {
            let edges = &mut self.change(end, trail).edges;
            edges[usize::from(edges[0] != NONE)] = edge;
        }
        let (first, last, length) = (from.other_end, to.other_end, from.length + to.length);
        for (end, other_end) in [(first, last), (last, first)] {
            let end = self.change(end, trail);
            (end.other_end, end.length) = (other_end, length);
        }
        if self.listed.len() <= length as usize {
            return None;
        }
        let ends = [(first, last), (last, first)];
        let (near, far) =
            ends[usize::from(self.incident.of(last).len() < self.incident.of(first).len())];
        self.incident.of(near).iter().copied().find(|&other| {
            other != edge
                && self.across(other, near) == far
                && !trail.is_false(self.edge_lit(other))
        })
    }

    fn across(&self, edge: u32, near: u32) -> u32 {
        let Edge { tail, head, .. } = self.edges[edge as usize];
        tail ^ head ^ near
    }

    /// The false literals that keep `closing` false: the path between its ends, and a node off it.
    pub(super) fn explain(&self, closing: u32) -> Vec<Lit> {
        let Edge { tail: mut node, head: last, .. } = self.edges[closing as usize];
        let (mut reason, mut on_path, mut edge) = (Vec::new(), vec![node], NONE);
        while node != last {
            let [older, newer] = self.nodes[node as usize].edges;
            edge = if older == edge { newer } else { older };
            reason.push(!self.edge_lit(edge));
            node = self.across(edge, node);
            on_path.push(node);
        }
        on_path.sort_unstable();
        let outside = self.listed.iter().find(|node| on_path.binary_search(node).is_err());
        reason.extend(outside.map(|&node| !self.nodes[node as usize].lit));
        reason
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        while let Some((_, node, old)) = self.undo.pop_if(|change| change.0 as usize > level) {
            if self.nodes[node as usize].is_listed && !old.is_listed {
                self.listed.pop();
            }
            self.nodes[node as usize] = old;
        }
    }
}
