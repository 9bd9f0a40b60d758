//! One pass over a network, which finds all that follows from it.

use super::network::{NONE, Network, SOURCE};
use crate::dominators::SemiNca;
use crate::graph::{EdgeId, NodeId};
use crate::solver::Lit;
use crate::solver::learning::trail::Trail;

/// No open path leads from `root` to `target`, but by way of `gate`.
///
/// Without a gate, the target is not needed. With one, the target is needed and the gate is open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Separation {
    pub(super) root: u32,
    pub(super) target: u32,
    pub(super) gate: Option<u32>,
}

impl Separation {
    pub(super) fn consequence(self, network: &Network) -> Lit {
        self.gate.map_or(!network.vertex(self.target).needed, |gate| network.vertex(gate).open)
    }
}

/// A vertex on the stack of a depth-first search.
#[derive(Clone, Copy, Debug)]
struct Frame {
    vertex: u32,
    /// How many of its neighbours have been looked at.
    done: u32,
    /// The least number next to its subtree.
    low: u32,
    /// A needed vertex of its subtree.
    target: u32,
    /// What the quota would lose with its subtree.
    weight: u64,
}

/// The number of a closed vertex, which lowers no `low`.
const CLOSED: u32 = u32::MAX;
const UNREACHED: u32 = 0;

#[derive(Clone, Debug, Default)]
pub(super) struct Pass {
    numbers: Vec<u32>,
    stack: Vec<Frame>,
    /// What the last pass found. If there is a conflict, only that.
    pub(super) found: Vec<Separation>,
    /// Cut vertices with more behind them than the quota can spare.
    pub(super) mouths: Vec<u32>,
}

impl Pass {
    pub(super) fn run(
        &mut self,
        root: u32,
        network: &Network,
        quota: Option<(&[u32], i128)>,
        trail: &Trail,
    ) {
        self.found.clear();
        self.mouths.clear();
        self.numbers.clear();
        self.numbers.extend(
            network.vertices().map(
                |(_, vertex)| {
                    if trail.is_false(vertex.open) { CLOSED } else { UNREACHED }
                },
            ),
        );
        if network.is_directed() {
            self.find_dominators(network, trail);
        } else {
            self.find_cut_vertices(root, network, quota, trail);
        }
        for (target, vertex) in network.vertices() {
            if self.numbers[target as usize] == UNREACHED && !trail.is_false(vertex.needed) {
                let separation = Separation { root, target, gate: None };
                if trail.is_true(vertex.needed) {
                    self.found.clear();
                    self.found.push(separation);
                    return;
                }
                self.found.push(separation);
            }
        }
    }

    /// Hopcroft and Tarjan's search: a vertex cuts off a child's subtree if no edge leads from
    /// there to above the vertex.
    fn find_cut_vertices(
        &mut self,
        root: u32,
        network: &Network,
        quota: Option<(&[u32], i128)>,
        trail: &Trail,
    ) {
        let (weights, slack) = quota.unwrap_or_default();
        let weight_of = |vertex: u32| u64::from(weights.get(vertex as usize).copied().unwrap_or(0));
        let mut count = 1;
        self.numbers[root as usize] = count;
        let mut top = Frame { vertex: root, done: 0, low: count, target: root, weight: 0 };
        'search: loop {
            for &next in &network.successors(top.vertex)[top.done as usize..] {
                top.done += 1;
                let number = self.numbers[next as usize];
                if number == UNREACHED {
                    count += 1;
                    self.numbers[next as usize] = count;
                    self.stack.push(top);
                    let target =
                        if trail.is_true(network.vertex(next).needed) { next } else { NONE };
                    top = Frame {
                        vertex: next,
                        done: 0,
                        low: count,
                        target,
                        weight: weight_of(next),
                    };
                    continue 'search;
                }
                top.low = top.low.min(number);
            }
            let Some(parent) = self.stack.pop() else { return };
            if top.low >= self.numbers[parent.vertex as usize]
                && trail.is_unassigned(network.vertex(parent.vertex).open)
            {
                if top.target != NONE {
                    self.found.push(Separation {
                        root,
                        target: top.target,
                        gate: Some(parent.vertex),
                    });
                } else if i128::from(top.weight + weight_of(parent.vertex)) > slack {
                    self.mouths.push(parent.vertex);
                }
            }
            top = Frame {
                low: parent.low.min(top.low),
                target: parent.target.min(top.target),
                weight: parent.weight + top.weight,
                ..parent
            };
        }
    }

    fn find_dominators(&mut self, network: &Network, trail: &Trail) {
        let mut dominators = SemiNca::default();
        dominators.solve(NodeId(SOURCE), |NodeId(vertex)| {
            let open = network
                .successors(vertex)
                .iter()
                .filter(|&&next| self.numbers[next as usize] != CLOSED);
            open.map(|&next| (EdgeId(0), NodeId(next)))
        });
        let reached: Vec<u32> = dominators.reached().map(|NodeId(vertex)| vertex).collect();
        // For each place, a needed vertex that it dominates.
        let mut targets = vec![NONE; reached.len()];
        for (place, &vertex) in reached.iter().enumerate().rev() {
            self.numbers[vertex as usize] = 1;
            let target = targets[place];
            if target != NONE && trail.is_unassigned(network.vertex(vertex).open) {
                self.found.push(Separation { root: SOURCE, target, gate: Some(vertex) });
            }
            let target = if trail.is_true(network.vertex(vertex).needed) { vertex } else { target };
            if target != NONE && place > 0 {
                targets[dominators.place_of_idom(place)] = target;
            }
        }
    }
}

/// The literals of a directed cycle of open vertices, if there is one.
pub(super) fn find_cycle(network: &Network, trail: &Trail) -> Option<Vec<Lit>> {
    // Take away vertices that nothing enters. Each one that is left is entered from another.
    let is_open = |vertex: u32| trail.is_true(network.vertex(vertex).open);
    let count_entering =
        |vertex| network.predecessors(vertex).iter().filter(|&&tail| is_open(tail)).count();
    let vertices = || (0..network.len() as u32).filter(|&vertex| is_open(vertex));
    let mut entering = vec![0; network.len()];
    vertices().for_each(|vertex| entering[vertex as usize] = count_entering(vertex));
    let mut sources: Vec<u32> =
        vertices().filter(|&vertex| entering[vertex as usize] == 0).collect();
    while let Some(vertex) = sources.pop() {
        for &head in network.successors(vertex).iter().filter(|&&head| is_open(head)) {
            entering[head as usize] -= 1;
            if entering[head as usize] == 0 {
                sources.push(head);
            }
        }
    }
    let is_left = |vertex: &u32| entering[*vertex as usize] > 0;
    let (mut vertex, mut walk, mut steps) =
        (vertices().find(is_left)?, Vec::new(), vec![NONE; network.len()]);
    while steps[vertex as usize] == NONE {
        steps[vertex as usize] = walk.len() as u32;
        walk.push(network.vertex(vertex).open);
        // Turning back into the walk as soon as possible keeps the cycle short.
        let tails = network.predecessors(vertex).iter().copied().filter(is_left);
        vertex = tails.max_by_key(|&tail| steps[tail as usize].wrapping_add(1))?;
    }
    Some(walk.split_off(steps[vertex as usize] as usize))
}
