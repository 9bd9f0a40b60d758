use unprune::draw::{DrawError, Picture};
use unprune::io::{self, Axes, Point, Positions, ReadOptions};
use unprune::{Graph, GraphBuilder, NodeId};

use crate::support::*;

/// Where the nodes of a small graph with short names are drawn.
fn places(graph: &Graph, positions: Option<&Positions>) -> Vec<Point> {
    let drawing = Svg::of(&Picture::new(graph).positions(positions)).drawing;
    graph.nodes().map(|node| drawing.place_of(&graph.name(node))).collect()
}

fn least_gap(places: &[Point]) -> f64 {
    let pairs = (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| distance(places[a], places[b])).fold(f64::INFINITY, f64::min)
}

#[test]
fn north_is_up_degrees_of_longitude_shrink_and_grids_count_downward() {
    let graph = chain(&["a", "b"]);
    for (axes, slope) in [(Axes::YUp, -1.0), (Axes::YDown, 1.0), (Axes::Geographic, -2.0)] {
        let positions = Positions::new(axes, [Some([10.0, 59.5]), Some([11.0, 60.5])]);
        let [a, b] = places(&graph, Some(&positions))[..] else { panic!() };
        assert!(b[0] > a[0] && ((b[1] - a[1]) / (b[0] - a[0]) - slope).abs() < 0.02, "{axes:?}");
    }
}

#[test]
fn a_node_without_a_position_goes_between_its_neighbours_and_is_reported() {
    let graph = chain(&["a", "b", "c"]);
    let positions = Positions::new(Axes::YUp, [Some([0.0, 0.0]), None, Some([9.0, 0.0])]);
    assert!(places(&graph, Some(&positions)).is_sorted_by(|a, b| a[0] < b[0]));
    let legend = Svg::of(&Picture::new(&graph).positions(Some(&positions))).legend;
    assert!(legend.texts().last().unwrap().ends_with("placed by guess: 1"));
}

#[test]
fn useless_positions_still_give_a_readable_picture() {
    let graph = chain(&["a", "b", "c"]);
    for xs in [[1.0; 3], [0.0, 0.0, 1.0], [f64::MAX, f64::MIN, 0.0], [f64::NAN, 0.0, 1e-320]] {
        let positions = Positions::new(Axes::YUp, xs.map(|x| Some([x, 0.0])));
        assert!(least_gap(&places(&graph, Some(&positions))) > 40.0, "{xs:?}");
    }
}

#[test]
fn a_map_follows_the_courses_of_its_streets() {
    let node = |n| format!("<node id='{n}'><data key='x'>{n}</data><data key='y'>0</data></node>");
    let text = format!(
        "<graphml><key id='x'/><key id='y'/><key id='geometry'/><graph edgedefault='directed'>{}\
         <edge source='0' target='200'><data key='geometry'>LINESTRING (0 0, 100 50, 200 0)</data>\
         </edge></graph></graphml>",
        (0..=200).map(node).collect::<String>()
    );
    let file = io::read_from(text.as_bytes(), "map", &ReadOptions::default()).unwrap();
    let drawing = Svg::of(&Picture::new(&file.graph).positions(file.positions.as_ref())).drawing;
    let [start, bend, end] = drawing.lines("OpenEdge")[0][..] else { panic!("not three points") };
    assert_eq!((start[1] - bend[1]) * 4.0, end[0] - start[0]);
}

#[test]
fn any_small_graph_is_laid_out_with_its_nodes_apart_and_the_same_each_time() {
    let mut random = fastrand::Rng::with_seed(3);
    for nodes in 0..25 {
        let mut builder = GraphBuilder::numbered(nodes).unwrap();
        for _ in 0..random.usize(..=3 * nodes) {
            let [tail, head] = [(); 2].map(|()| NodeId::new(random.usize(..nodes)));
            builder.add_edge(tail, head, 1).unwrap();
        }
        let graph = builder.build();
        let first = places(&graph, None);
        assert!(least_gap(&first) > 40.0, "{nodes} nodes");
        assert_eq!(first, places(&graph, None));
    }
}

#[test]
fn a_large_lattice_is_unfolded() {
    let lines = Svg::of(&Picture::new(&lattice(60, 40))).drawing.lines("OpenEdge");
    assert_eq!(lines.len(), 59 * 40 + 60 * 39);
    // Across a page of 1300, a sixtieth is 22; a tangle would have edges of hundreds.
    assert!(lines.iter().all(|line| distance(line[0], line[1]) < 50.0));
}

#[test]
fn a_very_long_path_needs_no_deep_stack_and_its_drawing_is_bounded_by_the_page() {
    let drawing = Svg::of(&Picture::new(&lattice(60_000, 1))).drawing;
    assert!((1000..20_000).contains(&drawing.count("OpenEdge")));
}

#[test]
fn a_huge_graph_without_positions_is_refused() {
    let graph = GraphBuilder::numbered(2_000_001).unwrap().build();
    assert!(matches!(Picture::new(&graph).to_svg(), Err(DrawError::NeedsPositions { .. })));
}

#[test]
fn the_layout_keeps_the_unit_and_the_proportions() {
    let graph = chain(&["a", "b"]);
    for (axes, step) in [(Axes::YDown, [4.0, 2.0]), (Axes::Geographic, [2.0, -2.0])] {
        let positions = Positions::new(axes, [Some([10.0, 59.0]), Some([14.0, 61.0])]);
        let layout = Picture::new(&graph).positions(Some(&positions)).layout().unwrap();
        let [a, b] = [0, 1].map(|node| layout.get(NodeId::new(node)).unwrap());
        assert!(distance([b[0] - a[0], b[1] - a[1]], step) < 1e-9, "{axes:?}");
    }
}
