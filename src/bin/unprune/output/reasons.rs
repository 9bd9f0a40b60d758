//! Explanations as sentences.

use unprune::{Constraint, EdgeId, Graph, Item, Presence, Store};

use super::phrases;
use crate::language::constraints::Says;
use crate::language::names::numbered_edge;
use crate::language::statement::{Statement, journeys};
use crate::language::words::word;

/// How many constraints a sentence names, and how many nodes a clause does.
const CONSTRAINTS_SHOWN: usize = 12;
const NODES_SHOWN: usize = 4;

/// `` bridge 12→40 is forced: `deliver` needs a way from 1 to 77, and `flood` closed … ``
pub fn why(store: &Store, item: Item, presence: Presence, causes: &[Constraint]) -> String {
    let graph = store.graph();
    let subject = match item {
        Item::Edge(edge) if presence == Presence::In && is_bridge(store, edge, causes) => {
            format!("bridge {}", phrases::edge(graph, edge))
        }
        _ => phrases::item(graph, item),
    };
    let is_forced = presence == Presence::In;
    match presence {
        Presence::Open => format!("{subject} is open: propagation neither forces nor excludes it"),
        _ => {
            let state = if is_forced { "forced" } else { "excluded" };
            format!("{subject} is {state}: {}", clauses(graph, causes, is_forced))
        }
    }
}

/// Whether the edge is on every path of a journey that the causes ask for.
fn is_bridge(store: &Store, edge: EdgeId, causes: &[Constraint]) -> bool {
    let graph = store.graph();
    let statements: Vec<_> =
        causes.iter().filter_map(|cause| Statement::of(cause, graph)).collect();
    let crosses =
        |&(from, to): &_| store.bridges(from, to).is_ok_and(|set| set.must.contains(&edge));
    journeys(&statements, graph).iter().any(crosses)
}

/// `` `a`, `b` and `c` ``.
pub fn labels(constraints: &[Constraint]) -> String {
    listed(constraints.iter().map(label).collect(), " and ")
}

/// What each constraint asks for, wishes before closures. A closure that helps to force
/// something has closed another way.
pub fn clauses(graph: &Graph, constraints: &[Constraint], is_forcing: bool) -> String {
    let read = |constraint| Some((label(constraint), Statement::of(constraint, graph)?));
    let (closures, wishes): (Vec<_>, Vec<_>) =
        constraints.iter().filter_map(read).partition(|(_, statement)| statement.is_closure());
    let way = match closures.len() {
        _ if !is_forcing => "",
        1 => "the other way in, at ",
        _ => "another way in, at ",
    };
    let wishes = wishes.iter().map(|(label, wish)| format!("{label} {}", demand(graph, wish)));
    let closures = closures
        .iter()
        .map(|(label, closure)| format!("{label} closed {way}{}", object(graph, closure)));
    listed(wishes.chain(closures).collect(), ", and ")
}

fn demand(graph: &Graph, wish: &Statement) -> String {
    match wish.posting.says {
        Says::Items => format!("needs {}", object(graph, wish)),
        Says::With(says) => says(&wish.arguments.iter().map(|it| word(it)).collect::<Vec<_>>()),
        Says::Text(text) => {
            let given = |part: &str| wish.named_arguments().find(|&(name, _)| name == part);
            let fill = |part: &'static str| {
                given(part).map_or(part.into(), |(_, argument)| word(argument))
            };
            text.split(' ').map(fill).collect::<Vec<_>>().join(" ")
        }
    }
}

/// The nodes or edges that a constraint requires or forbids.
fn object(graph: &Graph, statement: &Statement) -> String {
    match (statement.form.name, &statement.arguments[..]) {
        ("forbid link", [a, b]) => format!("{}↔{}", word(a), word(b)),
        ("forbid edge", [a, b]) => {
            let ends = graph.node(a).ok().zip(graph.node(b).ok());
            let mut edges = ends.into_iter().flat_map(|(a, b)| graph.edges_between(a, b));
            let is_two_way = edges.all(|id| graph.edge(id).is_ok_and(|edge| edge.is_two_way));
            format!("{}{}{}", word(a), phrases::arrow(is_two_way), word(b))
        }
        ("forbid edge" | "require edge", [number]) => numbered_edge(graph, number)
            .map_or_else(|_| number.clone(), |id| phrases::edge(graph, id)),
        (_, names) => {
            phrases::cut_list(names.iter().map(|name| word(name).into_owned()), NODES_SHOWN)
        }
    }
}

fn label(constraint: &Constraint) -> String {
    format!("`{}`", word(constraint.label().unwrap_or_default()))
}

fn listed(mut parts: Vec<String>, before_last: &str) -> String {
    match parts.len() {
        2..=CONSTRAINTS_SHOWN => {
            let last = parts.pop().unwrap_or_default();
            format!("{}{before_last}{last}", parts.join(", "))
        }
        _ => phrases::cut_list(parts.into_iter(), CONSTRAINTS_SHOWN),
    }
}
