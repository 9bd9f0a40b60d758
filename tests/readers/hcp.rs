use crate::support::*;

const HEADER: &str = "NAME: ring\nTYPE : HCP\nDIMENSION:4\n";
const EDGES: &str = "1>2:1 2>1:1 3>2:1 2>3:1";

#[test]
fn pairs_and_adjacency_lists_give_undirected_edges() {
    let pairs = format!("{HEADER}EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n 1 2\n3 2\n-1\n");
    assert_reads(&pairs, EDGES);
    assert_eq!(read(pairs).graph.node_count(), 4);
    let lists =
        "EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n3\n2 -1\n2 1 3 -1\n-1\nEOF";
    assert_reads(format!("{HEADER}{lists}"), EDGES);
}

#[test]
fn fixed_edges_are_left_out_with_a_warning() {
    let text = format!("{HEADER}EDGE_DATA_SECTION\n1 2\n3 2\n-1\nFIXED_EDGES :\n1 2\n-1\nEOF\n");
    assert_warns(text, EDGES, "line 8: FIXED_EDGES was left out");
}

#[test]
fn display_data_gives_positions() {
    let text = format!("{HEADER}DISPLAY_DATA_SECTION\n2 1.5 3\nEDGE_DATA_SECTION\n-1\n");
    assert_eq!(position(&read(text), "2"), Some([1.5, 3.0]));
}

#[test]
fn faults_are_refused() {
    for (edges, message) in [
        ("1 5\n-1", "line 5: node 5 is not among 1 to 4"),
        ("1 2 3\n2 3 1\n-1", "line 5: an edge needs exactly two nodes"),
        ("1 2\n-1\n2 3", "line 7: \"2\" stands outside any section"),
        ("1 2\n", "cut short"),
    ] {
        assert_refused(format!("{HEADER}EDGE_DATA_SECTION\n{edges}"), message);
    }
    assert_refused("TYPE : TSP\nDIMENSION : 3\n", "only HCP is read");
    assert_refused("TYPE : HCP\nDIMENSION : 4000000000\n", "line 2: 4000000000 nodes");
}
