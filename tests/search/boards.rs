//! Square boards of cells, and the models that people build on them.

use fastrand::Rng;
use unprune::Comparison::{AtLeast, Equal};
use unprune::{Constraint, EdgeId, Error, Graph, GraphBuilder, IntVar, NodeId, Store};

/// Cells that are numbered row by row, with a two-way edge of random weight between neighbours.
/// Each edge has a random `fuel`, and each cell a `price` and a `habitat`.
pub fn board(side: usize, seed: u64) -> Result<Graph, Error> {
    let (mut rng, mut builder) = (Rng::with_seed(seed), GraphBuilder::numbered(side * side)?);
    let [fuel, price, habitat] = ["fuel", "price", "habitat"].map(|it| builder.add_attribute(it));
    for cell in (0..side * side).map(NodeId::new) {
        builder.set_value(price, cell, rng.i64(1..10))?;
        builder.set_value(habitat, cell, [0, 0, 1, 5, 9][rng.usize(..5)])?;
    }
    for [one, other] in neighbours(side) {
        let edge = builder.add_link(NodeId::new(one), NodeId::new(other), rng.u64(1..30))?;
        builder.set_value(fuel, edge, rng.i64(1..30))?;
    }
    Ok(builder.build())
}

pub fn neighbours(side: usize) -> impl Iterator<Item = [usize; 2]> {
    let across = (1..side * side).filter(move |cell| cell % side != 0).map(|cell| [cell - 1, cell]);
    across.chain((side..side * side).map(move |cell| [cell - side, cell]))
}

/// How many connected pieces the cells make that are `inside`.
pub fn pieces(side: usize, inside: impl Fn(usize) -> bool) -> usize {
    let mut least = Vec::from_iter(0..side * side);
    let joined = Vec::from_iter(neighbours(side).filter(|&[a, b]| inside(a) && inside(b)));
    for &[a, b] in joined.iter().cycle().take(joined.len() * side * side) {
        least[a] = least[a].min(least[b]);
        least[b] = least[a];
    }
    (0..side * side).filter(|&cell| inside(cell) && least[cell] == cell).count()
}

/// A path between opposite corners.
pub fn crossing(side: usize, seed: u64) -> Result<Store, Error> {
    let mut store = Store::new(board(side, seed)?);
    store.post(Constraint::path(NodeId::new(0), NodeId::new(side * side - 1)))?;
    Ok(store)
}

/// Connected cells that hold the middle one and three tenths of the habitat.
pub fn reserve(side: usize, seed: u64) -> Result<Store, Error> {
    let graph = board(side, seed)?;
    let habitat = graph.column("habitat")?;
    let target = graph.values(habitat)?.sum(graph.nodes(), []) * 3 / 10;
    let mut store = Store::new(graph);
    store.post(Constraint::connected())?;
    store.post(Constraint::require_node(NodeId::new(side / 2 * (side + 1))))?;
    store.post(Constraint::total(habitat, AtLeast, target))?;
    Ok(store)
}

pub const SEA: i64 = 0;

/// Tiles of sea, beach, field and forest, in which neighbours differ by at most one step. All that
/// is not sea is connected, and holds two opposite corners.
pub fn tile_map(side: usize) -> Result<(Store, Vec<IntVar>), Error> {
    let mut store = Store::new(board(side, 0)?);
    let mut model = store.begin();
    model.post(Constraint::forbid_nodes(store.graph().nodes()))?;
    let cells = 0..(side * side) as u32;
    let tiles = cells.clone().map(|_| model.int_var(SEA..=3)).collect::<Result<Vec<_>, _>>()?;
    let land = model.set_var(cells.clone())?;
    for (cell, &tile) in cells.clone().zip(&tiles) {
        let is_land = model.bool_var()?;
        model.post(Constraint::contains_iff(is_land, land, cell))?;
        model
            .post(Constraint::table([tile, is_land.into()], [[SEA, 0], [1, 1], [2, 1], [3, 1]]))?;
    }
    let pairs = (0..4).flat_map(|a: i64| (0..4).map(move |b| [a, b]));
    let fitting = Vec::from_iter(pairs.filter(|[a, b]| (a - b).abs() <= 1));
    for pair in neighbours(side) {
        model.post(Constraint::table(pair.map(|cell| tiles[cell]), fitting.clone()))?;
    }
    model.post(Constraint::region(land))?;
    model.post(Constraint::contains(land, 0))?;
    model.post(Constraint::contains(land, cells.end - 1))?;
    store.commit(model)?;
    Ok((store, tiles))
}

/// A Slitherlink, whose clues say how many sides of a square the loop takes.
pub struct Slitherlink {
    graph: Graph,
    /// The sides of each square.
    squares: Vec<[EdgeId; 4]>,
    /// The loop that the clues are read from, in order of index.
    pub answer: Vec<EdgeId>,
}

impl Slitherlink {
    /// The loop is the outline of squares that are added one by one, each to one neighbour alone.
    pub fn new(side: usize, seed: u64) -> Result<Self, Error> {
        let (graph, mut rng) = (board(side + 1, seed)?, Rng::with_seed(seed));
        let corners = |square: usize| {
            let first = square + square / side;
            [first, first + 1, first + side + 2, first + side + 1].map(NodeId::new)
        };
        let sides = |square| {
            let [a, b, c, d] = corners(square);
            [(a, b), (b, c), (c, d), (d, a)].map(|(a, b)| graph.edges_between(a, b).next().unwrap())
        };
        let squares = Vec::from_iter((0..side * side).map(sides));
        let (mut answer, mut passed) = (squares[0].to_vec(), corners(0).to_vec());
        for _ in 0..40 * side * side {
            let square = rng.usize(..side * side);
            let (shared, new): (Vec<_>, Vec<_>) =
                squares[square].into_iter().partition(|edge| answer.contains(edge));
            let touched = corners(square).into_iter().filter(|corner| passed.contains(corner));
            if shared.len() == 1 && touched.count() == 2 && rng.u8(..8) == 0 {
                answer.retain(|&edge| edge != shared[0]);
                answer.extend(new);
                passed.extend(corners(square));
            }
        }
        answer.sort();
        Ok(Self { graph, squares, answer })
    }

    /// The puzzle with the clues of some of the squares.
    pub fn with_clues(&self, is_given: impl Fn(usize) -> bool) -> Result<Store, Error> {
        let mut store = Store::new(self.graph.clone());
        let mut model = store.begin();
        model.post(Constraint::any_cycle())?;
        for (_, sides) in self.squares.iter().enumerate().filter(|(square, _)| is_given(*square)) {
            let clue = sides.iter().filter(|edge| self.answer.contains(edge)).count() as i64;
            let terms = sides.iter().map(|&edge| Ok((1, model.edge_var(edge)?.into())));
            let terms = terms.collect::<Result<Vec<_>, Error>>()?;
            model.post(Constraint::linear(terms, Equal, clue))?;
        }
        store.commit(model)?;
        Ok(store)
    }
}
