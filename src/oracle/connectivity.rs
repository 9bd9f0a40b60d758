//! The rules of `connected`, `tree` and cycles, and the degrees of every route.

use super::pruning::Pruning;
use super::rules::Prune;
use super::walks::Walk;
use crate::constraints::{AnyCycle, Connected, Tree};
use crate::graph::Direction::{Backward, Forward};
use crate::graph::{Edge, Graph, NodeId};
use crate::kernel::Presence::{In, Out};
use crate::kernel::{Conflict, Constraint};

pub(super) fn rules_of(constraint: &Constraint) -> Option<Prune> {
    if constraint.definition::<Connected>().is_some() {
        Some(Box::new(keep_connected))
    } else if constraint.definition::<Tree>().is_some() {
        Some(Box::new(|graph, pruning| {
            exclude_cycles(graph, pruning, false).and(keep_connected(graph, pruning))
        }))
    } else {
        constraint.definition::<AnyCycle>().map(|_| Box::new(keep_to_a_cycle) as Prune)
    }
}

fn keep_connected(graph: &Graph, pruning: &mut Pruning) -> Result<(), Conflict> {
    keep_together(graph, pruning, |edge| vec![(edge.tail, edge.head), (edge.head, edge.tail)])
}

fn keep_to_a_cycle(graph: &Graph, pruning: &mut Pruning) -> Result<(), Conflict> {
    keep_degrees_within(graph, pruning, |_| 2)?;
    ask_two_edges(graph, pruning)?;
    exclude_cycles(graph, pruning, true)?;
    for direction in [Forward, Backward] {
        keep_together(graph, pruning, |edge| graph.arcs_along(edge.id, direction).collect())?;
    }
    if graph.nodes().all(|node| pruning.node(node) == Out) { Err(Conflict) } else { Ok(()) }
}

/// The first node that is in reaches all of G by these arcs.
fn keep_together(
    graph: &Graph,
    pruning: &mut Pruning,
    arcs: impl Fn(Edge) -> Vec<(NodeId, NodeId)>,
) -> Result<(), Conflict> {
    let chosen: Vec<_> = graph.nodes().filter(|&node| pruning.node(node) == In).collect();
    let Some(&root) = chosen.first() else { return Ok(()) };
    let walk = Walk::over(graph, pruning, root, arcs);
    for target in chosen {
        let cuts = walk.cuts(target).ok_or(Conflict)?;
        cuts.nodes.iter().try_for_each(|&node| pruning.put_node(node, In))?;
        cuts.edges.iter().try_for_each(|&edge| pruning.put_edge(edge, In))?;
    }
    graph
        .nodes()
        .filter(|&node| !walk.reaches(node))
        .try_for_each(|node| pruning.put_node(node, Out))
}

/// An edge is out if others that are in join its ends, unless `all_may_be_one` and they join all of G.
fn exclude_cycles(
    graph: &Graph,
    pruning: &mut Pruning,
    all_may_be_one: bool,
) -> Result<(), Conflict> {
    // Each node points to a lower one of its component, or to itself.
    let mut lower: Vec<_> = (0..graph.node_count()).collect();
    let lowest = |lower: &[usize], node: NodeId| {
        std::iter::successors(Some(node.index()), |&at| Some(lower[at]).filter(|&next| next != at))
            .fold(0, |_, at| at)
    };
    let mut others = Vec::new();
    for edge in graph.edges().filter(|edge| pruning.edge(edge.id) != Out) {
        let [one, other] = [edge.tail, edge.head].map(|end| lowest(&lower, end));
        if pruning.edge(edge.id) == In && one != other {
            lower[one.max(other)] = one.min(other);
        } else {
            others.push(edge);
        }
    }
    for edge in others {
        let joins = |node| lowest(&lower, node) == lowest(&lower, edge.tail);
        let joins_all = || graph.nodes().all(|node| pruning.node(node) != In || joins(node));
        if joins(edge.head) && !(all_may_be_one && joins_all()) {
            pruning.put_edge(edge.id, Out)?;
        }
    }
    Ok(())
}

/// For each node, the edges that are not out, each as often as it ends there.
fn edges_left(graph: &Graph, pruning: &Pruning) -> Vec<Vec<Edge>> {
    let mut left = vec![Vec::new(); graph.node_count()];
    for edge in graph.edges().filter(|edge| pruning.edge(edge.id) != Out) {
        [edge.tail, edge.head].into_iter().for_each(|end| left[end.index()].push(edge));
    }
    left
}

/// Beside an edge that is in, an edge is out if a node has no room for it, or if both are one-way
/// and share a tail or a head.
pub(super) fn keep_degrees_within(
    graph: &Graph,
    pruning: &mut Pruning,
    room: impl Fn(NodeId) -> usize,
) -> Result<(), Conflict> {
    for (node, left) in graph.nodes().zip(edges_left(graph, pruning)) {
        let taken: Vec<_> = left.iter().filter(|edge| pruning.edge(edge.id) == In).collect();
        for edge in &left {
            let others = || taken.iter().filter(|other| other.id != edge.id);
            let size = 1 + usize::from(edge.tail == edge.head);
            let is_rival = |other: &&&Edge| {
                !edge.is_two_way
                    && !other.is_two_way
                    && (edge.tail == other.tail || edge.head == other.head)
            };
            if others().count() > 0 && others().count() + size > room(node)
                || others().any(|it| is_rival(&it))
            {
                pruning.put_edge(edge.id, Out)?;
            }
        }
    }
    Ok(())
}

/// A node of a cycle needs an edge that leads to it, one that leads away, and two ends of edges.
pub(super) fn ask_two_edges(graph: &Graph, pruning: &mut Pruning) -> Result<(), Conflict> {
    for (node, left) in graph.nodes().zip(edges_left(graph, pruning)) {
        let once = |wanted: fn(&Edge, NodeId) -> bool| {
            let mut edges: Vec<_> =
                left.iter().copied().filter(|it| it.is_two_way || wanted(it, node)).collect();
            edges.dedup();
            edges
        };
        let (leaving, entering) =
            (once(|edge, node| edge.tail == node), once(|edge, node| edge.head == node));
        for (edges, needed) in [(leaving, 1), (entering, 1), (left, 2)] {
            if edges.len() < needed {
                pruning.put_node(node, Out)?;
            } else if edges.len() == needed && pruning.node(node) == In {
                edges.iter().try_for_each(|edge| pruning.put_edge(edge.id, In))?;
            }
        }
    }
    Ok(())
}
