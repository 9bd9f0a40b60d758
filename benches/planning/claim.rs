//! The claim of Quesada, Van Roy and Deville: that reasoning about reachability finds simple paths
//! through mandatory nodes with less search than all-different and no-cycle alone.
//!
//! Both sides look for a first solution with the same branching rule and no solvers.

use fastrand::Rng;
use serde_json::{Value, json};
use unprune::{Conflict, Constraint, Context, Domains, EdgeId, Fact, Graph, GraphBuilder, NodeId};
use unprune::{Presence, Propagator, Status, Verdict};

use crate::inputs::store_with;
use crate::{Result, median, timed};

const INSTANCES: u64 = 10;
const NODE_LIMIT: u64 = 20_000;
const START: NodeId = NodeId::new(0);
const GOAL: NodeId = NodeId::new(1);

type Rule = fn(&Domains) -> Option<Fact>;

/// Makes the edges of a graph with this many nodes. They include the path 0, 1, 2, … through all.
type Family = fn(&mut Rng, usize) -> Vec<(usize, usize)>;

const RULES: [(&str, Rule); 2] = [("extend the path", extend), ("fewest successors", first_fail)];
const FAMILIES: [(&str, Family); 2] = [("one-way random", random), ("two-way grid", grid)];

pub fn run() -> Result {
    for (family_name, family) in FAMILIES {
        for (nodes, percent) in [(49, 25), (49, 100), (100, 25), (100, 100)] {
            let seeded = |seed| instance(&mut Rng::with_seed(seed), family, nodes, percent);
            let instances = (0..INSTANCES).map(seeded).collect::<Result<Vec<_>>>()?;
            for (rule_name, rule) in RULES {
                let row = json!({
                    "name": "claim",
                    "graph": family_name,
                    "nodes": nodes,
                    "percent_mandatory": percent,
                    "branching": rule_name,
                    "reachability": measure(Constraint::path(START, GOAL), rule, &instances)?,
                    "degrees_and_no_cycle": measure(Constraint::custom(DegreesAndNoCycle), rule, &instances)?,
                });
                println!("{row}");
            }
        }
    }
    Ok(())
}

fn measure(path: Constraint, rule: Rule, instances: &[(Graph, Constraint)]) -> Result<Value> {
    let mut runs = Vec::new();
    for (graph, mandatory) in instances {
        runs.push(timed(|| {
            let store = store_with(graph, [path.clone(), mandatory.clone()])?;
            Ok(store.search().without_solvers().branching(rule).node_limit(NODE_LIMIT).first()?)
        })?);
    }
    if runs.iter().any(|(outcome, _)| outcome.verdict() == Verdict::Infeasible) {
        return Err("the planted path was pruned".into());
    }
    Ok(json!({
        "solved": runs.iter().filter(|(outcome, _)| outcome.solution().is_some()).count(),
        "median_search_nodes": median(runs.iter().map(|(outcome, _)| outcome.search_nodes() as f64)),
        "total_search_nodes": runs.iter().map(|(outcome, _)| outcome.search_nodes()).sum::<u64>(),
        "total_seconds": runs.iter().map(|(_, seconds)| seconds).sum::<f64>(),
    }))
}

/// A graph of `family`, and the constraint that `percent` of its inner nodes are visited.
fn instance(
    rng: &mut Rng,
    family: Family,
    count: usize,
    percent: usize,
) -> Result<(Graph, Constraint)> {
    let mut inner: Vec<_> = (2..count).map(NodeId::new).collect();
    rng.shuffle(&mut inner);
    let hidden: Vec<_> = [START].into_iter().chain(inner.clone()).chain([GOAL]).collect();
    let mut edges = family(rng, count);
    rng.shuffle(&mut edges);
    let mut builder = GraphBuilder::numbered(count)?;
    edges
        .into_iter()
        .try_for_each(|(tail, head)| builder.add_edge(hidden[tail], hidden[head], 1).map(drop))?;
    rng.shuffle(&mut inner);
    inner.truncate(inner.len() * percent / 100);
    Ok((builder.build(), Constraint::require_nodes(inner)))
}

/// Two more random edges for each node.
fn random(rng: &mut Rng, count: usize) -> Vec<(usize, usize)> {
    let mut edges: Vec<_> = (1..count).map(|head| (head - 1, head)).collect();
    while edges.len() < 3 * count {
        let (tail, head) = (rng.usize(..count), rng.usize(..count));
        if tail != head && !edges.contains(&(tail, head)) {
            edges.push((tail, head));
        }
    }
    edges
}

/// The path snakes along the rows of a square. A third of the other streets are missing.
fn grid(rng: &mut Rng, count: usize) -> Vec<(usize, usize)> {
    let side = count.isqrt();
    let below = |place: usize| (place, place + 2 * (side - place % side) - 1);
    let across = (0..count - side).map(below).filter(|&(a, b)| b > a + 1 && rng.u8(..3) != 0);
    let streets = (1..count).map(|place| (place - 1, place)).chain(across);
    streets.flat_map(|(a, b)| [(a, b), (b, a)]).collect()
}

fn leaving(
    domains: &Domains,
    node: NodeId,
    presence: Presence,
) -> impl Iterator<Item = (EdgeId, NodeId)> {
    domains.graph().out_edges(node).filter(move |&(edge, _)| domains.edge(edge) == presence)
}

/// The nodes along the edges that are in, from `node` on. It does not end on a cycle.
fn chain(domains: &Domains, node: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(node), |&node| Some(leaving(domains, node, Presence::In).next()?.1))
}

fn extend(domains: &Domains) -> Option<Fact> {
    let end = chain(domains, START).last()?;
    leaving(domains, end, Presence::Open).next().map(|(edge, _)| Fact::EdgeIn(edge))
}

fn first_fail(domains: &Domains) -> Option<Fact> {
    let choices = domains
        .nodes(Presence::In)
        .map(|node| (leaving(domains, node, Presence::Open).count(), node));
    let (_, node) = choices.filter(|&(count, _)| count > 0).min()?;
    leaving(domains, node, Presence::Open).next().map(|(edge, _)| Fact::EdgeIn(edge))
}

/// A path as successors that all differ and form no cycle: each node of it has one edge in and
/// one out, and no edge may close a chain.
#[derive(Clone)]
struct DegreesAndNoCycle;

impl Propagator for DegreesAndNoCycle {
    fn propagate(&mut self, cx: &mut Context<'_>) -> std::result::Result<Status, Conflict> {
        let graph = cx.graph().clone();
        cx.tell(Fact::NodeIn(START))?;
        cx.tell(Fact::NodeIn(GOAL))?;
        for node in graph.nodes() {
            degree(cx, node, node != GOAL, || graph.out_edges(node).map(|(edge, _)| edge))?;
            degree(cx, node, node != START, || graph.in_edges(node).map(|(edge, _)| edge))?;
        }
        no_cycle(cx, &graph).map(|()| Status::Sleep)
    }
}

/// If the node is in and `needs_one`, exactly one of `edges` is in. Otherwise none is.
fn degree<I: Iterator<Item = EdgeId>>(
    cx: &mut Context<'_>,
    node: NodeId,
    needs_one: bool,
    edges: impl Fn() -> I,
) -> std::result::Result<(), Conflict> {
    let chosen = edges().find(|&edge| needs_one && cx.edge(edge) == Presence::In);
    if chosen.is_some() || !needs_one {
        let mut others = edges().filter(|&edge| Some(edge) != chosen);
        return others.try_for_each(|edge| cx.tell(Fact::EdgeOut(edge)));
    }
    let mut open = edges().filter(|&edge| cx.edge(edge) == Presence::Open);
    match (open.next(), open.next()) {
        (None, _) => cx.tell(Fact::NodeOut(node)),
        (Some(only), None) if cx.node(node) == Presence::In => cx.tell(Fact::EdgeIn(only)),
        _ => Ok(()),
    }
}

fn no_cycle(cx: &mut Context<'_>, graph: &Graph) -> std::result::Result<(), Conflict> {
    let mut on_chains = 0;
    for first in graph.nodes() {
        let is_entered = graph.in_edges(first).any(|(edge, _)| cx.edge(edge) == Presence::In);
        if cx.node(first) != Presence::In || is_entered {
            continue;
        }
        let nodes: Vec<_> = chain(cx, first).take(graph.node_count() + 1).collect();
        let last = *nodes.last().filter(|_| nodes.len() <= graph.node_count()).ok_or(Conflict)?;
        on_chains += nodes.len();
        graph.edges_between(last, first).try_for_each(|edge| cx.tell(Fact::EdgeOut(edge)))?;
        if (first, last) == (START, GOAL) {
            let mut others = graph.nodes().filter(|node| !nodes.contains(node));
            others.try_for_each(|node| cx.tell(Fact::NodeOut(node)))?;
        }
    }
    // A node that is in and on no chain is on a cycle.
    if on_chains < cx.nodes(Presence::In).count() { Err(Conflict) } else { Ok(()) }
}
