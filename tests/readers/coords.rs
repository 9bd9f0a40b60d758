use unprune::io::{Axes, GraphFile, ReadError};

use crate::support::*;

/// The graph 1→2 with these coordinates.
fn with_coords(text: &str) -> Result<GraphFile, ReadError> {
    read_beside("1 2\n", text, "coords", |options, path| options.coords = Some(path))
}

#[test]
fn every_kind_of_file_gives_the_same_places_on_the_globe() {
    for text in [
        "c map\np aux sp co 2\nv 1 -73500000 40750000\nv 2 -73250000 41000000\n",
        "Node\tX\tY\t;\n1\t-73.5\t40.75\t;\n2\t-73.25\t41;\n",
        "Node \tX \t\tY \t;\n1 \t-73.5 \t \t40.75 \t \t;\n2\t\t-73.25\t41\t;\n",
        "id\tx\ty\n1\t\t-73.5\t40.75\n2\t-73.25\t\t41\n",
        "Places\nLat;Lon;ID\n41;-73,25;2\n40,75;-73,5;1\n;;\n",
        "# places\n1,-73.5,40.75\n2,-73.25,41\n",
    ] {
        let file = with_coords(text).unwrap();
        let places = ["1", "2"].map(|name| position(&file, name));
        assert_eq!(places, [Some([-73.5, 40.75]), Some([-73.25, 41.0])], "{text}");
        assert_eq!(file.warnings, [""; 0]);
        assert_eq!(file.positions.unwrap().axes(), Axes::Geographic);
    }
}

#[test]
fn small_plain_coordinates_are_not_taken_for_degrees() {
    for text in ["1 0 0\n2 10.25 80\n", "1 50 60\n2 55 70\n", "v 1 500 600\nv 2 0 9\n"] {
        assert_eq!(with_coords(text).unwrap().positions.unwrap().axes(), Axes::YUp);
    }
}

#[test]
fn thousands_may_be_grouped() {
    let file = with_coords("1;1.100,5;2,250\n2;1,100.5;2.250\n").unwrap();
    assert_eq!(["1", "2"].map(|name| position(&file, name)), [Some([1100.5, 2.25]); 2]);
}

#[test]
fn strangers_and_gaps_get_a_warning() {
    let warnings = with_coords("1,0,0\n9,1,1\n").unwrap().warnings;
    assert!(warnings[0].contains("line 2: the graph has no node \"9\""));
    assert!(warnings[1].contains("1 of 2 nodes have no position"));
}

#[test]
fn faults_name_the_coordinates_file() {
    let error = with_coords("1,0,0\n2,1,nan\n").unwrap_err();
    assert!(error.to_string().contains(".coords: line 2: the coordinate \"nan\""), "{error}");
    assert!(with_coords("8,0,0\n").unwrap_err().message().starts_with("no row gives a node"));
}
