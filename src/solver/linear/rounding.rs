//! Turns a solution of the relaxation into a whole one, with luck.
//!
//! Each network joins the terminals that the solution favours, nearest first, along paths whose
//! arcs cost less the more of them the solution has (Takahashi and Matsuyama, 1980). Then the other
//! columns are rounded one by one. The rows propagate throughout.

use super::domains::{Conflict, Domains};
use super::network::{Arc, Network, Terminal};
use super::program::Program;
use super::row::{Indicator, Row};
use crate::distances::Dijkstra;

/// Fixes every column, guided by `values` and `costs`. The caller takes the fixings back.
pub(super) fn round(
    program: &Program,
    domains: &mut Domains,
    values: &[f64],
    costs: &[f64],
    stop: &dyn Fn() -> bool,
) -> Result<(), Conflict> {
    let networks = || program.networks.iter().filter(|network| network.paths() == 1);
    let mut is_joined = vec![false; program.width()];
    for network in networks() {
        if domains.is_true(network.guard) && !network.terminals.is_empty() {
            Growth::new(program, network, domains, values, costs)?.join_terminals(stop)?;
            let parts =
                network.arcs.iter().map(|arc| arc.on).chain(network.terminals.iter().map(|t| t.on));
            parts.flat_map(Indicator::columns).for_each(|column| is_joined[column] = true);
        }
    }
    // What the networks did not take stays out. The rest is rounded, the surest first.
    let wish = |column: usize| if is_joined[column] { -1.0 } else { values[column] };
    let mut open: Vec<_> = (0..program.width()).filter(|&at| domains.value(at).is_none()).collect();
    open.sort_by_key(|&column| -(((wish(column) - 0.5).abs() * 64.0) as i32));
    for (step, column) in open.into_iter().enumerate() {
        if step % 1024 == 1023 && stop() {
            return Err(Conflict);
        }
        let (count, value) = (domains.fixed_count(), wish(column) > 0.5);
        if domains.value(column).is_none()
            && domains.fix((column, value)).and_then(|()| domains.propagate()).is_err()
        {
            domains.backtrack(count);
            domains.fix((column, !value))?;
            domains.propagate()?;
        }
    }
    Ok(())
}

/// A tree that grows from the source of a network.
struct Growth<'a> {
    program: &'a Program,
    network: &'a Network,
    domains: &'a mut Domains,
    values: &'a [f64],
    costs: &'a [f64],
    search: Dijkstra<u64>,
    is_in_tree: Vec<bool>,
    /// The arcs from here on lead to roots that were passed over.
    arc_limit: usize,
    /// Steps of length to a unit of cost.
    scale: f64,
}

impl<'a> Growth<'a> {
    fn new(
        program: &'a Program,
        network: &'a Network,
        domains: &'a mut Domains,
        values: &'a [f64],
        costs: &'a [f64],
    ) -> Result<Self, Conflict> {
        let merit = |on| if domains.is_true(on) { 2.0 } else { on.value(values) };
        let source = network.source(merit).ok_or(Conflict)?;
        let first = network.terminals.iter().find(|terminal| merit(terminal.on) > 0.49);
        let arc_limit = first.unwrap_or(&network.terminals[0]).arc_limit;
        let dearest = costs.iter().map(|cost| cost.abs()).fold(1.0, f64::max);
        let mut search = Dijkstra::new(network.vertex_count());
        let mut is_in_tree = vec![false; network.vertex_count()];
        search.start(source.vertex, 0);
        is_in_tree[source.vertex] = true;
        domains.satisfy(source.on)?;
        domains.propagate()?;
        let scale = 2_f64.powi(36) / dearest;
        Ok(Self { program, network, domains, values, costs, search, is_in_tree, arc_limit, scale })
    }

    fn join_terminals(&mut self, stop: &dyn Fn() -> bool) -> Result<(), Conflict> {
        let network = self.network;
        let mut wanted = vec![None; network.vertex_count()];
        let mut others = Vec::new();
        for terminal in network.terminals.iter().filter(|t| !self.is_in_tree[t.exit]) {
            if self.domains.is_true(terminal.on) || terminal.on.value(self.values) > 0.49 {
                wanted[terminal.vertex] = Some(terminal);
            } else {
                others.push(terminal);
            }
        }
        self.grow(&mut wanted, stop)?;
        // A row that asks for a large total gets further terminals, the most favoured first.
        let budgets = self.program.budgets.iter().map(|&at| &*self.program.rows[at]);
        let quotas: Vec<&Row> = budgets.filter(|row| row.least > 0 && row.range().0 == 0).collect();
        others.retain(|terminal| terminal.on.value(self.values) > 1e-3);
        others.sort_by(|a, b| b.on.value(self.values).total_cmp(&a.on.value(self.values)));
        for terminal in others {
            if quotas.iter().all(|row| self.is_met(row)) {
                break;
            }
            if self.search.distance(terminal.vertex) < u64::MAX && !self.is_in_tree[terminal.vertex]
            {
                self.join(terminal)?;
                self.grow(&mut wanted, stop)?;
            }
        }
        Ok(())
    }

    fn is_met(&mut self, row: &Row) -> bool {
        self.domains.work += row.terms.len() as u64;
        let taken =
            row.terms.iter().filter(|term| self.domains.value(term.0 as usize) == Some(true));
        taken.map(|term| term.1).sum::<i64>() >= row.least
    }

    /// Searches on from the tree, and joins each wanted terminal as it is met.
    fn grow(
        &mut self,
        wanted: &mut [Option<&Terminal>],
        stop: &dyn Fn() -> bool,
    ) -> Result<(), Conflict> {
        while let Some((vertex, distance)) = self.search.settle() {
            if let Some(terminal) = wanted[vertex].take() {
                self.join(terminal)?;
                if stop() {
                    return Err(Conflict);
                }
            }
            let distance = distance.min(self.search.distance(vertex));
            for (index, arc) in self.network.leaving(vertex) {
                self.domains.work += 16;
                let is_other_root = self.network.one_root.is_some()
                    && arc.tail + 1 == self.network.vertex_count()
                    && index + 1 != self.arc_limit;
                if !is_other_root && !self.domains.is_true(!arc.on) {
                    self.search.relax(arc.head, distance + self.length(arc), index);
                }
            }
        }
        Ok(())
    }

    /// What the arc's edge and head cost, as far as the solution lacks them.
    fn length(&self, arc: &Arc) -> u64 {
        let lacking_cost = |on: Indicator| {
            let costs = on.columns().map(|column| self.costs[column] * on.sign() as f64);
            let lacking = if self.domains.is_true(on) { 0.0 } else { 1.0 - on.value(self.values) };
            ((costs.reduce(f64::min).unwrap_or(0.0).max(0.0) * self.scale + 64.0) * lacking) as u64
        };
        let head = self.network.degrees.get(arc.head).map_or(0, |&(node, _)| lacking_cost(node));
        lacking_cost(arc.edge) + head + 1
    }

    /// Takes the terminal and the shortest path to it, unless a row objects.
    fn join(&mut self, terminal: &Terminal) -> Result<(), Conflict> {
        let arcs = &self.network.arcs;
        let path = self.search.trace(terminal.vertex, |arc, _| arcs[arc].tail).map(|arc| arcs[arc]);
        let path: Vec<_> = path.take_while(|arc| !self.is_in_tree[arc.head]).collect();
        let (count, mut taken) =
            (self.domains.fixed_count(), path.iter().map(|arc| arc.on).chain([terminal.on]));
        if taken
            .try_for_each(|on| self.domains.satisfy(on))
            .and_then(|()| self.domains.propagate())
            .is_err()
        {
            self.domains.backtrack(count);
            return if self.domains.is_true(terminal.on) { Err(Conflict) } else { Ok(()) };
        }
        for arc in path {
            self.is_in_tree[arc.head] = true;
            self.search.start(arc.head, 0);
        }
        Ok(())
    }
}
