//! Turns graph constraints into [`Network`]s and rows.
//!
//! Where it can, a constraint is *oriented*: it gets columns for a tree that grows from a root, in
//! which one arc enters each node. Cuts on those arcs are far stronger than cuts on the edges
//! (Goemans and Myung, 1993). With no root given, the root is the first node present, in an order
//! that has the most profitable first, so that a solution has few trees.
//!
//! The other constraints are cut *directly*, on the literals of their edges and nodes. For a
//! region that gives node separators.

use rustc_hash::FxHashMap;

use super::network::{Kind, Network, Terminal};
use super::program::{Hints, Program};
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
        for (index, graph) in model.graphs().iter().enumerate() {
            if self.constant(graph.guard) != Some(false) {
                match self.can_orient(graph, hints) {
                    true => self.orient(index, graph, hints),
                    false => direct.push((index, graph)),
                }
                (!stop()).then_some(())?;
            }
        }
        for (index, graph) in direct {
            self.cut_directly(index, graph, hints);
            (!stop()).then_some(())?;
        }
        Some(())
    }

    /// The edges that can be present.
    fn open_edges(&self, graph: &GraphConstraint) -> Vec<Edge> {
        let lits = |e: &Edge| [e.lit, graph.nodes[e.tail as usize], graph.nodes[e.head as usize]];
        let is_open =
            |edge: &&Edge| lits(edge).iter().all(|&lit| self.constant(lit) != Some(false));
        graph.edges.iter().filter(is_open).copied().collect()
    }

    fn can_orient(&self, graph: &GraphConstraint, hints: &Hints) -> bool {
        let open = || graph.edges.iter().map(|e| e.lit).filter(|&lit| self.constant(lit).is_none());
        let is_exclusive = || open().all(|lit| hints.graph_counts[lit.var().index()] == 1);
        self.constant(graph.guard) == Some(true)
            && match &graph.shape {
                // Arcs for each of several regions cost more than they bring.
                Shape::Connected if open().next().is_none() => hints.region_count <= 1,
                Shape::Connected => open().any(|lit| self.defined(lit).is_none()),
                Shape::Reach { terminals, .. } => terminals.len() > 1 && is_exclusive(),
                Shape::Cycle | Shape::Acyclic => false,
            }
    }

    fn orient(&mut self, index: usize, graph: &GraphConstraint, hints: &Hints) {
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let source = nodes.len();
        let mut network = Network::new(index, Kind::Rooted, Indicator::TRUE, source + 1);
        let ways = both_ways(self.open_edges(graph), graph.shape == Shape::Connected);
        let mut uses = FxHashMap::default();
        ways.iter().for_each(|(edge, _)| *uses.entry(edge.lit.var()).or_insert(0) += 1);
        for (edge, is_two_way) in ways.into_iter().filter(|(edge, _)| edge.tail != edge.head) {
            let ends = [edge.tail as usize, edge.head as usize];
            let arcs = self.new_columns(1 + usize::from(is_two_way));
            let is_taken = Indicator::any_of(arcs.clone());
            let is_own = uses[&edge.lit.var()] == 1 && self.defined(edge.lit).is_none();
            if is_own {
                let is_there = Indicator::any_of(arcs.start..self.new_columns(1).end);
                self.define(edge.lit, is_there);
                self.add_row(Row::new([(1, is_there)], 0, 1));
            } else {
                let linking = Row::clause([!is_taken, self.of(edge.lit)]);
                self.add_row(linking);
            }
            for end in ends.into_iter().filter(|&end| nodes[end] != Indicator::TRUE) {
                if !(is_own && hints.implies(edge.lit, graph.nodes[end])) {
                    self.add_row(Row::clause([!is_taken, nodes[end]]));
                }
            }
            for (arc, way) in arcs.zip([0, 1]) {
                network.add_arc(ends[way], ends[1 - way], Indicator::any_of(arc..arc + 1));
            }
        }
        if let Shape::Reach { roots, terminals } = &graph.shape {
            for &(root, lit) in roots {
                let arc = Indicator::any_of(self.new_columns(1));
                let linking = Row::clause([!arc, self.of(lit)]);
                self.add_row(linking);
                network.add_arc(source, root as usize, arc);
            }
            self.add_terminals(&mut network, graph, terminals);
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
            network.degrees.push((
                node,
                row.filter(|_| is_always_entered[vertex] || hints.cost(graph.nodes[vertex]) > 0),
            ));
        }
        network.is_always_entered = is_always_entered;
        self.networks.push(network);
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
                network.add_arc(nodes.len(), node, on);
                roots.push((1, on));
            }
            let arc_limit = network.arcs.len();
            network.terminals.push(Terminal { arc_limit, ..Terminal::new(node, nodes[node]) });
        }
        network.one_root = self.add_row(Row::new(roots, 0, 1));
    }

    fn add_terminals(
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

    /// A node that its edges do not speak for is two vertices, joined by an arc with its literal.
    fn cut_directly(&mut self, index: usize, graph: &GraphConstraint, hints: &Hints) {
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let (edges, guard) = (self.open_edges(graph), self.of(graph.guard));
        let (kind, is_directed) = match graph.shape {
            Shape::Reach { .. } => (Kind::Rooted, true),
            Shape::Connected => (Kind::Anchored { paths: 1 }, false),
            Shape::Cycle => (Kind::Anchored { paths: 2 }, false),
            Shape::Acyclic => (Kind::Acyclic, true),
        };
        let mut is_split = vec![false; nodes.len()];
        if graph.shape == Shape::Cycle {
            self.add_degrees(graph, &nodes, guard, hints);
        } else {
            for (lit, end) in edges.iter().flat_map(|e| [(e.lit, e.tail), (e.lit, e.head)]) {
                let node = graph.nodes[end as usize];
                is_split[end as usize] |= !hints.implies(lit, node) || hints.cost(node) > 0;
            }
        }
        let roots = if let Shape::Reach { roots, .. } = &graph.shape { &roots[..] } else { &[] };
        roots.iter().for_each(|&(root, _)| is_split[root as usize] = true);
        let is_split = |node: usize| is_split[node] && nodes[node] != Indicator::TRUE;
        let entry = |node: usize| if is_split(node) { nodes.len() + node } else { node };
        let source = 2 * nodes.len();
        let mut network = Network::new(index, kind, guard, source + 1);
        for node in (0..nodes.len()).filter(|&node| is_split(node)) {
            network.add_arc(entry(node), node, nodes[node]);
        }
        for edge in edges.iter().filter(|edge| is_directed || edge.tail != edge.head) {
            let (tail, head, on) = (edge.tail as usize, edge.head as usize, self.of(edge.lit));
            network.add_arc(tail, entry(head), on);
            if !is_directed {
                network.add_arc(head, entry(tail), on);
            }
        }
        for &(root, lit) in roots {
            network.add_arc(source, entry(root as usize), self.of(lit));
        }
        if let Shape::Reach { terminals, .. } = &graph.shape {
            self.add_terminals(&mut network, graph, terminals);
        } else if !is_directed {
            let terminal =
                |node| Terminal { vertex: entry(node), ..Terminal::new(node, nodes[node]) };
            network.terminals = (0..nodes.len()).map(terminal).collect();
        }
        self.networks.push(network);
    }

    /// In a cycle, two edges meet at each node that is present, and none at the others.
    fn add_degrees(
        &mut self,
        graph: &GraphConstraint,
        nodes: &[Indicator],
        guard: Indicator,
        hints: &Hints,
    ) {
        let mut sums: Vec<_> = nodes.iter().map(|&node| vec![(-2, node)]).collect();
        for edge in &graph.edges {
            let on = self.of(edge.lit);
            for end in [edge.tail as usize, edge.head as usize] {
                sums[end].push((1, on));
                if !hints.implies(edge.lit, graph.nodes[end]) {
                    self.add_row(Row::clause([!guard, !on, nodes[end]]));
                }
            }
        }
        sums.iter().for_each(|sum| self.add_guarded(guard, sum, 0, 0));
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
