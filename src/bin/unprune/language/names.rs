//! From the words of a command to the nodes and edges of a graph.

use unicode_normalization::UnicodeNormalization;
use unprune::{EdgeId, Graph, NodeId};

use super::suggest::{did_you_mean, excerpt};
use super::words::word;

/// The number by which users know an edge.
pub fn edge_number(edge: EdgeId) -> usize {
    edge.index() + 1
}

pub fn find_node(graph: &Graph, name: &str) -> Result<NodeId, String> {
    // An accent can be part of its letter or follow it, and nobody can see which a file has.
    let respelled = || {
        graph
            .node(&name.nfc().collect::<String>())
            .or_else(|_| graph.node(&name.nfd().collect::<String>()))
    };
    graph.node(name).or_else(|_| respelled()).map_err(|_| {
        let hint = did_you_mean(name, graph.nodes().map(|node| graph.name(node)));
        format!("unknown node {}{hint}", excerpt(name))
    })
}

/// The edge that `@NUMBER` names.
pub fn numbered_edge(graph: &Graph, text: &str) -> Result<EdgeId, String> {
    let digits = text.strip_prefix('@').filter(|digits| digits.bytes().all(|b| b.is_ascii_digit()));
    let digits = digits
        .ok_or_else(|| format!("{} is no edge: give two nodes, or @NUMBER", excerpt(text)))?;
    let count = graph.edge_count();
    match digits.parse() {
        Ok(number) if (1..=count).contains(&number) => Ok(EdgeId::new(number - 1)),
        _ if count == 0 => Err(format!("unknown edge {}: the graph has none", excerpt(text))),
        _ => Err(format!("unknown edge {}: they run from @1 to @{count}", excerpt(text))),
    }
}

/// The edges from one node to another, of which there is at least one.
pub fn edges_between(graph: &Graph, tail: NodeId, head: NodeId) -> Result<Vec<EdgeId>, String> {
    let edges: Vec<_> = graph.edges_between(tail, head).collect();
    if !edges.is_empty() {
        return Ok(edges);
    }
    let is_reversed = graph.edges_between(head, tail).next().is_some();
    let hint = if is_reversed { "; there is one the other way" } else { "" };
    Err(format!("no edge from {} to {}{hint}", word(&graph.name(tail)), word(&graph.name(head))))
}

/// The only edge from one node to another.
pub fn only_edge(graph: &Graph, tail: &str, head: &str) -> Result<EdgeId, String> {
    const SHOWN: usize = 10;
    let edges = edges_between(graph, find_node(graph, tail)?, find_node(graph, head)?)?;
    if let [edge] = edges[..] {
        return Ok(edge);
    }
    let numbers: Vec<_> =
        edges.iter().take(SHOWN).map(|&edge| format!("@{}", edge_number(edge))).collect();
    Err(format!(
        "{} edges lead from {} to {}; give the number of one: {}{}",
        edges.len(),
        word(tail),
        word(head),
        numbers.join(", "),
        if edges.len() > SHOWN { ", …" } else { "" },
    ))
}
