//! A graph constraint as a digraph in which terminals have to be reached, and its cuts.
//!
//! Take a set of vertices that holds a terminal and not the source. If the terminal is on, some arc
//! that enters the set is on. That holds for any such set, so a mistake in finding one can only
//! give a useless row, never a wrong one.

use fixedbitset::FixedBitSet;

use super::domains::Domains;
use super::row::{Indicator, Row, UNBOUNDED};
use crate::distances::Dijkstra;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The terminals are reached from the last vertex.
    Rooted,
    /// Any terminal that is on can be the *anchor*: it has so many paths to each of the others.
    Anchored { paths: i64 },
    /// The arcs make no cycle. There are no terminals.
    Acyclic,
}

/// What the arcs of a network are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Literals that may be true for any reason.
    Direct,
    /// Columns of their own. Each that is on lies on a path from the source to a terminal.
    Oriented,
    /// Likewise, and rows conserve the flow, so there is no need of cuts.
    Flow,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) tail: usize,
    pub(super) head: usize,
    pub(super) on: Indicator,
    /// What has to be true for it to be on, and bears its cost.
    pub(super) edge: Indicator,
}

#[derive(Clone, Copy)]
pub(super) struct Terminal {
    /// Where paths to it end, and where they start if it is the anchor.
    pub(super) vertex: usize,
    pub(super) exit: usize,
    pub(super) on: Indicator,
    /// It is reached by arcs whose numbers are below this. The others lead to later roots.
    pub(super) arc_limit: usize,
}

impl Terminal {
    pub(super) fn new(vertex: usize, on: Indicator) -> Self {
        Self { vertex, exit: vertex, on, arc_limit: usize::MAX }
    }
}

/// Where paths start, and whether they have to.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub(super) vertex: usize,
    pub(super) on: Indicator,
}

/// A cut, in terms that still mean something under other assumptions.
#[derive(Clone)]
pub(super) struct Cut {
    /// The number of the model's graph constraint, whose guard is the cut's.
    pub(super) graph: usize,
    source: usize,
    terminal: usize,
    side: FixedBitSet,
}

impl Cut {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.side.len() / 8
    }
}

#[derive(Clone)]
pub(super) struct Network {
    pub(super) graph: usize,
    pub(super) kind: Kind,
    pub(super) form: Form,
    pub(super) guard: Indicator,
    pub(super) arcs: Vec<Arc>,
    /// By vertex, the numbers of the arcs that enter it and that leave it.
    entries: Vec<Vec<u32>>,
    exits: Vec<Vec<u32>>,
    pub(super) terminals: Vec<Terminal>,
    /// By vertex, if it is oriented: the node, and the row that ties it to the entering arcs if
    /// that row bears on the cost.
    pub(super) degrees: Vec<(Indicator, Option<usize>)>,
    /// Likewise: whether an arc enters the vertex whenever the node is present.
    pub(super) is_always_entered: Vec<bool>,
    /// The edges that have a column apart from their arcs: the edge, that it is taken, and the row
    /// that ties the two.
    pub(super) ties: Vec<(Indicator, Indicator, usize)>,
    /// If it is a flow whose arcs are priced: each vertex but the source, and its row.
    pub(super) balances: Vec<(usize, usize)>,
    /// The row that allows only one root, if there is a choice.
    pub(super) one_root: Option<usize>,
}

impl Network {
    pub(super) fn new(
        graph: usize,
        kind: Kind,
        form: Form,
        guard: Indicator,
        vertices: usize,
    ) -> Self {
        Self {
            graph,
            kind,
            form,
            guard,
            arcs: Vec::new(),
            entries: vec![Vec::new(); vertices],
            exits: vec![Vec::new(); vertices],
            terminals: Vec::new(),
            degrees: Vec::new(),
            is_always_entered: Vec::new(),
            ties: Vec::new(),
            balances: Vec::new(),
            one_root: None,
        }
    }

    pub(super) fn add_arc(&mut self, tail: usize, head: usize, on: Indicator, edge: Indicator) {
        self.entries[head].push(self.arcs.len() as u32);
        self.exits[tail].push(self.arcs.len() as u32);
        self.arcs.push(Arc { tail, head, on, edge });
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn entering(&self, vertex: usize) -> impl Iterator<Item = (usize, &Arc)> {
        self.entries[vertex].iter().map(|&arc| (arc as usize, &self.arcs[arc as usize]))
    }

    pub(super) fn leaving(&self, vertex: usize) -> impl Iterator<Item = (usize, &Arc)> {
        self.exits[vertex].iter().map(|&arc| (arc as usize, &self.arcs[arc as usize]))
    }

    /// The terms of what enters a vertex less what leaves it.
    pub(super) fn inflow(&self, vertex: usize) -> impl Iterator<Item = (i64, Indicator)> {
        let entering = self.entering(vertex).map(|(_, arc)| (1, arc.on));
        entering.chain(self.leaving(vertex).map(|(_, arc)| (-1, arc.on)))
    }

    /// The distances from the nearest of `starts`, along the arcs or against them, as far as
    /// `horizon`. An arc with no `length` is not taken.
    pub(super) fn distances(
        &self,
        starts: impl IntoIterator<Item = usize>,
        is_forwards: bool,
        horizon: u128,
        length: impl Fn(&Arc) -> Option<u64>,
    ) -> Dijkstra<u128> {
        let mut search = Dijkstra::new(self.vertex_count());
        starts.into_iter().for_each(|vertex| search.start(vertex, 0));
        while let Some((vertex, distance)) = search.settle().filter(|it| it.1 <= horizon) {
            for &index in &if is_forwards { &self.exits } else { &self.entries }[vertex] {
                let arc = &self.arcs[index as usize];
                if let Some(length) = length(arc) {
                    let next = if is_forwards { arc.head } else { arc.tail };
                    search.relax(next, distance + u128::from(length), index as usize);
                }
            }
        }
        search
    }

    /// How many paths a terminal needs.
    pub(super) fn paths(&self) -> i64 {
        if let Kind::Anchored { paths } = self.kind { paths } else { 1 }
    }

    /// The source, which among anchors is the first of the highest `merit`.
    pub(super) fn source(&self, merit: impl Fn(Indicator) -> f64) -> Option<Source> {
        if self.kind == Kind::Rooted {
            return Some(Source { vertex: self.vertex_count() - 1, on: Indicator::TRUE });
        }
        let best = self.terminals.iter().min_by(|a, b| merit(b.on).total_cmp(&merit(a.on)))?;
        Some(Source { vertex: best.exit, on: best.on })
    }

    /// The source, if the constraint binds and the source is on.
    pub(super) fn sure_source(&self, domains: &Domains) -> Option<Source> {
        let source = self.source(|on| domains.is_true(on).into())?;
        (domains.is_true(self.guard) && domains.is_true(source.on)).then_some(source)
    }

    /// The arcs that enter a set of vertices, given both as a list and as a set.
    pub(super) fn crossing(
        &self,
        terminal: usize,
        members: &[usize],
        side: &FixedBitSet,
    ) -> Vec<usize> {
        let limit = self.terminals[terminal].arc_limit;
        let entering = members.iter().flat_map(|&vertex| self.entering(vertex));
        entering.filter(|&(at, arc)| at < limit && !side[arc.tail]).map(|(at, _)| at).collect()
    }

    /// The row of a cut, given the arcs that enter the terminal's side.
    pub(super) fn row(&self, source: Source, terminal: usize, crossing: &[usize]) -> Row {
        let excuses =
            [self.terminals[terminal].on, source.on, self.guard].map(|on| (self.paths(), !on));
        let arcs = crossing.iter().map(|&arc| (1, self.arcs[arc].on));
        Row::new(arcs.chain(excuses), self.paths(), UNBOUNDED)
    }

    /// The same, or an equal row with fewer terms. Where one arc enters each node, what does not
    /// enter from outside the set does so from inside.
    pub(super) fn short_row(
        &self,
        source: Source,
        terminal: usize,
        side: &FixedBitSet,
        crossing: &[usize],
    ) -> Row {
        let Terminal { on, arc_limit, .. } = self.terminals[terminal];
        let is_short = 2 * side.count_ones(..) < crossing.len()
            && side.ones().all(|vertex| self.is_always_entered.get(vertex) == Some(&true));
        let mut terms = Vec::new();
        for vertex in side.ones().take_while(|_| is_short) {
            let inner =
                self.entering(vertex).filter(|&(at, arc)| at >= arc_limit || side[arc.tail]);
            terms.extend(inner.map(|(_, arc)| (-1, arc.on)).chain([(1, self.degrees[vertex].0)]));
        }
        let row = match is_short && terms.len() < crossing.len() {
            true => Row::new(terms.into_iter().chain([(-1, on)]), 0, UNBOUNDED),
            false => self.row(source, terminal, crossing),
        };
        let cut = Cut {
            graph: self.graph,
            source: source.vertex,
            terminal: self.terminals[terminal].vertex,
            side: side.clone(),
        };
        Row { cut: Some(cut), ..row }
    }

    /// The row of a cut from an earlier search, if it is one of this network too.
    pub(super) fn revive(&self, cut: &Cut) -> Option<Row> {
        let terminal =
            self.terminals.iter().position(|terminal| terminal.vertex == cut.terminal)?;
        let source = match self.terminals.iter().find(|anchor| anchor.exit == cut.source) {
            Some(anchor) if self.kind != Kind::Rooted => {
                Source { vertex: anchor.exit, on: anchor.on }
            }
            _ => self.source(|_| 0.0)?,
        };
        let is_other = self.terminals[terminal].exit != source.vertex && self.form != Form::Flow;
        (is_other && cut.side.len() == self.vertex_count() && !cut.side[source.vertex]).then(|| {
            let crossing = self.crossing(terminal, &cut.side.ones().collect::<Vec<_>>(), &cut.side);
            self.short_row(source, terminal, &cut.side, &crossing)
        })
    }

    /// The terminals that cannot be reached any more, and are not yet off.
    pub(super) fn cut_off(&self, domains: &Domains) -> Vec<Indicator> {
        let Some(source) = self.sure_source(domains) else { return Vec::new() };
        let (mut reached, mut stack) = (vec![false; self.vertex_count()], vec![source.vertex]);
        reached[source.vertex] = true;
        while let Some(vertex) = stack.pop() {
            for (_, arc) in self.leaving(vertex) {
                if !reached[arc.head] && !domains.is_true(!arc.on) {
                    reached[arc.head] = true;
                    stack.push(arc.head);
                }
            }
        }
        let lost = self.terminals.iter().filter(|t| !reached[t.vertex] && t.exit != source.vertex);
        lost.map(|terminal| terminal.on).filter(|&on| !domains.is_true(!on)).collect()
    }
}
