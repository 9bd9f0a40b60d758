//! The part of the graph that is still in question, numbered densely.

use super::Length;
use crate::graph::EdgeId;
use crate::routing::compact::{LinkId, Rows, Vertex};
use crate::routing::meter::{Meter, Stopped};

/// The root of every [`Subgraph`].
pub(super) const ROOT: Vertex = Vertex::FIRST;

/// An edge that a tree could use.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) tail: Vertex,
    pub(super) head: Vertex,
    pub(super) length: Length,
    pub(super) edge: EdgeId,
}

/// Some links, with the root numbered first, then the terminals, then their other ends.
pub(super) struct Subgraph {
    /// In the order in which they were given.
    pub(super) links: Vec<Link>,
    pub(super) incoming: Rows,
    pub(super) outgoing: Rows,
    /// What each vertex was called in the given links.
    pub(super) originals: Vec<Vertex>,
    terminal_count: usize,
}

impl Subgraph {
    /// `fixed` is the root followed by the terminals, without repeats. `numbers` is scratch space
    /// with a `None` for every given vertex, and is left so unless it is stopped.
    pub(super) fn new(
        given: impl ExactSizeIterator<Item = Link>,
        fixed: &[Vertex],
        numbers: &mut [Option<Vertex>],
        meter: &mut Meter,
    ) -> Result<Self, Stopped> {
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
        let mut links = Vec::with_capacity(given.len());
        for link in given {
            meter.spend(1)?;
            links.push(Link { tail: number(link.tail), head: number(link.head), ..link });
        }
        for original in &originals {
            numbers[original.index()] = None;
        }
        let ends =
            links.iter().enumerate().map(|(id, link)| (link.tail, LinkId::new(id), link.head));
        let incoming = Rows::new(originals.len(), ends.clone().map(|(t, id, h)| (h, id, t)));
        meter.spend(links.len())?;
        let outgoing = Rows::new(originals.len(), ends);
        meter.spend(links.len())?;
        Ok(Self { links, incoming, outgoing, originals, terminal_count: fixed.len() - 1 })
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.originals.len()
    }

    pub(super) fn terminal_count(&self) -> usize {
        self.terminal_count
    }

    pub(super) fn terminals(&self) -> impl Iterator<Item = Vertex> + use<> {
        Vertex::range(1..self.terminal_count + 1)
    }

    /// The vertices that a tree may leave out.
    pub(super) fn optional(&self) -> impl Iterator<Item = Vertex> + use<> {
        Vertex::range(self.terminal_count + 1..self.vertex_count())
    }

    /// Whether `vertex` is the root or a terminal.
    #[inline]
    pub(super) fn is_fixed(&self, vertex: Vertex) -> bool {
        vertex.index() <= self.terminal_count
    }
}
