//! A route problem restated as a tour of stops, in flat arrays and small integers.

use fixedbitset::FixedBitSet;

use crate::graph::{Cost, EdgeId, NodeId, Weight};
use crate::routing::gcd;
use crate::routing::problem::{Ending, RouteProblem};

/// A node of the instance. The stops come first, then the optional nodes.
pub(super) type Vertex = usize;

/// A vertex that every tour visits.
pub(super) type Stop = usize;

/// A set of stops.
pub(super) type Stops = FixedBitSet;

/// The stop that is left as the start and entered as the goal, which makes a path a tour.
pub(super) const HOME: Stop = 0;

/// Memory grows with the square of the number of stops.
pub(super) const MAX_STOPS: usize = 1200;

/// Beyond this many units, floating point is too coarse to tell neighbouring costs apart.
const MAX_CEILING: Cost = 1 << 46;

/// An edge that a tour may use, as seen from one of its ends.
#[derive(Clone, Copy)]
pub(super) struct Link {
    far: u32,
    pub(super) edge: EdgeId,
    /// In units.
    pub(super) cost: i64,
}

impl Link {
    /// The other end.
    pub(super) fn far(self) -> Vertex {
        self.far as Vertex
    }
}

/// The links at each vertex.
pub(super) struct Links {
    starts: Vec<usize>,
    links: Vec<Link>,
}

impl Links {
    fn new(vertices: usize, links: impl Iterator<Item = (Vertex, Link)> + Clone) -> Self {
        let mut starts = vec![0; vertices + 1];
        links.clone().for_each(|(near, _)| starts[near] += 1);
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let mut placed = vec![Link { far: 0, edge: EdgeId::FIRST, cost: 0 }; starts[vertices]];
        for (near, link) in links {
            starts[near] -= 1;
            placed[starts[near]] = link;
        }
        Self { starts, links: placed }
    }

    pub(super) fn at(&self, vertex: Vertex) -> &[Link] {
        &self.links[self.starts[vertex]..self.starts[vertex + 1]]
    }
}

/// A path from one stop to another through optional vertices alone.
#[derive(Clone)]
pub(super) struct Leg {
    pub(super) from: Stop,
    pub(super) to: Stop,
    pub(super) cost: i64,
    /// In travel order.
    pub(super) edges: Vec<EdgeId>,
    /// The optional vertices, sorted.
    pub(super) via: Vec<Vertex>,
}

impl Leg {
    pub(super) fn passes(&self, vertex: Vertex) -> bool {
        self.via.binary_search(&vertex).is_ok()
    }
}

/// The transitive closure of the order. It says nothing of [`HOME`].
pub(super) struct Order {
    /// The stops that have to come before each stop.
    pub(super) earlier: Vec<Stops>,
    /// The stops that have to come after each stop.
    pub(super) later: Vec<Stops>,
    /// The pairs that follow from no others.
    pub(super) pairs: Vec<(Stop, Stop)>,
}

impl Order {
    /// `None` if the pairs contradict one another.
    fn new(stops: usize, given: impl Iterator<Item = (Stop, Stop)>) -> Option<Self> {
        let mut later = vec![Stops::with_capacity(stops); stops];
        let mut earlier = later.clone();
        given.for_each(|(first, second)| later[first].insert(second));
        for middle in 0..stops {
            if !later[middle].is_clear() {
                let beyond = later[middle].clone();
                let reaching = later.iter_mut().filter(|set| set.contains(middle));
                reaching.for_each(|set| set.union_with(&beyond));
            }
        }
        let all = || (0..stops).flat_map(|a| later[a].ones().map(move |b| (a, b)));
        all().for_each(|(first, second)| earlier[second].insert(first));
        let pairs = all().filter(|&(a, b)| later[a].is_disjoint(&earlier[b])).collect();
        (0..stops).all(|stop| !later[stop].contains(stop)).then_some(Self { earlier, later, pairs })
    }

    /// Whether `to` may be the next stop after `from`.
    pub(super) fn allows(&self, from: Stop, to: Stop) -> bool {
        match (from, to) {
            _ if from == to => self.later.len() == 1,
            _ if self.pairs.is_empty() => true,
            (HOME, _) => self.earlier[to].is_clear(),
            (_, HOME) => self.later[from].is_clear(),
            _ => !self.later[to].contains(from) && self.later[from].is_disjoint(&self.earlier[to]),
        }
    }
}

/// Find a cheapest simple cycle through all the stops that keeps their order.
pub(super) struct Instance {
    pub(super) stops: usize,
    pub(super) vertices: usize,
    pub(super) outgoing: Links,
    pub(super) incoming: Links,
    pub(super) order: Order,
    /// The greatest common divisor of the weights.
    unit: Weight,
    /// More units than any tour costs.
    pub(super) ceiling: i64,
}

impl Instance {
    /// Restates the problem, or tells how it ends without a search.
    pub(super) fn new(problem: &RouteProblem) -> Result<Self, Ending> {
        let graph = problem.network.graph;
        let stops = problem.visit.len() + 1;
        if stops > MAX_STOPS {
            return Err(Ending::Declined);
        }
        let (vertex_of, vertices) = number_vertices(problem);
        let vertex = |node: NodeId| vertex_of[node.index()];
        let pairs = problem.order.iter().map(|&(first, second)| (vertex(first), vertex(second)));
        let order = Order::new(stops, pairs).ok_or(Ending::Exhausted)?;
        let edges = usable_edges(problem).ok_or(Ending::Exhausted)?;

        let unit = edges.iter().fold(0, |unit, &edge| gcd(graph.weight(edge), unit)).max(1);
        let mut dearest = vec![0; vertices];
        let mut links = Vec::with_capacity(edges.len());
        for edge in edges {
            let ((tail, head), cost) = (graph.ends(edge), graph.weight(edge) / unit);
            dearest[vertex(tail)] = cost.max(dearest[vertex(tail)]);
            let cost = i64::try_from(cost).map_err(|_| Ending::Declined)?;
            links.push((vertex(tail), Link { far: vertex(head) as u32, edge, cost }));
        }
        let ceiling = dearest.into_iter().map(Cost::from).sum::<Cost>() + 1;
        if ceiling > MAX_CEILING {
            return Err(Ending::Declined);
        }
        let reversed = |&(tail, link): &(_, Link)| (link.far(), Link { far: tail as u32, ..link });
        let outgoing = Links::new(vertices, links.iter().copied());
        let incoming = Links::new(vertices, links.iter().map(reversed));
        Ok(Self { stops, vertices, outgoing, incoming, order, unit, ceiling: ceiling as i64 })
    }

    pub(super) fn is_stop(&self, vertex: Vertex) -> bool {
        vertex < self.stops
    }

    /// Whether every leg is a single link.
    pub(super) fn is_direct(&self) -> bool {
        (self.stops..self.vertices).all(|vertex| self.incoming.at(vertex).is_empty())
    }

    /// The cost in the problem's own terms of so many units.
    pub(super) fn cost_of(&self, units: i64) -> Cost {
        Cost::from(units.max(0).unsigned_abs()) * Cost::from(self.unit)
    }

    /// The number of units that a tour has to stay below to cost less than `cutoff`.
    pub(super) fn units_below(&self, cutoff: Cost) -> i64 {
        cutoff.div_ceil(self.unit.into()).min(self.ceiling as Cost) as i64
    }

    /// The set of these stops.
    pub(super) fn set(&self, members: impl IntoIterator<Item = Stop>) -> Stops {
        let mut set = Stops::with_capacity(self.stops);
        set.extend(members);
        set
    }
}

/// The vertex of each node, and the number of vertices.
fn number_vertices(problem: &RouteProblem) -> (Vec<Vertex>, usize) {
    let mut vertex_of = vec![None; problem.network.graph.node_count()];
    vertex_of[problem.start.index()] = Some(HOME);
    vertex_of[problem.goal.index()] = Some(HOME);
    let mut last = HOME;
    let mut next = || {
        last += 1;
        last
    };
    problem.visit.iter().for_each(|node| vertex_of[node.index()] = Some(next()));
    let vertex_of = vertex_of.into_iter().map(|vertex| vertex.unwrap_or_else(&mut next)).collect();
    (vertex_of, next())
}

/// The edges that a route may use; `None` if a required edge is not among them.
///
/// Both ends of a required edge are stops, so dropping its rivals is all it takes to enforce it.
fn usable_edges(problem: &RouteProblem) -> Option<Vec<EdgeId>> {
    let RouteProblem { network, start, goal, .. } = *problem;
    let mut exit = vec![None; network.graph.node_count()];
    let mut entry = exit.clone();
    for &edge in network.required {
        let (tail, head) = network.graph.ends(edge);
        (exit[tail.index()], entry[head.index()]) = (Some(edge), Some(edge));
    }
    let usable = |&edge: &EdgeId| {
        let (tail, head) = network.graph.ends(edge);
        !network.closed.contains(edge.index())
            && (start == goal || (head != start && tail != goal))
            && (tail != head || tail == start)
            && exit[tail.index()].is_none_or(|only| only == edge)
            && entry[head.index()].is_none_or(|only| only == edge)
    };
    network.required.iter().all(usable).then(|| network.graph.edge_ids().filter(usable).collect())
}
