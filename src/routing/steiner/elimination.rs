//! Finding the arcs that are in no tree below the cutoff.
//!
//! A tree that uses an arc also has a path from the root to its tail, and one from its head to a
//! leaf. The three share no arc, so all their reduced costs come on top of the bound.

use super::ascent::Dual;
use super::subgraph::{Length, ROOT, Subgraph};
use crate::distances::{Dijkstra, Interrupted};
use crate::graph::Adjacency;
use crate::routing::compact::{ArcId, Vertex};
use crate::routing::meter::Meter;

/// For each arc, whether a tree shorter than `cutoff` with its leaves among `leaves` may use it.
pub(super) fn useful_arcs(
    graph: &Subgraph,
    dual: &Dual,
    leaves: impl Iterator<Item = Vertex>,
    cutoff: Length,
    meter: &mut Meter,
) -> Result<Vec<bool>, Interrupted> {
    let gap = cutoff.saturating_sub(dual.bound);
    let from_root = distances(graph, &graph.outgoing, &dual.reduced, [ROOT], gap, meter)?;
    let to_leaf = distances(graph, &graph.incoming, &dual.reduced, leaves, gap, meter)?;
    let arcs = graph.arcs.iter().zip(&dual.reduced);
    Ok(arcs.map(|(arc, cost)| from_root[arc.tail] + cost + to_leaf[arc.head] < gap).collect())
}

/// The costs of the cheapest paths along `adjacency` from the `sources`, capped at `gap`.
pub(super) fn distances(
    graph: &Subgraph,
    adjacency: &Adjacency<ArcId, Vertex>,
    costs: &[Length],
    sources: impl IntoIterator<Item = Vertex>,
    gap: Length,
    meter: &mut Meter,
) -> Result<Vec<Length>, Interrupted> {
    let mut search = Dijkstra::new(graph.vertex_count());
    sources.into_iter().for_each(|source| search.start(source.index(), 0));
    while let Some((vertex, distance)) = search.settle().filter(|&(_, distance)| distance < gap) {
        let row = adjacency.at(Vertex::new(vertex));
        meter.spend(row.len())?;
        for &(arc, next) in row {
            search.relax(next.index(), distance + costs[arc.index()], arc.index());
        }
    }
    Ok((0..graph.vertex_count()).map(|vertex| search.distance(vertex).min(gap)).collect())
}

/// In order, the optional vertices that every tree holds, because only they lead to a vertex that
/// it holds. The arc back to such a vertex stops being `useful`.
pub(super) fn unavoidable_vertices(graph: &Subgraph, useful: &mut [bool]) -> Vec<Vertex> {
    let mut known = vec![false; graph.vertex_count()];
    let mut found = Vec::new();
    for mut vertex in graph.terminals() {
        loop {
            let mut ways = graph.incoming.at(vertex).iter().filter(|(arc, _)| useful[arc.index()]);
            let (Some(&(_, parent)), None) = (ways.next(), ways.next()) else { break };
            for &(arc, head) in graph.outgoing.at(vertex) {
                useful[arc.index()] &= head != parent;
            }
            if graph.is_fixed(parent) || std::mem::replace(&mut known[parent], true) {
                break;
            }
            found.push(parent);
            vertex = parent;
        }
    }
    found.sort_unstable();
    found
}
