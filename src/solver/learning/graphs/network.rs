//! The one form of graph that the propagators work on, in which only vertices have literals.
//!
//! An edge with a literal becomes a vertex between its ends. The roots hang from one more vertex,
//! the source. So a cut is always a set of vertices.

use crate::solver::learning::trail::Trail;
use crate::solver::{GraphConstraint, Lit, Shape};

/// A list of numbers for each of some keys, all in one array.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    pub(super) fn new(key_count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; key_count + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![0; starts[key_count + 1] as usize];
        for (key, item) in pairs {
            items[starts[key as usize + 1] as usize] = item;
            starts[key as usize + 1] += 1;
        }
        Self { starts, items }
    }

    #[inline]
    pub(super) fn of(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::solver::learning) struct Vertex {
    /// A path may pass while this is not false.
    pub(in crate::solver::learning) open: Lit,
    /// If this is true, the vertex must be reached. It implies `open`.
    pub(super) needed: Lit,
}

#[derive(Clone, Debug)]
pub(in crate::solver::learning) struct Network {
    vertices: Vec<Vertex>,
    successors: Lists,
    /// None in an undirected network.
    predecessors: Option<Lists>,
}

/// In a directed network, the vertex that the others are to be reached from.
pub(super) const SOURCE: u32 = 0;

/// In a table of vertices, none.
pub(super) const NONE: u32 = u32::MAX;

impl Network {
    pub(super) fn new(graph: &GraphConstraint) -> Self {
        let is_directed = matches!(graph.shape, Shape::Reach { .. } | Shape::Acyclic);
        let passage = |open| Vertex { open, needed: Lit::FALSE };
        let mut vertices = Vec::from_iter(is_directed.then_some(passage(Lit::TRUE)));
        let first = vertices.len() as u32;
        vertices.extend(
            graph.nodes.iter().map(|&open| {
                if is_directed { passage(open) } else { Vertex { open, needed: open } }
            }),
        );
        let mut arcs = Vec::with_capacity(2 * graph.edges.len());
        let mut join = |tail: u32, lit: Lit, head: u32| {
            if lit == Lit::TRUE {
                arcs.push((tail, head));
            } else {
                arcs.extend([(tail, vertices.len() as u32), (vertices.len() as u32, head)]);
                vertices.push(passage(lit));
            }
        };
        graph.edges.iter().for_each(|edge| join(first + edge.tail, edge.lit, first + edge.head));
        if let Shape::Reach { roots, terminals } = &graph.shape {
            roots.iter().for_each(|&(node, lit)| join(SOURCE, lit, first + node));
            for &(node, needed) in terminals {
                let vertex = &mut vertices[(first + node) as usize];
                if vertex.needed == Lit::FALSE {
                    vertex.needed = needed;
                } else {
                    arcs.push((first + node, vertices.len() as u32));
                    vertices.push(Vertex { open: Lit::TRUE, needed });
                }
            }
        }
        Self::from_arcs(vertices, &arcs, is_directed)
    }

    fn from_arcs(vertices: Vec<Vertex>, arcs: &[(u32, u32)], is_directed: bool) -> Self {
        let (forth, back) = (arcs.iter().copied(), arcs.iter().map(|&(tail, head)| (head, tail)));
        let (successors, predecessors) = if is_directed {
            (Lists::new(vertices.len(), forth), Some(Lists::new(vertices.len(), back)))
        } else {
            (Lists::new(vertices.len(), forth.chain(back)), None)
        };
        Self { vertices, successors, predecessors }
    }

    /// The network that is left at level 0: without the closed vertices and, if it is undirected,
    /// with each group of open ones as one. As a search fixes more, its passes get cheaper.
    pub(super) fn contracted(&self, trail: &Trail) -> Self {
        let mut images = vec![NONE; self.len()];
        let (mut vertices, mut arcs, mut group) = (Vec::new(), Vec::new(), Vec::new());
        let merges = |vertex| !self.is_directed() && trail.is_true(self.vertex(vertex).open);
        // For each image, the last one that was joined to it.
        let mut last_joined = vec![NONE; self.len()];
        for (start, mut merged) in self.vertices() {
            if images[start as usize] != NONE || trail.is_false(merged.open) {
                continue;
            }
            let image = vertices.len() as u32;
            images[start as usize] = image;
            group.push(start);
            while let Some(vertex) = group.pop() {
                if trail.is_true(self.vertex(vertex).needed) {
                    merged.needed = Lit::TRUE;
                }
                for &next in self.successors(vertex).iter().filter(|_| !self.is_directed()) {
                    let other = images[next as usize];
                    if other == NONE && merges(vertex) && merges(next) {
                        images[next as usize] = image;
                        group.push(next);
                    } else if other < image && last_joined[other as usize] != image {
                        last_joined[other as usize] = image;
                        arcs.push((other, image));
                    }
                }
            }
            vertices.push(merged);
        }
        for (tail, _) in self.vertices().filter(|_| self.is_directed()) {
            let heads = self.successors(tail).iter().map(|&head| images[head as usize]);
            let ends = heads.map(|head| (images[tail as usize], head));
            arcs.extend(ends.filter(|&(tail, head)| tail != NONE && head != NONE));
        }
        Self::from_arcs(vertices, &arcs, self.is_directed())
    }

    pub(in crate::solver::learning) fn len(&self) -> usize {
        self.vertices.len()
    }

    /// About the work of one pass.
    pub(super) fn size(&self) -> u64 {
        (self.len() + self.successors.items.len()) as u64
    }

    #[inline]
    pub(super) fn is_directed(&self) -> bool {
        self.predecessors.is_some()
    }

    #[inline]
    pub(in crate::solver::learning) fn vertex(&self, vertex: u32) -> Vertex {
        self.vertices[vertex as usize]
    }

    pub(in crate::solver::learning) fn vertices(&self) -> impl Iterator<Item = (u32, Vertex)> {
        (0..).zip(self.vertices.iter().copied())
    }

    #[inline]
    pub(in crate::solver::learning) fn successors(&self, vertex: u32) -> &[u32] {
        self.successors.of(vertex)
    }

    #[inline]
    pub(super) fn predecessors(&self, vertex: u32) -> &[u32] {
        self.predecessors.as_ref().unwrap_or(&self.successors).of(vertex)
    }

    /// What all needed vertices are to be reached from: the source, or else the first to be needed.
    pub(in crate::solver::learning) fn root(&self, trail: &Trail) -> Option<u32> {
        if self.is_directed() {
            return Some(SOURCE);
        }
        let needed = self.vertices().filter(|(_, vertex)| trail.is_true(vertex.needed));
        needed.min_by_key(|(_, vertex)| trail.position(vertex.needed.var())).map(|(root, _)| root)
    }
}
