//! Replies as lines of JSON.
//!
//! They are written directly: a cost can have more digits than a float keeps, and a change should
//! cost little beside the store's own work.

use std::fmt::{Display, Write};

use unprune::io::format_cost;
use unprune::{
    Backbone, Column, Constraint, EdgeId, Graph, Item, NodeId, Obstacle, Presence, Ranking, Verdict,
};

use super::style::Palette;
use super::{cuts, help, obstacles};
use crate::language::columns::format_total;
use crate::language::names::edge_number;
use crate::language::words::{push_quoted, quoted};
use crate::session::Session;
use crate::session::blame::Blame;
use crate::session::reply::{self, Done, Finding, Items, Reply};

/// A JSON object that is being written.
pub struct Object(String);

impl Object {
    pub fn new() -> Self {
        Self(String::with_capacity(64))
    }

    pub fn ok(ok: bool) -> Self {
        Self::new().with("ok", ok)
    }

    /// Adds a field whose value displays as JSON.
    pub fn with(mut self, key: &str, value: impl Display) -> Self {
        self.0.push_str(if self.0.is_empty() { "{\"" } else { ", \"" });
        self.0.push_str(key);
        _ = write!(self.0, "\": {value}");
        self
    }

    pub fn with_text(self, key: &str, text: &str) -> Self {
        self.with(key, quoted(text))
    }

    /// Adds a field only if it has a value.
    pub fn with_some(self, key: &str, value: Option<impl Display>) -> Self {
        value.into_iter().fold(self, |object, value| object.with(key, value))
    }

    /// The text of an object that has at least one field.
    pub fn end(self) -> String {
        self.0 + "}"
    }
}

pub fn array(values: impl Iterator<Item = impl Display>) -> String {
    array_of(values, |text, value| _ = write!(text, "{value}"))
}

/// It allocates nothing for each value, as a reply may have millions.
fn array_of<T>(values: impl Iterator<Item = T>, push: impl Fn(&mut String, T)) -> String {
    let mut text = String::from("[");
    for (place, value) in values.enumerate() {
        text.push_str(if place > 0 { ", " } else { "" });
        push(&mut text, value);
    }
    text + "]"
}

fn nodes(graph: &Graph, nodes: &[NodeId]) -> String {
    array_of(nodes.iter(), |text, &node| push_quoted(text, &graph.name(node)))
}

fn edges(edges: &[EdgeId]) -> String {
    array(edges.iter().map(|&edge| edge_number(edge)))
}

fn with_items(object: Object, graph: &Graph, items: &Items) -> Object {
    object.with("nodes", nodes(graph, &items.nodes)).with("edges", edges(&items.edges))
}

pub fn error(line: Option<usize>, cause: &str) -> String {
    Object::ok(false).with_some("line", line).with_text("error", cause).end()
}

pub fn reply(reply: &Reply, session: &Session) -> String {
    let (store, graph, ok) = (session.store(), session.graph(), Object::ok(true));
    let consistent = |ok: Object| ok.with("consistent", store.is_consistent());
    match reply {
        Reply::Done(done) if session.in_batch() => with_done(ok, done),
        Reply::Done(done) => consistent(with_done(ok, done)),
        Reply::Constraints => {
            let entries = store.constraints().map(|(_, constraint)| {
                let entry = Object::new().with_some("label", constraint.label().map(quoted));
                entry.with_text("text", &constraint.describe(graph)).end()
            });
            ok.with("constraints", array(entries))
        }
        Reply::Changes => {
            let with_change = |ok: Object, (name, items): &(&str, Items)| {
                ok.with(name, with_items(Object::new(), graph, items).end())
            };
            let islands = store.islands();
            let ok = reply::changes(&store.changes()).iter().fold(consistent(ok), with_change);
            ok.with("islands", array(islands.iter().map(|island| nodes(graph, island))))
        }
        Reply::Stats => {
            reply::counters(store).iter().fold(ok, |ok, (name, count)| ok.with(name, count))
        }
        Reply::Inconsistent => consistent(ok),
        Reply::Bounds([inside, outside]) => with_sides(consistent(ok), graph, inside, outside),
        Reply::Reached(_, set) | Reply::Cuts(_, _, set) => {
            consistent(ok).with("must", nodes(graph, &set.must)).with("may", nodes(graph, &set.may))
        }
        Reply::Bridges(_, _, set) => {
            consistent(ok).with("must", edges(&set.must)).with("may", edges(&set.may))
        }
        Reply::Found(finding) => with_finding(ok, graph, finding),
        Reply::Counted(count) => ok.with("count", count.graphs).with("complete", count.complete),
        Reply::Ranked(ranking) => with_ranking(ok, graph, ranking),
        Reply::Always(backbone) => with_backbone(ok, graph, backbone),
        Reply::Checked(Ok(())) => ok.with("agrees", true),
        Reply::Checked(Err(difference)) => {
            ok.with("agrees", false).with_text("difference", &difference.to_string())
        }
        Reply::Why(_, presence, blame) => {
            let state = match presence {
                Presence::In => "in",
                Presence::Out => "out",
                Presence::Open => "open",
            };
            with_blame(consistent(ok).with_text("state", state), blame)
        }
        Reply::Conflict(blame, None) => {
            let cut = cuts::reason(graph, &blame.constraints);
            with_blame(ok, blame).with_some("reason", cut.as_deref().map(quoted))
        }
        Reply::Conflict(blame, obstacle) => {
            with_obstacle(with_blame(ok, blame), graph, obstacle.as_ref())
        }
        Reply::Relaxation(blame) => with_blame(ok, blame),
        Reply::Wrote(path) => ok.with_text("file", &path.to_string_lossy()),
        Reply::Help(forms) => ok.with_text("help", &help::text(forms, Palette::PLAIN)),
        Reply::Quit => ok,
    }
    .end()
}

fn with_sides(object: Object, graph: &Graph, inside: &Items, outside: &Items) -> Object {
    let sides = |inside, outside| Object::new().with("in", inside).with("out", outside).end();
    object
        .with("nodes", sides(nodes(graph, &inside.nodes), nodes(graph, &outside.nodes)))
        .with("edges", sides(edges(&inside.edges), edges(&outside.edges)))
}

fn with_ranking(object: Object, graph: &Graph, ranking: &Ranking) -> Object {
    let solutions = ranking.solutions.iter().map(|solution| {
        let entry = Object::new().with("cost", format_cost(solution.cost()));
        with_items(entry, graph, &Items::of_solution(solution)).end()
    });
    object
        .with("solutions", array(solutions))
        .with("complete", ranking.complete)
        .with_some("bound", ranking.bound.map(|bound| format_total(Column::Weight, bound)))
        .with("search_nodes", ranking.search_nodes)
}

fn with_backbone(object: Object, graph: &Graph, backbone: &Backbone) -> Object {
    let is_consistent = backbone.verdict != Verdict::Infeasible;
    let mut object = object.with("consistent", is_consistent);
    if is_consistent {
        let (inside, outside) = (Items::of(&backbone.included), Items::of(&backbone.excluded));
        object = with_sides(object, graph, &inside, &outside);
    }
    object
        .with("complete", backbone.complete)
        .with_text("result", &backbone.verdict.to_string())
        .with("search_nodes", backbone.search_nodes)
}

fn with_finding(object: Object, graph: &Graph, finding: &Finding) -> Object {
    let mut object = object.with_text("result", &finding.verdict.to_string());
    object = object.with("search_nodes", finding.search_nodes);
    if let Some((cost, items)) = &finding.found {
        object = with_items(object.with("cost", format_cost(*cost)), graph, items);
    }
    let total = |sum| format_total(finding.column(), sum);
    object = object.with_some("value", finding.aim.and(finding.value).map(total));
    object = object.with_some("bound", finding.bound.map(total));
    object = finding.blame.iter().fold(object, with_blame);
    with_obstacle(object, graph, finding.obstacle.as_ref())
}

fn with_obstacle(object: Object, graph: &Graph, obstacle: Option<&Obstacle>) -> Object {
    let Some(obstacle) = obstacle else { return object };
    let object = object.with_text("reason", &obstacles::reason(graph, obstacle).join("; "));
    match obstacle.stop() {
        Some(Item::Node(node)) => object.with_text("stop", &graph.name(node)),
        Some(Item::Edge(edge)) => object.with("stop_edge", edge_number(edge)),
        None => object,
    }
}

fn with_blame(object: Object, blame: &Blame) -> Object {
    let labels = blame.constraints.iter().filter_map(Constraint::label).map(quoted);
    object.with("labels", array(labels)).with("minimal", blame.is_minimal)
}

fn with_done(object: Object, done: &Done) -> Object {
    match done {
        Done::Posted(constraint) => object.with_some("label", constraint.label().map(quoted)),
        Done::AddedEdge(edge, _) => object.with("edge", edge_number(*edge)),
        _ => object,
    }
}
