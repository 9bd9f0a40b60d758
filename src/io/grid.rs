//! Moving AI maps: `type octile`, `height H`, `width W`, `map`, then H rows of W cells.
//!
//! The format and its rules are those of Nathan Sturtevant's benchmarks. Nodes come in reading
//! order. Each cell is linked, both ways, to its neighbours that came before it.

use super::draft::{Draft, Ways};
use super::error::{Parsed, quoted};
use super::positions::Places;
use super::source::Lines;
use super::{Axes, Moves, ReadError, WEIGHT_SCALE, number};
use crate::{NodeId, Weight};

/// √2 in millionths.
const DIAGONAL: Weight = 1_414_214;

/// How many edges leave a cell in the open, at least.
const EDGES_A_CELL: usize = 4;

/// A move stays on one kind of terrain.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Terrain {
    Land,
    Water,
}

/// An open cell, or `None` for a blocked one.
type Cell = Option<(Terrain, NodeId)>;

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let diagonal = if draft.uses_fixed_weights(&["length"])? { DIAGONAL } else { WEIGHT_SCALE };
    let diagonal = (draft.options.moves == Moves::Eight).then_some(diagonal);
    let mut kind = String::from("octile");
    let (width, height) = read_header(lines, &mut kind, draft)?;
    // The rows are counted first, since each open cell of one byte will take a hundred.
    let (mut text, mut numbers) = (String::new(), Vec::new());
    while let Some(line) = lines.next_line()? {
        match line.text.trim() {
            "" => {}
            _ if numbers.len() == height => {
                return Err(line.error(format!("more than {height} rows")));
            }
            row if row.chars().count() != width => {
                let length = row.chars().count();
                return Err(
                    line.error(format!("a row of {length} cells, where the width is {width}"))
                );
            }
            row => {
                text.extend([row, "\n"]);
                numbers.push(line.number);
            }
        }
    }
    let open = text.matches(['.', 'G', 'S', 'W']).count();
    draft.check_memory(open, open * EDGES_A_CELL).map_err(ReadError::new)?;
    let mut grid = Grid { draft, diagonal, y: 0, above: vec![], places: Places::default() };
    for (row, number) in text.lines().zip(numbers) {
        grid.row(row).map_err(|cause| match kind.as_str() {
            "octile" => ReadError::at(number, cause),
            _ => ReadError::at(
                number,
                format!(
                    "the map's type is {}, and only \"octile\" is read: {cause}",
                    quoted(&kind)
                ),
            ),
        })?;
    }
    if grid.y < height && width > 0 {
        return Err(ReadError::new(format!("the map ends after {} of {height} rows", grid.y)));
    }
    grid.draft.positions = grid.places.finish(Axes::YDown);
    draft.weight_column = (diagonal == Some(DIAGONAL)).then(|| "length".into());
    Ok(())
}

fn read_header(
    lines: &mut Lines,
    kind: &mut String,
    draft: &Draft,
) -> Result<(usize, usize), ReadError> {
    let (mut width, mut height) = (None, None);
    while let Some(line) = lines.next_line()? {
        let size = |text| number::whole(text, "the size").map_err(|cause| line.error(cause));
        let lower = line.text.to_ascii_lowercase();
        match (&lower.split_whitespace().collect::<Vec<_>>()[..], width.zip(height)) {
            ([], _) => {}
            (["type", name], _) => *kind = (*name).into(),
            (["width", text], _) => width = Some(size(text)?),
            (["height", text], _) => height = Some(size(text)?),
            (["map"], Some((width, height))) => {
                let cells = usize::saturating_mul(width, height);
                draft.check_size(cells, 0).map_err(|cause| line.error(cause))?;
                return Ok((width, height));
            }
            _ => return Err(line.error("expected `type`, `height` and `width`, then `map`")),
        }
    }
    Err(ReadError::new("there is no line `map`"))
}

struct Grid<'a, 'b> {
    draft: &'a mut Draft<'b>,
    /// The weight of a diagonal move, if those are allowed.
    diagonal: Option<Weight>,
    y: usize,
    above: Vec<Cell>,
    places: Places,
}

impl Grid<'_, '_> {
    fn row(&mut self, text: &str) -> Parsed<()> {
        let cells = text.chars().enumerate().map(|(x, symbol)| self.cell(x, symbol));
        let row = cells.collect::<Parsed<Vec<_>>>()?;
        for x in 0..row.len() {
            self.link(&row, x)?;
        }
        (self.above, self.y) = (row, self.y + 1);
        Ok(())
    }

    fn cell(&mut self, x: usize, symbol: char) -> Parsed<Cell> {
        let terrain = match symbol {
            '.' | 'G' | 'S' => Terrain::Land,
            'W' => Terrain::Water,
            '@' | 'O' | 'T' => return Ok(None),
            _ => {
                let symbol = quoted(&symbol.to_string());
                return Err(format!("{symbol} is no terrain: . G S W are open, @ O T blocked"));
            }
        };
        let node = self.draft.node(&format!("{x},{}", self.y))?;
        self.places.set(node, [x as f64, self.y as f64]);
        Ok(Some((terrain, node)))
    }

    /// Links a cell to the left, up, up-left and up-right.
    fn link(&mut self, row: &[Cell], x: usize) -> Parsed<()> {
        let Some((terrain, node)) = row[x] else { return Ok(()) };
        let beside = |row: &[Cell], step| {
            let (other, node) = (*row.get(x.checked_add_signed(step)?)?)?;
            (other == terrain).then_some(node)
        };
        let up = beside(&self.above, 0);
        // A diagonal move may not cut a corner, so both cells next to it must be open.
        let diagonal = |step| up.and(beside(row, step)).and(beside(&self.above, step));
        let straight = [beside(row, -1), up].map(|other| other.zip(Some(WEIGHT_SCALE)));
        let slanted = [diagonal(-1), diagonal(1)].map(|other| other.zip(self.diagonal));
        for (other, weight) in straight.into_iter().chain(slanted).flatten() {
            self.draft.edge([other, node], weight, Ways::Both)?;
        }
        Ok(())
    }
}
