//! Whether the links that are left hang together well enough for one cycle.

use super::paths::{Paths, Status};
use crate::distances::Interrupted;
use crate::routing::compact::Vertex;
use crate::routing::meter::Meter;

/// A cycle through all vertices leads from any to any other, and survives the loss of one.
pub(super) fn allows_a_cycle(paths: &Paths, meter: &mut Meter) -> Result<bool, Interrupted> {
    let two_way = !paths.model().links.iter().any(|link| link.is_one_way());
    Ok(is_biconnected(paths, meter)?
        && (two_way || (reaches_all(paths, true, meter)? && reaches_all(paths, false, meter)?)))
}

/// Hopcroft and Tarjan's depth-first test.
fn is_biconnected(paths: &Paths, meter: &mut Meter) -> Result<bool, Interrupted> {
    struct Visit {
        vertex: Vertex,
        next: usize,
        /// The lowest rank that is one link away from this vertex or its descendants.
        lowest: u32,
    }
    let model = paths.model();
    // In order of discovery, from 1.
    let mut ranks = vec![0u32; model.vertex_count];
    let mut count = 1;
    ranks[Vertex::new(0)] = count;
    let mut stack = vec![Visit { vertex: Vertex::new(0), next: 0, lowest: count }];
    while let Some(visit) = stack.last_mut() {
        meter.spend(1)?;
        let Some(&(link, other)) = model.adjacency.at(visit.vertex).get(visit.next) else {
            let lowest = visit.lowest;
            stack.pop();
            match &mut stack[..] {
                [_, .., parent] if lowest >= ranks[parent.vertex] => return Ok(false),
                [_, .., parent] => parent.lowest = parent.lowest.min(lowest),
                // The first vertex is back on top, and a second child would hang from it alone.
                _ => break,
            }
            continue;
        };
        visit.next += 1;
        if paths.status(link) == Status::Dropped {
            continue;
        }
        if ranks[other] == 0 {
            count += 1;
            ranks[other] = count;
            stack.push(Visit { vertex: other, next: 0, lowest: count });
        } else {
            visit.lowest = visit.lowest.min(ranks[other]);
        }
    }
    Ok(count as usize == model.vertex_count)
}

/// Whether the first vertex reaches all others, or is reached by them if not `forward`.
fn reaches_all(paths: &Paths, forward: bool, meter: &mut Meter) -> Result<bool, Interrupted> {
    let model = paths.model();
    let mut reached = vec![false; model.vertex_count];
    reached[Vertex::new(0)] = true;
    let mut stack = vec![Vertex::new(0)];
    while let Some(vertex) = stack.pop() {
        meter.spend(model.adjacency.at(vertex).len())?;
        for (link, other) in paths.live_links(vertex) {
            if !reached[other] && model.links[link].leads_from(if forward { vertex } else { other })
            {
                reached[other] = true;
                stack.push(other);
            }
        }
    }
    Ok(!reached.contains(&false))
}
