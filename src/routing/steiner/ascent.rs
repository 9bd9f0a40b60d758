//! A lower bound by dual ascent (Wong, 1984).
//!
//! A *cut* is the links that enter a set of vertices which holds a terminal but not the root. Every
//! tree uses a link of every cut. So taking an amount off each link of a cut, and adding it to the
//! bound, keeps this true: a tree is at least as long as the bound plus what is left of its links,
//! their *reduced costs*. A link with nothing left is *saturated*.
//!
//! The sets used are *components*: the vertices that reach a terminal along saturated links. A
//! terminal is *active* until its component holds the root or another active terminal. Small cuts
//! go first, because they gain the same for less. Growing a component for a while is Dijkstra's
//! algorithm backward from it, so the reduced costs are written once a turn, not once a vertex.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::subgraph::Subgraph;
use super::{FAR, Length, Queue};
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::{Meter, Stopped};

/// The outcome of an ascent. The root reaches every terminal along saturated links.
pub(super) struct Dual {
    pub(super) bound: Length,
    pub(super) reduced: Vec<Length>,
    /// Ranks the saturated links by when they became so.
    pub(super) saturated_at: Vec<usize>,
}

/// What the current turn knows of a vertex.
#[derive(Clone, Copy)]
struct Label {
    /// How much the component has to gain to take it in.
    distance: Length,
    /// When it joined the component, counting from 1; 0 if it is outside.
    joined_at: usize,
    /// How many links lead from it into the component.
    cut_links: u32,
}

const UNSEEN: Label = Label { distance: FAR, joined_at: 0, cut_links: 0 };

/// How a terminal's turn ended.
enum Turn {
    Connected,
    /// Its cut has grown to this size, and others should go first.
    Yielded(usize),
    Unreachable,
}

struct Ascent<'a> {
    graph: &'a Subgraph,
    dual: Dual,
    /// The root counts as active.
    active: Vec<bool>,
    labels: Vec<Label>,
    component: Vec<Vertex>,
    /// The links that were in the cut during this turn, each with its tail and the gain by then.
    crossing: Vec<(LinkId, Vertex, Length)>,
    queue: Queue,
    clock: usize,
}

/// Returns `None` if it proves that no tree is shorter than `cutoff`. Among cuts of one size,
/// terminals take their first turn in the given `order`.
pub(super) fn ascend(
    graph: &Subgraph,
    order: impl Iterator<Item = Vertex>,
    cutoff: Length,
    meter: &mut Meter,
) -> Result<Option<Dual>, Stopped> {
    let mut ascent = Ascent::new(graph);
    let first_turn =
        |(place, terminal)| Reverse((graph.incoming.at(terminal).len(), place, terminal));
    let mut waiting: BinaryHeap<_> = order.enumerate().map(first_turn).collect();
    let mut place = waiting.len();
    while let Some(Reverse((_, _, terminal))) = waiting.pop() {
        // Some slack saves most of the turns, each of which has to find its component again.
        let limit = waiting.peek().map_or(usize::MAX, |&Reverse((size, ..))| size + size / 4);
        match ascent.take_turn(terminal, limit, meter)? {
            Turn::Connected => ascent.active[terminal] = false,
            Turn::Yielded(size) => waiting.push(Reverse((size, place, terminal))),
            Turn::Unreachable => return Ok(None),
        }
        place += 1;
        if ascent.dual.bound >= cutoff {
            return Ok(None);
        }
    }
    Ok(Some(ascent.dual))
}

impl<'a> Ascent<'a> {
    fn new(graph: &'a Subgraph) -> Self {
        let reduced = graph.links.iter().map(|link| link.length).collect();
        let count = graph.vertex_count();
        Self {
            graph,
            dual: Dual { bound: 0, reduced, saturated_at: vec![0; graph.links.len()] },
            active: Vertex::range(0..count).map(|v| graph.is_fixed(v)).collect(),
            labels: vec![UNSEEN; count],
            component: Vec::new(),
            crossing: Vec::new(),
            queue: Queue::default(),
            clock: 0,
        }
    }

    /// Grows the component of `terminal` while its cut has at most `limit` links.
    fn take_turn(
        &mut self,
        terminal: Vertex,
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Turn, Stopped> {
        let turn = if self.find_component(terminal, meter)? {
            Turn::Connected
        } else if self.crossing.len() > limit {
            Turn::Yielded(self.crossing.len())
        } else {
            let (turn, gain) = self.grow(limit, meter)?;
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
        self.labels[vertex] = Label { distance, joined_at: self.clock, cut_links: 0 };
        self.component.push(vertex);
    }

    /// Collects the component and its cut, unless it meets something active, which it reports.
    fn find_component(&mut self, terminal: Vertex, meter: &mut Meter) -> Result<bool, Stopped> {
        self.join(terminal, 0);
        let mut next = 0;
        while let Some(&vertex) = self.component.get(next) {
            next += 1;
            let row = self.graph.incoming.at(vertex);
            meter.spend(row.len())?;
            for &(link, tail) in row {
                if self.labels[tail].joined_at != 0 {
                    continue;
                }
                if self.dual.reduced[link] != 0 {
                    self.crossing.push((link, tail, 0));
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
    fn grow(&mut self, limit: usize, meter: &mut Meter) -> Result<(Turn, Length), Stopped> {
        self.queue.clear();
        let (mut cut_size, mut gain) = (self.crossing.len(), 0);
        for place in 0..cut_size {
            let (link, tail, _) = self.crossing[place];
            self.relax(link, tail, 0);
        }
        while let Some((distance, vertex)) = self.queue.pop() {
            if self.labels[vertex].joined_at != 0 {
                continue;
            }
            if distance > gain && cut_size > limit {
                return Ok((Turn::Yielded(cut_size), gain));
            }
            gain = distance;
            if self.active[vertex] {
                return Ok((Turn::Connected, gain));
            }
            cut_size -= self.labels[vertex].cut_links as usize;
            self.join(vertex, gain);
            let row = self.graph.incoming.at(vertex);
            meter.spend(row.len())?;
            for &(link, tail) in row {
                if self.labels[tail].joined_at == 0 {
                    cut_size += 1;
                    self.crossing.push((link, tail, gain));
                    self.relax(link, tail, gain);
                }
            }
        }
        Ok((Turn::Unreachable, gain))
    }

    #[inline]
    fn relax(&mut self, link: LinkId, tail: Vertex, gain: Length) {
        let (label, distance) = (&mut self.labels[tail], gain + self.dual.reduced[link]);
        label.cut_links += 1;
        if distance < label.distance {
            label.distance = distance;
            self.queue.push(distance, tail);
        }
    }

    /// Takes off each link what was gained while it was in the cut.
    fn charge(&mut self, gain: Length) {
        self.dual.bound += gain;
        self.clock += 1;
        for &(link, tail, since) in &self.crossing {
            let label = &mut self.labels[tail];
            let (until, time) = if label.joined_at == 0 {
                *label = UNSEEN;
                (gain, self.clock)
            } else {
                (label.distance, label.joined_at)
            };
            if until > since {
                self.dual.reduced[link] -= until - since;
                self.dual.saturated_at[link] = time;
            }
        }
    }
}
