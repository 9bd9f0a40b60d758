//! What the live constraints ask of a trip, kept up from version to version.

use std::collections::BTreeMap;

use super::itinerary::Errands;
use crate::constraints::{Comparison, Rule};
use crate::distances::Snapshot;
use crate::error::Error;
use crate::graph::{Column, EdgeId, Graph, Item, NodeId, Sum};
use crate::kernel::{Constraint, Version};
use crate::persistent::Bits;

/// The tightest limit on each column that has one, in the order of the columns.
pub(super) type Limits = Vec<(Column, Sum)>;

/// Something that a constraint forbids.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Ban {
    Node(NodeId),
    Edge(EdgeId),
    /// Every edge that leads from the first node to the second.
    Edges(NodeId, NodeId),
}

impl Ban {
    /// Each of these closes the edge.
    pub(super) fn all_on(graph: &Graph, edge: EdgeId) -> impl Iterator<Item = Self> + use<> {
        let (tail, head) = graph.ends(edge);
        let between = graph.arcs(edge).map(|(tail, head)| Self::Edges(tail, head));
        [Self::Edge(edge), Self::Node(tail), Self::Node(head)].into_iter().chain(between)
    }

    fn edges(self, graph: &Graph) -> Vec<EdgeId> {
        match self {
            Self::Node(node) => graph.incident(node).map(|(edge, _)| edge).collect(),
            Self::Edge(edge) => vec![edge],
            Self::Edges(tail, head) => graph.edges_between(tail, head).collect(),
        }
    }
}

/// One thing that a constraint asks of a trip.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Demand {
    Pass(Item),
    PassAll,
    /// Be at the first node and, then or later, at the second.
    Order(NodeId, NodeId),
    Limit(Column, Sum),
    /// It comes last, so that the others can be listed without it.
    Avoid(Ban),
}

impl Demand {
    /// `None` if the constraint has no meaning for a trip.
    pub(super) fn of(constraint: &Constraint) -> Option<Vec<Self>> {
        let pass = |&node: &NodeId| Self::Pass(node.into());
        let rule = constraint.definition::<Rule>()?;
        Some(match *rule {
            Rule::RequireNodes(ref nodes) => nodes.iter().map(pass).collect(),
            Rule::Source(node) => vec![pass(&node)],
            Rule::RequireEdge(edge) => vec![Self::Pass(edge.into())],
            Rule::RequireAll => vec![Self::PassAll],
            Rule::Reach(from, to) => vec![Self::Order(from, to)],
            Rule::ForbidNodes(ref nodes) => {
                nodes.iter().map(|&node| Self::Avoid(Ban::Node(node))).collect()
            }
            Rule::ForbidEdge(edge) => vec![Self::Avoid(Ban::Edge(edge))],
            Rule::ForbidEdges(tail, head) => vec![Self::Avoid(Ban::Edges(tail, head))],
            Rule::ForbidLink(one, other) => {
                [Ban::Edges(one, other), Ban::Edges(other, one)].map(Self::Avoid).into()
            }
            _ => {
                let limit = rule.total_limit()?;
                let is_upper = matches!(limit.comparison, Comparison::AtMost | Comparison::Less);
                vec![Self::Limit(limit.column, limit.most().filter(|_| is_upper)?)]
            }
        })
    }
}

/// The demands of one version, and of some assumed constraints.
#[derive(Clone, Default)]
pub(super) struct Demands {
    version: Option<Version>,
    assumed: Vec<Constraint>,
    /// How many constraints make each demand.
    counts: BTreeMap<Demand, usize>,
    /// How many constraints have no meaning for a trip.
    foreign: usize,
    /// The edges that some ban closes.
    closed: Bits,
}

impl Demands {
    /// Catches up with any version, at a cost that follows the difference from the last one.
    pub(super) fn follow(&mut self, version: &Version, assumed: &[Constraint]) {
        let graph = version.domains().graph();
        let old = self.version.take();
        let edited = old.as_ref().and_then(|old| graph.edited_edges(old.domains().graph()));
        let mut touched = Vec::new();
        if let (Some(old), Some(edited)) = (old, edited) {
            touched = edited;
            for (one, other, is_added) in [(version, &old, true), (&old, version, false)] {
                for (_, it) in
                    one.entries_not_in(Some(other)).iter().filter_map(|entry| entry.posted)
                {
                    self.count(it, is_added, graph, &mut touched);
                }
            }
        } else {
            *self = Self::default();
            version.constraints().for_each(|(_, new)| self.count(new, true, graph, &mut touched));
        }
        assumed.iter().for_each(|new| self.count(new, true, graph, &mut touched));
        for old in std::mem::replace(&mut self.assumed, assumed.to_vec()) {
            self.count(&old, false, graph, &mut touched);
        }
        for edge in touched {
            let is_closed = graph.check_edge(edge).is_ok()
                && Ban::all_on(graph, edge).any(|ban| self.bans(ban));
            self.closed.set(edge.index(), is_closed);
        }
        self.version = Some(version.clone());
    }

    /// Counts a constraint in or out, and notes the edges that this may close or open.
    fn count(&mut self, it: &Constraint, is_added: bool, graph: &Graph, touched: &mut Vec<EdgeId>) {
        let step = |count: &mut usize| *count = if is_added { *count + 1 } else { *count - 1 };
        let Some(demands) = Demand::of(it) else { return step(&mut self.foreign) };
        for demand in demands {
            let count = self.counts.entry(demand).or_default();
            step(count);
            if *count == 0 {
                self.counts.remove(&demand);
            }
            if let Demand::Avoid(ban) = demand {
                touched.extend(ban.edges(graph));
            }
        }
    }

    pub(super) fn bans(&self, ban: Ban) -> bool {
        self.counts.contains_key(&Demand::Avoid(ban))
    }

    pub(super) fn roads(&self, graph: &Graph) -> Snapshot {
        Snapshot::of(graph, &self.closed)
    }

    fn all_but_bans(&self) -> impl Iterator<Item = Demand> {
        self.counts.keys().copied().take_while(|demand| !matches!(demand, Demand::Avoid(_)))
    }

    pub(super) fn errands(&self, graph: &Graph) -> Errands {
        let mut errands = Errands::default();
        for demand in self.all_but_bans() {
            match demand {
                Demand::Pass(item) => errands.items.push(item),
                Demand::PassAll => errands.items.extend(graph.nodes().map(Item::Node)),
                Demand::Order(first, second) => errands.pairs.push((first, second)),
                Demand::Limit(..) | Demand::Avoid(_) => {}
            }
        }
        errands
    }

    /// The limits, or an error that names the oldest constraint that a trip cannot obey.
    pub(super) fn limits(&self, graph: &Graph) -> Result<Limits, Error> {
        let limit = |demand| match demand {
            Demand::Limit(column, limit) => Some((column, limit)),
            _ => None,
        };
        let can_fall = |(column, _)| graph.known_values(column).has_negative();
        let mut limits: Limits = self.all_but_bans().filter_map(limit).collect();
        limits.dedup_by_key(|&mut (column, _)| column);
        if self.foreign == 0 && !limits.iter().copied().any(can_fall) {
            return Ok(limits);
        }
        let posted = self.version.iter().flat_map(Version::constraints).map(|(_, it)| it);
        let refusal = posted.chain(&self.assumed).find_map(|constraint| {
            let remark = match Demand::of(constraint) {
                None => "",
                Some(demands) if demands.iter().copied().filter_map(limit).any(can_fall) => {
                    ", whose column has a negative value"
                }
                Some(_) => return None,
            };
            let label = constraint.label().map(|label| format!("{label}: ")).unwrap_or_default();
            Some(Error::NotForTrips(format!("`{label}{}`{remark}", constraint.describe(graph))))
        });
        refusal.map_or(Ok(limits), Err)
    }
}
