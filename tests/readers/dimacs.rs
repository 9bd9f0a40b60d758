use unprune::io::Format;

use crate::support::*;

#[test]
fn arcs_keep_their_order_and_nodes_without_arcs_exist() {
    let file = read("c a town\n\np sp 4 3\na 2 1 7\nc midway\n a\t1 2  0.5 \na 2 2 1e2\n");
    assert_eq!(edges(&file), "2>1:7 1>2:0.5 2>2:100");
    assert_eq!((file.graph.node_count(), file.format), (4, Format::Dimacs));
    assert_eq!(file.weight_column.as_deref(), Some("weight"));
}

#[test]
fn an_undirected_edge_takes_two_numbers_even_as_a_loop() {
    assert_reads("p edge 2 2\ne 2 1\ne 1 1\n", "2>1:1 1>2:1 1>1:1 1>1:1");
    let file = read_with("p sp 2 1\na 1 2 3\n", &options(|o| o.undirected = true));
    assert_eq!(edges(&file), "1>2:3 2>1:3");
}

#[test]
fn the_empty_graph_is_a_graph() {
    assert_eq!(read("p sp 0 0\n").graph.node_count(), 0);
}

#[test]
fn a_count_that_does_not_match_is_reported() {
    assert_refused("p sp 2 2\na 1 2 1\n", "declares 2 edges, but the file has 1");
    assert_warns("p sp 2 1\na 1 2 1\na 2 1 1\n", "1>2:1 2>1:1", "all were read");
}

#[test]
fn bad_lines_are_refused_by_number() {
    for (line, message) in [
        ("a 1 3 1", "file: line 2: node 3 is not among 1 to 2"),
        ("a 0 1 1", "line 2: node 0"),
        ("a 1 x 1", "line 2: the node \"x\" is not a whole number"),
        ("a 1 2 -1", "line 2: the weight \"-1\" is negative"),
        ("a 1 2 NaN", "line 2: the weight \"NaN\" is not a number"),
        ("a 1 2 inf", "line 2: the weight \"inf\" is infinite"),
        ("a 1 2 1e14", "line 2: the weight \"1e14\" is too large"),
        ("a 1 2 0 5 9", "line 2: expected"),
        ("a 1", "line 2: expected"),
        ("p sp 2 1", "line 2: a second problem line"),
        ("z 1 2", "line 2: a DIMACS line starts with"),
    ] {
        assert_refused(format!("p sp 2 1\n{line}\n"), message);
    }
}

#[test]
fn a_header_beyond_the_limits_is_refused() {
    assert_refused("p sp 100000001 0\n", "line 1: 100000001 nodes are more than the limit");
    assert_refused("p sp 1 500000001\n", "line 1: 500000001 edges are more than the limit");
    assert_refused("p sp 99999999999999999999999 0\n", "is too large");
}

#[test]
fn weights_can_be_ignored_but_not_made_up() {
    let text = "p sp 2 1\na 1 2 -3\n";
    assert_eq!(edges(&read_with(text, &options(|o| o.weight = Some("none".into())))), "1>2:1");
    assert_refused_with(text, &options(|o| o.weight = Some("time".into())), "--weight names");
}
