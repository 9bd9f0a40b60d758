//! Nodes, edges and lists of them, as a person reads them.

use unprune::{EdgeId, Graph, Item, NodeId};

use crate::language::names::edge_number;
use crate::language::words::word;
use crate::session::reply::Items;

/// A node as it would be typed.
pub fn node(graph: &Graph, node: NodeId) -> String {
    word(&graph.name(node)).into_owned()
}

pub fn arrow(is_two_way: bool) -> char {
    if is_two_way { '↔' } else { '→' }
}

/// `A→B` or `A↔B`, with the edge's number if that alone would be ambiguous.
pub fn edge(graph: &Graph, id: EdgeId) -> String {
    let number = format!("@{}", edge_number(id));
    let Ok(edge) = graph.edge(id) else { return number };
    let (tail, head) = (node(graph, edge.tail), node(graph, edge.head));
    let ends = format!("{tail}{}{head}", arrow(edge.is_two_way));
    if has_twin(graph, edge.tail, edge.head) { format!("{ends} ({number})") } else { ends }
}

/// `node A` or `edge A→B`.
pub fn item(graph: &Graph, item: Item) -> String {
    match item {
        Item::Node(id) => format!("node {}", node(graph, id)),
        Item::Edge(id) => format!("edge {}", edge(graph, id)),
    }
}

/// One line for a walk, and otherwise one for the nodes and one for the edges.
pub fn solution(graph: &Graph, items: &Items) -> Vec<String> {
    let parts =
        || vec![nodes(graph, &items.nodes, usize::MAX), edges(graph, &items.edges, usize::MAX)];
    walk(graph, items).map_or_else(parts, |walk| vec![walk])
}

/// `A → B → C`, if the edges are one walk through all its nodes.
pub fn walk(graph: &Graph, items: &Items) -> Option<String> {
    let mut at = *items.nodes.first()?;
    let mut text = node(graph, at);
    for (index, &id) in items.edges.iter().enumerate() {
        let edge = graph.edge(id).ok()?;
        let next = if edge.is_two_way && edge.head == at { edge.tail } else { edge.head };
        if !graph.edges_between(at, next).any(|other| other == id)
            || items.nodes.get(index) != Some(&at)
        {
            return None;
        }
        let number = if has_twin(graph, at, next) {
            format!(" (by @{})", edge_number(id))
        } else {
            String::new()
        };
        text += &format!(" → {}{number}", node(graph, next));
        at = next;
    }
    let rest = &items.nodes[items.edges.len()..];
    (rest.is_empty() || rest == [at]).then_some(text)
}

fn has_twin(graph: &Graph, tail: NodeId, head: NodeId) -> bool {
    graph.edges_between(tail, head).nth(1).is_some()
}

/// `1 node`, `2 nodes`.
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The first `limit` of the items, and a count of the rest.
pub fn cut_list(items: impl ExactSizeIterator<Item = String>, limit: usize) -> String {
    let rest = items.len().saturating_sub(limit);
    let shown = items.take(limit).collect::<Vec<_>>().join(", ");
    if rest == 0 { shown } else { format!("{shown} and {rest} more") }
}

/// `2 nodes: A, B`.
pub fn nodes(graph: &Graph, nodes: &[NodeId], limit: usize) -> String {
    counted_list(nodes.iter().map(|&id| node(graph, id)), "node", limit)
}

/// `2 edges: A→B, B→C`.
pub fn edges(graph: &Graph, edges: &[EdgeId], limit: usize) -> String {
    counted_list(edges.iter().map(|&id| edge(graph, id)), "edge", limit)
}

fn counted_list(items: impl ExactSizeIterator<Item = String>, noun: &str, limit: usize) -> String {
    match items.len() {
        0 => format!("no {noun}s"),
        count => format!("{}: {}", counted(count, noun), cut_list(items, limit)),
    }
}
