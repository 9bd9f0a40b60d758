//! Posted constraints, read back from their text.

use unprune::{Constraint, Graph, NodeId};

use super::forms::recognise;
use super::words::split;

/// A constraint as the command that posted it.
pub struct Statement {
    /// The name of its form.
    pub name: &'static str,
    pub arguments: Vec<String>,
}

impl Statement {
    /// `None` for a constraint that did not come from [`parse`](super::parse).
    pub fn of(constraint: &Constraint, graph: &Graph) -> Option<Self> {
        let text = constraint.describe(graph);
        let words = split(&text).ok()?.words;
        let (form, arguments) = recognise(&words)?;
        Some(Self {
            name: form.name,
            arguments: arguments.iter().map(|word| word.to_string()).collect(),
        })
    }

    /// Whether it only takes nodes or edges away.
    pub fn is_closure(&self) -> bool {
        self.name.starts_with("forbid")
    }

    /// The nodes that it asks for by name, in its order.
    pub fn waypoints(&self, graph: &Graph) -> Vec<NodeId> {
        match self.name {
            "source" | "reach" | "via" | "before" | "path" | "cycle" | "require node" => {
                self.arguments.iter().filter_map(|name| graph.node(name).ok()).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The pairs of different nodes between which these statements ask for a way.
pub fn journeys(statements: &[Statement], graph: &Graph) -> Vec<(NodeId, NodeId)> {
    let named = |name| statements.iter().filter(move |statement| statement.name == name);
    let stops: Vec<_> =
        named("require node").flat_map(|required| required.waypoints(graph)).collect();
    let mut journeys = Vec::new();
    for statement in statements {
        let nodes = statement.waypoints(graph);
        let (Some(&from), Some(&to)) = (nodes.first(), nodes.last()) else { continue };
        if matches!(statement.name, "reach" | "via" | "before" | "path") {
            journeys.push((from, to));
        }
        if matches!(statement.name, "path" | "cycle") {
            journeys.extend(stops.iter().flat_map(|&stop| [(from, stop), (stop, to)]));
        }
    }
    journeys.retain(|(from, to)| from != to);
    journeys.sort_unstable();
    journeys.dedup();
    journeys
}
