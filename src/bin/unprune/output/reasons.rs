//! Explanations as sentences.

use unprune::{Constraint, EdgeId, Graph, Item, Presence, Store};

use super::phrases;
use crate::language::constraints::{Role, Says};
use crate::language::names::numbered_edge;
use crate::language::statement::{Statement, journeys};
use crate::language::words::word;

/// How many constraints a sentence names, and how many nodes a clause does.
const CONSTRAINTS_SHOWN: usize = 12;
const NODES_SHOWN: usize = 4;

/// What is said of a closure that stands alone, and of each of several, before its place.
type Effect = [&'static str; 2];
const NO_EFFECT: Effect = ["", ""];

/// `` bridge 12→40 is forced: `deliver` needs a way from 1 to 77, and `flood` closed … ``
pub fn why(store: &Store, item: Item, presence: Presence, causes: &[Constraint]) -> String {
    let graph = store.graph();
    let statements: Vec<_> = causes.iter().filter_map(|it| Statement::of(it, graph)).collect();
    let is_joining = is_about_joining(&statements);
    let subject = match (item, presence) {
        (Item::Edge(edge), Presence::In) if is_joining || is_bridge(store, edge, &statements) => {
            format!("bridge {}", phrases::edge(graph, edge))
        }
        (Item::Node(node), Presence::In) if is_joining => {
            format!("cut node {}", phrases::node(graph, node))
        }
        _ => phrases::item(graph, item),
    };
    let has_its_ends = |id| {
        let is_in = |node| store.node(node) == Ok(Presence::In);
        graph.edge(id).is_ok_and(|it| it.tail == it.head || (is_in(it.tail) && is_in(it.head)))
    };
    let (state, effect) = match (presence, item) {
        (Presence::Open, _) => {
            return format!("{subject} is open: propagation neither forces nor excludes it");
        }
        (Presence::In, _) if is_joining => {
            ("is forced", ["every way round it, at ", "a way round it, at "])
        }
        (Presence::In, _) if statements.iter().any(|it| it.role() == Role::Paths) => {
            ("is forced", ["a spare way, at "; 2])
        }
        (Presence::In, _) => ("is forced", ["the other way in, at ", "another way in, at "]),
        (_, Item::Edge(edge)) if is_joining && is_tree(&statements) && has_its_ends(edge) => {
            ("would close a cycle", NO_EFFECT)
        }
        _ if is_joining => ("is cut off", ["every way to it, at ", "a way to it, at "]),
        _ => ("is excluded", NO_EFFECT),
    };
    format!("{subject} {state}: {}", clauses_with(graph, causes, effect))
}

/// Whether they say that G is in one piece, and beyond that only what is in it and what is not.
fn is_about_joining(statements: &[Statement]) -> bool {
    let is_network = |it: &Statement| it.role() == Role::Network;
    let is_plain = |it: &Statement| matches!(it.role(), Role::Closure | Role::Stops);
    statements.iter().any(is_network) && statements.iter().all(|it| is_network(it) || is_plain(it))
}

fn is_tree(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| statement.form.name == "tree")
}

/// Whether the edge is on every path of a journey that the statements ask for.
fn is_bridge(store: &Store, edge: EdgeId, statements: &[Statement]) -> bool {
    let crosses =
        |&(from, to): &_| store.bridges(from, to).is_ok_and(|set| set.must.contains(&edge));
    journeys(statements, store.graph()).iter().any(crosses)
}

/// `` `a`, `b` and `c` ``.
pub fn labels(constraints: &[Constraint]) -> String {
    listed(constraints.iter().map(label).collect(), " and ")
}

/// What each constraint asks for, wishes before closures.
pub fn clauses(graph: &Graph, constraints: &[Constraint]) -> String {
    clauses_with(graph, constraints, NO_EFFECT)
}

fn clauses_with(
    graph: &Graph,
    constraints: &[Constraint],
    [alone, among_others]: Effect,
) -> String {
    let read = |constraint| Some((label(constraint), Statement::of(constraint, graph)?));
    let (closures, wishes): (Vec<_>, Vec<_>) =
        constraints.iter().filter_map(read).partition(|(_, statement)| statement.is_closure());
    let way = if closures.len() == 1 { alone } else { among_others };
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
