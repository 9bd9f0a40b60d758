use unprune::draw::Picture;
use unprune::io::{self, Axes, GraphFile, Positions, ReadOptions};
use unprune::{EdgeId, NodeId};

use crate::support::*;

fn read_back(picture: &Picture) -> GraphFile {
    io::read_from(picture.to_dot().unwrap().as_bytes(), "picture", &ReadOptions::default()).unwrap()
}

#[test]
fn each_class_has_a_shape_or_line_of_its_own() {
    let graph = chain(&["a", "b", "c", "d", "e"]);
    let picture = Picture::new(&graph)
        .nodes_in([NodeId::new(0)])
        .nodes_out([NodeId::new(1)])
        .waypoints([NodeId::new(2)])
        .cut_nodes([NodeId::new(3)])
        .edges_in([EdgeId::new(0)])
        .edges_out([EdgeId::new(1)])
        .bridges([EdgeId::new(2)])
        .route([EdgeId::new(3)]);
    let dot = picture.to_dot().unwrap();
    for (subject, look) in [
        (r#""a" ["#, "style=filled"),
        (r#""b" ["#, "style=dashed"),
        (r#""c" ["#, "peripheries=2"),
        (r#""d" ["#, "shape=diamond"),
        (r#""a" -> "#, "penwidth=3"),
        (r#""b" -> "#, "style=dashed"),
        (r#""c" -> "#, ":invis:"),
        (r#""d" -> "#, "arrowhead=veevee"),
    ] {
        let line = dot.lines().find(|line| line.trim().starts_with(subject)).unwrap();
        assert!(line.contains(look), "{line}");
    }
}

#[test]
fn the_graph_and_its_positions_can_be_read_back() {
    let graph = chain(&["Old Mill", "say \"hi\"", "node", "node"]);
    let positions = Positions::new(Axes::YDown, [0.0, 1.0, 2.0].map(|y| Some([0.0, y])));
    let file = read_back(&Picture::new(&graph).positions(Some(&positions)));
    assert!(graph.nodes().all(|node| graph.name(node) == file.graph.name(node)));
    assert!(
        graph.edges().map(|e| (e.tail, e.head)).eq(file.graph.edges().map(|e| (e.tail, e.head)))
    );
    let heights = graph.nodes().map(|node| file.positions.as_ref().unwrap().get(node).unwrap()[1]);
    assert!(heights.is_sorted_by(|above, below| above > below));
}

#[test]
fn names_stay_text_and_stay_apart() {
    let graph = chain(&AWKWARD_NAMES);
    let picture = Picture::new(&graph).title("\"]}");
    let file = read_back(&picture);
    assert_eq!((file.graph.node_count(), file.graph.edge_count()), (7, 6));
    let dot = picture.to_dot().unwrap();
    assert!(dot.contains(r#"label="<script>&amp;amp;""#) && dot.contains(r#"label="\\N""#));
    assert!(!dot.contains(['\u{1B}', '\u{202E}']));
}

#[test]
fn a_name_like_graphviz_s_own_ids_gets_a_label() {
    let dot = Picture::new(&chain(&["%3", "5%"])).to_dot().unwrap();
    assert!(dot.contains("  \"%3\" [label=\"%3\"]\n") && dot.contains("  \"5%\"\n"), "{dot}");
}

#[test]
fn two_way_edges_can_be_read_back_and_show_which_way_the_route_goes() {
    let mut graph = two_way_chain(4);
    graph.add_edge(NodeId::new(0), NodeId::new(3), 1).unwrap();
    let dot = Picture::new(&graph).route([2, 1].map(EdgeId::new)).to_dot().unwrap();
    assert!(dot.contains(r#""1" -> "2" [dir=none]"#), "{dot}");
    assert_eq!(dot.matches("dir=both, arrowhead=none, arrowtail=veevee").count(), 2, "{dot}");
    let mut options = ReadOptions::default();
    (options.two_way, options.direction) = (true, Some("dir".into()));
    let again = io::read_from(dot.as_bytes(), "picture", &options).unwrap().graph;
    assert!(again.edges().map(|edge| edge.is_two_way).eq([true, true, true, false]));
}
