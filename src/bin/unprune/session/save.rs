//! Saved scripts: the graph edits and live constraints of a store, as commands.
//!
//! The first line names the version of the format. Scripts of every earlier version have to keep
//! opening; one of a later version is refused rather than misread. A script is saved in the
//! earliest version that can hold it, so that older programs open as much as they can.

use unprune::io::{format_cost, format_sum};
use unprune::{Column, Constraint, Graph, Store};

use crate::language::columns::column_word;
use crate::language::names::edge_number;
use crate::language::statement::Statement;
use crate::language::words::word;

/// Version 2 adds `set`, and version 3 two-way edges. Each constraint knows its own.
const VERSION: u32 = 3;
const VERSION_PREFIX: &str = "# unprune script ";
const SIZE_PREFIX: &str = "# saved from a graph of ";
const TWO_WAY_SUFFIX: &str = " of them two-way";

/// The script that turns a new store on `original` into one that means the same as `store`.
pub fn script(original: &Graph, store: &Store) -> String {
    let graph = store.graph();
    let name = |node| word(&graph.name(node)).into_owned();
    let settings = settings(original, graph);
    let statements = store.constraints().filter_map(|(_, posted)| Statement::of(posted, graph));
    let for_edits = if graph.has_two_way_edges() { 3 } else { 1 + u32::from(!settings.is_empty()) };
    let version = statements.map(|statement| statement.posting.since).fold(for_edits, u32::max);
    let mut lines =
        vec![format!("{VERSION_PREFIX}{version}"), format!("{SIZE_PREFIX}{}", size(original))];
    // As one batch, a script that is cut short or refused part way restores nothing.
    lines.push("begin".into());
    lines.extend(
        graph.nodes().skip(original.node_count()).map(|node| format!("add node {}", name(node))),
    );
    for edge in graph.edges() {
        let weight = || format_cost(edge.weight.into());
        match original.edge(edge.id) {
            Ok(before) if before.weight == edge.weight => {}
            Ok(_) => lines.push(format!("weight @{} {}", edge_number(edge.id), weight())),
            Err(_) => {
                let noun = if edge.is_two_way { "link" } else { "edge" };
                let [tail, head] = [edge.tail, edge.head].map(name);
                lines.push(format!("add {noun} {tail} {head} {}", weight()));
            }
        }
    }
    lines.extend(settings);
    lines.extend(store.constraints().map(|(_, constraint)| labelled(constraint, graph)));
    lines.push("commit\n".into());
    lines.join("\n")
}

/// The lines that give the attributes their values.
fn settings(original: &Graph, graph: &Graph) -> Vec<String> {
    let mut lines = Vec::new();
    for column in graph.columns().filter(|column| matches!(column, Column::Attribute(_))) {
        let (Ok(now), before) = (graph.values(column), original.values(column).ok()) else {
            continue;
        };
        let set = |what: String, value| {
            format!("set {} {what} {}", column_word(graph, column), format_sum(value))
        };
        for node in graph.nodes() {
            // A new attribute needs a line to make it, even if it is 0 everywhere.
            let makes_it = before.is_none() && node.index() == 0;
            if makes_it || now.node(node) != before.map_or(0, |before| before.node(node)) {
                lines.push(set(format!("node {}", word(&graph.name(node))), now.node(node)));
            }
        }
        for edge in graph.edges().map(|edge| edge.id) {
            if now.edge(edge) != before.map_or(0, |before| before.edge(edge)) {
                lines.push(set(format!("edge @{}", edge_number(edge)), now.edge(edge)));
            }
        }
    }
    lines
}

/// The line that posts a constraint under its label.
pub fn labelled(constraint: &Constraint, graph: &Graph) -> String {
    format!("{}: {}", word(constraint.label().unwrap_or_default()), constraint.describe(graph))
}

fn size(graph: &Graph) -> String {
    let size = format!("{} nodes and {} edges", graph.node_count(), graph.edge_count());
    match graph.edges().filter(|edge| edge.is_two_way).count() {
        0 => size,
        two_way => format!("{size}, {two_way}{TWO_WAY_SUFFIX}"),
    }
}

/// Refuses a line that announces a version which this program does not know.
pub fn check_version(line: &str) -> Result<(), String> {
    let version =
        line.trim().strip_prefix(VERSION_PREFIX).and_then(|rest| rest.parse::<u64>().ok());
    match version {
        Some(version) if version > VERSION.into() => Err(format!(
            "this script is in format {version}, and this unprune reads up to format {VERSION}; use a newer unprune"
        )),
        _ => Ok(()),
    }
}

/// Holds the graph to the one that the line says the script was saved from. Another size gives a
/// warning. A script for two-way edges would mean something else without them, and is refused.
pub fn check_graph(line: &str, graph: &Graph) -> Result<Option<String>, String> {
    let Some(saved) = line.trim().strip_prefix(SIZE_PREFIX) else { return Ok(None) };
    let actual = size(graph);
    let difference = format!("saved from a graph of {saved}, but this one has {actual}");
    match (saved.ends_with(TWO_WAY_SUFFIX), graph.has_two_way_edges()) {
        (true, false) => {
            Err(format!("{difference}, all one-way; give --two-way or --merge-pairs, as then"))
        }
        (false, true) => Ok(Some(format!(
            "{difference}; the script was saved without --two-way, and may mean something else"
        ))),
        _ if saved == actual => Ok(None),
        _ => Ok(Some(format!("{difference}; edge numbers may name other edges"))),
    }
}
