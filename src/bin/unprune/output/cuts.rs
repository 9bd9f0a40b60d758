//! What the closures of a conflict have cut, in words.

use unprune::{Constraint, Graph, NodeId, Presence, Store};

use super::phrases;
use crate::language::constraints::Role;
use crate::language::names::numbered_edge;
use crate::language::statement::Statement;
use crate::language::words::word;
use crate::language::{Change, Command, parse};
use crate::session::posting;

const NODES_SHOWN: usize = 6;

/// The reason for a minimal conflict, if it is that its closures leave too little of the graph.
pub fn reason(graph: &Graph, culprits: &[Constraint]) -> Option<String> {
    let statements: Vec<_> =
        culprits.iter().map(|it| Statement::of(it, graph)).collect::<Option<_>>()?;
    let closed = || {
        let closures = culprits.iter().zip(&statements).filter(|(_, it)| it.is_closure());
        posting(Store::new(graph.clone()), closures.map(|(closure, _)| closure)).ok()
    };
    let wishes: Vec<_> = statements.iter().filter(|it| !it.is_closure()).collect();
    match wishes[..] {
        [paths] if paths.role() == Role::Paths => ways_left(&closed()?, paths),
        _ if wishes.iter().any(|wish| wish.role() == Role::Network) => {
            apart(closed()?, wishes.iter().flat_map(|wish| needed(graph, wish)).collect())
        }
        _ => None,
    }
}

/// How many of the separate ways that `paths` asks for there are.
fn ways_left(closed: &Store, paths: &Statement) -> Option<String> {
    let [count, from, to] = &paths.arguments[..] else { return None };
    let (graph, from, to) = (closed.graph(), word(from), word(to));
    let has = |count: &usize| {
        let line = format!("{} {count} {from} {to}", paths.form.name);
        let Ok(Some(Command::Change(Change::Post(fewer, _)))) = parse(&line, graph) else {
            return false;
        };
        let mut store = closed.clone();
        store.post(fewer).is_ok() && store.is_consistent()
    };
    let most = graph.out_edges(*paths.waypoints(graph).first()?).len();
    let fewer: Vec<_> = (1..count.parse().ok()?).take(most).collect();
    Some(match fewer.partition_point(has) {
        0 => format!("no way leads from {from} to {to}"),
        1 => format!("only 1 such way leads from {from} to {to}"),
        left => format!("only {left} such ways lead from {from} to {to}"),
    })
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
