//! Finding the links that are in no tree below the cutoff.
//!
//! A tree that uses a link also has a path from the root to its tail, and one from its head to a
//! leaf. The three share no link, so all their reduced costs come on top of the bound.

use super::Length;
use super::ascent::Dual;
use super::subgraph::{ROOT, Subgraph};
use crate::distances::Dijkstra;
use crate::routing::compact::{Rows, Vertex};
use crate::routing::meter::{Meter, Stopped};

/// For each link, whether a tree shorter than `cutoff` with its leaves among `leaves` may use it.
pub(super) fn useful_links(
    graph: &Subgraph,
    dual: &Dual,
    leaves: impl Iterator<Item = Vertex>,
    cutoff: Length,
    meter: &mut Meter,
) -> Result<Vec<bool>, Stopped> {
    let gap = cutoff.saturating_sub(dual.bound);
    let from_root = distances(graph, &graph.outgoing, &dual.reduced, [ROOT], gap, meter)?;
    let to_leaf = distances(graph, &graph.incoming, &dual.reduced, leaves, gap, meter)?;
    let links = graph.links.iter().zip(&dual.reduced);
    Ok(links.map(|(link, cost)| from_root[link.tail] + cost + to_leaf[link.head] < gap).collect())
}

/// The costs of the cheapest paths along `rows` from the `sources`, capped at `gap`.
pub(super) fn distances(
    graph: &Subgraph,
    rows: &Rows,
    costs: &[Length],
    sources: impl IntoIterator<Item = Vertex>,
    gap: Length,
    meter: &mut Meter,
) -> Result<Vec<Length>, Stopped> {
    let mut search = Dijkstra::new(graph.vertex_count());
    sources.into_iter().for_each(|source| search.start(source.index(), 0));
    while let Some((vertex, distance)) = search.settle().filter(|&(_, distance)| distance < gap) {
        let row = rows.at(Vertex::new(vertex));
        meter.spend(row.len())?;
        for &(link, next) in row {
            search.relax(next.index(), distance + costs[link.index()], link.index());
        }
    }
    Ok((0..graph.vertex_count()).map(|vertex| search.distance(vertex).min(gap)).collect())
}

/// In order, the optional vertices that every tree holds, because only they lead to a vertex that
/// it holds. The link back to such a vertex stops being `useful`.
pub(super) fn unavoidable_vertices(graph: &Subgraph, useful: &mut [bool]) -> Vec<Vertex> {
    let mut known = vec![false; graph.vertex_count()];
    let mut found = Vec::new();
    for mut vertex in graph.terminals() {
        loop {
            let mut ways =
                graph.incoming.at(vertex).iter().filter(|(link, _)| useful[link.index()]);
            let (Some(&(_, parent)), None) = (ways.next(), ways.next()) else { break };
            for &(link, head) in graph.outgoing.at(vertex) {
                useful[link.index()] &= head != parent;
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
