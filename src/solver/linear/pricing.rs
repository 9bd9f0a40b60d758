//! Column generation for flows.
//!
//! A pivot on a whole road map touches most of it. So the arcs of flows start *dormant*, outside the
//! linear program, and are woken a shortest path at a time. The duals of the rows that conserve a
//! flow are replaced by distances, which leaves no dormant arc with a negative reduced cost.
//! Like any multipliers, those give a true bound.

use fixedbitset::FixedBitSet;

use super::domains::Domains;
use super::network::{Arc, Network};
use super::program::{Priority, Program};
use super::proof::Proof;

/// The columns that start dormant.
pub(super) fn flow_columns(program: &Program) -> FixedBitSet {
    let arcs = program.networks.iter().filter(|it| !it.balances.is_empty()).flat_map(|it| &it.arcs);
    arcs.flat_map(|arc| arc.on.columns()).collect()
}

/// The variables that an equation makes a sum of arcs, such as nodes, and so keeps above zero.
pub(super) fn sum_columns(program: &Program) -> FixedBitSet {
    let mut sums = FixedBitSet::new();
    for row in program.rows.iter().filter(|row| row.is_equation() && row.least == 0) {
        let mut others =
            row.terms.iter().filter(|it| program.priorities[it.0 as usize] != Priority::Arc);
        if let (Some(&(column, sign)), None) = (others.next(), others.next())
            && program.priorities[column as usize] == Priority::Variable
            && row
                .terms
                .iter()
                .all(|&(at, factor)| at == column || factor.signum() != sign.signum())
        {
            sums.grow_and_insert(column as usize);
        }
    }
    sums
}

/// Completes a proof that lacks the flows' rows, and gives the columns that it has use for.
pub(super) fn price(program: &Program, domains: &Domains, proof: &mut Proof) -> Vec<usize> {
    let mut wanted = Vec::new();
    for flow in program.networks.iter().filter(|network| !network.balances.is_empty()) {
        price_flow(flow, program, domains, proof, &mut wanted);
    }
    wanted
}

fn price_flow(
    flow: &Network,
    program: &Program,
    domains: &Domains,
    proof: &mut Proof,
    wanted: &mut Vec<usize>,
) {
    let (source, column) = (flow.vertex_count() - 1, |arc: &Arc| arc.on.columns().start);
    let is_open = |arc: &&Arc| domains.value(column(arc)) != Some(false);
    let cost = |arc: &Arc| proof.reduced_costs[column(arc)];
    // The source's row keeps its dual, which is in the cost of each arc from there.
    let base =
        flow.leaving(source).map(|(_, arc)| arc).filter(is_open).map(cost).min().unwrap_or(0);
    let excess = |arc: &Arc| cost(arc) - if arc.tail == source { base } else { 0 };
    let largest = flow.arcs.iter().filter(is_open).map(excess).fold(0, i128::max);
    let shift = (128 - largest.leading_zeros()).saturating_sub(62);
    let length = |arc: &Arc| is_open(&arc).then(|| (excess(arc).max(0) >> shift) as u64);
    let search = flow.distances([source], true, u128::MAX, length);
    let farthest = search.reached().map(|vertex| search.distance(vertex)).fold(0, u128::max);
    // What cannot be reached is put so far off that no terminal there is attractive.
    let ends = flow.terminals.iter().flat_map(|it| it.on.columns());
    let beyond = ends.map(|at| (proof.reduced_costs[at] + base).abs() >> shift).fold(0, i128::max);
    let beyond = farthest + 2 * beyond as u128;
    let size =
        (beyond as f64 * 2_f64.powi(shift as i32) + base.abs() as f64) * program.width() as f64;
    if size > 2_f64.powi(120) {
        return;
    }
    let is_forced = |arc: &&Arc| excess(arc) < 0 || domains.is_true(arc.on);
    wanted.extend(flow.arcs.iter().filter(is_open).filter(is_forced).map(column));
    for &(vertex, row) in &flow.balances {
        let distance = search.distance(vertex).min(beyond) as i128;
        proof.add(&program.rows[row], base + (distance << shift));
    }
    let reached = flow.terminals.iter().filter(|it| search.distance(it.vertex) <= farthest);
    for terminal in reached.filter(|it| proof.is_attractive(it.on, domains)) {
        let path = search.trace(terminal.vertex, |arc, _| flow.arcs[arc].tail);
        wanted.extend(path.map(|arc| column(&flow.arcs[arc])));
    }
}
