//! The part of a graph that a route can use within a limit.
//!
//! An edge is in it if the shortest way from the start, over the edge, to the goal is within the
//! limit. On a plane with no obstacles that is an ellipse, with the two ends as its foci.

use super::Ceiling;
use crate::constraints::route::ROUTE;
use crate::distances::{DistanceTree, Interrupt, Steps};
use crate::graph::{Cost, Direction, EdgeId, Graph, Item, NodeId, Values};
use crate::kernel::{Delta, Fact, PartKey};
use crate::persistent::Bits;

/// One route under one ceiling.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Allowance {
    route: [u64; 3],
    ceiling: Ceiling,
    /// How long the route may be. Lengths leave out what is negative, so this assumes that the
    /// route collects all of that. The start of a path is paid for already.
    length: Cost,
}

impl Allowance {
    /// One for each live route and limited column. `keys` gives those of the parts of one kind.
    pub(super) fn all(graph: &Graph, keys: impl Fn(&'static str) -> Vec<[u64; 3]>) -> Vec<Self> {
        let mut ceilings = Ceiling::lowest(keys(Ceiling::KIND).into_iter());
        ceilings.retain(|ceiling| !ceiling.measure.is_negated);
        let allowance = |route @ [start, _, is_cycle]: [u64; 3], ceiling: Ceiling| {
            let values = graph.known_values(ceiling.measure.column);
            let at_start = if is_cycle == 1 { 0 } else { values.node(NodeId(start as u32)).max(0) };
            let length = ceiling.most.saturating_sub(values.least_sum() + at_start);
            // With less than nothing, the sum's own bounds conflict.
            Self { route, ceiling, length: length.max(0).unsigned_abs() }
        };
        let routes = keys(ROUTE).into_iter();
        routes.flat_map(|route| ceilings.iter().map(move |&it| allowance(route, it))).collect()
    }

    /// Whether all that `other` rules out is ruled out by this too.
    pub(super) fn implies(self, other: Self) -> bool {
        (self.route, self.ceiling.measure) == (other.route, other.ceiling.measure)
            && self.length <= other.length
    }

    pub(super) fn parts(self) -> [PartKey; 2] {
        [PartKey(ROUTE, self.route), self.ceiling.key()]
    }

    /// Where the route begins when followed in `direction`.
    pub(super) fn end(self, direction: Direction) -> NodeId {
        NodeId(self.route[direction as usize] as u32)
    }
}

/// The length of a step is the value of its edge and of the node that the route enters by it,
/// without what is negative.
struct Lengths<'a> {
    graph: &'a Graph,
    values: Values<'a>,
    /// Whether the steps run along the route or against it.
    direction: Direction,
    closed: &'a Bits,
    /// Steps lead no further than this.
    horizon: Cost,
    /// The distances to the other end, which count against the horizon too.
    onward: Option<&'a DistanceTree>,
}

impl Lengths<'_> {
    #[inline]
    fn of(&self, edge: EdgeId, far: NodeId) -> Cost {
        let head = match self.direction {
            Direction::Forward => far,
            Direction::Backward => self.graph.other_end(edge, far),
        };
        (self.values.edge(edge).max(0) + self.values.node(head).max(0)).unsigned_abs()
    }

    /// [`Steps::beyond`], as if the edge were open.
    #[inline]
    fn over(&self, distance: Cost, edge: EdgeId, far: NodeId) -> Cost {
        let Some(onward) = self.onward.map_or(Some(0), |tree| tree.distance(far)) else {
            return Cost::MAX;
        };
        let distance = distance.saturating_add(self.of(edge, far));
        if distance.saturating_add(onward) <= self.horizon { distance } else { Cost::MAX }
    }

    /// For each arc of `edge` that starts in `tree`: its far end, and the distance there by way of it.
    fn across(&self, tree: &DistanceTree, edge: EdgeId) -> impl Iterator<Item = (NodeId, Cost)> {
        self.graph.arcs(edge).filter_map(move |(tail, head)| {
            let (near, far) = self.direction.orient(tail, head);
            Some((far, self.over(tree.distance(near)?, edge, far)))
        })
    }
}

impl Steps for Lengths<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    #[inline]
    fn beyond(&self, distance: Cost, edge: EdgeId, far: NodeId) -> Cost {
        if self.closed.contains(edge.index()) { Cost::MAX } else { self.over(distance, edge, far) }
    }
}

/// The distances from one end of a route, in all directions. They outlast a move of the other end.
#[derive(Clone)]
struct Disc {
    tree: DistanceTree,
    radius: Cost,
}

/// What one [`Allowance`] admits when some edges are closed. The caller keeps those, and passes
/// them to each call.
#[derive(Clone)]
pub(super) struct Ellipse {
    pub(super) allowance: Allowance,
    disc: Disc,
    /// The distances from the other end, of the nodes in the ellipse alone.
    inside: DistanceTree,
}

fn lengths<'a>(
    graph: &'a Graph,
    closed: &'a Bits,
    allowance: Allowance,
    (direction, horizon): (Direction, Cost),
    onward: Option<&'a DistanceTree>,
) -> Lengths<'a> {
    let values = graph.known_values(allowance.ceiling.measure.column);
    Lengths { graph, values, direction, closed, horizon, onward }
}

impl Ellipse {
    /// Takes what it can from `earlier` ellipses, which are up to date with `graph` and `closed`.
    pub(super) fn new(
        graph: &Graph,
        closed: &Bits,
        allowance: Allowance,
        earlier: &[Self],
        interrupt: Interrupt,
    ) -> Self {
        let shares = |old: &Self, direction| {
            old.allowance.ceiling.measure == allowance.ceiling.measure
                && old.allowance.end(direction) == allowance.end(direction)
        };
        let serves = |old: &&Self| {
            shares(old, old.disc.tree.direction()) && old.disc.radius >= allowance.length
        };
        if let Some(same) = earlier.iter().find(|old| old.allowance == allowance) {
            return same.clone();
        }
        let disc = earlier.iter().find(serves).map(|old| old.disc.clone()).unwrap_or_else(|| {
            // The end that moved is likely to move again, and otherwise it is the start that does.
            let goal_moved =
                |old| shares(old, Direction::Forward) && !shares(old, Direction::Backward);
            let direction = if earlier.iter().any(goal_moved) {
                Direction::Forward
            } else {
                Direction::Backward
            };
            // A margin saves growing it again whenever the limit rises a little.
            let has_risen = earlier.iter().any(|old| shares(old, direction));
            let radius = allowance.length + if has_risen { allowance.length / 8 } else { 0 };
            let steps = lengths(graph, closed, allowance, (direction, radius), None);
            Disc {
                tree: DistanceTree::grow(&steps, allowance.end(direction), direction, interrupt),
                radius,
            }
        });
        let direction = disc.tree.direction().reversed();
        let steps =
            lengths(graph, closed, allowance, (direction, allowance.length), Some(&disc.tree));
        let inside = DistanceTree::grow(&steps, allowance.end(direction), direction, interrupt);
        Self { allowance, disc, inside }
    }

    fn inward<'a>(&'a self, graph: &'a Graph, closed: &'a Bits) -> Lengths<'a> {
        let extent = (self.inside.direction(), self.allowance.length);
        lengths(graph, closed, self.allowance, extent, Some(&self.disc.tree))
    }

    /// Whether a way within the limit leads through the node, or over the edge were it open.
    pub(super) fn admits(&self, graph: &Graph, item: Item) -> bool {
        match item {
            Item::Node(node) => {
                let ways = self.inside.distance(node).zip(self.disc.tree.distance(node));
                ways.is_some_and(|(one, other)| one + other <= self.allowance.length)
            }
            Item::Edge(edge) => {
                let none = Bits::default();
                let steps = self.inward(graph, &none);
                steps.across(&self.inside, edge).any(|(_, distance)| distance != Cost::MAX)
            }
        }
    }

    /// If no way at all is within the limit: the fact that says so, and conflicts with the route.
    pub(super) fn refutation(&self, graph: &Graph) -> Option<Fact> {
        let start = self.allowance.end(Direction::Forward);
        (!self.admits(graph, start.into())).then_some(Fact::NodeOut(start))
    }

    /// At least all that it admits.
    pub(super) fn items(&self, graph: &Graph) -> impl Iterator<Item = Item> {
        self.inside.reached().flat_map(|node| with_edges(graph, node, self.inside.direction()))
    }

    /// Catches up with edges that were closed, reopened or given a new length. Gives at least the
    /// items for which the answer of [`admits`](Self::admits) has changed.
    pub(super) fn update(
        &mut self,
        graph: &Graph,
        closed: &Bits,
        changed: &[EdgeId],
        interrupt: Interrupt,
    ) -> Vec<Item> {
        let Self { allowance, disc, inside } = self;
        let direction = inside.direction();
        let mut moved = disc.tree.update(
            &lengths(graph, closed, *allowance, (direction.reversed(), disc.radius), None),
            changed,
            interrupt,
        );
        let entering = moved.iter().flat_map(|&node| graph.row(node, direction.reversed()));
        let from_inside = entering.filter(|&&(_, near)| inside.distance(near).is_some());
        let changed: Vec<_> =
            from_inside.map(|&(edge, _)| edge).chain(changed.iter().copied()).collect();
        moved.retain(|&node| inside.distance(node).is_some());
        let steps =
            lengths(graph, closed, *allowance, (direction, allowance.length), Some(&disc.tree));
        let around = inside
            .update(&steps, &changed, interrupt)
            .into_iter()
            .flat_map(|node| with_edges(graph, node, direction));
        around
            .chain(moved.into_iter().map(Item::Node))
            .chain(changed.into_iter().map(Item::Edge))
            .collect()
    }

    /// Whether the ellipse may owe its size to the edge's being closed. It is a guess.
    pub(super) fn is_held_in_by(&self, graph: &Graph, edge: EdgeId) -> bool {
        let none = Bits::default();
        let extent = (self.disc.tree.direction(), self.allowance.length);
        let outward = lengths(graph, &none, self.allowance, extent, None);
        [(&self.disc.tree, outward), (&self.inside, self.inward(graph, &none))].iter().any(
            |(tree, steps)| {
                let known = |far| tree.distance(far).unwrap_or(Cost::MAX);
                steps.across(tree, edge).any(|(far, distance)| distance < known(far))
            },
        )
    }
}

/// A node, and the edges that lead on from it.
fn with_edges(graph: &Graph, node: NodeId, direction: Direction) -> impl Iterator<Item = Item> {
    let edges = graph.row(node, direction).iter().map(|&(edge, _)| Item::Edge(edge));
    [Item::Node(node)].into_iter().chain(edges)
}

/// Adds the edges to which some news may give a new length.
pub(super) fn add_relengthened(graph: &Graph, delta: Delta, edges: &mut Vec<EdgeId>) {
    match delta {
        Delta::Reweighted(edge) | Delta::Revalued(Item::Edge(edge)) => edges.push(edge),
        Delta::Revalued(Item::Node(node)) => {
            edges.extend(graph.in_edges(node).map(|(edge, _)| edge))
        }
        _ => {}
    }
}
