use unprune::io::GraphFile;

use crate::support::*;

/// A network of four nodes and two links, which start on line 6.
fn network(first_thru_node: usize, links: &str) -> String {
    format!(
        "<NUMBER OF NODES> 4\t\t\n<FIRST THRU NODE> {first_thru_node}\n<NUMBER OF LINKS> 2\n\
         <END OF METADATA>\n~\tInit node\tTerm node\tCapacity\tLength (km)\tFree Flow Time\t;\n{links}"
    )
}

fn zones(file: &GraphFile) -> Vec<String> {
    file.zones.iter().map(|&zone| file.graph.name(zone).into()).collect()
}

#[test]
fn links_weigh_their_length_and_low_nodes_are_zones() {
    let file = read(network(3, "\t3\t1\t9\t1.5E+01\tinf\t;\n1 3 9 2 4;\n"));
    assert_eq!(edges(&file), "3>1:15 1>3:2");
    assert_eq!((file.graph.node_count(), zones(&file)), (4, vec!["1".into(), "2".into()]));
    assert_eq!(file.weight_column.as_deref(), Some("Length (km)"));
}

#[test]
fn sparse_numbers_are_names() {
    let file = read(network(80, "3000000000 7 1 1 1\n80 9 1 2 1\n"));
    assert_eq!(edges(&file), "3000000000>7:1 80>9:2");
    assert_eq!((file.graph.node_count(), zones(&file)), (4, vec!["7".into(), "9".into()]));
    assert_warns(network(1, "7 8 1 1 1\n8 7 1 1 1\n"), "7>8:1 8>7:1", "the links name 2");
}

#[test]
fn an_empty_field_does_not_shift_the_columns_and_padding_does_not_either() {
    assert_reads(network(1, "\t1\t2\t\t5\t6\t;\n\t2\t\t3\t\t9\t\t7\t\t8\n"), "1>2:5 2>3:7");
    assert_warns(
        network(1, "1\t2\t9\t\t6\n2\t3\t9\t7\t8\n"),
        "1>2:1 2>3:7",
        "line 6: an edge has no",
    );
}

#[test]
fn another_column_can_be_the_weight_unless_it_is_infinite() {
    let time = options(|o| o.weight = Some("free_flow_time".into()));
    assert_eq!(edges(&read_with(network(1, "1 2 9 5 6\n2 3 9 7 8\n"), &time)), "1>2:6 2>3:8");
    assert_refused_with(
        network(1, "1 2 9 5 inf\n"),
        &time,
        "line 6: the weight \"inf\" is infinite",
    );
}

#[test]
fn faults_are_refused() {
    assert_refused(network(1, "1 2 9 5 6\n"), "declares 2 edges, but the file has 1");
    assert_refused(network(1, "1 2 9 5 6; 2 3 9 5 6;\n"), "line 6: text follows");
    assert_refused("<NUMBER OF NODES> 4000000000\n", "line 1: 4000000000 nodes");
}

#[test]
fn units_and_names_of_several_words_do_not_count_as_columns() {
    let network = |header| format!("<NUMBER OF NODES> 2\n~ {header} ;\n1 2 90 3 7 ;\n");
    for header in [
        "Tail Head Capacity (veh / h) Time [min] Length (ft)",
        "Init node Term node Speed limit Free Flow Time Length",
        "From To Capacity(veh per h) Link type Length",
    ] {
        assert_reads(network(header), "1>2:7");
    }
    assert_warns(
        network("From To Road width Length Toll"),
        "1>2:7",
        "6 columns, but the row has 5",
    );
}
