//! The part of the graph that is still in question, numbered densely and weighed in small units.

use crate::distances::Interrupted;
use crate::graph::{Adjacency, Cost, EdgeId, Weight};
use crate::routing::compact::{ArcId, Vertex};
use crate::routing::meter::Meter;
use crate::routing::problem::{Extras, Monitor};

/// A sum of weights, counted in their greatest common divisor.
pub(super) type Length = u64;

/// The most that all edges together may weigh, so that adding a few lengths cannot overflow.
pub(super) const MAX_TOTAL: Length = Length::MAX / 8;

/// The distance of a vertex that no path reaches. It is safe to add a few of these as well.
pub(super) const FAR: Length = MAX_TOTAL + 1;

/// Converts between the monitor's costs and the lengths of trees.
pub(super) struct Scale<'a> {
    pub(super) extras: Extras<'a>,
    /// What a length of 1 costs.
    pub(super) unit: Weight,
}

impl Scale<'_> {
    pub(super) fn cost(&self, length: Length) -> Cost {
        self.extras.paid + Cost::from(length) * Cost::from(self.unit)
    }

    /// The least length that is not wanted.
    pub(super) fn cutoff(&self, monitor: &dyn Monitor) -> Length {
        let length = monitor.cutoff().saturating_sub(self.extras.paid).div_ceil(self.unit.into());
        length.min(FAR.into()) as Length
    }
}

/// The root of every [`Subgraph`].
pub(super) const ROOT: Vertex = Vertex::new(0);

/// An edge that a tree could use.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub(super) tail: Vertex,
    pub(super) head: Vertex,
    pub(super) length: Length,
    pub(super) edge: EdgeId,
}

/// Some arcs, with the root numbered first, then the terminals, then their other ends.
pub(super) struct Subgraph {
    /// In the order in which they were given.
    pub(super) arcs: Vec<Arc>,
    pub(super) incoming: Adjacency<ArcId, Vertex>,
    pub(super) outgoing: Adjacency<ArcId, Vertex>,
    /// What each vertex was called in the given arcs.
    pub(super) originals: Vec<Vertex>,
    terminal_count: usize,
}

impl Subgraph {
    /// `fixed` is the root followed by the terminals, without repeats. `numbers` is scratch space
    /// with a `None` for every given vertex, and is left so unless it is stopped.
    pub(super) fn new(
        given: impl ExactSizeIterator<Item = Arc>,
        fixed: &[Vertex],
        numbers: &mut [Option<Vertex>],
        meter: &mut Meter,
    ) -> Result<Self, Interrupted> {
        let mut originals = Vec::with_capacity(fixed.len());
        let mut number = |original: Vertex| {
            *numbers[original.index()].get_or_insert_with(|| {
                originals.push(original);
                Vertex::new(originals.len() - 1)
            })
        };
        for &original in fixed {
            number(original);
        }
        let mut arcs = Vec::with_capacity(given.len());
        for arc in given {
            meter.spend(1)?;
            arcs.push(Arc { tail: number(arc.tail), head: number(arc.head), ..arc });
        }
        for original in &originals {
            numbers[original.index()] = None;
        }
        let ends = arcs.iter().enumerate().map(|(id, arc)| (ArcId::new(id), arc.tail, arc.head));
        let incoming = Adjacency::new(originals.len(), ends.clone().map(|(id, t, h)| (id, h, t)));
        meter.spend(arcs.len())?;
        let outgoing = Adjacency::new(originals.len(), ends);
        meter.spend(arcs.len())?;
        Ok(Self { arcs, incoming, outgoing, originals, terminal_count: fixed.len() - 1 })
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.originals.len()
    }

    pub(super) fn terminal_count(&self) -> usize {
        self.terminal_count
    }

    pub(super) fn terminals(&self) -> impl Iterator<Item = Vertex> + use<> {
        (1..self.terminal_count + 1).map(Vertex::new)
    }

    /// The vertices that a tree may leave out.
    pub(super) fn optional(&self) -> impl Iterator<Item = Vertex> + use<> {
        (self.terminal_count + 1..self.vertex_count()).map(Vertex::new)
    }

    /// Whether `vertex` is the root or a terminal.
    #[inline]
    pub(super) fn is_fixed(&self, vertex: Vertex) -> bool {
        vertex.index() <= self.terminal_count
    }
}
