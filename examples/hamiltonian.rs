//! A knight goes from corner to corner, and lands on no square twice.
//!
//! First it has to visit every square, which is a Hamiltonian path. Then only the rim is
//! mandatory, and the other squares are used only where they help.
//!
//! Run it with `cargo run --example hamiltonian`.

use unprune::{Constraint, Error, Graph, GraphBuilder, NodeId, Outcome, Store};

const SIDE: usize = 6;

fn square(row: usize, column: usize) -> NodeId {
    NodeId::new(row * SIDE + column)
}

fn squares() -> impl Iterator<Item = (usize, usize)> {
    (0..SIDE).flat_map(|row| (0..SIDE).map(move |column| (row, column)))
}

fn knight_moves() -> Result<Graph, Error> {
    let mut builder = GraphBuilder::numbered(SIDE * SIDE)?;
    for (from, to) in squares().flat_map(|from| squares().map(move |to| (from, to))) {
        if from.0.abs_diff(to.0) * from.1.abs_diff(to.1) == 2 {
            builder.add_edge(square(from.0, from.1), square(to.0, to.1), 1)?;
        }
    }
    Ok(builder.build())
}

fn main() -> Result<(), Error> {
    let mut store = Store::new(knight_moves()?);
    store.post(Constraint::path(square(0, 0), square(0, SIDE - 1)))?;
    let everywhere = store.post(Constraint::require_all())?;
    show("Every square", &store.search().first()?);

    store.retract(everywhere)?;
    let is_on_rim = |line| line == 0 || line == SIDE - 1;
    let rim = squares().filter(|&(row, column)| is_on_rim(row) || is_on_rim(column));
    store.post(Constraint::require_nodes(rim.map(|(row, column)| square(row, column))))?;
    show("The rim, in the fewest moves", &store.search().best()?);
    Ok(())
}

/// Prints the board, with the number of the move that reaches each square.
fn show(title: &str, outcome: &Outcome) {
    println!("{title}: {}", outcome.verdict());
    let Some(tour) = outcome.solution() else { return };
    for row in 0..SIDE {
        for column in 0..SIDE {
            match tour.nodes().iter().position(|&node| node == square(row, column)) {
                Some(moves) => print!("{moves:3}"),
                None => print!("  ."),
            }
        }
        println!();
    }
}
