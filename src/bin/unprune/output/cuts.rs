//! What the closures of a conflict have cut, in words.

use unprune::{Constraint, Graph, NodeId, Presence, Store};

use super::phrases;
use crate::language::constraints::Role;
use crate::language::names::numbered_edge;
use crate::language::statement::Statement;

const NODES_SHOWN: usize = 6;

/// The reason for a minimal conflict, if it is that its closures leave too little of the graph.
pub fn reason(graph: &Graph, culprits: &[Constraint]) -> Option<String> {
    let statements: Vec<_> =
        culprits.iter().map(|it| Statement::of(it, graph)).collect::<Option<_>>()?;
    if !statements.iter().any(|statement| statement.role() == Role::Network) {
        return None;
    }
    let mut closed = Store::new(graph.clone());
    for (closure, _) in culprits.iter().zip(&statements).filter(|(_, it)| it.is_closure()) {
        closed.post(closure.clone()).ok()?;
    }
    apart(closed, statements.iter().flat_map(|it| needed(graph, it)).collect())
}

/// The nodes that a constraint needs by itself.
fn needed(graph: &Graph, statement: &Statement) -> Vec<NodeId> {
    match (statement.form.name, &statement.arguments[..]) {
        ("require all", _) => graph.nodes().collect(),
        ("require edge", [number]) => {
            let edge = numbered_edge(graph, number).ok().and_then(|id| graph.edge(id).ok());
            edge.into_iter().map(|edge| edge.tail).collect()
        }
        _ => statement.waypoints(graph),
    }
}

/// Which of the nodes are cut off from the others. The smaller side is named.
fn apart(mut closed: Store, mut nodes: Vec<NodeId>) -> Option<String> {
    let first = *nodes.first()?;
    closed.post(Constraint::require_node(first)).ok()?;
    closed.post(Constraint::connected()).ok()?;
    nodes.sort_unstable();
    nodes.dedup();
    let (far, near): (Vec<_>, Vec<_>) =
        nodes.iter().partition(|&&node| closed.node(node) == Ok(Presence::Out));
    let (lost, from) = if far.len() > near.len() { (near, *far.first()?) } else { (far, first) };
    let graph = closed.graph();
    let verb = match lost.len() {
        0 => return None,
        1 => "is",
        _ => "are",
    };
    let lost = phrases::cut_list(lost.iter().map(|&node| phrases::node(graph, node)), NODES_SHOWN);
    Some(format!("{lost} {verb} cut off from {}", phrases::node(graph, from)))
}
