//! The constraints of the language, one row each.
//!
//! A row is all that a constraint needs here. Parsing, help, completion, explanations, pictures
//! and saved scripts read it.

use unprune::Constraint;

use super::arguments::Arguments;
use super::forms::{Form, form};
use super::words::Word;

type Build = fn(&mut Arguments<'_>) -> Result<Constraint, String>;

/// What a form that posts a constraint has beyond its help.
#[derive(Clone, Copy, Debug)]
pub struct Posting {
    /// It is given as many words as the form's usage allows.
    pub build: Build,
    pub role: Role,
    /// What the constraint does, as the rest of a sentence that starts with its label.
    pub says: Says,
    /// The first version of saved scripts that can hold it.
    pub since: u32,
}

/// The kind of thing that a constraint asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It only takes nodes or edges away.
    Closure,
    /// It only puts nodes or edges in.
    Stops,
    /// A way from the first node that it names to the last.
    Journey,
    /// A journey by as many separate ways as its first argument says.
    Paths,
    /// A journey that passes every stop.
    Route,
    /// A route that ends where it starts.
    Loop,
    /// All that is in has to be joined.
    Network,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub enum Says {
    /// That it needs, or has closed, the nodes or edges that it names.
    Items,
    /// This, with each word of the form's arguments replaced by what was given for it.
    Text(&'static str),
    /// What this makes of the arguments.
    With(fn(&[Word<'_>]) -> String),
}

impl Form {
    const fn posts(self, role: Role, says: Says, build: Build) -> Self {
        Self { posting: Some(Posting { build, role, says, since: 1 }), ..self }
    }

    const fn since(self, since: u32) -> Self {
        Self { posting: Some(Posting { since, ..self.posting.unwrap() }), ..self }
    }
}

#[rustfmt::skip]
pub const CONSTRAINTS: &[Form] = {
    use Role::*;
    use Says::*;
    &[
        form("source", "A", "A is in, and its dominator tree is kept", "source Depot")
            .posts(Stops, Items, |it| Ok(Constraint::source(it.node()?))),
        form("reach", "A B", "A reaches B", "deliver: reach Depot Hospital")
            .posts(Journey, Text("needs a way from A to B"), |it| Ok(Constraint::reach(it.node()?, it.node()?))),
        form("unreach", "A B", "A does not reach B", "unreach Quarry School")
            .posts(Other, Text("allows no way from A to B"), |it| Ok(Constraint::unreach(it.node()?, it.node()?))),
        form("via", "A X B", "A reaches B, and only through X", "via Depot Market Hospital")
            .posts(Journey, Text("needs a way from A to B that cannot avoid X"), |it| Ok(Constraint::via(it.node()?, it.node()?, it.node()?))),
        form("before", "A B", "A reaches B, and B does not reach A", "before Bakery School")
            .posts(Journey, Text("needs A before B"), |it| Ok(Constraint::before(it.node()?, it.node()?))),
        form("path", "A B", "exactly one simple path from A to B", "path Depot Hospital")
            .posts(Route, Text("needs one simple path from A to B"), |it| Ok(Constraint::path(it.node()?, it.node()?))),
        form("cycle", "A", "exactly one simple cycle through A", "cycle Depot")
            .posts(Loop, Text("needs one simple cycle through A"), |it| Ok(Constraint::cycle(it.node()?))),
        form("cycle", "", "exactly one simple cycle, anywhere", "cycle")
            .posts(Loop, Text("needs one simple cycle"), |_| Ok(Constraint::any_cycle())).since(3),
        form("connected", "", "in one piece, directions aside", "grid: connected")
            .posts(Network, Text("needs one connected piece"), |_| Ok(Constraint::connected())).since(3),
        form("tree", "", "connected and with no cycle, directions aside", "tree")
            .posts(Network, Text("needs one tree"), |_| Ok(Constraint::tree())).since(3),
        form("disjoint edges", "K A B", "K paths from A to B that share no edge", "disjoint edges 2 Depot Hospital")
            .posts(Paths, With(|words| says_paths(words, "edge")), |it| Ok(Constraint::disjoint_edges(it.count()?, it.node()?, it.node()?))).since(3),
        form("disjoint nodes", "K A B", "K paths from A to B that share no other node", "disjoint nodes 2 Depot Hospital")
            .posts(Paths, With(|words| says_paths(words, "other node")), |it| Ok(Constraint::disjoint_nodes(it.count()?, it.node()?, it.node()?))).since(3),
        form("budget", "COST", "the edges weigh at most COST together", "budget 12.5")
            .posts(Other, Text("allows a cost of at most COST"), |it| Ok(Constraint::budget(it.budget()?))),
        form("total", "COLUMN <=|>=|= NUMBER", "a limit on a column's sum over the nodes and edges", "fuel: total length <= 40")
            .posts(Other, With(says_total), total).since(2),
        form("require node", "N...", "these nodes are in", "require node Bakery School")
            .posts(Stops, Items, |it| Ok(Constraint::require_nodes(it.nodes()?))),
        form("require edge", "EDGE", "this edge is in", "require edge @3")
            .posts(Stops, Items, |it| Ok(Constraint::require_edge(it.edge()?))),
        form("require all", "", "every node is in, later ones too", "require all")
            .posts(Stops, Text("needs every node"), |_| Ok(Constraint::require_all())),
        form("forbid node", "N...", "these nodes are out", "forbid node \"Old Bridge\"")
            .posts(Closure, Items, |it| Ok(Constraint::forbid_nodes(it.nodes()?))),
        form("forbid edge", "EDGE", "this edge is out; A B takes all from A to B", "forbid edge Depot Bakery")
            .posts(Closure, Items, forbid_edge),
        form("forbid link", "A B", "every edge between A and B is out, both ways", "works: forbid link Depot Bakery")
            .posts(Closure, Items, |it| it.neighbours().map(|(a, b)| Constraint::forbid_link(a, b))),
    ]
};

fn total(arguments: &mut Arguments<'_>) -> Result<Constraint, String> {
    let column = arguments.column()?;
    Ok(Constraint::total(column, arguments.comparison()?, arguments.sum(column)?))
}

fn says_total(words: &[Word<'_>]) -> String {
    let (verb, amount) = match &*words[1] {
        "<=" => ("allows", "at most"),
        ">=" => ("needs", "at least"),
        _ => ("needs", "exactly"),
    };
    format!("{verb} a total {} of {amount} {}", words[0], words[2])
}

fn says_paths(words: &[Word<'_>], shared: &str) -> String {
    match &*words[0] {
        "1" => format!("needs a way from {} to {}", words[1], words[2]),
        count => {
            format!("needs {count} ways from {} to {} that share no {shared}", words[1], words[2])
        }
    }
}

fn forbid_edge(arguments: &mut Arguments<'_>) -> Result<Constraint, String> {
    if arguments.left() == 1 {
        return arguments.edge().map(Constraint::forbid_edge);
    }
    arguments.tail_and_head().map(|(tail, head)| Constraint::forbid_edges_between(tail, head))
}
