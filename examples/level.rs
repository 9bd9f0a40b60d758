//! A generated game level: connected floor that joins two exits, with no open 2×2 block.
//!
//! Run it with `cargo run --release --example level -- [SEED]`. The rules are all that is written
//! here. The designer then asks for a room, and changes their mind.

use std::error::Error;

use unprune::{BoolVar, Comparison, Constraint, GraphBuilder, NodeId, Store};

const ROWS: u32 = 15;
const COLUMNS: u32 = 40;
const CELLS: u32 = ROWS * COLUMNS;

fn draw(store: &Store, floor: &[BoolVar], seed: u64) -> Result<(), Box<dyn Error>> {
    let level = store.search().sample(seed)?.into_solution().ok_or("the rules allow no level")?;
    for row in floor.chunks(COLUMNS as usize) {
        let tiles = row.iter().map(|&cell| Ok(if level.is_true(cell)? { '.' } else { '#' }));
        println!("{}", tiles.collect::<Result<String, unprune::Error>>()?);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let seed = std::env::args().nth(1).map_or(Ok(0), |seed| seed.parse())?;
    let mut grid = GraphBuilder::numbered(CELLS as usize)?;
    for cell in 0..CELLS {
        let right = Some(cell + 1).filter(|next| next % COLUMNS > 0);
        for next in right.into_iter().chain([cell + COLUMNS]).filter(|&next| next < CELLS) {
            grid.add_link(NodeId::new(cell as usize), NodeId::new(next as usize), 0)?;
        }
    }
    let mut store = Store::new(grid.build());

    let mut rules = store.begin();
    let region = rules.set_var(0..CELLS)?;
    rules.post(Constraint::region(region))?;
    let mut floor = Vec::new();
    for cell in 0..CELLS {
        floor.push(rules.bool_var()?);
        rules.post(Constraint::contains_iff(floor[cell as usize], region, cell))?;
    }
    for exit in [0, CELLS - 1] {
        rules.post(Constraint::contains(region, exit))?;
    }
    for (comparison, percent) in [(Comparison::AtLeast, 45), (Comparison::AtMost, 50)] {
        let area = floor.iter().map(|&cell| (1, cell.into()));
        rules.post(Constraint::linear(area, comparison, i64::from(CELLS * percent / 100)))?;
    }
    let block =
        |corner: u32| [0, 1, COLUMNS, COLUMNS + 1].map(|step| floor[(corner + step) as usize]);
    let mut narrow = Vec::new();
    for corner in (0..CELLS - COLUMNS).filter(|corner| (corner + 1) % COLUMNS > 0) {
        narrow.push((
            corner,
            rules.post(Constraint::clause(block(corner).map(|cell| (cell, false))))?,
        ));
    }
    store.commit(rules)?;
    println!("corridors only:");
    draw(&store, &floor, seed)?;

    let mut room = store.begin();
    for &(corner, rule) in &narrow {
        if (5..9).contains(&(corner / COLUMNS)) && (15..24).contains(&(corner % COLUMNS)) {
            room.retract(rule)?;
            for cell in block(corner) {
                room.post(Constraint::equals(cell, 1))?;
            }
        }
    }
    store.commit(room)?;
    println!("\nwith a room in the middle:");
    draw(&store, &floor, seed)?;

    store.undo()?;
    println!("\nthe room undone, and the next seed:");
    draw(&store, &floor, seed.wrapping_add(1))
}
