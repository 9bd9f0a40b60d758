//! Turns graph constraints into [`Network`]s and rows.
//!
//! Where it can, a constraint is *oriented*: it gets columns for a tree that grows from a root, in
//! which one arc enters each node. Cuts on those arcs are far stronger than cuts on the edges
//! (Goemans and Myung, 1993). With no root given, the root is the first node present, in an order
//! that has the most profitable first, so that a solution has few trees. A tree with one terminal is
//! a flow. A cycle may be split into [`legs`](super::legs).
//!
//! The other constraints are cut [directly](super::direct).

use rustc_hash::FxHashMap;

use super::hints::Hints;
use super::network::{Form, Kind, Network, Terminal};
use super::program::{Priority, Program};
use super::row::{Indicator, Row, UNBOUNDED};
use crate::solver::{Edge, GraphConstraint, Lit, Model, Shape};

impl Program {
    /// `None` if stopped.
    pub(super) fn add_networks(
        &mut self,
        model: &Model,
        hints: &Hints,
        stop: &dyn Fn() -> bool,
    ) -> Option<()> {
        // An edge can be given its directions only while it has no column, so those come first.
        let mut direct = Vec::new();
        for (index, graph) in hints.graphs.iter().map(|(index, graph)| (*index, &**graph)) {
            let binds = self.constant(graph.guard) == Some(true);
            if binds && self.can_orient(graph, hints) {
                self.orient(index, graph, hints);
            } else {
                let is_cycle = graph.shape == Shape::Cycle;
                let has_legs = binds && is_cycle && self.add_legs(index, graph, model, hints);
                direct.push((index, graph, is_cycle && !has_legs));
            }
            (!stop()).then_some(())?;
        }
        for (index, graph, lacks_degrees) in direct {
            self.cut_directly(index, graph, hints);
            if lacks_degrees {
                self.add_degrees(graph, hints);
            }
            (!stop()).then_some(())?;
        }
        Some(())
    }

    /// The edges that can be present.
    pub(super) fn open_edges(&self, graph: &GraphConstraint) -> Vec<Edge> {
        let lits = |e: &Edge| [e.lit, graph.nodes[e.tail as usize], graph.nodes[e.head as usize]];
        let is_open =
            |edge: &&Edge| lits(edge).iter().all(|&lit| self.constant(lit) != Some(false));
        graph.edges.iter().filter(is_open).copied().collect()
    }

    fn can_orient(&self, graph: &GraphConstraint, hints: &Hints) -> bool {
        let open = || graph.edges.iter().map(|e| e.lit).filter(|&lit| self.constant(lit).is_none());
        let is_exclusive = || open().all(|lit| hints.graph_counts[lit.var().index()] == 1);
        match &graph.shape {
            // Arcs for each of several regions cost more than they bring.
            Shape::Connected if open().next().is_none() => hints.region_count <= 1,
            Shape::Connected if is_exclusive() => true,
            Shape::Reach { terminals, .. } if terminals.len() > 1 && is_exclusive() => true,
            Shape::Connected | Shape::Reach { .. } => graph.edges.len() <= self.spare_arcs(),
            Shape::Cycle | Shape::Acyclic => false,
        }
    }

    fn orient(&mut self, index: usize, graph: &GraphConstraint, hints: &Hints) {
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let source = nodes.len();
        let is_flow =
            matches!(&graph.shape, Shape::Reach { terminals, .. } if terminals.len() == 1);
        let form = if is_flow { Form::Flow } else { Form::Oriented };
        let mut network = Network::new(index, Kind::Rooted, form, Indicator::TRUE, source + 1);
        let ways = both_ways(self.open_edges(graph), graph.shape == Shape::Connected);
        let mut uses = FxHashMap::default();
        ways.iter().for_each(|(edge, _)| *uses.entry(edge.lit.var()).or_insert(0) += 1);
        for (edge, is_two_way) in ways.into_iter().filter(|(edge, _)| edge.tail != edge.head) {
            let ends = [edge.tail as usize, edge.head as usize];
            let arcs = self.new_columns(1 + usize::from(is_two_way));
            let is_taken = Indicator::any_of(arcs.clone());
            let is_shared =
                uses[&edge.lit.var()] > 1 || hints.graph_counts[edge.lit.var().index()] > 1;
            let is_own = !is_shared && self.defined(edge.lit).is_none();
            if is_own {
                let is_there = Indicator::any_of(arcs.start..self.new_columns(1).end);
                self.define(edge.lit, is_there);
                self.add_row(Row::new([(1, is_there)], 0, 1));
            } else {
                let is_there = self.of(edge.lit);
                let tie = self.add_row(Row::new([(1, is_taken), (-1, is_there)], -UNBOUNDED, 0));
                network.ties.extend(
                    tie.filter(|_| hints.cost(edge.lit) > 0).map(|row| (is_there, is_taken, row)),
                );
            }
            for end in ends.into_iter().filter(|&end| nodes[end] != Indicator::TRUE) {
                if !hints.implies(edge.lit, graph.nodes[end]) {
                    self.add_row(Row::clause([!is_taken, nodes[end]]));
                }
            }
            for (arc, way) in arcs.zip([0, 1]) {
                let on = Indicator::any_of(arc..arc + 1);
                network.add_arc(
                    ends[way],
                    ends[1 - way],
                    on,
                    if is_own { on } else { self.of(edge.lit) },
                );
            }
        }
        if let Shape::Reach { roots, terminals } = &graph.shape {
            for &(root, lit) in roots {
                let arc = Indicator::any_of(self.new_columns(1));
                let linking = Row::clause([!arc, self.of(lit)]);
                self.add_row(linking);
                network.add_arc(source, root as usize, arc, arc);
            }
            self.add_terminals(&mut network, graph, terminals);
            self.balance(&mut network);
        } else {
            self.choose_a_root(&mut network, &nodes, |node| hints.cost(graph.nodes[node]));
        }
        let mut is_always_entered = vec![false; nodes.len()];
        for terminal in &network.terminals {
            is_always_entered[terminal.vertex] |= terminal.on == nodes[terminal.vertex];
        }
        for (vertex, &node) in nodes.iter().enumerate() {
            let entering = network.entering(vertex).map(|(_, arc)| (1, arc.on));
            let least = if is_always_entered[vertex] { 0 } else { -UNBOUNDED };
            let row = self.add_row(Row::new(entering.chain([(-1, node)]), least, 0));
            if !is_always_entered[vertex] && hints.cost(graph.nodes[vertex]) == 0 {
                self.prioritise(node, Priority::Idle);
            }
            network.degrees.push((
                node,
                row.filter(|_| is_always_entered[vertex] || hints.cost(graph.nodes[vertex]) > 0),
            ));
        }
        network.is_always_entered = is_always_entered;
        self.copied_arcs += network.arcs.len();
        self.networks.push(network);
    }

    /// What enters a vertex leaves it again, unless that is a terminal. In a tree more may leave.
    fn balance(&mut self, network: &mut Network) {
        if network.form == Form::Flow {
            return self.conserve(network, network.terminals[0].on);
        }
        let mut is_terminal = vec![false; network.vertex_count() - 1];
        network.terminals.iter().for_each(|terminal| is_terminal[terminal.vertex] = true);
        for vertex in (0..is_terminal.len()).filter(|&vertex| !is_terminal[vertex]) {
            self.add_row(Row::new(network.inflow(vertex), -UNBOUNDED, 0));
        }
    }

    /// Has a unit flow from the source if `supply` is true, and end at the terminal that is on.
    pub(super) fn conserve(&mut self, network: &mut Network, supply: Indicator) {
        let mut ends = vec![(1, Indicator::FALSE); network.vertex_count()];
        network.terminals.iter().for_each(|terminal| ends[terminal.vertex] = (-1, terminal.on));
        ends[network.vertex_count() - 1] = (1, supply);
        for (vertex, end) in ends.into_iter().enumerate() {
            // An arc that is tied to a shared edge has no cost of its own to be priced by.
            let is_balance = network.ties.is_empty() && vertex + 1 < network.vertex_count();
            let row = Row { is_balance, ..Row::new(network.inflow(vertex).chain([end]), 0, 0) };
            network
                .balances
                .extend(self.add_row(row).filter(|_| is_balance).map(|row| (vertex, row)));
        }
    }

    /// Makes every node a terminal, which is reached from itself or an earlier one.
    fn choose_a_root(
        &mut self,
        network: &mut Network,
        nodes: &[Indicator],
        cost: impl Fn(usize) -> i64,
    ) {
        let mut order: Vec<_> =
            (0..nodes.len()).filter(|&at| nodes[at] != Indicator::FALSE).collect();
        order.sort_by_key(|&node| (nodes[node] != Indicator::TRUE, cost(node)));
        let is_known = order.first().is_some_and(|&first| nodes[first] == Indicator::TRUE);
        let mut roots = Vec::new();
        for (rank, &node) in order.iter().enumerate() {
            if rank == 0 || !is_known {
                let on =
                    if rank == 0 { nodes[node] } else { Indicator::any_of(self.new_columns(1)) };
                network.add_arc(nodes.len(), node, on, on);
                roots.push((1, on));
            }
            let arc_limit = network.arcs.len();
            network.terminals.push(Terminal { arc_limit, ..Terminal::new(node, nodes[node]) });
        }
        network.one_root = self.add_row(Row::new(roots, 0, 1));
    }

    pub(super) fn add_terminals(
        &mut self,
        network: &mut Network,
        graph: &GraphConstraint,
        list: &[(u32, Lit)],
    ) {
        for &(node, lit) in list {
            let (on, is_present) = (self.of(lit), self.of(graph.nodes[node as usize]));
            if ![!on, !network.guard, is_present].contains(&Indicator::TRUE) && on != is_present {
                self.add_row(Row::clause([!on, !network.guard, is_present]));
            }
            network.terminals.push(Terminal::new(node as usize, on));
        }
    }
}

/// Each edge, and whether it goes both ways. Two opposite arcs with one literal become one edge.
fn both_ways(edges: Vec<Edge>, is_undirected: bool) -> Vec<(Edge, bool)> {
    let (mut ways, mut unpaired) = (Vec::new(), FxHashMap::<_, usize>::default());
    for edge in edges {
        if let Some(opposite) = unpaired.remove(&(edge.head, edge.tail, edge.lit)) {
            ways[opposite] = (edge, true);
        } else {
            unpaired.insert((edge.tail, edge.head, edge.lit), ways.len());
            ways.push((edge, is_undirected));
        }
    }
    ways
}
