use unprune::EdgeId;
use unprune::io::Axes;

use crate::support::*;

/// A directed graph of the nodes a and b, with `body` on line 3.
fn document(keys: &str, body: &str) -> String {
    format!(
        "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>{keys}\n\
         <graph edgedefault='directed'><node id='a'/><node id='b'/>\n{body}\n</graph></graphml>"
    )
}

fn edge_with(data: &str) -> String {
    format!("<edge id='0' source='a' target='b'>{data}</edge>")
}

const LENGTH: &str = "<key id='d' for='edge' attr.name='length' attr.type='string'/>";

#[test]
fn a_street_map_has_lengths_positions_and_courses() {
    let keys = format!(
        "{LENGTH}<key id='g' for='edge' attr.name='geometry'/>\
         <key id='x' for='node' attr.name='Longitude'/><key id='y' for='node' attr.name='Latitude'/>"
    );
    let body = "<node id='c'><data key='y'>50.5</data><data key='x'>-3</data></node>\
        <edge source='c' target='a' directed='false'><data key='d'> 12.25 </data>\
        <data key='g'>LINESTRING (-3 50.5, -2 51)</data></edge>";
    let file = read(document(&keys, body));
    assert_eq!(edges(&file), "c>a:12.25 a>c:12.25");
    assert_eq!(file.weight_column.as_deref(), Some("length"));
    assert_eq!((position(&file, "c"), position(&file, "a")), (Some([-3.0, 50.5]), None));
    let positions = file.positions.unwrap();
    assert_eq!(positions.axes(), Axes::Geographic);
    assert_eq!(positions.course(EdgeId::new(1)), [[-2.0, 51.0], [-3.0, 50.5]]);
}

#[test]
fn weights_come_from_every_key_of_that_name_and_from_its_default() {
    let keys = "<key id='i' for='edge' attr.name='weight'><default>7</default></key>\
                <key id='f' for='edge' attr.name='weight'/><key id='n' for='node' attr.name='cost'/>";
    let body = ["<data key='i'>2</data>", "<data key='f'><![CDATA[2.5]]></data>", ""];
    assert_reads(document(keys, &body.map(edge_with).concat()), "a>b:2 a>b:2.5 a>b:7");
}

#[test]
fn nested_graphs_are_flattened_with_their_own_direction() {
    let body = "<node id='g'><graph edgedefault='undirected'><node id='x&amp;y'/>\
                <edge source='x&#38;y' target='a'/></graph></node><edge source='g' target='b'/>";
    assert_reads(document("", body), "x&y>a:1 a>x&y:1 g>b:1");
}

#[test]
fn yed_boxes_give_positions() {
    let body = "<node id='c'><data key='s'><y:ShapeNode>\
        <y:Geometry x='10' y='20' width='30' height='4'/></y:ShapeNode></data></node>";
    let file = read(document("<key id='s' for='node'/>", body));
    assert_eq!(position(&file, "c"), Some([25.0, 22.0]));
    assert_eq!(file.positions.unwrap().axes(), Axes::YDown);
}

#[test]
fn a_declared_code_page_is_used() {
    let text = document("", "<node id='@'/><edge source='@' target='a'/>");
    let text = format!("<?xml version='1.0' encoding='windows-1251'?>{text}");
    let bytes: Vec<_> = text.bytes().map(|byte| if byte == b'@' { 0xFF } else { byte }).collect();
    assert_reads(bytes, "я>a:1");
}

#[test]
fn oddities_get_a_warning() {
    assert_warns(document("", "<edge source='a' target='z'/>"), "a>z:1", "no <node>");
    assert_warns(document("", "<node id='a'/>"), "", "line 3: a node's id is used again");
    assert_warns(document("", &edge_with("<data key='w'>3</data>")), "a>b:1", "undeclared key");
    assert_warns(document(LENGTH, &edge_with("")), "a>b:1", "line 3: an edge has no weight");
}

#[test]
fn entities_are_not_expanded() {
    let types = "<!DOCTYPE graphml [<!ENTITY five '5'><!ENTITY far SYSTEM 'other.xml'>]>";
    for body in [&*edge_with("<data key='d'>&five;</data>"), "<node id='&five;'/>", "&far;"] {
        assert_refused(format!("{types}{}", document(LENGTH, body)), "entities are not expanded");
    }
}

#[test]
fn faults_are_refused_by_line() {
    for (body, message) in [
        (&*edge_with("<data key='d'>-1</data>"), "line 3: the weight \"-1\" is negative"),
        ("<edge source='a'/>", "line 3: <edge> has no target"),
        ("<hyperedge/>", "line 3: hyperedges"),
        ("<Edge source='a' target='b'/>", "line 3: \"Edge\" is no element"),
        ("<node id='c'></edge>", "line 3: malformed XML"),
        ("</graph><graph>", "line 3: a second graph"),
        (&"<desc>".repeat(200), "line 3: elements nest deeper"),
    ] {
        assert_refused(document(LENGTH, body), message);
    }
    assert_refused("<graphml><graph edgedefault='directed'><node id='a'/>", "cut short");
}

#[test]
fn only_the_xml_declaration_names_an_encoding() {
    let graph =
        r#"<graph edgedefault="directed"><node id="é"/><edge source="é" target="é"/></graph>"#;
    assert_reads(
        format!(r#"<graphml><!-- encoding="latin1" --><?tool?>{graph}</graphml>"#),
        "é>é:1",
    );
}

#[test]
fn a_nested_graph_that_gives_no_direction_is_like_the_one_around_it() {
    let inner = "<node id='h'><graph><edge source='a' target='b'/></graph></node>";
    assert_reads(document("", inner), "a>b:1");
    let outer = format!("<node id='g'><graph edgedefault='undirected'>{inner}</graph></node>");
    assert_reads(document("", &outer), "a>b:1 b>a:1");
}

#[test]
fn a_key_of_nodes_and_a_key_of_edges_may_share_an_id() {
    let of_nodes = "<key id='d' for='node' attr.name='size'/>";
    for keys in [[LENGTH, of_nodes], [of_nodes, LENGTH]] {
        assert_reads(document(&keys.concat(), &edge_with("<data key='d'>3</data>")), "a>b:3");
    }
}
