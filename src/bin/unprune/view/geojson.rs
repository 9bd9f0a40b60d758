//! A plan as GeoJSON (RFC 7946).

use std::sync::Arc;

use unprune::io::{Point, format_cost};
use unprune::{Cost, EdgeId, Graph, NodeId};

use super::atlas::Atlas;
use crate::language::names::edge_number;
use crate::language::words::quoted;
use crate::output::json::{Object, array};
use crate::session::reply::Finding;

/// A solution or a trip, with the graph that it was found in.
pub struct Plan {
    graph: Graph,
    cost: Cost,
    nodes: Vec<NodeId>,
    edges: Vec<EdgeId>,
}

impl Plan {
    pub fn of(finding: &Finding, graph: &Graph) -> Option<Arc<Self>> {
        let (cost, items) = finding.found.as_ref()?;
        let (nodes, edges) = (items.nodes.clone(), items.edges.clone());
        Some(Arc::new(Self { graph: graph.clone(), cost: *cost, nodes, edges }))
    }
}

/// A feature for each edge, in the order and direction of travel if the plan is a route. An edge
/// with an end that has no position has no geometry.
pub fn plan(atlas: &Atlas, plan: &Plan) -> Result<String, &'static str> {
    let positions = atlas.degrees().ok_or("the graph has no longitudes and latitudes")?;
    let graph = &plan.graph;
    let feature = |(place, &id): (usize, &EdgeId)| {
        let edge = graph.edge(id).ok()?;
        let mut ends = [edge.tail, edge.head];
        let mut course = positions.course(id).to_vec();
        if edge.is_two_way && plan.nodes.get(place) == Some(&edge.head) {
            ends.reverse();
            course.reverse();
        }
        let properties = Object::new()
            .with("edge", edge_number(id))
            .with_text("from", &graph.name(ends[0]))
            .with_text("to", &graph.name(ends[1]))
            .with("weight", format_cost(edge.weight.into()))
            .with_some("name", atlas.caption(id.into()).map(quoted));
        let points = positions.get(ends[0]).zip(positions.get(ends[1]));
        let geometry = points.map(|(first, last)| line([vec![first], course, vec![last]].concat()));
        let feature =
            Object::new().with_text("type", "Feature").with("properties", properties.end());
        Some(feature.with("geometry", geometry.as_deref().unwrap_or("null")).end())
    };
    Ok(Object::new()
        .with_text("type", "FeatureCollection")
        .with("cost", format_cost(plan.cost))
        .with("features", array(plan.edges.iter().enumerate().filter_map(feature)))
        .end())
}

fn line(mut points: Vec<Point>) -> String {
    // A course may repeat its ends, and a line needs two points even if they are the same.
    points.dedup();
    points.resize(points.len().max(2), points[0]);
    let points = points.iter().map(|[longitude, latitude]| format!("[{longitude}, {latitude}]"));
    Object::new().with_text("type", "LineString").with("coordinates", array(points)).end()
}
