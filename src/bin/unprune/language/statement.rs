//! Posted constraints, read back from their text.

use unprune::{Constraint, Graph, NodeId};

use super::constraints::{Posting, Role};
use super::forms::{Form, recognise};
use super::words::split;

/// A constraint as the command that posted it.
pub struct Statement {
    pub form: &'static Form,
    pub posting: Posting,
    pub arguments: Vec<String>,
}

impl Statement {
    /// `None` for a constraint that did not come from [`parse`](super::parse).
    pub fn of(constraint: &Constraint, graph: &Graph) -> Option<Self> {
        let text = constraint.describe(graph);
        let words = split(&text).ok()?.words;
        let (form, arguments) = recognise(&words)?;
        let posting = form.posting.filter(|_| form.fits(arguments.len()))?;
        let arguments = arguments.iter().map(|word| word.to_string()).collect();
        Some(Self { form, posting, arguments })
    }

    pub fn role(&self) -> Role {
        self.posting.role
    }

    /// Whether it only takes nodes or edges away.
    pub fn is_closure(&self) -> bool {
        self.role() == Role::Closure
    }

    /// Each argument, after what the form calls it. The last of those may stand for several.
    pub fn named_arguments(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let names = self.form.placeholders();
        let names = names.clone().chain(names.last().into_iter().cycle());
        names.zip(self.arguments.iter().map(String::as_str))
    }

    /// The nodes that it asks for by name, in its order.
    pub fn waypoints(&self, graph: &Graph) -> Vec<NodeId> {
        if matches!(self.role(), Role::Closure | Role::Other) {
            return Vec::new();
        }
        let nodes = self.named_arguments().filter(|(kind, _)| Form::NODES.contains(kind));
        nodes.filter_map(|(_, name)| graph.node(name).ok()).collect()
    }
}

/// The pairs of different nodes between which these statements ask for a way.
pub fn journeys(statements: &[Statement], graph: &Graph) -> Vec<(NodeId, NodeId)> {
    let required = statements.iter().filter(|statement| statement.role() == Role::Stops);
    let stops: Vec<_> = required.flat_map(|required| required.waypoints(graph)).collect();
    let mut journeys = Vec::new();
    for statement in statements {
        let nodes = statement.waypoints(graph);
        let (Some(&from), Some(&to)) = (nodes.first(), nodes.last()) else { continue };
        if matches!(statement.role(), Role::Journey | Role::Paths | Role::Route) {
            journeys.push((from, to));
        }
        if matches!(statement.role(), Role::Route | Role::Loop) {
            journeys.extend(stops.iter().flat_map(|&stop| [(from, stop), (stop, to)]));
        }
    }
    journeys.retain(|(from, to)| from != to);
    journeys.sort_unstable();
    journeys.dedup();
    journeys
}
