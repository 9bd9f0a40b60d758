//! Networks whose arcs are the literals of a constraint's edges and nodes. For a region, the cuts
//! are node separators.

use super::hints::Hints;
use super::network::{Form, Kind, Network, Terminal};
use super::program::Program;
use super::row::{Indicator, Row};
use crate::solver::{GraphConstraint, Shape};

impl Program {
    /// A node that its edges do not speak for is two vertices, joined by an arc with its literal.
    pub(super) fn cut_directly(&mut self, index: usize, graph: &GraphConstraint, hints: &Hints) {
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let (edges, guard) = (self.open_edges(graph), self.of(graph.guard));
        let (kind, is_directed) = match graph.shape {
            Shape::Reach { .. } => (Kind::Rooted, true),
            Shape::Connected => (Kind::Anchored { paths: 1 }, false),
            Shape::Cycle => (Kind::Anchored { paths: 2 }, false),
            Shape::Acyclic => (Kind::Acyclic, true),
        };
        let mut is_split = vec![false; nodes.len()];
        if graph.shape != Shape::Cycle {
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
        let mut network = Network::new(index, kind, Form::Direct, guard, source + 1);
        for node in (0..nodes.len()).filter(|&node| is_split(node)) {
            network.add_arc(entry(node), node, nodes[node], nodes[node]);
        }
        for edge in edges.iter().filter(|edge| is_directed || edge.tail != edge.head) {
            let (tail, head, on) = (edge.tail as usize, edge.head as usize, self.of(edge.lit));
            network.add_arc(tail, entry(head), on, on);
            if !is_directed {
                network.add_arc(head, entry(tail), on, on);
            }
        }
        for &(root, lit) in roots {
            network.add_arc(source, entry(root as usize), self.of(lit), self.of(lit));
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
    pub(super) fn add_degrees(&mut self, graph: &GraphConstraint, hints: &Hints) {
        let nodes: Vec<Indicator> = graph.nodes.iter().map(|&lit| self.of(lit)).collect();
        let guard = self.of(graph.guard);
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
