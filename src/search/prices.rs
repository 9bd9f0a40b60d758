//! The sum of any column as edge weights, which is all that the solvers understand.
//!
//! An item's *price* is its value, or the opposite if the sum is to be greatest. Along a route each
//! node but the start is entered by one edge, which pays for it. A price below 0 is a *gain*. The
//! solvers see it as 0, and the *offset* takes every gain that is still to be had. So a solver's
//! bound plus the offset is always a true bound, and on a route without gains it is exact.
//!
//! A two-way edge may enter either end. On a graph that has any, each edge of a route therefore
//! pays for half of both ends, and weights and offsets count in halves.

use fastrand::Rng;

use super::shape::Route;
use super::{Objective, as_objective};
use crate::distances::Snapshot;
use crate::error::Error;
use crate::graph::{Column, Cost, EdgeId, Graph, Item, NodeId, Sum, Weight};
use crate::kernel::{Domains, Presence};
use crate::persistent::Bits;

/// The sum that is to be least or greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Aim {
    pub(super) column: Column,
    pub(super) maximizes: bool,
}

impl Aim {
    pub(super) const LIGHTEST: Self = Self { column: Column::Weight, maximizes: false };

    /// Turns a sum into what search minimises, and back again.
    pub(super) fn signed(self, sum: Sum) -> Objective {
        if self.maximizes { sum.saturating_neg() } else { sum }
    }

    pub(super) fn price(self, graph: &Graph, item: impl Into<Item>) -> Objective {
        self.signed(graph.known_values(self.column).of(item.into()))
    }

    pub(super) fn total(self, graph: &Graph, nodes: &[NodeId], edges: &[EdgeId]) -> Objective {
        let values = graph.known_values(self.column);
        self.signed(values.sum(nodes.iter().copied(), edges.iter().copied()))
    }
}

/// Cloning is O(1).
#[derive(Clone)]
pub(super) struct Prices {
    pub(super) aim: Aim,
    /// Whether an edge pays for its head.
    along_a_route: bool,
    /// How many units of weight make one of price.
    scale: Objective,
    source: Graph,
    /// The nodes and edges of `source`, with prices for weights.
    pub(super) graph: Graph,
    /// It may stay true after the last gain is edited away.
    has_seen_gains: bool,
    /// Likewise, of a node with a price that no edge pays.
    has_seen_unpaid_nodes: bool,
}

impl Prices {
    /// `kept` is used if it is for the same aim and another version of the graph, and replaced.
    pub(super) fn of(
        source: &Graph,
        aim: Aim,
        along_a_route: bool,
        kept: &mut [Option<Self>; 2],
    ) -> Result<Self, Error> {
        let (graph, source) = (source.clone(), source.clone());
        let is_halved = along_a_route && aim != Aim::LIGHTEST && source.has_two_way_edges();
        let (scale, (has_seen_gains, has_seen_unpaid_nodes)) =
            (1 + Objective::from(is_halved), (false, false));
        let mut prices = Self {
            aim,
            along_a_route,
            scale,
            source,
            graph,
            has_seen_gains,
            has_seen_unpaid_nodes,
        };
        if aim != Aim::LIGHTEST {
            let kept = &mut kept[usize::from(along_a_route)];
            let old = kept.take().filter(|old| (old.aim, old.scale) == (aim, scale));
            match old.and_then(|old| Some((prices.changes_since(&old.source)?, old))) {
                Some((changes, old)) => prices.update(old, changes)?,
                None => prices.build(),
            }
            *kept = Some(prices.clone());
        }
        Ok(prices)
    }

    /// Weights that are nobody's price, for a search that wants any solution. They differ by orders
    /// of magnitude, so the lightest route winds far from the straight one.
    pub(super) fn random(source: &Graph, rng: &mut Rng) -> Self {
        Self {
            aim: Aim { column: Column::Edges, maximizes: false },
            along_a_route: false,
            scale: 1,
            source: source.clone(),
            graph: source.with_weights(|_| rng.u64(16..32) << rng.u32(..16)),
            has_seen_gains: false,
            has_seen_unpaid_nodes: false,
        }
    }

    /// Whether the prices are the graph's own weights.
    pub(super) fn are_weights(&self) -> bool {
        self.aim == Aim::LIGHTEST
    }

    /// Whether the solvers see all of a solution's price that is not the same for every solution.
    pub(super) fn are_exact(&self) -> bool {
        !self.has_gains() && !self.has_seen_unpaid_nodes
    }

    /// The least price of a solution that weighs this much for the solvers.
    pub(super) fn price(&self, weight: Cost, offset: Objective) -> Objective {
        match as_objective(weight).saturating_add(offset) {
            units if units == Objective::MAX || weight == Cost::MAX => Objective::MAX,
            units => (units + self.scale - 1).div_euclid(self.scale),
        }
    }

    /// What every solution below this price weighs less than.
    pub(super) fn cutoff(&self, price: Objective, offset: Objective) -> Cost {
        let most = price.saturating_sub(1).saturating_mul(self.scale).saturating_sub(offset);
        Cost::try_from(most).map_or(0, |most| most + 1)
    }

    pub(super) fn has_gains(&self) -> bool {
        let has_negative = self.source.known_values(self.aim.column).has_negative();
        self.has_seen_gains && (self.aim.maximizes || has_negative)
    }

    /// What to add to the weight in [`graph`](Self::graph) of a solution within `domains`, to get
    /// no more than its price. `route` is the shape of all solutions, if they have one.
    pub(super) fn offset(&self, domains: &Domains, route: Option<&Route>) -> Objective {
        if self.aim == Aim::LIGHTEST {
            return 0;
        }
        let (graph, has_gains) = (&self.source, self.has_gains());
        let gain = |edge| self.price_of_edge(edge).min(0);
        let Some(route) = route else {
            let of_nodes =
                |presence| domains.nodes(presence).map(|node| self.aim.price(graph, node));
            let mut offset = of_nodes(Presence::In).sum();
            if has_gains {
                offset += of_nodes(Presence::Open).map(|price| price.min(0)).sum::<Objective>();
                let edges = domains.closed().absent(graph.edge_count()).map(EdgeId::new);
                offset += edges.map(gain).sum::<Objective>();
            }
            return offset;
        };
        let best_way_in = |node| {
            let ways = graph.in_edges(node).map(|(edge, _)| (domains.edge(edge), edge));
            let ways = ways.filter(|&(presence, _)| presence != Presence::Out);
            let best = ways.map(|(presence, edge)| (presence != Presence::In, gain(edge))).min();
            best.map_or(0, |(_, gain)| gain)
        };
        let gains = match has_gains {
            true if self.scale == 1 => graph.nodes().map(best_way_in).sum(),
            true => domains.closed().absent(graph.edge_count()).map(EdgeId::new).map(gain).sum(),
            false => 0,
        };
        gains + self.of_ends(route.start, route.goal)
    }

    /// What no edge of a route between these ends pays for.
    pub(super) fn of_ends(&self, start: NodeId, goal: NodeId) -> Objective {
        let price = |node| self.aim.price(&self.source, node);
        if start == goal { 0 } else { price(start) + (self.scale - 1) * price(goal) }
    }

    /// The open edge, or else node, with the greatest gain.
    pub(super) fn greatest_gain(&self, domains: &Domains) -> Option<Item> {
        self.open_gains(domains).min_by_key(|&item| self.aim.price(&self.source, item))
    }

    pub(super) fn open_gains(&self, domains: &Domains) -> impl Iterator<Item = Item> {
        let nodes = domains.nodes(Presence::Open).map(Item::Node);
        let items = domains.edges(Presence::Open).map(Item::Edge).chain(nodes);
        items.filter(|&item| self.aim.price(&self.source, item) < 0)
    }

    fn price_of_edge(&self, edge: EdgeId) -> Objective {
        let (values, (tail, head)) =
            (self.source.known_values(self.aim.column), self.source.ends(edge));
        let of_tail = if self.scale > 1 { values.node(tail) } else { 0 };
        let of_ends = if self.along_a_route { values.node(head) + of_tail } else { 0 };
        self.aim.signed(self.scale * values.edge(edge) + of_ends)
    }

    fn weigh(&mut self, edge: EdgeId) -> Weight {
        let price = self.price_of_edge(edge);
        self.has_seen_gains |= price < 0;
        price.clamp(0, Weight::MAX.into()) as Weight
    }

    fn note_price_of(&mut self, node: NodeId) {
        let unpaid = if self.along_a_route { 0 } else { self.aim.price(&self.source, node) };
        self.has_seen_gains |= unpaid < 0;
        self.has_seen_unpaid_nodes |= unpaid > 0;
    }

    fn build(&mut self) {
        self.graph = self.source.clone().with_weights(|edge| self.weigh(edge));
        self.source.nodes().for_each(|node| self.note_price_of(node));
    }

    /// The items whose values changed. `None` unless the graph is `old` with edits and additions.
    fn changes_since(&self, old: &Graph) -> Option<Vec<Item>> {
        let all_open = |graph| Snapshot::of(graph, &Bits::default());
        all_open(old).changes(&all_open(&self.source))?;
        self.source.known_values(self.aim.column).differences(old)
    }

    fn update(&mut self, old: Self, changes: Vec<Item>) -> Result<(), Error> {
        (self.graph, self.has_seen_gains) = (old.graph, old.has_seen_gains);
        self.has_seen_unpaid_nodes = old.has_seen_unpaid_nodes;
        for node in self.graph.node_count()..self.source.node_count() {
            self.graph.add_node(&format!("added {node}"))?;
        }
        for edge in (self.graph.edge_count()..self.source.edge_count()).map(EdgeId::new) {
            let ((tail, head), weight) = (self.source.ends(edge), self.weigh(edge));
            self.graph.add(tail, head, weight, self.source.is_two_way(edge))?;
        }
        for item in changes {
            let edges = match item {
                Item::Edge(edge) => vec![edge],
                Item::Node(node) => {
                    self.note_price_of(node);
                    self.source.incident(node).map(|(edge, _)| edge).collect()
                }
            };
            for edge in edges {
                let weight = self.weigh(edge);
                self.graph.set_weight(edge, weight)?;
            }
        }
        Ok(())
    }
}
