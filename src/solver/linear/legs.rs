//! A cycle with few stops, as one flow for each leg.
//!
//! A *stop* is a node that the cycle has to visit or has a reason to, and a *leg* leads from one stop
//! to the next. On a road map, cuts alone would need a ring round each stop for every node between
//! them. So each stop gets a copy of the arcs for the leg that leaves it, and a column for each stop
//! that this may arrive at. Cuts are then needed only among the stops.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::hints::Hints;
use super::network::{Form, Kind, Network, Terminal};
use super::program::{Priority, Program};
use super::row::{Indicator, Row};
use crate::solver::{Edge, GraphConstraint, Lit, Model, Term};

/// An edge has two columns for each stop at most, and they have to fit in an [`Indicator`].
const MOST_STOPS: usize = 48;
/// Legs pay only if there are so many nodes to each stop but the first two.
const NODES_PER_STOP: usize = 3;

impl Program {
    /// The columns of the arcs into full nodes that their legs share with others.
    pub(super) fn contested_arcs(&self, values: &[f64]) -> FixedBitSet {
        let mut contested = FixedBitSet::with_capacity(self.width());
        for leg in self.networks.iter().filter(|it| it.form == Form::Flow && it.terminals.len() > 1)
        {
            for (node, _) in
                leg.degrees.iter().enumerate().filter(|it| it.1.0.value(values) > 0.999)
            {
                if leg.entering(node).map(|(_, arc)| arc.on.value(values)).sum::<f64>() < 0.999 {
                    contested.extend(leg.entering(node).flat_map(|(_, arc)| arc.on.columns()));
                }
            }
        }
        contested
    }

    /// Restates a cycle that binds, unless it has too many stops or too few. Says whether it did.
    pub(super) fn add_legs(
        &mut self,
        index: usize,
        graph: &GraphConstraint,
        model: &Model,
        hints: &Hints,
    ) -> bool {
        let mut edges = graph.edges.clone();
        edges.retain(|edge| self.constant(edge.lit) != Some(false));
        // One edge that is sure to be there is a leg by itself, and gives the cycle its direction.
        let closing = edges.iter().rposition(|edge| self.constant(edge.lit) == Some(true));
        let closing = closing.map(|at| edges.remove(at));
        let degree_rows = self.degree_rows(graph, model);
        let is_directed = degree_rows.is_some();
        let implied_before = self.implied_rows.clone();
        self.implied_rows.extend(degree_rows.into_iter().flatten());
        let arc_count = edges.len() * if is_directed { 1 } else { 2 };
        let stops = self.choose_stops(graph, closing, &hints.wanted(model, self), arc_count);
        // Half of a lone leg would run each way round, which is no stronger than the edges.
        let Some(stops) = stops.filter(|stops| is_directed || stops.len() > 1) else {
            self.implied_rows = implied_before;
            return false;
        };
        self.copied_arcs += arc_count * stops.len();
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let starts =
            stops.iter().filter(|&&stop| closing.is_none_or(|it| it.tail as usize != stop));
        let leg =
            || Network::new(index, Kind::Rooted, Form::Flow, Indicator::TRUE, nodes.len() + 1);
        let mut legs: Vec<_> = starts.map(|&start| (start, leg())).collect();
        let mut ranks = vec![None; nodes.len()];
        stops.iter().enumerate().for_each(|(rank, &stop)| ranks[stop] = Some(rank));
        self.copy_edges(&edges, is_directed, graph, &mut legs, |node| ranks[node].is_some(), hints);

        let is_sure = |stop: usize| {
            let is_end =
                closing.is_some_and(|edge| [edge.tail, edge.head].contains(&(stop as u32)));
            is_end || nodes[stop] == Indicator::TRUE
        };
        let mut arrivals = Vec::new();
        for (start, leg) in &mut legs {
            for &stop in &stops {
                let arrives = Indicator::any_of(self.new_columns(1));
                self.prioritise(arrives, Priority::Arrival);
                if stop == *start && stops.iter().any(|&other| other != stop && is_sure(other)) {
                    self.add_row(Row::clause([!arrives]));
                }
                leg.terminals.push(Terminal::new(stop, arrives));
                arrivals.push((*start, stop, arrives));
            }
            // The flow's rows imply this one, but do not propagate as much.
            let ends = leg.terminals.iter().map(|terminal| (1, terminal.on));
            self.add_row(Row::new(ends.chain([(-1, nodes[*start])]), 0, 0));
            leg.degrees = nodes.iter().map(|&node| (node, None)).collect();
            self.conserve(leg, nodes[*start]);
        }
        if let Some(Edge { tail, head, .. }) = closing {
            self.add_row(Row::clause([nodes[tail as usize]]));
            arrivals.push((tail as usize, head as usize, Indicator::TRUE));
        }
        for (node, &is_present) in nodes.iter().enumerate() {
            let ways_in: Vec<_> = if ranks[node].is_some() {
                self.prioritise(is_present, Priority::Stop);
                arrivals.iter().filter(|it| it.1 == node).map(|it| (1, it.2)).collect()
            } else {
                legs.iter()
                    .flat_map(|(_, leg)| leg.entering(node))
                    .map(|(_, arc)| (1, arc.on))
                    .collect()
            };
            self.add_row(Row::new(ways_in.into_iter().chain([(-1, is_present)]), 0, 0));
        }

        // The first stop is sure to be visited, and the others are reached from it.
        let mut order =
            Network::new(index, Kind::Rooted, Form::Direct, Indicator::TRUE, stops.len());
        let vertex = |stop: usize| ranks[stop].map_or(0, |rank| stops.len() - 1 - rank);
        arrivals.iter().for_each(|&(from, to, on)| order.add_arc(vertex(from), vertex(to), on, on));
        order
            .terminals
            .extend(stops[1..].iter().map(|&stop| Terminal::new(vertex(stop), nodes[stop])));
        self.networks.push(order);
        self.networks.extend(legs.into_iter().map(|(_, leg)| leg));
        true
    }

    /// The nodes that are sure to be visited, then the wanted ones and the tails of wanted edges as
    /// far as there is room for each of those kinds.
    fn choose_stops(
        &self,
        graph: &GraphConstraint,
        closing: Option<Edge>,
        wanted: &[bool],
        arc_count: usize,
    ) -> Option<Vec<usize>> {
        let tails = |keep: &dyn Fn(Lit) -> bool| {
            Vec::from_iter(
                graph.edges.iter().filter(|edge| keep(edge.lit)).map(|edge| edge.tail as usize),
            )
        };
        let nodes = |keep: &dyn Fn(Lit) -> bool| {
            Vec::from_iter((0..graph.nodes.len()).filter(|&at| keep(graph.nodes[at])))
        };
        let is_sure = |lit| self.constant(lit) == Some(true);
        let is_wanted = |lit: Lit| wanted[lit.index()] && self.constant(lit).is_none();
        let ends = closing.iter().flat_map(|edge| [edge.head as usize, edge.tail as usize]);
        let sure: Vec<_> = ends.chain(nodes(&is_sure)).chain(tails(&is_sure)).collect();
        let most = (self.spare_arcs() / arc_count.max(graph.nodes.len()).max(1))
            .min(2 + graph.nodes.len() / NODES_PER_STOP)
            .min(MOST_STOPS);
        let (mut stops, mut seen) = (Vec::new(), FxHashSet::default());
        for kind in [sure, nodes(&is_wanted), tails(&is_wanted)] {
            let count = stops.len();
            stops.extend(kind.into_iter().filter(|&node| seen.insert(node)));
            if stops.len() > most || stops.is_empty() {
                stops.truncate(count);
                break;
            }
        }
        (!stops.is_empty()).then_some(stops)
    }

    /// Gives each edge a column for each leg and direction that can take it. A leg's source stands
    /// for its start, and it leaves no other stop.
    fn copy_edges(
        &mut self,
        edges: &[Edge],
        is_directed: bool,
        graph: &GraphConstraint,
        legs: &mut [(usize, Network)],
        is_stop: impl Fn(usize) -> bool,
        hints: &Hints,
    ) {
        for edge in edges {
            let (first, ends) = (self.width(), [edge.tail as usize, edge.head as usize]);
            for way in 0..if is_directed { 1 } else { 2 } {
                let (tail, head) = (ends[way], ends[1 - way]);
                for (start, leg) in legs.iter_mut().filter(|it| it.0 == tail || !is_stop(tail)) {
                    let on = Indicator::any_of(self.new_columns(1));
                    leg.add_arc(
                        if *start == tail { graph.nodes.len() } else { tail },
                        head,
                        on,
                        on,
                    );
                }
            }
            let is_taken = Indicator::any_of(first..self.width());
            match self.defined(edge.lit) {
                None => self.define(edge.lit, is_taken),
                Some(is_there) => _ = self.add_row(Row::new([(1, is_taken), (-1, is_there)], 0, 0)),
            }
            // Along one-way edges the rows of the nodes say as much.
            for node in ends.map(|end| graph.nodes[end]).into_iter().filter(|_| !is_directed) {
                if self.constant(node).is_some() || !hints.implies(edge.lit, node) {
                    let row = Row::clause([!is_taken, self.of(node)]);
                    self.add_row(row);
                }
            }
        }
    }

    /// If rows say that one edge enters each node that is present, so that the cycle follows the
    /// edges' directions: those rows, and any that say the same of leaving.
    fn degree_rows(&self, graph: &GraphConstraint, model: &Model) -> Option<Vec<usize>> {
        let by_variable = |&(factor, lit): &Term| {
            let variable = Indicator::any_of(lit.var().index()..lit.var().index() + 1);
            let open = if lit.is_positive() { variable } else { !variable };
            (factor as i64, self.constant(lit).map_or(open, Indicator::constant))
        };
        let normal = |terms: &[Term], least: Option<i128>, most: Option<i128>| {
            let (least, most) = Self::sides(least, most);
            Row::new(terms.iter().map(by_variable), least, most)
        };
        let mut known = FxHashMap::default();
        for (index, row) in model.rows().iter().enumerate() {
            if self.constant(row.guard) == Some(true) {
                let Row { terms, least, most, .. } = normal(&row.terms, row.least, row.most);
                known.insert((terms, least, most), index);
            }
        }
        let mut sums =
            Vec::from_iter(graph.nodes.iter().map(|&node| [(); 2].map(|()| vec![(-1, node)])));
        for edge in &graph.edges {
            sums[edge.head as usize][0].push((1, edge.lit));
            sums[edge.tail as usize][1].push((1, edge.lit));
        }
        let mut found = Vec::new();
        for sides in sums {
            let [entering, leaving] = sides.map(|terms| normal(&terms, Some(0), Some(0)));
            let is_needless = entering.always_holds();
            let find = |row: Row| known.get(&(row.terms, row.least, row.most));
            found.extend(if is_needless { None } else { Some(find(entering)?) });
            found.extend(find(leaving));
        }
        Some(found)
    }
}
