//! G has no cycle.
//!
//! An edge is out when min(G) has a path from its head back to its tail, and that path is the
//! reason. A path that is new passes an edge that has just come in, so it stays within the
//! *region*: the nodes that reach such an edge in min(G), or are reached from one. The region is
//! sorted so that min(G) leads forwards. That finds any cycle, and only an edge that leads
//! backwards needs a search. The rest of the graph is never read.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, Formulation, On, Presence, Propagator, Statement,
    Status, Subscriptions,
};
use crate::persistent::Bits;

#[derive(Clone, Default)]
pub(super) struct Acyclic {
    /// The edges that came in, reopened or were added since the last run that did not fail.
    news: Bits,
}

/// The edges of min(G) that lead on from `node` in `direction`, each with its other end.
fn steps(
    domains: &Domains,
    node: NodeId,
    direction: Direction,
) -> impl Iterator<Item = (EdgeId, NodeId)> {
    let row = domains.graph().row(node, direction).iter().copied();
    row.filter(|&(edge, _)| domains.edge(edge) == Presence::In)
}

/// A shortest path of min(G) through nodes that are `allowed`, last edge first.
pub(in crate::constraints) fn certain_path(
    domains: &Domains,
    (from, to): (NodeId, NodeId),
    allowed: impl Fn(NodeId) -> bool,
) -> Option<Vec<EdgeId>> {
    let (mut entered_by, mut queue) = (FxHashMap::default(), VecDeque::from([from]));
    while from != to && !entered_by.contains_key(&to) {
        for (edge, next) in steps(domains, queue.pop_front()?, Direction::Forward) {
            if next != from && allowed(next) && !entered_by.contains_key(&next) {
                entered_by.insert(next, edge);
                queue.push_back(next);
            }
        }
    }
    let before = |&edge: &EdgeId| entered_by.get(&domains.graph().ends(edge).0).copied();
    Some(std::iter::successors(entered_by.get(&to).copied(), before).collect())
}

/// The nodes that min(G) leads to from `frontier` in `direction`, those included.
fn flood(domains: &Domains, mut frontier: Vec<NodeId>, direction: Direction) -> Bits {
    let mut seen = Bits::default();
    while let Some(node) = frontier.pop() {
        if seen.set(node.index(), true) {
            frontier.extend(steps(domains, node, direction).map(|(_, next)| next));
        }
    }
    seen
}

/// Ranks for the nodes of `region` that grow along min(G), by Kahn's method; a cycle is a conflict.
fn ranks(domains: &Domains, region: &Bits) -> Result<FxHashMap<NodeId, usize>, Conflict> {
    let inside = |node, direction| {
        let others = steps(domains, node, direction).map(|(_, other)| other);
        others.filter(|other| region.contains(other.index()))
    };
    let nodes = region.iter().map(NodeId::new);
    let mut unranked_before: FxHashMap<_, _> =
        nodes.map(|node| (node, inside(node, Direction::Backward).count())).collect();
    let mut ready: Vec<_> =
        region.iter().map(NodeId::new).filter(|node| unranked_before[node] == 0).collect();
    let mut ranks = FxHashMap::default();
    while let Some(node) = ready.pop() {
        ranks.insert(node, ranks.len());
        for next in inside(node, Direction::Forward) {
            if *unranked_before.entry(next).and_modify(|count| *count -= 1).or_default() == 0 {
                ready.push(next);
            }
        }
    }
    if ranks.len() == region.len() { Ok(ranks) } else { Err(Conflict) }
}

impl Acyclic {
    fn read_news(&mut self, cx: &mut Context<'_>) {
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => {
                    let loops = cx.graph().edges().filter(|edge| edge.tail == edge.head);
                    let edges = loops.map(|edge| edge.id).chain(cx.edges(Presence::In));
                    self.news = edges.map(EdgeId::index).collect();
                }
                Delta::Told(Fact::EdgeIn(edge)) | Delta::Withdrawn(Fact::EdgeOut(edge)) => {
                    self.news.set(edge.index(), true);
                }
                _ => {}
            }
        }
        cx.consume_delta();
    }

    /// Excludes the self-loops among the news, and gives the news that is in, and that is open.
    fn sort_news(&self, cx: &mut Context<'_>) -> Result<[Vec<EdgeId>; 2], Conflict> {
        let (mut joined, mut reopened) = (Vec::new(), Vec::new());
        for edge in self.news.iter().map(EdgeId::new) {
            let (tail, head) = cx.graph().ends(edge);
            match cx.edge(edge) {
                _ if tail == head => cx.tell_because(Fact::EdgeOut(edge), &[])?,
                Presence::In => joined.push(edge),
                Presence::Open if steps(cx, head, Direction::Forward).next().is_some() => {
                    reopened.push(edge);
                }
                _ => {}
            }
        }
        Ok([joined, reopened])
    }
}

impl Propagator for Acyclic {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.read_news(cx);
        let [joined, mut suspects] = self.sort_news(cx)?;
        let graph = cx.graph().clone();
        let (mut tails, heads): (Vec<_>, Vec<_>) = joined.iter().map(|&it| graph.ends(it)).unzip();
        tails.extend(suspects.iter().map(|&edge| graph.ends(edge).0));
        let mut region = flood(cx, tails, Direction::Backward);
        let after = flood(cx, heads, Direction::Forward);
        let onward = after.iter().flat_map(|node| graph.out_edges(NodeId::new(node)));
        suspects.extend(onward.filter(|(_, head)| region.contains(head.index())).map(|it| it.0));
        after.iter().for_each(|node| _ = region.set(node, true));
        cx.stats().nodes_visited += region.len() as u64;

        let ranks = ranks(cx, &region)?;
        for edge in suspects {
            let (tail, head) = graph.ends(edge);
            let is_early = |node| ranks.get(&node).is_some_and(|&rank| rank <= ranks[&tail]);
            if cx.edge(edge) == Presence::Open
                && is_early(head)
                && let Some(path) = certain_path(cx, (head, tail), is_early)
            {
                let premises: Vec<_> = path.into_iter().map(Fact::EdgeIn).collect();
                cx.tell_because(Fact::EdgeOut(edge), &premises)?;
            }
        }
        self.news = Bits::default();
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).deltas();
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Acyclic).complete();
    }
}
