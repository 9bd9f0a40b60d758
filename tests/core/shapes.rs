//! Families of graphs. Nodes count from 1.

use fastrand::Rng;

pub type Edges = Vec<(usize, usize)>;

pub fn two_way(edges: Edges) -> Edges {
    edges.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect()
}

pub fn chain(length: usize) -> Edges {
    (1..length).map(|node| (node, node + 1)).collect()
}

/// Two-way streets. A ladder is a grid two wide.
pub fn grid(width: usize, height: usize) -> Edges {
    let across = (1..=width * height).filter(|node| node % width != 0).map(|node| (node, node + 1));
    two_way(across.chain((1..=width * (height - 1)).map(|node| (node, node + width))).collect())
}

/// With loops and parallel edges.
pub fn multigraph(size: usize, rng: &mut Rng) -> Edges {
    let mut edges = vec![(size, size)];
    edges.extend(
        (0..rng.usize(size..=3 * size)).map(|_| (rng.usize(1..=size), rng.usize(1..=size))),
    );
    edges
}

/// A chain with short jumps both ways, which enter its cycles at several places.
pub fn irreducible(size: usize, rng: &mut Rng) -> Edges {
    let mut edges = chain(size);
    for _ in 0..size {
        let from = rng.usize(1..=size);
        edges.push((from, rng.usize(from.saturating_sub(4).max(1)..=size.min(from + 4))));
    }
    edges
}

/// A graph of about `size` nodes from any of the families.
pub fn any(size: usize, rng: &mut Rng) -> Edges {
    let side = size.isqrt() + 1;
    match rng.u8(..6) {
        0 => two_way(chain(size + 1)),
        1 => grid(2, size / 2 + 1),
        2 => grid(side, side),
        3 => grid(side, side).into_iter().filter(|_| rng.u8(..6) > 0).chain([(1, 2)]).collect(),
        4 => irreducible(size, rng),
        _ => multigraph(size, rng),
    }
}
