use unprune::draw::{DrawError, Picture};
use unprune::{EdgeId, Error, Graph, NodeId};

use crate::support::*;

#[test]
fn each_class_is_drawn_and_counted_in_the_legend() {
    let graph = chain(&["a", "b", "c", "d", "e", "f", "g"]);
    let picture = Picture::new(&graph)
        .nodes_in([0, 1, 2, 6].map(NodeId::new))
        .nodes_out([NodeId::new(6)])
        .waypoints([0, 2].map(NodeId::new))
        .cut_nodes([NodeId::new(2)])
        .edges_in([0, 1].map(EdgeId::new))
        .edges_out([EdgeId::new(5)])
        .bridges([EdgeId::new(1)])
        .route([0, 1, 2].map(EdgeId::new));
    let Svg { drawing, legend } = Svg::of(&picture);
    let counts = |classes: [&str; 5]| classes.map(|class| drawing.count(class));
    assert_eq!(counts(["InNode", "OutNode", "OpenNode", "CutNode", "Waypoint"]), [3, 1, 3, 1, 2]);
    assert_eq!(counts(["InEdge", "OutEdge", "OpenEdge", "Bridge", "Route"]), [2, 1, 2, 1, 3]);
    assert_eq!(
        legend.texts().join("|"),
        "Nodes|Edges|in (3)|in (2)|out (1)|out (1)|open (3)|open (3)|\
         cut node (1)|bridge (1)|waypoint (2)|route (3)"
    );
}

#[test]
fn classes_differ_with_the_colours_and_the_legend_taken_away() {
    let graph = chain(&["a", "b"]);
    let (plain, node, edge) = (|| Picture::new(&graph), [NodeId::new(0)], [EdgeId::new(0)]);
    let pictures = [
        plain(),
        plain().nodes_in(node),
        plain().nodes_out(node),
        plain().waypoints(node),
        plain().cut_nodes(node),
        plain().edges_in(edge),
        plain().edges_out(edge),
        plain().bridges(edge),
        plain().route(edge),
    ];
    let in_black_and_white = pictures.map(|picture| {
        let svg = picture.to_svg().unwrap();
        let drawing = svg.split("<g transform").nth(1).unwrap().split_once('\n').unwrap().1;
        let words = drawing.split_whitespace().filter(|word| !word.starts_with("class="));
        let ink = |word: &str| match word.split_once("\"#") {
            Some((name, colour)) if !colour.starts_with("ffffff") => format!("{name}ink"),
            _ => word.into(),
        };
        let mut words: Vec<_> = words.map(ink).collect();
        words.sort();
        words
    });
    assert_eq!(std::collections::BTreeSet::from(in_black_and_white).len(), 9);
}

#[test]
fn an_arrow_points_at_the_head() {
    let drawing = Svg::of(&Picture::new(&chain(&["a", "b"]))).drawing;
    let [tip, wing, _] = drawing.lines("Arrow")[0][..] else { panic!("not a triangle") };
    let head = drawing.place_of("b");
    assert!(distance(tip, head) < 20.0 && distance(tip, head) < distance(wing, head));
}

#[test]
fn parallel_edges_and_loops_have_lines_of_their_own_and_a_like_reverse_shares_one() {
    let edges = [("a", "b", 1), ("a", "b", 2), ("b", "a", 1), ("b", "b", 3), ("b", "b", 3)];
    let graph = Graph::from_edges(edges).unwrap();
    let drawing = Svg::of(&Picture::new(&graph).weights(|weight| format!("{weight} km"))).drawing;
    assert_eq!(drawing.texts(), ["a", "b", "1 km", "2 km", "3 km", "3 km"]);
    assert_eq!((drawing.count("OpenEdge"), drawing.count("Arrow")), (4, 5));
    let middles: Vec<_> = drawing.lines("OpenEdge").iter().map(|l| l[l.len() / 2]).collect();
    assert!(middles.windows(2).all(|pair| distance(pair[0], pair[1]) > 10.0), "{middles:?}");
}

#[test]
fn names_stay_text() {
    let graph = chain(&AWKWARD_NAMES);
    let drawing = Svg::of(&Picture::new(&graph)).drawing;
    assert_eq!(drawing.texts()[..4], AWKWARD_NAMES[..4]);
    assert_eq!(drawing.texts()[4..], ["two\\nlines", "two\\nlines", "\\u{1b}\\u{202e}"]);
    let titled = Picture::new(&graph).title("</title>&").to_svg().unwrap();
    assert!(titled.contains("<title>&lt;/title&gt;&amp;</title>"));
}

#[test]
fn a_map_draws_a_street_once_and_names_only_what_matters() {
    let graph = lattice(15, 10);
    let picture = Picture::new(&graph).route([0, 2].map(EdgeId::new)).waypoints([NodeId::new(99)]);
    assert_eq!(Svg::of(&picture).drawing.texts(), ["start: 1", "end: 3", "100"]);
    assert_eq!(Svg::of(&Picture::new(&graph)).drawing.count("OpenEdge"), graph.edge_count() / 2);
}

#[test]
fn a_street_closed_one_way_shows_both_directions_side_by_side() {
    let graph = lattice(15, 10);
    let drawing = Svg::of(&Picture::new(&graph).edges_out([EdgeId::new(0)])).drawing;
    let (closed, open) = (&drawing.lines("OutEdge")[0], &drawing.lines("OpenEdge")[0]);
    assert!((1.5..2.5).contains(&distance(closed[0], open[1])));
}

#[test]
fn an_id_of_another_graph_is_an_error() {
    let graph = chain(&["a", "b"]);
    let (node, edge) = (NodeId::new(2), EdgeId::new(1));
    let unknown = |error| Err(DrawError::Unknown(error));
    assert_eq!(Picture::new(&graph).waypoints([node]).to_svg(), unknown(Error::UnknownNode(node)));
    assert_eq!(Picture::new(&graph).route([edge]).to_dot(), unknown(Error::UnknownEdge(edge)));
}

#[test]
fn a_two_way_edge_has_an_arrow_only_for_each_way_that_the_route_takes_it() {
    let graph = two_way_chain(3);
    let plain = Svg::of(&Picture::new(&graph)).drawing;
    assert_eq!((plain.count("OpenEdge"), plain.count("Arrow")), (2, 0));
    let drawing = Svg::of(&Picture::new(&graph).route([1, 0].map(EdgeId::new))).drawing;
    let goal = drawing.place_of("1");
    let arrows = drawing.lines("BoldArrow");
    assert!(arrows.iter().all(|arrow| distance(arrow[0], goal) < distance(arrow[1], goal)));
    let there_and_back = Picture::new(&graph).route([0, 0].map(EdgeId::new));
    assert_eq!((arrows.len(), Svg::of(&there_and_back).drawing.count("BoldArrow")), (2, 2));
}

#[test]
fn a_map_follows_a_route_against_the_order_of_its_two_way_edges() {
    let graph = two_way_chain(150);
    let ends = |picture: Picture| Svg::of(&picture).drawing.texts().join(" ");
    assert_eq!(ends(Picture::new(&graph).route([5, 4].map(EdgeId::new))), "start: 7 end: 5");
    let one_edge = Picture::new(&graph).route([EdgeId::new(5)]);
    assert_eq!(ends(one_edge.route_start(NodeId::new(6))), "start: 7 end: 6");
}
