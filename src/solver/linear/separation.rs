//! Finds the cuts that a solution of the relaxation violates. If it is whole and breaks a graph
//! constraint, one is always found.

use fixedbitset::FixedBitSet;

use super::network::{Form, Kind, Network};
use super::row::{Indicator, Row};
use crate::flow::FlowNetwork;

/// A cut has to fall short by this much to be worth a row.
const VIOLATION: f64 = 0.01;
/// Smaller values count as zero.
const TRACE: f64 = 1e-6;

/// Adds violated rows to `rows`, up to `depth` for each terminal, and returns the work done.
pub(super) fn separate(
    network: &Network,
    values: &[f64],
    depth: usize,
    rows: &mut Vec<Row>,
    stop: &dyn Fn() -> bool,
) -> u64 {
    if network.kind == Kind::Acyclic {
        // The arcs of a violated cycle lack less than one unit between them.
        [1.0 - VIOLATION, 0.51].into_iter().for_each(|least| cycles(network, values, least, rows));
        return 8 * network.arcs.len() as u64;
    }
    let source = network.source(|on| on.value(values)).filter(|_| network.form != Form::Flow);
    let Some(source) = source else { return 0 };
    let excuse = (!source.on).value(values) + (!network.guard).value(values);
    let demands = network.terminals.iter().map(|terminal| terminal.on.value(values) - excuse);
    let mut demands: Vec<_> = demands.enumerate().filter(|&(_, need)| need > VIOLATION).collect();
    demands.sort_by(|a, b| b.1.total_cmp(&a.1));
    // Flow goes backwards, from the terminal, so that the side found is the smallest round it.
    let mut flow = FlowNetwork::new(network.vertex_count());
    let mut roots = Vec::new();
    for (index, arc) in network.arcs.iter().enumerate().filter(|_| !demands.is_empty()) {
        let value = arc.on.value(values);
        if value > TRACE {
            let id = flow.add_arc(arc.head, arc.tail, value);
            if network.one_root.is_some() && arc.tail == source.vertex {
                roots.push((index, id, value));
            }
        }
    }
    // A terminal that got as much, over no more arcs, is as good as the source.
    let mut served = vec![None; network.vertex_count()];
    served[source.vertex] = Some(0);
    let mut side = FixedBitSet::with_capacity(network.vertex_count());
    let mut work = 4 * network.arcs.len() as u64;
    for (index, demand) in demands.into_iter().take_while(|_| !stop()) {
        let terminal = network.terminals[index];
        if terminal.exit == source.vertex {
            continue;
        }
        for &(arc, id, value) in &roots {
            flow.set_capacity(id, if arc < terminal.arc_limit { value } else { 0.0 });
        }
        let is_sink = |at: usize| served[at].is_some_and(|limit| limit <= terminal.arc_limit);
        let demand = network.paths() as f64 * demand - VIOLATION;
        for _ in 0..depth {
            let Some(members) = flow.cut_below(demand, terminal.vertex, is_sink, |_| true) else {
                break;
            };
            side.clear();
            side.extend(members.iter().copied());
            let crossing = network.crossing(index, members, &side);
            work += 8 * (members.len() + 4 * crossing.len()) as u64;
            rows.push(network.short_row(source, index, &side, &crossing));
            // Filling the cut makes the next one share no arc with it (Koch and Martin, 1998).
            let inner = crossing.iter().map(|&arc| network.arcs[arc]);
            for arc in inner.filter(|arc| network.one_root.is_none() || arc.tail != source.vertex) {
                flow.add_arc(arc.head, arc.tail, network.paths() as f64);
            }
            if crossing.iter().all(|&arc| network.arcs[arc].tail == source.vertex) {
                break;
            }
        }
        served[terminal.vertex] = Some(terminal.arc_limit);
    }
    work + 2 * flow.work()
}

/// Searches depth first among the arcs of at least this value, for cycles that share no vertex.
fn cycles(network: &Network, values: &[f64], least: f64, rows: &mut Vec<Row>) {
    let mut depths = vec![None; network.vertex_count()];
    let mut is_done = vec![false; network.vertex_count()];
    for start in 0..network.vertex_count() {
        // Each vertex of the path, with the arc into it and the arcs still to try.
        let mut path = vec![(start, None::<Indicator>, network.leaving(start))];
        depths[start] = Some(0);
        while let Some((vertex, _, arcs)) = path.last_mut() {
            let next = arcs.find(|(_, arc)| !is_done[arc.head] && arc.on.value(values) >= least);
            let Some((_, arc)) = next.filter(|_| !is_done[*vertex]) else {
                is_done[*vertex] = true;
                path.pop();
                continue;
            };
            if let Some(depth) = depths[arc.head] {
                let cycle = path[depth + 1..].iter().filter_map(|step| step.1);
                let row = Row::clause(cycle.chain([arc.on, network.guard]).map(|on| !on));
                rows.extend(Some(row).filter(|row| row.violation(values) > TRACE));
                path.drain(depth..).for_each(|step| is_done[step.0] = true);
            } else {
                depths[arc.head] = Some(path.len());
                path.push((arc.head, Some(arc.on), network.leaving(arc.head)));
            }
        }
    }
}
