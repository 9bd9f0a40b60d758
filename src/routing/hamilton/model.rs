//! Turning a route problem into a search for one cycle in an undirected graph.
//!
//! A path becomes a cycle by a required step from its goal to its start. There are then two models,
//! each with exactly the solutions of the problem:
//!
//! - The *plain* one has a vertex for each node, and one link for all the edges between two nodes.
//!   It suits two-way edges, since using one direction rules out the other at once.
//! - The *split* one has an entrance and an exit for each node, joined by a required link. It suits
//!   one-way edges, since it sees that a node needs one edge in and one edge out.

use crate::distances::Interrupted;
use crate::graph::{Adjacency, Cost, EdgeId, Weight};
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::Meter;
use crate::routing::problem::RouteProblem;

/// Where every route starts, in a tour and in its models.
const START: Vertex = Vertex::new(0);

/// One way to get from a vertex to another.
#[derive(Clone, Copy)]
struct Step {
    tail: Vertex,
    head: Vertex,
    /// `None` if the step is no part of the graph.
    edge: Option<EdgeId>,
    weight: Weight,
    required: bool,
}

impl Step {
    fn artificial(tail: Vertex, head: Vertex) -> Self {
        Self { tail, head, edge: None, weight: 0, required: true }
    }
}

/// A directed cycle to be found through all vertices.
pub(super) struct Tour {
    node_count: usize,
    /// The number of edges in every solution.
    route_length: usize,
    steps: Vec<Step>,
    lightest: Weight,
    heaviest: Weight,
}

impl Tour {
    /// Returns `None` unless the problem asks for every node that has an open edge, in any order, and
    /// for two at least.
    pub(super) fn new(problem: &RouteProblem) -> Option<Self> {
        let RouteProblem { network, start, goal, visit, order } = *problem;
        if !order.is_empty() || (start == goal && visit.is_empty()) {
            return None;
        }
        let nodes = [start].into_iter().chain(visit.iter().copied());
        let (graph, closed) = (network.graph, network.closed);
        let leaving: usize = nodes.clone().chain([goal]).map(|it| graph.out_edges(it).len()).sum();
        // Some other node has an open edge then, which is seen without reading the graph.
        if leaving + closed.len() < graph.edge_count() {
            return None;
        }
        let mut vertices = vec![None; network.graph.node_count()];
        for (place, node) in nodes.chain((goal != start).then_some(goal)).enumerate() {
            vertices[node.index()] = Some(Vertex::new(place));
        }
        let mut required = network.required.to_vec();
        required.sort_unstable();
        let mut steps = Vec::new();
        for edge in network.graph.edges().filter(|edge| !network.closed.contains(edge.id.index())) {
            let (tail, head) = (vertices[edge.tail.index()]?, vertices[edge.head.index()]?);
            let required = required.binary_search(&edge.id).is_ok();
            steps.push(Step { tail, head, edge: Some(edge.id), weight: edge.weight, required });
        }
        let weights = steps.iter().map(|step| step.weight);
        let (lightest, heaviest) = (weights.clone().min().unwrap_or(0), weights.max().unwrap_or(0));
        let route_length = visit.len() + 1;
        if goal != start {
            steps.push(Step::artificial(Vertex::new(route_length), START));
        }
        let node_count = route_length + usize::from(goal != start);
        Some(Self { node_count, route_length, steps, lightest, heaviest })
    }

    pub(super) fn has_equal_weights(&self) -> bool {
        self.lightest == self.heaviest
    }

    pub(super) fn least_cost(&self) -> Cost {
        Cost::from(self.lightest) * self.route_length as Cost
    }

    /// The models worth trying, the most promising first. Returns `None` if
    /// the required edges alone rule out a solution.
    pub(super) fn models(&self, meter: &mut Meter) -> Result<Option<Vec<Model>>, Interrupted> {
        if self.steps.iter().any(|step| step.required && step.tail == step.head) {
            return Ok(None);
        }
        let steps = self.steps.iter().copied().filter(|step| step.tail != step.head);
        let mut models = Vec::new();
        // A cycle through two nodes would have to use one plain link twice.
        if self.node_count > 2 {
            let plain = Model::new(self.node_count, &steps.clone().collect::<Vec<_>>(), meter)?;
            let Some(plain) = plain else { return Ok(None) };
            // Links at the start and the goal are one-way by nature, and do no harm.
            let goal = Vertex::new(self.route_length % self.node_count);
            let inner = |link: &&Link| !link.ends.contains(&START) && !link.ends.contains(&goal);
            if !plain.links.iter().filter(inner).any(Link::is_one_way) {
                return Ok(Some(vec![plain]));
            }
            models.extend(plain.is_mostly_two_way.then_some(plain));
        }
        let exit = |entrance: Vertex| Vertex::new(self.node_count + entrance.index());
        let through =
            (0..self.node_count).map(Vertex::new).map(|at| Step::artificial(at, exit(at)));
        let between = steps.map(|step| Step { tail: exit(step.tail), ..step });
        let split =
            Model::new(2 * self.node_count, &through.chain(between).collect::<Vec<_>>(), meter)?;
        Ok(split.map(|split| models.into_iter().chain([split]).collect()))
    }
}

/// How a link can be left from one of its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Barred,
    Artificial,
    Edge(EdgeId),
}

/// All the steps between two vertices.
pub(super) struct Link {
    pub(super) ends: [Vertex; 2],
    /// From the end in the same place.
    ways: [Way; 2],
}

impl Link {
    /// Whether a route can follow it away from `end`.
    #[inline]
    pub(super) fn leads_from(&self, end: Vertex) -> bool {
        self.way_from(end) != Way::Barred
    }

    #[inline]
    pub(super) fn other_end(&self, end: Vertex) -> Vertex {
        self.ends[usize::from(self.ends[0] == end)]
    }

    pub(super) fn is_one_way(&self) -> bool {
        self.ways.contains(&Way::Barred)
    }

    #[inline]
    fn way_from(&self, end: Vertex) -> Way {
        self.ways[usize::from(self.ends[1] == end)]
    }
}

/// A graph of three vertices or more, without loops or parallel links. A solution is a cycle
/// through every vertex and required link that can be followed in at least one direction.
pub(super) struct Model {
    pub(super) vertex_count: usize,
    pub(super) links: Vec<Link>,
    pub(super) adjacency: Adjacency<LinkId, Vertex>,
    pub(super) required: Vec<LinkId>,
    pub(super) is_mostly_two_way: bool,
}

impl Model {
    /// Returns `None` if two required steps join the same two vertices.
    fn new(
        vertex_count: usize,
        steps: &[Step],
        meter: &mut Meter,
    ) -> Result<Option<Self>, Interrupted> {
        let by_lower_end = steps.iter().enumerate().map(|(place, step)| {
            (LinkId::new(place), step.tail.min(step.head), step.tail.max(step.head))
        });
        let by_lower_end = Adjacency::new(vertex_count, by_lower_end);
        let (mut links, mut required) = (Vec::new(), Vec::new());
        let mut row = Vec::new();
        for low in (0..vertex_count).map(Vertex::new) {
            meter.spend(by_lower_end.at(low).len())?;
            row.clear();
            row.extend(by_lower_end.at(low).iter().map(|&(at, high)| (high, &steps[at.index()])));
            row.sort_by_key(|&(high, step)| (high, !step.required, step.weight));
            for parallel in row.chunk_by(|a, b| a.0 == b.0) {
                let (high, best) = parallel[0];
                if parallel.get(1).is_some_and(|(_, second)| second.required) {
                    return Ok(None);
                }
                required.extend(best.required.then_some(LinkId::new(links.len())));
                let usable = if best.required { &parallel[..1] } else { parallel };
                let way = |tail| match usable.iter().find(|(_, step)| step.tail == tail) {
                    Some((_, step)) => step.edge.map_or(Way::Artificial, Way::Edge),
                    None => Way::Barred,
                };
                links.push(Link { ends: [low, high], ways: [way(low), way(high)] });
            }
        }
        let adjacency = Self::adjacency(vertex_count, &links, (0..links.len()).map(LinkId::new));
        let is_mostly_two_way =
            links.iter().filter(|link| link.is_one_way()).count() <= links.len() / 2;
        Ok(Some(Self { vertex_count, links, adjacency, required, is_mostly_two_way }))
    }

    /// Lists each of `chosen` at both its ends.
    fn adjacency(
        count: usize,
        links: &[Link],
        chosen: impl Iterator<Item = LinkId> + Clone,
    ) -> Adjacency<LinkId, Vertex> {
        let at_both_ends = |id: LinkId| {
            let [a, b] = links[id.index()].ends;
            [(id, a, b), (id, b, a)]
        };
        Adjacency::new(count, chosen.flat_map(at_both_ends))
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        (0..self.vertex_count).map(Vertex::new)
    }

    /// The edges of a solution in travel order.
    pub(super) fn route(&self, solution: &[LinkId]) -> Vec<EdgeId> {
        let adjacency = Self::adjacency(self.vertex_count, &self.links, solution.iter().copied());
        let follow = |&(mut link, _): &(LinkId, Vertex)| {
            let (mut at, mut route) = (START, Vec::with_capacity(solution.len()));
            for _ in solution {
                match self.links[link].way_from(at) {
                    Way::Barred => return None,
                    Way::Artificial => {}
                    Way::Edge(edge) => route.push(edge),
                }
                at = self.links[link].other_end(at);
                link = adjacency.at(at).iter().find(|&&(next, _)| next != link)?.0;
            }
            Some(route)
        };
        adjacency
            .at(START)
            .iter()
            .find_map(follow)
            .expect("a solution can be followed one way round")
    }
}
