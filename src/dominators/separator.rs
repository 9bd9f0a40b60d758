//! Finding the new dominators of a closed edge's head, which are called separators here.
//!
//! Search backwards from the head, always holding back the lowest-ranked node found. If nothing
//! else is left to expand, every path comes through that node, so it is a separator. None is
//! missed: a separator ranks lower than all that it dominates, so once found it is held back until
//! nothing else is left. The order in which the other nodes are expanded does not matter.
//!
//! The search is over when it finds the old idom, which may be far away. But a separator also cuts
//! the closed edge's *source* off from the head, so a detour from the source ends it sooner.

use std::collections::VecDeque;

use super::ranks::Rank;
use super::scratch::{NodeMap, NodeSet, RankQueue, Scratch};
use super::update::{Repair, Update};
use crate::graph::NodeId;

/// How many nodes each search expands in its turn.
const TURN: usize = 4;

/// While a detour looks unpromising, it is sought in only one of this many rounds.
const DETOUR_PERIOD: usize = 8;

/// An old idom within this many edges is sooner reached than a detour is found.
const NEAR: u32 = 12;

/// A closed edge whose head is still reached.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    /// The edge's owner if it was an exit, or else its tail. No separator dominates it.
    pub(super) source: NodeId,
    pub(super) head: NodeId,
    /// The idom that the head had.
    pub(super) idom: NodeId,
}

#[derive(Clone, Copy)]
pub(super) struct Separator {
    pub(super) node: NodeId,
    /// It dominates this many of the first nodes in [`Search::found`], itself included.
    pub(super) dominated: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Expanded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    /// Finds short detours.
    Nearest,
    /// Makes for the root.
    Lowest,
}

#[derive(Clone, Copy)]
struct Ranked {
    rank: Rank,
    node: NodeId,
}

impl Default for Ranked {
    fn default() -> Self {
        Self { rank: Rank::ROOT, node: NodeId::FIRST }
    }
}

#[derive(Default)]
pub(super) struct Search {
    /// Each of these reaches the head through expanded nodes.
    pub(super) found: Vec<NodeId>,
    states: NodeMap<State>,
    /// The lowest-ranked node found.
    held: Ranked,
    /// Both queues list all waiting nodes but the held one, and some that were expanded since.
    nearest: VecDeque<NodeId>,
    lowest: RankQueue,
    topmost: Option<Separator>,
    /// No separator that is still unknown ranks lower than this.
    bound: Rank,
    /// For nodes that the source reaches, the lowest rank on one path there.
    ahead: NodeMap<Rank>,
    ahead_queue: VecDeque<(Rank, NodeId)>,
    /// The nodes that reach the source without passing a node that was found.
    behind: NodeSet,
}

impl Search {
    fn start(&mut self, closure: Closure, head_rank: Rank, idom_rank: Rank) {
        self.found.clear();
        self.states.clear();
        self.nearest.clear();
        self.lowest.clear();
        self.ahead.clear();
        self.ahead_queue.clear();
        self.found.push(closure.head);
        self.states.insert(closure.head, State::Waiting);
        self.held = Ranked { rank: head_rank, node: closure.head };
        self.topmost = None;
        self.bound = idom_rank.next();
        self.ahead.insert(closure.source, Rank::UNREACHED);
        if closure.source != closure.idom {
            self.ahead_queue.push_back((Rank::UNREACHED, closure.source));
        }
    }

    fn is_over(&self) -> bool {
        self.held.rank < self.bound
    }

    #[inline]
    fn find(&mut self, rank: Rank, node: NodeId) {
        self.found.push(node);
        self.states.insert(node, State::Waiting);
        if let Some(lowest_on_detour) = self.ahead.get(node) {
            self.bound = self.bound.max(lowest_on_detour);
        }
        let mut waiting = Ranked { rank, node };
        if rank < self.held.rank {
            waiting = std::mem::replace(&mut self.held, waiting);
        }
        if self.states.get(waiting.node) == Some(State::Waiting) {
            self.nearest.push_back(waiting.node);
            self.lowest.push(waiting.rank, waiting.node);
        }
    }

    /// The node to expand next, which is the held one only if it is a separator or the head.
    fn next(&mut self, order: Order) -> NodeId {
        let node = loop {
            let node = match order {
                Order::Nearest => self.nearest.pop_front(),
                Order::Lowest => self.lowest.pop().map(|(_, node)| node),
            };
            match node {
                Some(node) if self.states.get(node) == Some(State::Expanded) => {}
                Some(node) => break node,
                None => {
                    let (node, dominated) = (self.held.node, self.found.len());
                    self.topmost = (dominated > 1).then_some(Separator { node, dominated });
                    break node;
                }
            }
        };
        self.states.insert(node, State::Expanded);
        node
    }
}

#[inline]
fn is_unfound(scratch: &Scratch, node: NodeId) -> bool {
    !scratch.search.states.contains(node)
}

impl Update<'_> {
    /// The separator that dominates all the others, if there is any.
    pub(super) fn topmost_separator(&mut self, closure: Closure) -> Repair<Option<Separator>> {
        let [head_rank, idom_rank] = [closure.head, closure.idom].map(|n| self.tree.entry(n).rank);
        self.scratch.search.start(closure, head_rank, idom_rank);
        let idom_is_near = head_rank.edges_from(idom_rank) <= NEAR;
        let mut round = 0usize;
        // Any of these may be the quick one, so they take turns.
        while !self.scratch.search.is_over() {
            round += 1;
            let has_detour = self.scratch.search.bound > idom_rank.next();
            if !(idom_is_near || has_detour) || round.is_multiple_of(DETOUR_PERIOD) {
                self.expand(closure, Order::Nearest)?;
                self.advance_source()?;
            }
            if round > 1 || idom_is_near {
                self.expand(closure, Order::Lowest)?;
            }
            if round >= DETOUR_PERIOD
                && round.is_power_of_two()
                && self.source_is_enclosed(closure, round)?
            {
                break;
            }
        }
        Ok(self.scratch.search.topmost)
    }

    /// Takes a turn of steps backwards from the head.
    fn expand(&mut self, closure: Closure, order: Order) -> Repair {
        for _ in 0..TURN {
            if self.scratch.search.is_over() {
                break;
            }
            let node = self.scratch.search.next(order);
            self.for_each_way_in(node, closure.idom, is_unfound, |scratch, _, tail, rank| {
                scratch.search.find(rank, tail);
            })?;
        }
        Ok(())
    }

    /// Takes a turn of steps forwards from the source. Where the two searches meet there is a
    /// detour, and every separator lies on it.
    fn advance_source(&mut self) -> Repair {
        for _ in 0..TURN {
            if self.scratch.search.is_over() {
                break;
            }
            let Some((lowest, node)) = self.scratch.search.ahead_queue.pop_front() else { break };
            for &(edge, head) in self.edges_from(node)? {
                let search = &mut self.scratch.search;
                if search.ahead.contains(head) || !self.tree.is_open(edge) {
                    continue;
                }
                let lowest = lowest.min(self.tree.entry(head).rank);
                if lowest <= search.bound {
                    continue;
                }
                search.ahead.insert(head, lowest);
                if search.states.contains(head) {
                    search.bound = lowest;
                } else {
                    search.ahead_queue.push_back((lowest, head));
                }
            }
        }
        Ok(())
    }

    /// Whether `count` steps show that every path to the source passes a node that was found.
    /// Then no separator is left, since it would dominate the source too. This ends the search
    /// along one-way corridors, which have no detours.
    fn source_is_enclosed(&mut self, closure: Closure, count: usize) -> Repair<bool> {
        self.scratch.search.behind.start(closure.source);
        let mut done = 0;
        while let Some(node) = self.scratch.search.behind.next(&mut done) {
            if node == closure.idom || done > count {
                return Ok(false);
            }
            self.for_each_way_in(node, closure.idom, is_unfound, |scratch, _, tail, _| {
                scratch.search.behind.insert(tail);
            })?;
        }
        Ok(true)
    }
}
