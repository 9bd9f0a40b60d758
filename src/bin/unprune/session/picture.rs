//! What `draw` marks on the graph.

use std::path::Path;

use unprune::draw::Picture;
use unprune::io::format_cost;
use unprune::{Constraint, Error, NodeId, Presence, Store};

use super::{Refusal, Session, posting};
use crate::language::constraints::Role;
use crate::language::statement::{Statement, journeys};

pub enum Kind {
    Svg,
    Dot,
}

impl Kind {
    pub fn of(path: &Path) -> Result<Self, Refusal> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("dot" | "gv") => Ok(Self::Dot),
            _ => {
                Err(format!("{}: the name of a picture ends in .svg or .dot", path.display())
                    .into())
            }
        }
    }
}

impl Session {
    /// Draws the store as it would be with the `assumed` constraints, and the last plan.
    pub fn draw(&self, path: &Path, assumed: &[Constraint]) -> Result<(), Refusal> {
        self.write(path, &self.picture(Kind::of(path)?, assumed)?)
    }

    /// The text of that picture.
    pub fn picture(&self, kind: Kind, assumed: &[Constraint]) -> Result<String, Refusal> {
        let store = posting(self.store.clone(), assumed.iter())?;
        let mut picture = marked(&store)?.positions(self.file.positions.as_ref());
        if self.file.weight_column.is_some() {
            picture = picture.weights(|weight| format_cost(weight.into()));
        }
        if let Some(plan) = &self.plan {
            picture = picture.route(plan.edges.iter().copied()).title(&plan.title);
            picture = picture.waypoints(plan.stops.iter().copied());
            let start = plan.stops.first().copied().or_else(|| route_start(&store));
            picture = start.into_iter().fold(picture, Picture::route_start);
        }
        Ok(match kind {
            Kind::Svg => picture.to_svg()?,
            Kind::Dot => picture.to_dot()?,
        })
    }
}

/// Where the first path or cycle starts.
fn route_start(store: &Store) -> Option<NodeId> {
    let mut statements = store.constraints().filter_map(|(_, it)| Statement::of(it, store.graph()));
    let route = statements.find(|it| matches!(it.role(), Role::Route | Role::Loop))?;
    route.waypoints(store.graph()).first().copied()
}

fn marked(store: &Store) -> Result<Picture<'_>, Error> {
    let graph = store.graph();
    let constraints = || store.constraints().map(|(_, constraint)| constraint);
    let statements: Vec<_> =
        constraints().filter_map(|posted| Statement::of(posted, graph)).collect();
    let waypoints = statements.iter().flat_map(|statement| statement.waypoints(graph));
    let mut picture = Picture::new(graph).waypoints(waypoints);
    if !store.is_consistent() {
        // A conflict has no bounds, but the closures beside the waypoints show what went wrong.
        let closures = constraints()
            .filter(|posted| Statement::of(posted, graph).is_some_and(|it| it.is_closure()));
        let closed = posting(Store::new(graph.clone()), closures)?;
        return with_bounds(picture.title("The constraints conflict"), &closed);
    }
    for (from, to) in journeys(&statements, graph) {
        let cuts = store.cut_nodes(from, to)?.must.into_iter();
        picture = picture
            .cut_nodes(cuts.filter(|&node| node != from && node != to))
            .bridges(store.bridges(from, to)?.must);
    }
    with_bounds(picture, store)
}

fn with_bounds<'a>(picture: Picture<'a>, store: &Store) -> Result<Picture<'a>, Error> {
    let domains = store.domains()?;
    Ok(picture
        .nodes_in(domains.nodes(Presence::In))
        .nodes_out(domains.nodes(Presence::Out))
        .edges_in(domains.edges(Presence::In))
        .edges_out(domains.edges(Presence::Out)))
}
