//! The reason for a [`Separation`]: a minimal cut of closed vertices, as old as can be.
//!
//! One side grows from the root and one from the target. The closed vertices that they meet are
//! opened again, newest first, except for each that would join the two. Those are the cut. An old
//! cut makes a clause that holds again soon and lets the search jump far back.

use std::collections::BinaryHeap;

use super::network::Network;
use super::pass::Separation;
use crate::solver::Lit;
use crate::solver::learning::trail::Trail;

const ROOT_SIDE: u8 = 1;
const TARGET_SIDE: u8 = 2;
const BOTH_SIDES: u8 = ROOT_SIDE | TARGET_SIDE;

#[derive(Clone, Debug, Default)]
pub(super) struct Cut {
    /// For each vertex, the sides that have it or are next to it.
    sides: Vec<u8>,
    stack: Vec<u32>,
    /// Closed vertices next to a side, by their position on the trail.
    closed: BinaryHeap<(u32, u32)>,
}

impl Cut {
    /// The false literals that imply the separation's consequence, from the first `end` of the trail.
    pub(super) fn explain(
        &mut self,
        separation: Separation,
        end: usize,
        network: &Network,
        trail: &mut Trail,
    ) -> Vec<Lit> {
        self.sides.clear();
        self.sides.resize(network.len(), 0);
        if let Some(gate) = separation.gate {
            self.sides[gate as usize] = BOTH_SIDES;
        }
        // The oldest needed vertex of each side stands for it.
        let mut witnesses = [(usize::MAX, Lit::TRUE); 2];
        let mut reason = Vec::new();
        let facts = trail.end_of(0);
        let mut starts =
            [(separation.target, TARGET_SIDE), (separation.root, ROOT_SIDE)].into_iter();
        loop {
            let (start, side) = match starts.next() {
                Some(start) => start,
                None => match self.closed.pop() {
                    Some((_, vertex)) => (vertex, self.sides[vertex as usize]),
                    None => break,
                },
            };
            if side == BOTH_SIDES {
                reason.push(network.vertex(start).open);
                continue;
            }
            self.sides[start as usize] = side;
            self.stack.push(start);
            while let Some(vertex) = self.stack.pop() {
                let needed = network.vertex(vertex).needed;
                if trail.was_true(needed, end) {
                    let witness = &mut witnesses[usize::from(side == TARGET_SIDE)];
                    *witness = (trail.position(needed.var()), needed).min(*witness);
                }
                let neighbours = if side == ROOT_SIDE {
                    network.successors(vertex)
                } else {
                    network.predecessors(vertex)
                };
                trail.work += 1 + neighbours.len() as u64;
                for &next in neighbours {
                    let sides = self.sides[next as usize];
                    self.sides[next as usize] |= side;
                    if sides != 0 {
                        continue;
                    }
                    let open = network.vertex(next).open;
                    if !trail.was_true(!open, end) {
                        self.stack.push(next);
                    } else if trail.position(open.var()) >= facts {
                        self.closed.push((trail.position(open.var()) as u32, next));
                    } else {
                        self.sides[next as usize] = BOTH_SIDES;
                    }
                }
            }
        }
        let [(_, root_witness), (_, target_witness)] = witnesses;
        reason.extend((!network.is_directed()).then_some(!root_witness));
        reason.extend(separation.gate.map(|_| !target_witness));
        reason
    }

    /// Whether the last cut also parts `vertex` from the root.
    pub(super) fn cuts_off(&self, vertex: u32) -> bool {
        self.sides[vertex as usize] == TARGET_SIDE
    }
}
