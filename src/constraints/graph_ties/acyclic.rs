//! G has no cycle.
//!
//! An edge is out when min(G) has a path from its head back to its tail, and that path is the
//! reason. A path that is new passes an edge that has just come in, so it stays within the
//! *region*: the nodes that reach such an edge in min(G), or are reached from one. The region is
//! sorted so that min(G) leads forwards. That finds any cycle, and only an edge that leads
//! backwards needs a search. The rest of the graph is never read.
//!
//! A cycle takes no edge twice, so a two-way edge alone is none. The nodes that two-way edges of
//! min(G) join have to form a tree, and are sorted as one.

use std::collections::VecDeque;
use std::ops::Range;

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
        let node = queue.pop_front()?;
        for (edge, next) in steps(domains, node, Direction::Forward) {
            if next != from && allowed(next) && !entered_by.contains_key(&next) {
                entered_by.insert(next, (edge, node));
                queue.push_back(next);
            }
        }
    }
    let before = |(_, node): &(EdgeId, NodeId)| entered_by.get(node).copied();
    Some(std::iter::successors(entered_by.get(&to).copied(), before).map(|step| step.0).collect())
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

/// An edge, and the nodes that it is taken from and to.
type Arc = (EdgeId, NodeId, NodeId);

/// The nodes of a region, in the trees that the two-way edges of min(G) make of them.
struct Trees {
    /// Tree after tree.
    nodes: Vec<NodeId>,
    /// Where each tree lies in `nodes`.
    spans: Vec<Range<usize>>,
    tree_of: FxHashMap<NodeId, usize>,
}

impl Trees {
    /// A cycle of two-way edges is a conflict.
    fn new(domains: &Domains, region: &Bits) -> Result<Self, Conflict> {
        let (mut nodes, mut spans, mut tree_of) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut stack = Vec::new();
        for root in region.iter().map(NodeId::new) {
            if tree_of.contains_key(&root) {
                continue;
            }
            let first = nodes.len();
            stack.push((None, root));
            while let Some((entered_by, node)) = stack.pop() {
                if tree_of.insert(node, spans.len()).is_some() {
                    return Err(Conflict);
                }
                nodes.push(node);
                let onward = steps(domains, node, Direction::Forward).filter(|&(edge, _)| {
                    domains.graph().is_two_way(edge) && Some(edge) != entered_by
                });
                stack.extend(onward.map(|(edge, next)| (Some(edge), next)));
            }
            spans.push(first..nodes.len());
        }
        Ok(Self { nodes, spans, tree_of })
    }

    /// The trees that a one-way edge of min(G) leads to from `tree`, once for each such edge.
    fn next(
        &self,
        domains: &Domains,
        tree: usize,
        direction: Direction,
    ) -> impl Iterator<Item = usize> {
        let nodes = self.nodes[self.spans[tree].clone()].iter();
        let steps = nodes.flat_map(move |&node| steps(domains, node, direction));
        let one_way = steps.filter(|&(edge, _)| !domains.graph().is_two_way(edge));
        one_way.filter_map(|(_, other)| self.tree_of.get(&other).copied())
    }
}

/// Ranks for the nodes of `region` that never fall along min(G), by Kahn's method; a cycle is a
/// conflict.
fn ranks(domains: &Domains, region: &Bits) -> Result<FxHashMap<NodeId, usize>, Conflict> {
    let trees = Trees::new(domains, region)?;
    let all = 0..trees.spans.len();
    let mut unranked_before: Vec<_> =
        all.clone().map(|tree| trees.next(domains, tree, Direction::Backward).count()).collect();
    let mut ready: Vec<_> = all.filter(|&tree| unranked_before[tree] == 0).collect();
    let mut ranks = FxHashMap::default();
    while let Some(tree) = ready.pop() {
        let rank = ranks.len();
        ranks.extend(trees.nodes[trees.spans[tree].clone()].iter().map(|&node| (node, rank)));
        for next in trees.next(domains, tree, Direction::Forward) {
            unranked_before[next] -= 1;
            if unranked_before[next] == 0 {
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
    fn sort_news(&self, cx: &mut Context<'_>) -> Result<[Vec<Arc>; 2], Conflict> {
        let (mut joined, mut reopened) = (Vec::new(), Vec::new());
        for edge in self.news.iter().map(EdgeId::new) {
            let (tail, head) = cx.graph().ends(edge);
            match cx.edge(edge) {
                _ if tail == head => cx.tell_because(Fact::EdgeOut(edge), &[])?,
                Presence::In => joined.push((edge, tail, head)),
                Presence::Open => {
                    let leads_on = |head| steps(cx, head, Direction::Forward).next().is_some();
                    let arcs = cx.graph().arcs(edge).filter(|&(_, head)| leads_on(head));
                    reopened.extend(arcs.map(|(tail, head)| (edge, tail, head)));
                }
                Presence::Out => {}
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
        let (mut tails, heads): (Vec<_>, Vec<_>) =
            joined.iter().map(|&(_, tail, head)| (tail, head)).unzip();
        tails.extend(suspects.iter().map(|&(_, tail, _)| tail));
        let mut region = flood(cx, tails, Direction::Backward);
        let after = flood(cx, heads, Direction::Forward);
        let arcs_from = |tail| graph.out_edges(tail).map(move |(edge, head)| (edge, tail, head));
        let onward = after.iter().map(NodeId::new).flat_map(arcs_from);
        suspects.extend(onward.filter(|(_, _, head)| region.contains(head.index())));
        after.iter().for_each(|node| _ = region.set(node, true));
        cx.stats().nodes_visited += region.len() as u64;

        let ranks = ranks(cx, &region)?;
        for (edge, tail, head) in suspects {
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
