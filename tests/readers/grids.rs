use unprune::io::{Axes, Moves};

use crate::support::*;

fn map(rows: &[&str]) -> String {
    format!(
        "type octile\nheight {}\nwidth {}\nmap\n{}\n",
        rows.len(),
        rows[0].len(),
        rows.join("\n")
    )
}

/// The diagonal edges that lead downward.
fn diagonals(rows: &[&str]) -> Vec<String> {
    let edges = edges(&read_with(map(rows), &options(|o| o.moves = Moves::Eight)));
    edges
        .split(' ')
        .step_by(2)
        .filter_map(|e| e.strip_suffix(":1.414214"))
        .map(From::from)
        .collect()
}

#[test]
fn open_cells_are_nodes_named_by_column_and_row() {
    let file = read(map(&["T.G", "@OS"]));
    assert_eq!(edges(&file), "1,0>2,0:1 2,0>1,0:1 2,0>2,1:1 2,1>2,0:1");
    assert_eq!(position(&file, "2,1"), Some([2.0, 1.0]));
    assert_eq!(file.positions.unwrap().axes(), Axes::YDown);
}

#[test]
fn diagonals_cut_no_corner() {
    assert_eq!(diagonals(&["..", ".."]), ["1,0>0,1", "0,0>1,1"]);
    for rows in [["@.", ".."], [".@", ".."], ["..", "@."], ["..", ".@"], [".W", ".."]] {
        assert_eq!(diagonals(&rows), [""; 0]);
    }
}

#[test]
fn water_connects_only_to_water() {
    assert_reads(map(&[".WW"]), "1,0>2,0:1 2,0>1,0:1");
}

#[test]
fn faults_are_refused() {
    assert_refused(map(&["..", "."]), "line 6: a row of 1 cells, where the width is 2");
    assert_refused(map(&[".x"]), "line 5: \"x\" is no terrain");
    assert_refused(map(&[".."]) + "..\n", "line 6: more than 1 rows");
    assert_refused("type octile\nheight 2\nwidth 1\nmap\n.\n", "ends after 1 of 2 rows");
    assert_refused("type octile\nheight 99999999999\nwidth 99999999999\nmap\n", "the limit");
}
