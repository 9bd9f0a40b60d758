//! Dynamic programming for few terminals, as an A* search (Hougardy, Silvanus and Vygen, 2017).
//!
//! A *subtree* leads from a vertex, its *top*, to a set of terminals. Every subtree is a terminal
//! alone, an arc on top of a subtree, or two subtrees with one top. They are built in the order of
//! a lower bound on the whole trees that hold them, so the first whole tree is a shortest one.
//!
//! - The bound comes from dual ascent. The rest of a tree has to reach the top and the other
//!   terminals, so it pays for every cut around those, and for the reduced costs on the way.
//! - A subtree is dropped if its terminals can be reached more cheaply from *hooks*: the root or
//!   other terminals, which the rest of the tree holds anyway.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::ascent::Dual;
use super::elimination::distances;
use super::subgraph::{FAR, Length, ROOT, Scale, Subgraph};
use crate::distances::Interrupted;
use crate::routing::compact::{ArcId, Vertex, members};
use crate::routing::meter::Meter;

/// One bit for the root and for each terminal, by the number of its vertex.
type Set = u32;

pub(super) const MAX_TERMINALS: usize = Set::BITS as usize - 1;

/// The most subtrees to build before giving up.
const MAX_SUBTREES: usize = 1 << 20;

/// The most steps to take before giving up, for each arc. Small graphs are quick to branch on.
const STEPS_PER_ARC: usize = 1 << 14;

/// The most entries in a table by vertex and terminal.
pub(super) const MAX_TABLE: usize = 1 << 22;

/// Subtrees are named by their places among all subtrees.
#[derive(Clone, Copy)]
enum Shape {
    Terminal,
    Arc(ArcId, u32),
    Pair(u32, u32),
}

#[derive(Clone, Copy)]
struct Subtree {
    top: Vertex,
    terminals: Set,
    length: Length,
    shape: Shape,
}

/// A way to reach a set of terminals from outside it.
#[derive(Clone, Copy)]
struct Bypass {
    length: Length,
    hooks: Set,
}

struct Builder<'a> {
    graph: &'a Subgraph,
    dual: &'a Dual,
    cutoff: Length,
    /// By reduced costs.
    from_root: Vec<Length>,
    /// The distances from the root and from each terminal.
    from_hook: Vec<Vec<Length>>,
    subtrees: Vec<Subtree>,
    shortest: FxHashMap<(Vertex, Set), Length>,
    bypasses: FxHashMap<Set, Bypass>,
    /// The subtrees at each top that have left the queue.
    finished: Vec<Vec<(Set, u32)>>,
    /// By bound, and the newest first, which is the nearest to a whole tree.
    queue: BinaryHeap<(Reverse<Length>, u32)>,
}

/// Whether this is likely to beat branching, given the number of arcs in a good tree. It does with
/// very few terminals, or with long paths between them.
pub(super) fn suits(terminals: usize, arcs: usize) -> bool {
    terminals <= 12 || (terminals <= MAX_TERMINALS && arcs >= 6 * terminals)
}

/// Offers a shortest tree if there is one below the cutoff, unless that takes too much.
/// Returns a length that no tree is below. `dual` has to have its shares.
pub(super) fn solve(
    graph: &Subgraph,
    dual: &Dual,
    scale: &Scale,
    meter: &mut Meter,
) -> Result<Length, Interrupted> {
    let mut builder = Builder::new(graph, dual, scale.cutoff(meter.monitor), meter)?;
    let mut all = 0;
    for top in graph.terminals() {
        let terminals = 1 << top.index();
        all |= terminals;
        builder.consider(Subtree { top, terminals, length: 0, shape: Shape::Terminal });
    }
    let mut proved = 0;
    let deadline = meter.steps().saturating_add(STEPS_PER_ARC.saturating_mul(graph.arcs.len()));
    while let Some((Reverse(bound), place)) = builder.queue.pop() {
        if bound > proved {
            proved = bound;
            meter.monitor.raise_bound(scale.cost(bound));
        }
        let subtree = builder.subtrees[place as usize];
        if (subtree.top, subtree.terminals) == (ROOT, all) {
            let arcs = builder.arcs_of(place).into_iter();
            scale.extras.offer(arcs.map(|arc| graph.arcs[arc].edge), meter.monitor);
            return Ok(bound);
        }
        if builder.subtrees.len() > MAX_SUBTREES || meter.steps() > deadline {
            return Ok(bound);
        }
        builder.expand(place, meter)?;
    }
    Ok(builder.cutoff)
}

impl<'a> Builder<'a> {
    fn new(
        graph: &'a Subgraph,
        dual: &'a Dual,
        cutoff: Length,
        meter: &mut Meter,
    ) -> Result<Self, Interrupted> {
        let mut from =
            |source, costs| distances(graph, &graph.outgoing, costs, [source], FAR, meter);
        let lengths: Vec<_> = graph.arcs.iter().map(|arc| arc.length).collect();
        let hooks = [ROOT].into_iter().chain(graph.terminals());
        Ok(Self {
            graph,
            dual,
            cutoff,
            from_root: from(ROOT, &dual.reduced)?,
            from_hook: hooks.map(|hook| from(hook, &lengths)).collect::<Result<_, _>>()?,
            subtrees: Vec::new(),
            shortest: FxHashMap::default(),
            bypasses: FxHashMap::default(),
            finished: vec![Vec::new(); graph.vertex_count()],
            queue: BinaryHeap::new(),
        })
    }

    /// No tree that holds `subtree` is shorter. It never falls as a subtree grows.
    fn bound(&self, subtree: &Subtree) -> Length {
        let share = |vertex: usize, terminal: usize| {
            self.dual.shares[vertex * self.graph.terminal_count() + terminal - 1]
        };
        let crossed_within =
            |terminal| share(terminal, terminal) - share(subtree.top.index(), terminal);
        let paid: Length = members(subtree.terminals.into()).map(crossed_within).sum();
        subtree.length + self.dual.bound - paid + self.from_root[subtree.top]
    }

    fn is_bypassed(&self, subtree: &Subtree) -> bool {
        self.bypasses.get(&subtree.terminals).is_some_and(|bypass| bypass.length < subtree.length)
    }

    fn note_bypass(&mut self, terminals: Set, bypass: Bypass) {
        let known = self.bypasses.entry(terminals).or_insert(bypass);
        if bypass.length < known.length {
            *known = bypass;
        }
    }

    /// Queues `subtree`, unless something shows that no better tree needs it.
    fn consider(&mut self, subtree: Subtree) {
        let bound = self.bound(&subtree);
        if bound >= self.cutoff || self.is_bypassed(&subtree) {
            return;
        }
        match self.shortest.entry((subtree.top, subtree.terminals)) {
            Entry::Occupied(known) if *known.get() <= subtree.length => return,
            entry => entry.insert_entry(subtree.length),
        };
        self.queue.push((Reverse(bound), self.subtrees.len() as u32));
        self.subtrees.push(subtree);
    }

    /// Builds every subtree that has the one at `place` as its latest piece.
    fn expand(&mut self, place: u32, meter: &mut Meter) -> Result<(), Interrupted> {
        let subtree @ Subtree { top, terminals, length, .. } = self.subtrees[place as usize];
        meter.spend(self.from_hook.len())?;
        if self.shortest[&(top, terminals)] < length || self.is_bypassed(&subtree) {
            return Ok(());
        }
        let hooks =
            self.from_hook.iter().enumerate().filter(|(hook, _)| terminals >> hook & 1 == 0);
        if let Some((distance, hook)) = hooks.map(|(hook, from)| (from[top], hook)).min() {
            let length = (length + distance).min(FAR);
            self.note_bypass(terminals, Bypass { length, hooks: 1 << hook });
        }
        let row = self.graph.incoming.at(top);
        meter.spend(row.len() + self.finished[top].len())?;
        for &(arc, tail) in row {
            let length = length + self.graph.arcs[arc].length;
            self.consider(Subtree { top: tail, terminals, length, shape: Shape::Arc(arc, place) });
        }
        let mut finished = std::mem::take(&mut self.finished[top]);
        for &(_, other) in finished.iter().filter(|&&(others, _)| others & terminals == 0) {
            self.pair_up(place, other);
        }
        finished.push((terminals, place));
        self.finished[top] = finished;
        Ok(())
    }

    fn pair_up(&mut self, first: u32, second: u32) {
        let [a, b] = [first, second].map(|place| self.subtrees[place as usize]);
        let (terminals, length) = (a.terminals | b.terminals, a.length + b.length);
        let pair = Subtree { top: a.top, terminals, length, shape: Shape::Pair(first, second) };
        if self.bound(&pair) >= self.cutoff || self.is_bypassed(&b) {
            return;
        }
        // Two bypasses make one, unless each hangs from the terminals of the other.
        let [to_a, to_b] = [a, b].map(|subtree| self.bypasses[&subtree.terminals]);
        if to_a.hooks & b.terminals == 0 || to_b.hooks & a.terminals == 0 {
            let both = (to_a.length + to_b.length).min(FAR);
            if both < length {
                return;
            }
            let hooks = (to_a.hooks | to_b.hooks) & !terminals;
            self.note_bypass(terminals, Bypass { length: both, hooks });
        }
        self.consider(pair);
    }

    fn arcs_of(&self, place: u32) -> Vec<ArcId> {
        let (mut arcs, mut waiting) = (Vec::new(), vec![place]);
        while let Some(subtree) = waiting.pop() {
            match self.subtrees[subtree as usize].shape {
                Shape::Terminal => {}
                Shape::Arc(arc, below) => {
                    arcs.push(arc);
                    waiting.push(below);
                }
                Shape::Pair(first, second) => waiting.extend([first, second]),
            }
        }
        arcs
    }
}
