//! Undirected edges as single two-way edges.

use unprune::io::{GraphFile, ReadOptions};
use unprune::{EdgeId, Sum};

use crate::support::{edges, options, read, read_with};

fn two_way(content: &str, change: impl FnOnce(&mut ReadOptions)) -> GraphFile {
    let mut options = options(change);
    options.two_way = true;
    read_with(content, &options)
}

fn edge_values(file: &GraphFile, name: &str) -> Vec<Sum> {
    let values = file.graph.values(file.graph.column(name).unwrap()).unwrap();
    file.graph.edges().map(|edge| values.edge(edge.id) / 1_000_000).collect()
}

const GRAPHML: &str = r#"<graphml><key id="w" for="edge" attr.name="weight"/>
    <key id="t" for="edge" attr.name="toll"/><graph edgedefault="undirected">
    <node id="a"/><node id="b"/><node id="c"/>
    <edge source="a" target="b"><data key="w">2</data><data key="t">7</data></edge>
    <edge source="b" target="c" directed="true"><data key="w">3</data></edge>
    <edge source="c" target="c"><data key="w">4</data><data key="t">-1</data></edge>
    </graph></graphml>"#;

#[test]
fn an_undirected_edge_of_any_format_takes_one_number() {
    for (content, expected, split) in [
        (GRAPHML, "a=b:2 b>c:3 c=c:4", 2),
        ("graph { a -- b [weight=2]; b -- {c a} [weight=3] }", "a=b:2 b=c:3 b=a:3", 3),
        ("strict graph { a -- b; b -- a [weight=5] }", "a=b:5", 1),
        ("p edge 3 2\ne 1 2 5\na 2 3 1\n", "1=2:5 2>3:1", 1),
        ("TYPE : HCP\nDIMENSION : 3\nEDGE_DATA_SECTION\n1 2\n3 2\n-1\n", "1=2:1 3=2:1", 2),
        ("type octile\nheight 1\nwidth 3\nmap\n...\n", "0,0=1,0:1 1,0=2,0:1", 2),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\nc,d,\n", "a=b:1 b>c:1 c=d:1", 1),
        ("a -- b\nb -> c\nd <- c\n", "a=b:1 b>c:1 c>d:1", 1),
    ] {
        let file = two_way(content, |_| {});
        assert_eq!((edges(&file).as_str(), file.split_edges), (expected, 0), "{content}");
        assert_eq!(file.warnings, [""; 0], "{content}");
        let paired = read(content);
        assert_eq!((paired.graph.has_two_way_edges(), paired.split_edges), (false, split));
    }
}

#[test]
fn an_edge_whose_file_gives_no_direction_is_undirected() {
    for content in [
        "a,b,1\nb,c,1\n",
        "# Undirected graph: roads\na b\nb c\n",
        "a b {'weight': 1}\nb c {'weight': 1}\n",
        r#"<graphml><graph><node id="a"/><node id="b"/><node id="c"/>
           <edge source="a" target="b"/><edge source="b" target="c"/></graph></graphml>"#,
    ] {
        let file = two_way(content, |_| {});
        assert_eq!((edges(&file).as_str(), file.warnings.len()), ("a=b:1 b=c:1", 0), "{content}");
    }
}

#[test]
fn attributes_stay_with_their_edges() {
    assert_eq!(edge_values(&two_way(GRAPHML, |_| {}), "toll"), [7, 0, -1]);
    let file = two_way("from,to,length,toll\na,b,2,5\nb,c,3,6\n", |_| {});
    assert_eq!([edge_values(&file, "length"), edge_values(&file, "toll")], [[2, 3], [5, 6]]);
}

#[test]
fn a_column_of_directions_makes_a_mixed_graph() {
    let content = "from,to,oneway\na,b,yes\nb,c,no\nc,d,-1\nd,e,\n";
    let file = two_way(content, |it| it.direction = Some("oneway".into()));
    assert_eq!(edges(&file), "a>b:1 b=c:1 d>c:1 d=e:1");
    assert!(two_way(content, |_| {}).warnings[0].contains("--direction oneway"));
}

#[test]
fn directed_edges_stay_so_unless_all_are_called_undirected() {
    let content = "digraph { a -> b; b -> c }";
    let file = two_way(content, |_| {});
    assert_eq!(edges(&file), "a>b:1 b>c:1");
    assert!(file.warnings[0].contains("--two-way has no effect"), "{:?}", file.warnings);
    assert_eq!(edges(&two_way(content, |it| it.undirected = true)), "a=b:1 b=c:1");
}

#[test]
fn a_way_back_of_another_weight_is_an_edge_of_its_own() {
    for content in [
        "source,target,cost,reverse_cost\na,b,2,2\nb,c,2,3\nc,d,1,-1\nd,e,-1,4\nc,b,2,-1\n",
        "digraph { a -> b [cost=2, reverse_cost=2]; b -> c [cost=2, reverse_cost=3]; \
         c -> d [cost=1, reverse_cost=-1]; d -> e [cost=-1, reverse_cost=4]; \
         c -> b [cost=2, reverse_cost=-1] }",
    ] {
        let file = two_way(content, |it| it.reverse_weight = Some("reverse_cost".into()));
        assert_eq!(edges(&file), "a=b:2 b>c:2 c>b:3 c>d:1 e>d:4 c>b:2");
        assert_eq!(edge_values(&file, "cost"), [2, 2, 3, 1, 4, 2]);
    }
}

#[test]
fn a_file_that_lists_both_directions_is_merged_only_on_request() {
    let content = "from,to,weight,toll\na,b,1,5\nb,c,2,6\nb,a,1,5\nc,b,3,7\nb,a,1,8\nc,c,1,9\n";
    let file = two_way(content, |_| {});
    assert_eq!(file.graph.edge_count(), 6);
    let file = read_with(content, &options(|it| it.merge_pairs = true));
    assert_eq!(edges(&file), "a=b:1 b=c:2 c=b:3 b=a:1 c=c:1");
    assert_eq!((edge_values(&file, "toll"), file.warnings.len()), (vec![5, 6, 7, 8, 9], 0));

    let twice = two_way("a,b,1\nb,c,2\nb,a,1\nc,b,2\n", |_| {});
    assert!(twice.warnings[0].contains("--merge-pairs"), "{:?}", twice.warnings);
    let roads = "p sp 3 5\na 1 2 4\na 2 3 1\na 3 1 2\na 2 1 4\na 3 2 6\n";
    let file = read_with(roads, &options(|it| it.merge_pairs = true));
    assert_eq!(edges(&file), "1=2:4 2>3:1 3>1:2 3>2:6");
}

#[test]
fn an_attribute_that_differs_by_direction_cannot_be_used_after_a_merge() {
    let content = "from,to,weight,climb\na,b,1,5\nb,a,1,-5\n";
    let file = read_with(content, &options(|it| it.merge_pairs = true));
    let error = file.graph.column("climb").unwrap_err().to_string();
    assert!(error.contains("differs between the two directions"), "{error}");
}

#[test]
fn a_merged_street_keeps_its_course_and_so_do_later_ones() {
    let content = r#"<graphml><key id="g" for="edge" attr.name="geometry"/>
        <key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
        <graph edgedefault="directed">
        <node id="a"><data key="x">0</data><data key="y">0</data></node><node id="b"/><node id="c"/>
        <edge source="a" target="b"><data key="g">LINESTRING (0 0, 1 1, 2 0)</data></edge>
        <edge source="b" target="a"><data key="g">LINESTRING (2 0, 1 1, 0 0)</data></edge>
        <edge source="b" target="c"><data key="g">LINESTRING (2 0, 3 3, 4 0)</data></edge>
        </graph></graphml>"#;
    let file = read_with(content, &options(|it| it.merge_pairs = true));
    assert_eq!(edges(&file), "a=b:1 b>c:1");
    let course = |edge| file.positions.as_ref().unwrap().course(EdgeId::new(edge));
    assert_eq!([course(0)[0], course(1)[1]], [[0.0, 0.0], [3.0, 3.0]]);
    assert!(course(2).is_empty());
}
