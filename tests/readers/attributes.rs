//! The numbers of nodes and edges, from every format and from a table of nodes.

use unprune::io::{self, GraphFile, ReadError};
use unprune::{Column, Error};

use crate::support::*;

/// The values of a column, as `NODES | EDGES`.
#[track_caller]
fn values(file: &GraphFile, name: &str) -> String {
    let graph = &file.graph;
    let values = graph.values(graph.column(name).unwrap()).unwrap();
    let nodes: Vec<_> = graph.nodes().map(|node| io::format_sum(values.node(node))).collect();
    let edges: Vec<_> = graph.edges().map(|edge| io::format_sum(values.edge(edge.id))).collect();
    format!("{} | {}", nodes.join(" "), edges.join(" "))
}

#[track_caller]
fn assert_unusable(file: &GraphFile, name: &str, cause: &str) {
    let error = file.graph.column(name).unwrap_err();
    assert!(
        matches!(error, Error::UnusableColumn { .. }) && error.to_string().contains(cause),
        "{error}"
    );
}

fn with_nodes(graph: &str, table: impl AsRef<[u8]>) -> Result<GraphFile, ReadError> {
    read_beside(graph, table, "nodes", |options, path| options.nodes = Some(path))
}

#[test]
fn every_format_gives_the_numbers_of_its_edges() {
    for text in [
        "from,to,toll,cost\n1,2,-1.5,4\n2,3,,5\n",
        "from;to;cost;toll\n1;2;4;-1,5\n2;3;5\n",
        "1 2 {'cost': 4, 'toll': np.float64(-1.5)}\n2 3 {'toll': None, 'cost': 5}\n",
        "digraph { 1 -> 2 [cost=4, toll=-1.5]; 2 -> 3 [cost=5] }",
        "digraph { edge [toll=-1.5, cost=4] 1 -> 2; 2 -> 3 [toll=0, cost=5] }",
        "strict digraph { 1 -> 2 [toll=9]; 2 -> 3 [cost=5]; 1 -> 2 [toll=-1.5, cost=4] }",
        "<NUMBER OF NODES> 3\n~\tfrom\tto\tcost\ttoll\tb\n1\t2\t4\t-15E-1\t7\n2\t3\t5\t\t7\n",
        "<graphml><key id='t' for='edge' attr.name='toll'><default>-1.5</default></key>\
         <key id='cost' for='all'/><graph edgedefault='directed'><node id='1'/><node id='2'/><node id='3'/>\
         <edge source='1' target='2'><data key='cost'>4</data></edge>\
         <edge source='2' target='3'><data key='cost'>5</data><data key='t'>0</data></edge>\
         </graph></graphml>",
    ] {
        assert_reads(text, "1>2:4 2>3:5");
        let file = read(text);
        assert_eq!(
            [values(&file, "toll"), values(&file, "cost")],
            ["0 0 0 | -1.5 0", "0 0 0 | 4 5"]
        );
        let both = read_with(text, &options(|o| o.undirected = true));
        assert_eq!(values(&both, "toll"), "0 0 0 | -1.5 -1.5 0 0", "{text}");
    }
}

#[test]
fn every_format_gives_the_numbers_of_its_nodes() {
    for text in [
        "p edge 3 0\nn 1 2.5\nn 3 -1\n",
        "digraph { a [weight=2.5]; b; node [weight=-1]; c; a }",
        "<graphml><key id='w' for='node' attr.name='weight'/><graph edgedefault='directed'>\
         <node id='a'><data key='w'>2.5</data></node><node id='b'/><node id='c' weight='-1'/>\
         </graph></graphml>",
    ] {
        assert_reads(text, "");
        assert_eq!(values(&read(text), "node_weight"), "2.5 0 -1 | ");
    }
}

#[test]
fn values_are_kept_to_six_places() {
    let file = read("u,v,w,x\na,a,1,-0.0000015\na,a,1,0.0000004\na,a,1,−9223372036854.775808\n");
    assert_eq!(values(&file, "x"), "0 | -0.000002 0 -9223372036854.775808");
    assert_unusable(&read("u,v,w,x\na,a,1,1e13\n"), "x", "line 2: \"1e13\" is too large");
}

#[test]
fn text_is_an_error_only_when_its_column_is_used() {
    for text in [
        "from,to,cost,lanes\na,b,1,2\nb,c,1,many\nc,d,1,few\n",
        "a b {'cost': 1}\nb c {'cost': 1, 'lanes': 2}\nc d {'cost': 1, 'lanes': 'many'}\n",
        "digraph { edge [cost=1]\na -> b -> c [lanes=2]\nc -> d [lanes=many] }",
    ] {
        assert_reads(text, "a>b:1 b>c:1 c>d:1");
        assert_unusable(&read(text), "lanes", "file: line 3: \"many\" is not a number");
    }
    assert_unusable(&read("u;v;w;x\na;b;1;1.234\n"), "x", "line 2: \"1.234\" may have decimals");
    assert_unusable(&read("u,v,w,x,x\na,b,1,2,3\n"), "x", "line 1: two columns are called");
}

#[test]
fn a_column_called_weight_that_is_not_chosen_is_kept_under_another_name() {
    let file =
        read_with("u,v,weight,time\na,b,7,2\n", &options(|o| o.weight = Some("time".into())));
    assert_eq!([values(&file, "weight"), values(&file, "edge_weight")], ["0 0 | 2", "0 0 | 7"]);
    let columns = read("u,v,weight\na,b,7\n").graph.columns().collect::<Vec<_>>();
    assert_eq!(columns, [Column::Weight, Column::Nodes, Column::Edges]);
}

#[test]
fn attributes_beyond_the_limit_are_left_out_but_never_the_weight() {
    let many: String = (0..1500).map(|number| format!("x{number}=1 ")).collect();
    assert_warns(format!("digraph {{ a -> b [{many} cost=3] }}"), "a>b:3", "the limit of 1000");
}

#[test]
fn a_table_of_nodes_is_read_however_it_was_saved() {
    for table in [
        &b"node,fee,note\nc,-2.5,x\na,1,\n"[..],
        b"\xEF\xBB\xBFName;fee\r\n\"a\";1\r\n;\r\nb;\r\nc;-2,5\r\n",
        b"# fees\nplace fee\na 1\nc -2.5\n",
        b",fee\na,1\nc,-2.5\n",
        b",id,fee\n0,a,1\n1,c,-2.5\n",
        b"fee\tid\n1\ta\n-2.5\tc\n",
    ] {
        let file = with_nodes("a b\nb c\n", table).unwrap();
        assert_eq!((values(&file, "fee"), file.warnings), ("1 0 -2.5 | 0 0".into(), vec![]));
    }
}

#[test]
fn a_table_of_nodes_joins_a_column_of_edges_and_replaces_one_of_nodes() {
    let file =
        with_nodes("digraph { a [fee=5]; a -> b [fee=3, cost=1] }", "id,fee\nb,2\n").unwrap();
    assert_eq!(values(&file, "fee"), "0 2 | 3");
}

#[test]
fn what_a_table_of_nodes_leaves_out_is_reported() {
    for (table, warning) in [
        ("id,fee\na,1\nz,2\n", ".nodes: line 3: the graph has no node \"z\""),
        ("Fees\nid,fee\na,1\n", "line 1: a row above the table"),
        ("id,weight\na,1\n", "this one is `node_weight`"),
        ("id,fee\n#b,1\n", "line 2: a row was skipped as a comment"),
    ] {
        let warnings = with_nodes("a #b\n", table).unwrap().warnings;
        assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{warnings:?}");
    }
    assert_unusable(
        &with_nodes("a b\n", "id,fee\na,1\nb,free\n").unwrap(),
        "fee",
        ".nodes: line 3",
    );
}

#[test]
fn a_bad_table_of_nodes_is_refused_by_name() {
    for (table, message) in [
        ("a,1\nb,2\n", ".nodes: line 1: a table of nodes starts with a header"),
        ("", "starts with a header"),
        ("id,fee\na,1\na,2\n", "line 3: the node \"a\" has a row already, on line 2"),
        ("id,fee\na,1\nb,1,5\n", "line 3: 3 fields"),
        ("id,fee\nz,1\n", "no row gives a node"),
    ] {
        let error = with_nodes("a b\n", table).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_attribute_names_the_nodes_on_request() {
    let named = options(|o| o.names = Some("Label".into()));
    let yed = "<graphml><key id='d' for='node' yfiles.type='nodegraphics'/><graph edgedefault='directed'>\
        <node id='n0'><data key='d'><y:ShapeNode><y:NodeLabel>Old Mill<y:LabelModel/></y:NodeLabel>\
        </y:ShapeNode></data></node><node id='n1'/><edge source='n0' target='n1'/></graph></graphml>";
    for text in [yed, "digraph { node [label=\"\\N\"]; n0 -> n1; n0 [label=\"Old Mill\"] }"] {
        assert_reads(text, "n0>n1:1");
        assert_eq!(read(text).unused_names.as_deref(), Some("label"));
        let file = read_with(text, &named);
        assert_eq!((edges(&file), file.unused_names), ("Old Mill>n1:1".into(), None));
    }
    assert_refused_with("graph { a, b [label=x] }", &named, "\"a\" and \"b\" the same name, \"x\"");
    assert_refused_with("graph { a [title=x] }", &named, "the file has \"title\"");
}

#[test]
fn texts_are_kept_on_request_and_follow_their_edges_through_a_merge() {
    let text =
        "from,to,cost,lanes,name\na,b,1,2,High St\nb,a,1,2,High St\nb,c,2,many,\nc,d,3,,42\n";
    let texts = |file: &GraphFile| -> Vec<String> {
        let pairs = |id| file.texts.of(id).map(|(name, text)| format!("{name}={text};")).collect();
        file.graph.edges().map(|edge| pairs(edge.id)).collect()
    };
    assert_eq!(texts(&read(text)), [""; 4]);
    let file = read_with(text, &options(|it| (it.keep_texts, it.merge_pairs) = (true, true)));
    assert_eq!(texts(&file), ["lanes=2;name=High St;", "lanes=many;", "name=42;"]);
}
