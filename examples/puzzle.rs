//! Sets a Slitherlink: one loop along the grid lines, with as many sides of a cell as its clue says.
//!
//! Run it with `cargo run --release --example puzzle -- [SEED]`. It draws a random loop, posts
//! every clue, and retracts them one by one while the solution stays unique. One planner answers
//! all those questions, and keeps whatever it has learned from the clues that are left.

use std::error::Error;

use unprune::{BoolVar, Comparison, Constraint, GraphBuilder, NodeId, Planner, Store, Verdict};

/// Cells along a side. The nodes are their corners.
const SIDE: usize = 10;

fn count(lines: &[BoolVar], comparison: Comparison, number: usize) -> Constraint {
    Constraint::linear(lines.iter().map(|&line| (1, line.into())), comparison, number as i64)
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = std::env::args().nth(1).map_or(Ok(0), |seed| seed.parse())?;
    let mut grid = GraphBuilder::numbered((SIDE + 1).pow(2))?;
    let corner = |row, column| NodeId::new(row * (SIDE + 1) + column);
    let (mut across, mut down) = (Vec::new(), Vec::new());
    for line in 0..=SIDE {
        for step in 0..SIDE {
            across.push(grid.add_link(corner(line, step), corner(line, step + 1), 0)?);
            down.push(grid.add_link(corner(step, line), corner(step + 1, line), 0)?);
        }
    }
    let mut store = Store::new(grid.build());
    store.post(Constraint::any_cycle())?;
    let lines: Result<Vec<_>, _> =
        across.iter().chain(&down).map(|&edge| store.edge_var(edge)).collect();
    let lines = lines?;
    let (across, down) = lines.split_at(across.len());

    let long = count(&lines, Comparison::AtLeast, SIDE * SIDE * 9 / 10);
    let answer = store.search().assuming(long).sample(seed)?.into_solution().ok_or("no loop")?;
    let is_drawn = |&line: &BoolVar| answer.is_true(line).is_ok_and(|is_true| is_true);

    let mut clues = Vec::new();
    for cell in 0..SIDE * SIDE {
        let turned = cell % SIDE * SIDE + cell / SIDE;
        let sides = [across[cell], across[cell + SIDE], down[turned], down[turned + SIDE]];
        let number = sides.iter().filter(|line| is_drawn(line)).count();
        clues.push((cell, number, store.post(count(&sides, Comparison::Equal, number))?));
    }
    // Another loop lacks a line of this one. So from here on, no solution means a unique one.
    store.post(Constraint::clause(
        lines.iter().copied().filter(is_drawn).map(|line| (line, false)),
    ))?;
    let mut planner = Planner::new();
    if planner.plan(&store)?.verdict() != Verdict::Infeasible {
        return Err("two loops have the same clues; try another seed".into());
    }

    fastrand::Rng::with_seed(seed).shuffle(&mut clues);
    let mut shown = vec![".".to_string(); clues.len()];
    for (cell, number, clue) in clues {
        store.retract(clue)?;
        if planner.plan(&store)?.verdict() != Verdict::Infeasible {
            store.undo()?;
            shown[cell] = number.to_string();
        }
    }
    shown.chunks(SIDE).for_each(|row| println!("{}", row.join(" ")));
    let needed = shown.iter().filter(|&cell| cell != ".").count();
    println!("{needed} of {} clues are left, and each is needed", shown.len());
    Ok(())
}
