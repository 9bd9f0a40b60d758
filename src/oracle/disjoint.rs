//! The rule of `disjoint`: whatever there are too few paths without is in.

use std::collections::BTreeSet;

use super::pruning::Pruning;
use super::rules::Prune;
use crate::constraints::Disjoint;
use crate::graph::{Graph, Item};
use crate::kernel::Presence::{In, Out};
use crate::kernel::{Conflict, Constraint, Unshared};

pub(super) fn rules_of(constraint: &Constraint) -> Option<Prune> {
    let demand = *constraint.definition::<Disjoint>()?;
    Some(Box::new(move |graph, pruning| force_what_is_needed(graph, pruning, demand)))
}

fn force_what_is_needed(
    graph: &Graph,
    pruning: &mut Pruning,
    demand: Disjoint,
) -> Result<(), Conflict> {
    pruning.put_node(demand.from, In).and(pruning.put_node(demand.to, In))?;
    let mut suspects = used_by_paths(graph, pruning, demand, None).ok_or(Conflict)?;
    while let Some(item) = suspects.pop_first() {
        match (used_by_paths(graph, pruning, demand, Some(item)), item) {
            (Some(used), _) => suspects.retain(|it| used.contains(it)),
            (None, Item::Node(node)) => pruning.put_node(node, In)?,
            (None, Item::Edge(edge)) => pruning.put_edge(edge, In)?,
        }
    }
    Ok(())
}

/// What some choice of enough paths that avoid `lost` takes, of the things that they may not share.
///
/// It finds one path after another, and turns the steps of each round, as Ford and Fulkerson do.
fn used_by_paths(
    graph: &Graph,
    pruning: &Pruning,
    Disjoint { count, from, to, unshared }: Disjoint,
    lost: Option<Item>,
) -> Option<BTreeSet<Item>> {
    // Edges leave a node at this much above its index. A step between the two stands for the node.
    let exit = if unshared == Unshared::Nodes { graph.node_count() } else { 0 };
    let mut steps = vec![Vec::new(); graph.node_count() + exit];
    for node in graph.nodes() {
        let edges = graph.out_edges(node).filter(|&(edge, _)| pruning.edge(edge) != Out);
        steps[node.index() + exit] = edges.map(|(it, to)| (to.index(), it.into(), false)).collect();
        if exit > 0 {
            steps[node.index()].push((node.index() + exit, Item::Node(node), false));
        }
    }
    let start = from.index() + exit;
    for _ in 0..count {
        let (mut came_by, mut pending) = (vec![None; steps.len()], vec![start]);
        while let Some(at) = pending.pop() {
            for (place, &(next, item, _)) in steps[at].iter().enumerate() {
                if Some(item) != lost && next != start && came_by[next].is_none() {
                    came_by[next] = Some((at, place));
                    pending.push(next);
                }
            }
        }
        let mut at = to.index();
        while at != start {
            let (before, place) = came_by[at]?;
            let (_, item, is_turned) = steps[before].swap_remove(place);
            steps[at].push((before, item, !is_turned));
            at = before;
        }
    }
    Some(steps.into_iter().flatten().filter(|step| step.2).map(|step| step.1).collect())
}
