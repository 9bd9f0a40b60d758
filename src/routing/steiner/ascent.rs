//! A lower bound by dual ascent (Wong, 1984).
//!
//! A *cut* is the arcs that enter a set of vertices which holds a terminal but not the root. Every
//! tree uses an arc of every cut. So taking an amount off each arc of a cut, and adding it to the
//! bound, keeps this true: a tree is at least as long as the bound plus what is left of its arcs,
//! their *reduced costs*. An arc with nothing left is *saturated*.
//!
//! The sets used are *components*: the vertices that reach a terminal along saturated arcs. A
//! terminal is *active* until its component holds the root or another active terminal. Small cuts
//! go first, because they gain the same for less. Growing a component for a while is Dijkstra's
//! algorithm backward from it, so the reduced costs are written once a turn, not once a vertex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::subgraph::{Arc, Length, Subgraph};
use crate::distances::{Dijkstra, Interrupted};
use crate::routing::compact::{ArcId, Vertex};
use crate::routing::meter::Meter;

/// What an arc of the guide adds to the size of a cut, beside the 1 that every arc does.
const GUIDE_SIZE: u64 = 1 << 20;

/// The outcome of an ascent. The root reaches every terminal along saturated arcs.
pub(super) struct Dual {
    pub(super) bound: Length,
    pub(super) reduced: Vec<Length>,
    /// Ranks the saturated arcs by when they became so.
    pub(super) saturated_at: Vec<usize>,
    /// On request, a row for each vertex with an entry for each terminal: how much of the bound
    /// came from components of that terminal which held that vertex.
    pub(super) shares: Vec<Length>,
}

/// What the current turn knows of a vertex.
#[derive(Clone, Copy)]
struct Label {
    /// How much the component had gained when it joined.
    distance: Length,
    /// When it joined the component, counting from 1; 0 if it is outside.
    joined_at: usize,
    /// What its arcs add to the size of the cut.
    cut_size: u64,
}

const UNSEEN: Label = Label { distance: 0, joined_at: 0, cut_size: 0 };

/// How a terminal's turn ended.
enum Turn {
    Connected,
    /// Its cut has grown to this size, and others should go first.
    Yielded(u64),
    Unreachable,
}

pub(super) struct Ascent<'a> {
    graph: &'a Subgraph,
    dual: Dual,
    /// What each arc adds to the size of a cut.
    sizes: Vec<u32>,
    /// The root counts as active.
    active: Vec<bool>,
    labels: Vec<Label>,
    component: Vec<Vertex>,
    /// The arcs that were in the cut during this turn, each with its tail and the gain by then.
    crossing: Vec<(ArcId, Vertex, Length)>,
    /// How much the component has to gain to take in each vertex.
    search: Dijkstra<Length>,
    clock: usize,
}

impl<'a> Ascent<'a> {
    pub(super) fn new(graph: &'a Subgraph) -> Self {
        let reduced = graph.arcs.iter().map(|arc| arc.length).collect();
        let (count, saturated_at) = (graph.vertex_count(), vec![0; graph.arcs.len()]);
        Self {
            graph,
            dual: Dual { bound: 0, reduced, saturated_at, shares: Vec::new() },
            sizes: vec![1; graph.arcs.len()],
            active: (0..count).map(Vertex::new).map(|vertex| graph.is_fixed(vertex)).collect(),
            labels: vec![UNSEEN; count],
            component: Vec::new(),
            crossing: Vec::new(),
            search: Dijkstra::new(count),
            clock: 0,
        }
    }

    /// Puts off the cuts that hold several arcs of a good tree. A bound can meet the length of a
    /// tree only if it rests on no such cut.
    pub(super) fn guided_by(mut self, is_in_tree: impl Fn(&Arc) -> bool) -> Self {
        for (size, arc) in self.sizes.iter_mut().zip(&self.graph.arcs) {
            *size += if is_in_tree(arc) { GUIDE_SIZE as u32 } else { 0 };
        }
        self
    }

    /// Fills [`Dual::shares`].
    pub(super) fn with_shares(mut self) -> Self {
        self.dual.shares = vec![0; self.graph.vertex_count() * self.graph.terminal_count()];
        self
    }

    /// Returns `None` if it proves that no tree is shorter than `cutoff`. Among cuts of one size,
    /// terminals take their first turn in the given `order`.
    pub(super) fn run(
        mut self,
        order: impl IntoIterator<Item = Vertex>,
        cutoff: Length,
        meter: &mut Meter,
    ) -> Result<Option<Dual>, Interrupted> {
        let first_turn = |(place, terminal)| {
            let arcs = self.graph.incoming.at(terminal).iter();
            Reverse((self.size_of(arcs.map(|&(arc, _)| arc)), place, terminal))
        };
        let mut waiting: BinaryHeap<_> = order.into_iter().enumerate().map(first_turn).collect();
        let mut place = waiting.len();
        while let Some(Reverse((_, _, terminal))) = waiting.pop() {
            // Some slack saves most of the turns, each of which has to find its component again.
            let with_slack = |size| size + size % GUIDE_SIZE / 4;
            let limit = waiting.peek().map_or(u64::MAX, |&Reverse((size, ..))| with_slack(size));
            match self.take_turn(terminal, limit, meter)? {
                Turn::Connected => self.active[terminal] = false,
                Turn::Yielded(size) => waiting.push(Reverse((size, place, terminal))),
                Turn::Unreachable => return Ok(None),
            }
            place += 1;
            if self.dual.bound >= cutoff {
                return Ok(None);
            }
        }
        Ok(Some(self.dual))
    }

    fn size_of(&self, cut: impl Iterator<Item = ArcId>) -> u64 {
        cut.map(|arc| u64::from(self.sizes[arc])).sum()
    }

    /// Grows the component of `terminal` while its cut is no larger than `limit`.
    fn take_turn(
        &mut self,
        terminal: Vertex,
        limit: u64,
        meter: &mut Meter,
    ) -> Result<Turn, Interrupted> {
        let connected = self.find_component(terminal, meter)?;
        let cut_size = self.size_of(self.crossing.iter().map(|&(arc, ..)| arc));
        let turn = if connected {
            Turn::Connected
        } else if cut_size > limit {
            Turn::Yielded(cut_size)
        } else {
            let (turn, gain) = self.grow(cut_size, limit, meter)?;
            self.record_shares(terminal, gain);
            self.charge(gain);
            turn
        };
        for vertex in self.component.drain(..) {
            self.labels[vertex] = UNSEEN;
        }
        self.crossing.clear();
        Ok(turn)
    }

    fn join(&mut self, vertex: Vertex, distance: Length) {
        self.clock += 1;
        self.labels[vertex] = Label { distance, joined_at: self.clock, cut_size: 0 };
        self.component.push(vertex);
    }

    /// Collects the component and its cut, unless it meets something active, which it reports.
    fn find_component(&mut self, terminal: Vertex, meter: &mut Meter) -> Result<bool, Interrupted> {
        self.join(terminal, 0);
        let mut next = 0;
        while let Some(&vertex) = self.component.get(next) {
            next += 1;
            let row = self.graph.incoming.at(vertex);
            meter.spend(row.len())?;
            for &(arc, tail) in row {
                if self.labels[tail].joined_at != 0 {
                    continue;
                }
                if self.dual.reduced[arc] != 0 {
                    self.crossing.push((arc, tail, 0));
                } else if self.active[tail] {
                    return Ok(true);
                } else {
                    self.join(tail, 0);
                }
            }
        }
        self.crossing.retain(|&(_, tail, _)| self.labels[tail].joined_at == 0);
        Ok(false)
    }

    /// Takes in the nearest vertices, and returns the distance to the last of them.
    fn grow(
        &mut self,
        mut cut_size: u64,
        limit: u64,
        meter: &mut Meter,
    ) -> Result<(Turn, Length), Interrupted> {
        self.search.restart(self.labels.len());
        let mut gain = 0;
        for place in 0..self.crossing.len() {
            let (arc, tail, _) = self.crossing[place];
            self.relax(arc, tail, 0);
        }
        while let Some((vertex, distance)) = self.search.settle() {
            let vertex = Vertex::new(vertex);
            if distance > gain && cut_size > limit {
                return Ok((Turn::Yielded(cut_size), gain));
            }
            gain = distance;
            if self.active[vertex] {
                return Ok((Turn::Connected, gain));
            }
            cut_size -= self.labels[vertex].cut_size;
            self.join(vertex, gain);
            let row = self.graph.incoming.at(vertex);
            meter.spend(row.len())?;
            for &(arc, tail) in row {
                if self.labels[tail].joined_at == 0 {
                    cut_size += u64::from(self.sizes[arc]);
                    self.crossing.push((arc, tail, gain));
                    self.relax(arc, tail, gain);
                }
            }
        }
        Ok((Turn::Unreachable, gain))
    }

    #[inline]
    fn relax(&mut self, arc: ArcId, tail: Vertex, gain: Length) {
        self.labels[tail].cut_size += u64::from(self.sizes[arc]);
        self.search.relax(tail.index(), gain + self.dual.reduced[arc], arc.index());
    }

    fn record_shares(&mut self, terminal: Vertex, gain: Length) {
        if !self.dual.shares.is_empty() {
            for &vertex in &self.component {
                let place = vertex.index() * self.graph.terminal_count() + terminal.index() - 1;
                self.dual.shares[place] += gain - self.labels[vertex].distance;
            }
        }
    }

    /// Takes off each arc what was gained while it was in the cut.
    fn charge(&mut self, gain: Length) {
        self.dual.bound += gain;
        self.clock += 1;
        for &(arc, tail, since) in &self.crossing {
            let label = &mut self.labels[tail];
            let (until, time) = if label.joined_at == 0 {
                *label = UNSEEN;
                (gain, self.clock)
            } else {
                (label.distance, label.joined_at)
            };
            if until > since {
                self.dual.reduced[arc] -= until - since;
                self.dual.saturated_at[arc] = time;
            }
        }
    }
}
