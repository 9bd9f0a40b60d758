//! Dual ascent (Wong, 1984): a bound and a good first set of cuts, with no linear program.
//!
//! An arc is *saturated* once its reduced cost is zero. The vertices that reach a terminal over
//! saturated arcs are one side of a cut, whose multiplier is raised until another arc saturates.
//! That goes on until the source is among them, or the terminal's prize is used up. The networks
//! take their turns on what the earlier ones have left of the costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::domains::Domains;
use super::network::{Arc, Form, Kind, Network, Source};
use super::program::Program;
use super::proof::Proof;
use super::row::{Indicator, Row};

/// The most that the cuts handed to the linear program may take.
const MOST_BYTES: usize = 24 << 20;

pub(super) struct Ascent<'a> {
    domains: &'a Domains,
    stop: &'a dyn Fn() -> bool,
    pub(super) proof: Proof,
    pub(super) cuts: Vec<Row>,
    bytes: usize,
    pub(super) work: u64,
}

impl<'a> Ascent<'a> {
    /// `None` if stopped.
    pub(super) fn run(
        program: &Program,
        domains: &'a Domains,
        stop: &'a dyn Fn() -> bool,
    ) -> Option<Self> {
        let proof = Proof::new(&program.costs, 0);
        let mut ascent = Self { domains, stop, proof, cuts: Vec::new(), bytes: 0, work: 0 };
        for network in program.networks.iter().filter(|network| network.paths() == 1) {
            let Some(source) = network.sure_source(domains) else { continue };
            // The cost of a node or an edge moves to its arcs.
            let mut lend = |owner, row: usize| {
                let cost = ascent.price(owner).unwrap_or(0);
                ascent.proof.add(&program.rows[row], -cost);
                cost
            };
            network.degrees.iter().for_each(|&(node, row)| _ = row.map(|row| lend(node, row)));
            let loans = Vec::from_iter(network.ties.iter().map(|&(edge, _, row)| lend(edge, row)));
            if let Some(row) = network.one_root {
                // The first root stands in for the source, and the others then get the price that
                // makes up for what that has charged them.
                ascent.serve_all(network, source, Some(network.terminals[0].vertex))?;
                let roots = program.rows[row].terms.iter().map(|term| term.0 as usize);
                let others = roots.filter(|at| !network.terminals[0].on.columns().contains(at));
                let lowest = others.map(|at| ascent.proof.reduced_costs[at]).fold(0, i128::min);
                ascent.proof.add(&program.rows[row], lowest);
            }
            let mut open = network.terminals.iter().filter(|it| !domains.is_true(!it.on));
            match (open.next(), open.next(), network.kind) {
                (Some(only), None, Kind::Rooted) if domains.is_true(only.on) => {
                    ascent.serve_alone(network, source, only.vertex)
                }
                _ if network.form == Form::Flow => {}
                _ => ascent.serve_all(network, source, None)?,
            }
            // What the arcs have left goes back to the edge, for the next network.
            for (&(_, is_taken, row), loan) in network.ties.iter().zip(loans) {
                let left = ascent.price(is_taken).map_or(loan, |left| left.min(loan));
                ascent.proof.refund(&program.rows[row], left);
            }
        }
        Some(ascent)
    }

    /// The reduced cost of making an indicator true. `None` if it cannot be.
    fn price(&self, on: Indicator) -> Option<i128> {
        self.proof.price(on, self.domains)
    }

    /// With one terminal the ascent is Dijkstra's algorithm, and its cuts add up to one row: along
    /// any path from the source, the distance to the terminal has to fall to nothing.
    fn serve_alone(&mut self, network: &Network, source: Source, terminal: usize) {
        let length = |arc: &Arc| Some(self.price(arc.on)?.min(1 << 60) as u64);
        let search = network.distances([terminal], false, u128::MAX, length);
        let whole = search.distance(source.vertex).min(1 << 62);
        let distance = |vertex| search.distance(vertex).min(whole) as i128;
        let open = network.arcs.iter().filter(|arc| !self.domains.is_true(!arc.on));
        let falls = open.map(|arc| (distance(arc.tail) - distance(arc.head), arc.on));
        self.proof.add_at_least(&Vec::from_iter(falls.filter(|fall| fall.0 > 0)), whole as i128);
        self.work += 60 * network.arcs.len() as u64;
    }

    /// Takes the terminal with the smallest cut first, which spends the fewest arcs on each unit.
    fn serve_all(&mut self, network: &Network, source: Source, root: Option<usize>) -> Option<()> {
        let mut is_waiting = vec![false; network.vertex_count()];
        let mut queue = BinaryHeap::new();
        for (index, terminal) in network.terminals.iter().enumerate() {
            let is_source = terminal.exit == source.vertex || Some(terminal.vertex) == root;
            if !is_source && self.price(!terminal.on) != Some(0) {
                is_waiting[terminal.vertex] |= self.domains.is_true(terminal.on);
                queue.push(Reverse((0, index)));
            }
        }
        let mut side = FixedBitSet::with_capacity(network.vertex_count());
        while let Some(Reverse((_, index))) = queue.pop() {
            let terminal = network.terminals[index];
            let was_waiting = std::mem::take(&mut is_waiting[terminal.vertex]);
            let rival = queue.peek().map_or(usize::MAX, |next| next.0.0 + next.0.0 / 4);
            let is_free = |arc: usize| root.is_some() && network.arcs[arc].tail == source.vertex;
            let (mut fresh, mut crossing) = (vec![terminal.vertex], Vec::new());
            side.clear();
            side.insert(terminal.vertex);
            'growing: loop {
                (!(self.stop)()).then_some(())?;
                while let Some(vertex) = fresh.pop() {
                    // Whatever reaches a terminal that has to be reached, reaches this one too.
                    if vertex == source.vertex || Some(vertex) == root || is_waiting[vertex] {
                        break 'growing;
                    }
                    for (at, arc) in
                        network.entering(vertex).filter(|&(at, _)| at < terminal.arc_limit)
                    {
                        self.work += 8;
                        if side[arc.tail] {
                        } else if is_free(at) || self.price(arc.on) != Some(0) {
                            crossing.push(at);
                        } else {
                            side.insert(arc.tail);
                            fresh.push(arc.tail);
                        }
                    }
                }
                crossing.retain(|&arc| !side[network.arcs[arc].tail]);
                if crossing.len() > rival {
                    is_waiting[terminal.vertex] = was_waiting;
                    queue.push(Reverse((crossing.len(), index)));
                    break;
                }
                let paid = crossing.iter().filter(|&&arc| !is_free(arc));
                let ways = paid.map(|&arc| network.arcs[arc].on).chain([!terminal.on]);
                let Some(step @ 1..) = ways.filter_map(|on| self.price(on)).min() else { break };
                self.proof.add(&network.row(source, index, &crossing), step);
                self.work += 40 * crossing.len() as u64;
                if self.bytes < MOST_BYTES {
                    let row = network.short_row(source, index, &side, &crossing);
                    self.bytes += row.bytes();
                    self.cuts.push(row);
                }
                for arc in crossing.iter().filter(|&&arc| !is_free(arc)).map(|&at| network.arcs[at])
                {
                    if self.price(arc.on) == Some(0) && !side.put(arc.tail) {
                        fresh.push(arc.tail);
                    }
                }
                if fresh.is_empty() {
                    break;
                }
            }
        }
        Some(())
    }
}
