//! What searches give. The structs become dictionaries.

use pyo3::prelude::*;
use unprune::{Cost, Objective, Sum, Verdict};

use crate::domains::Domains;
use crate::graph::{PyItem, edge_indices, node_indices, py_item};

/// The nodes and the edges in order, and their weight.
type Route = (Vec<usize>, Vec<usize>, Cost);

#[pyclass(frozen, module = "unprune._native")]
pub struct Solution(pub unprune::Solution);

#[pymethods]
impl Solution {
    fn route(&self) -> Route {
        (node_indices(self.0.nodes()), edge_indices(self.0.edges()), self.0.cost())
    }

    fn domains(&self) -> Domains {
        Domains(self.0.domains().clone())
    }
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Optimal => "optimal",
        Verdict::Feasible => "feasible",
        Verdict::Infeasible => "infeasible",
        Verdict::Unknown => "unknown",
    }
}

#[derive(IntoPyObject)]
pub struct Outcome {
    verdict: &'static str,
    value: Option<Objective>,
    bound: Option<Objective>,
    search_nodes: u64,
    solution: Option<Solution>,
}

impl From<unprune::Outcome> for Outcome {
    fn from(outcome: unprune::Outcome) -> Self {
        Self {
            verdict: word(outcome.verdict()),
            value: outcome.value(),
            bound: outcome.bound(),
            search_nodes: outcome.search_nodes(),
            solution: outcome.into_solution().map(Solution),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Ranking {
    solutions: Vec<Solution>,
    complete: bool,
    bound: Option<Objective>,
    search_nodes: u64,
}

impl From<unprune::Ranking> for Ranking {
    fn from(ranking: unprune::Ranking) -> Self {
        let unprune::Ranking { solutions, complete, bound, search_nodes, .. } = ranking;
        let solutions = solutions.into_iter().map(Solution).collect();
        Self { solutions, complete, bound, search_nodes }
    }
}

#[derive(IntoPyObject)]
pub struct Backbone {
    verdict: &'static str,
    forced: Vec<PyItem>,
    excluded: Vec<PyItem>,
    complete: bool,
    search_nodes: u64,
}

impl From<unprune::Backbone> for Backbone {
    fn from(backbone: unprune::Backbone) -> Self {
        Self {
            verdict: word(backbone.verdict),
            forced: backbone.included.into_iter().map(py_item).collect(),
            excluded: backbone.excluded.into_iter().map(py_item).collect(),
            complete: backbone.complete,
            search_nodes: backbone.search_nodes,
        }
    }
}

#[derive(IntoPyObject)]
pub struct TripOutcome {
    verdict: &'static str,
    bound: Option<Objective>,
    search_nodes: u64,
    trip: Option<Route>,
    obstacle: Option<Obstacle>,
}

impl TripOutcome {
    pub fn new(outcome: &unprune::TripOutcome, graph: &unprune::Graph) -> Self {
        let route =
            |it: &unprune::Trip| (node_indices(it.nodes()), edge_indices(it.edges()), it.cost());
        Self {
            verdict: word(outcome.verdict()),
            bound: outcome.bound(),
            search_nodes: outcome.search_nodes(),
            trip: outcome.trip().map(route),
            obstacle: outcome.obstacle().map(|obstacle| Obstacle::new(obstacle, graph)),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Obstacle {
    kind: &'static str,
    reason: String,
    /// The stops that the reason names, the one to blame first.
    stops: Vec<PyItem>,
    allows_trip: bool,
    /// The column of a limit that is too tight, and the least that a trip takes.
    least: Option<(String, Sum)>,
}

impl Obstacle {
    pub fn new(obstacle: &unprune::Obstacle, graph: &unprune::Graph) -> Self {
        use unprune::Obstacle::*;
        let (mut stops, mut needed) = (Vec::from_iter(obstacle.stop()), None);
        let kind = match *obstacle {
            Forbidden { .. } => "forbidden",
            Unreachable { .. } => "unreachable",
            NoWayOut { .. } => "no_way_out",
            Exclusive { other, .. } => {
                stops.push(other);
                "exclusive"
            }
            Limit { column, least, .. } => {
                needed = Some((graph.column_name(column).into_owned(), least));
                "limit"
            }
            Limits { .. } => "limits",
            DeadEnd { .. } => "dead_end",
            NoSimplePath => "no_simple_path",
            _ => "other",
        };
        Self {
            kind,
            reason: obstacle.describe(graph),
            stops: stops.into_iter().map(py_item).collect(),
            allows_trip: obstacle.allows_trip(),
            least: needed,
        }
    }
}
