//! Laying out a graph that has no positions.
//!
//! Each connected piece is unfolded by [`scaling`], in linear time. If the graph is small enough,
//! the force simulation of the `fjadra` crate then evens it out. The pieces are packed in rows.

use fjadra::{Link, ManyBody, SimulationBuilder};

use super::{neighbours, scaling};
use crate::Graph;
use crate::draw::geometry::{Frame, Vector};

/// The length that the simulation wants an edge to have.
const EDGE_LENGTH: f64 = 30.0;

/// The most nodes, and the most edges, for which forces are simulated.
const MAX_SIMULATED: (usize, usize) = (1_200, 60_000);

/// A connected piece, with its nodes numbered from 0.
pub(super) struct Piece {
    /// For each node, its index in the graph.
    members: Vec<usize>,
    /// For each node, its neighbours, once each and without itself.
    pub(super) neighbours: Vec<Vec<usize>>,
}

impl Piece {
    fn links(&self) -> impl Iterator<Item = (usize, usize)> {
        let rows = self.neighbours.iter().enumerate();
        let both_ways = rows.flat_map(|(node, row)| row.iter().map(move |&other| (node, other)));
        both_ways.filter(|(node, other)| node < other)
    }
}

pub(super) fn places(graph: &Graph) -> Vec<Vector> {
    let simulates = graph.node_count() <= MAX_SIMULATED.0 && graph.edge_count() <= MAX_SIMULATED.1;
    let mut pieces = pieces(graph);
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.members.len()));
    let arranged: Vec<_> = pieces.iter().map(|piece| arrange(piece, simulates)).collect();
    let mut places = vec![Vector::default(); graph.node_count()];
    for ((piece, own), offset) in pieces.iter().zip(&arranged).zip(pack(&arranged)) {
        for (&node, &place) in piece.members.iter().zip(own) {
            places[node] = place + offset;
        }
    }
    places
}

fn pieces(graph: &Graph) -> Vec<Piece> {
    let mut numbers = vec![None; graph.node_count()];
    let mut pieces = Vec::new();
    for start in graph.nodes() {
        if numbers[start.index()].is_some() {
            continue;
        }
        numbers[start.index()] = Some(0);
        let (mut members, mut rows) = (vec![start], Vec::new());
        while let Some(&node) = members.get(rows.len()) {
            let number = |other: crate::NodeId| {
                *numbers[other.index()].get_or_insert_with(|| {
                    members.push(other);
                    members.len() - 1
                })
            };
            let others = neighbours(graph, node).filter(|&other| other != node);
            let mut row: Vec<_> = others.map(number).collect();
            row.sort_unstable();
            row.dedup();
            rows.push(row);
        }
        let members = members.into_iter().map(|node| node.index()).collect();
        pieces.push(Piece { members, neighbours: rows });
    }
    pieces
}

fn arrange(piece: &Piece, simulates: bool) -> Vec<Vector> {
    if piece.members.len() <= 2 {
        return (0..piece.members.len())
            .map(|n| Vector::new(n as f64 * EDGE_LENGTH, 0.0))
            .collect();
    }
    let mut places = scaling::unfold(piece);
    let total: f64 = piece.links().map(|(a, b)| (places[a] - places[b]).length()).sum();
    let factor = EDGE_LENGTH * piece.links().count() as f64 / total.max(f64::EPSILON);
    // A file tends to start where its routes do, and pictures are read from the left.
    let mirror = if places[0].x > 0.0 { -1.0 } else { 1.0 };
    for (node, place) in places.iter_mut().enumerate() {
        // Nodes with the same neighbours would lie on each other.
        let nudge = Vector::scattered(node) * (EDGE_LENGTH / 8.0);
        *place = Vector::new(place.x * mirror, place.y) * factor + nudge;
    }
    if !simulates {
        return places;
    }
    let mut simulation = SimulationBuilder::new()
        .build(places.iter().map(|place| [place.x, place.y]))
        .add_force("links", Link::new(piece.links()).distance(EDGE_LENGTH).iterations(2))
        .add_force("repulsion", ManyBody::new().strength(-2.0 * EDGE_LENGTH));
    simulation.step();
    simulation.positions().map(|[x, y]| Vector::new(x, y)).collect()
}

/// How far to move each piece so that they fill rows of a roughly square page.
fn pack(pieces: &[Vec<Vector>]) -> Vec<Vector> {
    let gap = Vector::new(1.2, 1.2) * EDGE_LENGTH;
    let frames: Vec<_> = pieces.iter().map(|own| Frame::around(own.iter().copied())).collect();
    let sizes = frames.iter().map(|frame| frame.size() + gap);
    let area: f64 = sizes.clone().map(|size| size.x * size.y).sum();
    let page_width = sizes.map(|size| size.x).fold(1.4 * area.sqrt(), f64::max);
    let (mut corner, mut row_height) = (Vector::default(), 0.0);
    let place = |frame: &Frame| {
        let size = frame.size() + gap;
        if corner.x + size.x > page_width {
            (corner, row_height) = (Vector::new(0.0, corner.y + row_height), 0.0);
        }
        let offset = corner - frame.low;
        (corner.x, row_height) = (corner.x + size.x, size.y.max(row_height));
        offset
    };
    frames.iter().map(place).collect()
}
