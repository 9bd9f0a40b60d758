//! `unprune info`: how a graph file was read.

use unprune::Column;
use unprune::io::{GraphFile, format_cost};

use crate::args::Info;
use crate::language::words::{quoted, word};
use crate::output::Output;
use crate::output::json::{Object, array};
use crate::output::phrases::counted;
use crate::{Exit, Failure};

pub fn info(args: &Info, output: &mut Output) -> Result<Exit, Failure> {
    let file = args.graph.read()?;
    let graph = &file.graph;
    let placed = |&node: &_| file.positions.as_ref().is_some_and(|all| all.get(node).is_some());
    let positions = graph.nodes().filter(placed).count();
    let two_way = graph.edges().filter(|edge| edge.is_two_way).count();
    let weights = || graph.edges().map(|edge| u128::from(edge.weight));
    let range = weights().min().map(format_cost).zip(weights().max().map(format_cost));
    let column = file.weight_column.as_deref().map(quoted);
    let attributes = graph.columns().filter(|column| matches!(column, Column::Attribute(_)));
    let attributes: Vec<_> = attributes.map(|column| quoted(&graph.column_name(column))).collect();
    if output.is_json() {
        let object = Object::ok(true)
            .with("nodes", graph.node_count())
            .with("edges", graph.edge_count())
            .with("two_way_edges", two_way)
            .with("split_edges", file.split_edges)
            .with_text("format", &file.format.to_string())
            .with("weight", column.as_deref().unwrap_or("null"))
            .with_some("min_weight", range.as_ref().map(|(least, _)| least))
            .with_some("max_weight", range.as_ref().map(|(_, most)| most))
            .with("attributes", array(attributes.into_iter()))
            .with_some("unused_names", file.unused_names.as_deref().map(quoted))
            .with("positions", positions)
            .with("zones", file.zones.len())
            .with("warnings", array(file.warnings.iter().map(|warning| quoted(warning))));
        output.line(&object.end())?;
        return Ok(Exit::Success);
    }
    let weights = match column.zip(range) {
        Some((column, (least, most))) => format!("{column}, from {least} to {most}"),
        None => "none in the file; each edge weighs 1".into(),
    };
    output.line(&format!("format     {}", file.format))?;
    output.line(&format!("nodes      {}", graph.node_count()))?;
    let ways = match (two_way, file.split_edges) {
        (0, 0) => String::new(),
        (0, split) => format!(
            ", with a pair for each of {}; --two-way keeps those whole",
            counted(split, "undirected edge")
        ),
        _ if two_way == graph.edge_count() => ", all two-way".into(),
        _ => format!(", {two_way} of them two-way"),
    };
    output.line(&format!("edges      {}{ways}", graph.edge_count()))?;
    output.line(&format!("weights    {weights}"))?;
    if !attributes.is_empty() {
        output.line(&format!("attributes {}", attributes.join(", ")))?;
    }
    if let Some(attribute) = &file.unused_names {
        output.line(&format!("names      the ids; {}", names_hint(attribute)))?;
    }
    output.line(&format!("positions  {}", counted(positions, "node")))?;
    if !file.zones.is_empty() {
        output.line(&format!(
            "zones      {}, which `plan` does not pass through",
            file.zones.len()
        ))?;
    }
    Ok(Exit::Success)
}

/// How to call the nodes by an attribute that seems to hold their names.
fn names_hint(attribute: &str) -> String {
    format!(
        "to call nodes by their attribute {}, give --names {}",
        quoted(attribute),
        word(attribute)
    )
}

/// The refusal of a line, with that hint if it is about a node that the graph lacks.
pub fn with_names_hint(refusal: String, file: &GraphFile) -> String {
    match file.unused_names.as_deref().filter(|_| refusal.starts_with("unknown node")) {
        Some(attribute) => format!("{refusal} ({})", names_hint(attribute)),
        None => refusal,
    }
}
