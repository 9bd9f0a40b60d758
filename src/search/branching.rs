//! How a search node is split in two.

use rustc_hash::FxHashSet;

use super::candidate::{Candidate, Group};
use super::job::Job;
use super::model::Model;
use super::shape::{Route, Shape};
use crate::distances::Dijkstra;
use crate::error::Error;
use crate::graph::{Cost, EdgeId, NodeId};
use crate::kernel::{Domains, Fact, IntDomain, IntVar, Presence, Variable, Version};

/// Parts of a propagation take time in proportion to its news, and do not look at the clock.
const MOST_AT_ONCE: usize = 1 << 14;

/// One half of a split.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    Affirm(Fact),
    Deny(Fact),
    /// Only propagates what is waiting.
    Nothing,
}

impl Decision {
    /// The other half.
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Affirm(fact) => Self::Deny(fact),
            Self::Deny(fact) => Self::Affirm(fact),
            Self::Nothing => Self::Nothing,
        }
    }

    pub(super) fn facts(self) -> impl Iterator<Item = Fact> {
        let facts = match self {
            Self::Affirm(fact) => [Some(fact), None],
            Self::Deny(Fact::Excludes(int, low, high)) => {
                [Fact::at_least(int, low), Fact::at_most(int, high)].map(Some)
            }
            Self::Deny(fact) => [fact.opposite(), None],
            Self::Nothing => [None, None],
        };
        facts.into_iter().flatten()
    }
}

/// Refuses a fact that would leave one half of a split the same as the whole.
pub(super) fn check_open(domains: &Domains, fact: Fact) -> Result<Fact, Error> {
    domains.check(fact)?;
    let has_no_opposite = matches!(fact, Fact::Link(..) | Fact::Demand(..));
    if has_no_opposite || domains.holds(fact) || domains.contradicts(fact) {
        return Err(Error::NotOpen(fact));
    }
    Ok(fact)
}

/// The next edge on the way to the nearest node that has to be reached and is not yet.
pub(super) fn toward_a_target(model: &Model, domains: &Domains) -> Option<Fact> {
    let leg = |from, to| first_open_edge(domains, from, |node| node == to);
    let edge = match &model.shape {
        Shape::Route(route) => extend_route(route, domains),
        Shape::Trees(trees) => trees.iter().find_map(|tree| {
            first_open_edge(domains, tree.root, |node| tree.terminals.binary_search(&node).is_ok())
        }),
        Shape::Forest(groups) => groups.iter().find_map(|group| {
            first_open_edge(domains, group[0], |node| group.binary_search(&node).is_ok())
        }),
        &Shape::RoundTrip([one, other]) => leg(one, other).or_else(|| leg(other, one)),
        &Shape::Via([from, through, to]) => leg(from, through).or_else(|| leg(through, to)),
        &Shape::Paths { from, to, .. } => leg(from, to),
        Shape::Connected { .. } => domains.nodes(Presence::In).next().and_then(|root| {
            first_open_edge(domains, root, |node| domains.node(node) == Presence::In)
        }),
        Shape::AnyCycle | Shape::Impossible => None,
    };
    edge.map(Fact::EdgeIn)
}

/// Nodes that are in include the dominators that propagation has found. One has to wait while a
/// node that comes before it is unvisited, and the goal waits for all.
fn extend_route(route: &Route, domains: &Domains) -> Option<EdgeId> {
    let chain: Vec<_> = chain_from(domains, route.start).map(|(_, head)| head).collect();
    let end = chain.last().copied().unwrap_or(route.start);
    let order = route.order(domains).into_iter();
    let waiting = order.filter(|(first, _)| !chain.contains(first)).map(|(_, second)| second);
    let waiting: FxHashSet<_> = waiting.chain([route.goal]).collect();
    let is_next = |node| domains.node(node) == Presence::In && !waiting.contains(&node);
    first_open_edge(domains, end, is_next)
        .or_else(|| first_open_edge(domains, end, |node| node == route.goal))
}

/// Follows the edges that are in from the start of a route, and gives each with the node it enters.
fn chain_from(domains: &Domains, start: NodeId) -> impl Iterator<Item = (EdgeId, NodeId)> {
    let step = |node, last: Option<EdgeId>| {
        let is_next = |edge| domains.edge(edge) == Presence::In && Some(edge) != last;
        domains.graph().out_edges(node).find(|&(edge, _)| is_next(edge))
    };
    let onward =
        move |&(edge, head): &(EdgeId, NodeId)| step(head, Some(edge)).filter(|_| head != start);
    std::iter::successors(step(start, None), onward).take(domains.graph().node_count())
}

/// The first open edge on the way to the nearest target that the edges that are in do not lead to.
fn first_open_edge(
    domains: &Domains,
    from: NodeId,
    is_target: impl Fn(NodeId) -> bool,
) -> Option<EdgeId> {
    let (graph, mut search) = (domains.graph(), Dijkstra::new(domains.graph().node_count()));
    search.start(from.index(), 0);
    while let Some((node, distance)) = search.settle() {
        if distance > 0 && is_target(NodeId::new(node)) {
            let way = search.edges_back(graph, NodeId::new(node));
            return way.filter(|&edge| domains.edge(edge) == Presence::Open).last();
        }
        for (edge, head) in graph.out_edges(NodeId::new(node)) {
            // Only a way that is wholly in has no length.
            let length = match domains.edge(edge) {
                Presence::In => 0,
                Presence::Open => Cost::from(graph.weight(edge)).max(1),
                Presence::Out => continue,
            };
            search.relax(head.index(), distance + length, edge.index());
        }
    }
    None
}

/// That some open edge, or else some open node, is out.
pub(super) fn any_item(domains: &Domains) -> Option<Fact> {
    let edge = domains.edges(Presence::Open).next().map(Fact::EdgeOut);
    edge.or_else(|| domains.nodes(Presence::Open).next().map(Fact::NodeOut))
}

/// The lower half of the smallest open integer domain, or else that a set lacks an open element.
pub(super) fn any_variable(domains: &Domains, variables: &[Variable]) -> Option<Fact> {
    let ints = variables.iter().filter_map(|&variable| match variable {
        Variable::Int(int) => Some((domains.int(int).ok()?.size(), int)),
        Variable::Set(_) => None,
    });
    if let Some((_, int)) = ints.filter(|&(size, _)| size > 1).min() {
        return lower_half(domains, int);
    }
    variables.iter().find_map(|&variable| {
        let Variable::Set(set) = variable else { return None };
        let domain = domains.set(set).ok().filter(|domain| !domain.is_determined())?;
        let element = domain.may().find(|&element| domain.element(element) == Presence::Open)?;
        Some(Fact::Lacks(set, element))
    })
}

/// Halving keeps the depth within 64, however large the domain.
pub(super) fn lower_half(domains: &Domains, int: IntVar) -> Option<Fact> {
    let domain: &IntDomain = domains.int(int).ok().filter(|domain| domain.value().is_none())?;
    let half_width = domain.max().abs_diff(domain.min()) / 2;
    Some(Fact::at_most(int, domain.min().saturating_add_unsigned(half_width)))
}

/// A fact about a rejected candidate that has a part in its rejection.
///
/// Splitting on just any of its edges would leave the cause in both halves, to be met again in
/// every near copy of the candidate. So its facts are added in turn until propagation rules it
/// out, and the last one is blamed; bisection finds that in a logarithmic number of propagations.
/// Nodes go first, since one node stands for all the ways through it.
pub(super) fn culprit(
    version: &Version,
    candidate: &Candidate,
    job: &Job,
    should_stop: impl Fn() -> bool,
) -> Result<Option<Fact>, Error> {
    let survives = |version: &Version, facts: &[Fact]| {
        let narrowed = job.narrow(version.clone(), facts.iter().copied())?;
        Ok::<_, Error>(narrowed.filter(|narrowed| candidate.fits(narrowed.domains())))
    };
    let mut base = version.clone();
    for group in [Group::OwnNodes, Group::OwnEdges, Group::OtherNodes, Group::OtherEdges] {
        let (facts, mut suspects) = (candidate.open_facts(base.domains(), group), None);
        for batch in facts.chunks(MOST_AT_ONCE) {
            if should_stop() {
                return Ok(None);
            }
            let Some(narrowed) = survives(&base, batch)? else {
                suspects = Some(batch);
                break;
            };
            base = narrowed;
        }
        let Some(mut suspects) = suspects else { continue };
        while suspects.len() > 1 && !should_stop() {
            let (earlier, later) = suspects.split_at(suspects.len() / 2);
            match survives(&base, earlier)? {
                Some(narrowed) => (base, suspects) = (narrowed, later),
                None => suspects = earlier,
            }
        }
        return Ok(suspects.first().copied());
    }
    Ok(None)
}
