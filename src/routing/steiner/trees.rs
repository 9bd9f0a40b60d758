//! Good trees, found quickly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ascent::Ascent;
use super::subgraph::{FAR, Length, ROOT, Subgraph};
use crate::distances::{Dijkstra, Interrupted};
use crate::routing::compact::{ArcId, Vertex};
use crate::routing::meter::Meter;

/// The arc that enters each vertex of a tree.
pub(super) struct Tree {
    parents: Vec<Option<ArcId>>,
}

impl Tree {
    /// Joins the nearest terminal by a shortest path until none is left (Takahashi and Matsuyama,
    /// 1980). Arcs are as long as `length` says, and `FAR` bars one. Returns `None` if a terminal
    /// is out of reach.
    pub(super) fn by_shortest_paths(
        graph: &Subgraph,
        length: impl Fn(ArcId) -> Length,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Interrupted> {
        let mut parents = vec![None; graph.vertex_count()];
        let mut missing = graph.terminal_count();
        let mut search = Dijkstra::new(graph.vertex_count());
        search.start(ROOT.index(), 0);
        while let Some((vertex, distance)) = search.settle().filter(|&(_, far)| far < FAR) {
            let mut vertex = Vertex::new(vertex);
            let row = graph.outgoing.at(vertex);
            meter.spend(row.len())?;
            if graph.is_fixed(vertex) && parents[vertex].is_none() {
                // The search goes on with the new path as a further source.
                while let (None, Some(arc)) = (parents[vertex], search.last_arc(vertex.index())) {
                    parents[vertex] = Some(ArcId::new(arc));
                    missing -= usize::from(graph.is_fixed(vertex));
                    search.start(vertex.index(), 0);
                    vertex = graph.arcs[arc].tail;
                }
                if missing == 0 {
                    return Ok(Some(Self { parents }));
                } else if distance > 0 {
                    continue;
                }
            }
            for &(arc, head) in row {
                search.relax(head.index(), distance + length(arc), arc.index());
            }
        }
        Ok(None)
    }

    /// The shortest tree on the same vertices.
    ///
    /// When every vertex is a terminal, dual ascent is Edmonds' algorithm and its bound is exact.
    /// Each component was strongly connected before any arc into it was saturated. So growing a
    /// tree by the arc that was saturated first enters each component once, and meets the bound.
    pub(super) fn respan(
        &mut self,
        graph: &Subgraph,
        numbers: &mut [Option<Vertex>],
        meter: &mut Meter,
    ) -> Result<(), Interrupted> {
        let holds = |&vertex: &Vertex| vertex == ROOT || self.parents[vertex].is_some();
        let vertices: Vec<_> = (0..graph.vertex_count()).map(Vertex::new).filter(holds).collect();
        let entering = vertices.iter().flat_map(|&vertex| graph.incoming.at(vertex));
        let ids: Vec<_> = entering.filter(|(_, tail)| holds(tail)).map(|&(id, _)| id).collect();
        let inner = Subgraph::new(ids.iter().map(|&id| graph.arcs[id]), &vertices, numbers, meter)?;
        let Some(dual) = Ascent::new(&inner).run(inner.terminals(), FAR, meter)? else {
            return Ok(());
        };

        let mut reached = vec![false; vertices.len()];
        let mut queue = BinaryHeap::from([Reverse((0, ROOT, None))]);
        while let Some(Reverse((_, vertex, parent))) = queue.pop() {
            if std::mem::replace(&mut reached[vertex], true) {
                continue;
            }
            self.parents[vertices[vertex]] = parent;
            meter.spend(inner.outgoing.at(vertex).len())?;
            for &(arc, head) in inner.outgoing.at(vertex) {
                if dual.reduced[arc] == 0 && !reached[head] {
                    queue.push(Reverse((dual.saturated_at[arc], head, Some(ids[arc]))));
                }
            }
        }
        Ok(())
    }

    /// The part that leads to `leaves`.
    pub(super) fn pruned(&self, graph: &Subgraph, leaves: impl Iterator<Item = Vertex>) -> Self {
        let mut parents = vec![None; self.parents.len()];
        for mut vertex in leaves {
            while let (None, Some(arc)) = (parents[vertex], self.parents[vertex]) {
                parents[vertex] = Some(arc);
                vertex = graph.arcs[arc].tail;
            }
        }
        Self { parents }
    }

    pub(super) fn arcs(&self) -> impl Iterator<Item = ArcId> {
        self.parents.iter().flatten().copied()
    }

    pub(super) fn length(&self, graph: &Subgraph) -> Length {
        self.arcs().map(|arc| graph.arcs[arc].length).sum()
    }
}
