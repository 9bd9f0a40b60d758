//! Finding the links that are in no tree below the cutoff.
//!
//! A tree that uses a link also has a path from the root to its tail, and one from its head to a
//! leaf. The three share no link, so all their reduced costs come on top of the bound.

use super::ascent::Dual;
use super::subgraph::{ROOT, Subgraph};
use super::{Length, Queue};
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
    let mut distances = |rows, sources| distances(graph, rows, &dual.reduced, sources, gap, meter);
    let from_root = distances(&graph.outgoing, vec![ROOT])?;
    let to_leaf = distances(&graph.incoming, leaves.collect())?;
    let links = graph.links.iter().zip(&dual.reduced);
    Ok(links.map(|(link, cost)| from_root[link.tail] + cost + to_leaf[link.head] < gap).collect())
}

/// The costs of the cheapest paths along `rows` from the vertices in `level`, capped at `gap`.
pub(super) fn distances(
    graph: &Subgraph,
    rows: &Rows,
    costs: &[Length],
    mut level: Vec<Vertex>,
    gap: Length,
    meter: &mut Meter,
) -> Result<Vec<Length>, Stopped> {
    let mut distances = vec![gap; graph.vertex_count()];
    level.iter().for_each(|&source| distances[source] = 0);
    // Saturated links are common, and what they lead to skips the queue by joining `level`.
    let mut queue = Queue::default();
    while let Some((distance, vertex)) =
        level.pop().map(|vertex| (distances[vertex], vertex)).or_else(|| queue.pop())
    {
        if distance > distances[vertex] {
            continue;
        }
        meter.spend(rows.at(vertex).len())?;
        for &(link, next) in rows.at(vertex) {
            let further = distance + costs[link.index()];
            if further < distances[next] {
                distances[next] = further;
                if further == distance { level.push(next) } else { queue.push(further, next) }
            }
        }
    }
    Ok(distances)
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
