//! What is warned of, and that the option which a warning names does what it says.

use unprune::io::{Format, ReadOptions};

use crate::support::*;

/// Asserts that `text` gives these edges and no warning once the options are changed.
#[track_caller]
fn assert_settles(text: &str, change: impl FnOnce(&mut ReadOptions), expected: &str) {
    let file = read_with(text, &options(change));
    assert_eq!((edges(&file), file.warnings), (expected.into(), vec![]), "{text}");
}

/// A directed graph of one edge from a to b.
fn graphml(keys: &str, attributes: &str, data: &str) -> String {
    format!(
        "<graphml>{keys}<graph edgedefault='directed'><node id='a'/><node id='b'/>\
         <edge source='a' target='b' {attributes}>{data}</edge></graph></graphml>"
    )
}

fn yed(drawing: &str) -> String {
    let data = format!("<data key='d'><y:ArcEdge>{drawing}</y:ArcEdge></data>");
    graphml("<key id='d' for='edge' yfiles.type='edgegraphics'/>", "", &data)
}

#[test]
fn numbers_that_go_unused_get_the_same_warning_in_every_format() {
    let typed = |kind| format!("<key id='k' for='edge' attr.name='minutes' attr.type='{kind}'/>");
    for (text, name) in [
        ("from,to,minutes\na,b,8\n".into(), "minutes"),
        ("a b {'road': 'A1', 'minutes': 8}\n".into(), "minutes"),
        ("digraph { a -> b [minutes=8, penwidth=2] }".into(), "minutes"),
        (graphml(&typed("int"), "", "<data key='k'>8</data>"), "minutes"),
        (graphml(&typed("string"), "", "<data key='k'>8</data>"), "minutes"),
        (graphml("", "cost='8'", ""), "cost"),
        (yed("<y:EdgeLabel>8</y:EdgeLabel>"), "label"),
    ] {
        let warning =
            format!("every edge weighs 1; to use the numbers of \"{name}\", give --weight");
        assert_warns(&text, "a>b:1", &warning);
        assert_settles(&text, |o| o.weight = Some(name.into()), "a>b:8");
        assert_settles(&text, |o| o.weight = Some("none".into()), "a>b:1");
    }
}

#[test]
fn ids_and_names_are_not_taken_for_unused_numbers() {
    assert_reads(",id,way_id,from,to\n0,7,8,a,b\n", "a>b:1");
    assert_reads("from,to,street\na,b,101\nb,c,High\nc,d,Low\n", "a>b:1 b>c:1 c>d:1");
    assert_reads("digraph { a [width=2]; a -> b [key=0, fontsize=9] }", "a>b:1");
}

#[test]
fn a_direction_is_reported_and_obeyed_on_request_in_every_format() {
    let key = "<key id='k' for='edge' attr.name='oneway'/>";
    for (text, name) in [
        ("from,to,is_directed\na,b,FALSE\n".into(), "is_directed"),
        ("from,to,One-way\na,b,0\n".into(), "One-way"),
        ("from,to,two_way\na,b,t\n".into(), "two_way"),
        ("from,to,direction\na,b,Both\n".into(), "direction"),
        ("a b {'oneway': np.False_}\n".into(), "oneway"),
        ("digraph { a -> b [dir=none] }".into(), "dir"),
        (graphml(key, "", "<data key='k'>no</data>"), "oneway"),
        (yed("<y:Arrows source='none' target='none'/>"), "arrows"),
    ] {
        assert_warns(&text, "a>b:1", &format!("\"{name}\" says that an edge goes another way"));
        assert_settles(&text, |o| o.direction = Some(name.into()), "a>b:1 b>a:1");
        assert_settles(&text, |o| o.undirected = true, "a>b:1 b>a:1");
    }
}

#[test]
fn a_direction_can_turn_an_edge_or_close_its_way_back() {
    let asked = |o: &mut ReadOptions| o.direction = Some("dir".into());
    assert_settles("u,v,dir,w\na,b,-1,2\nb,c,1,3\nc,d,,4\n", asked, "b>a:2 b>c:3 c>d:4");
    assert_warns("graph { a -- b [dir=forward] }", "a>b:1 b>a:1", "--direction dir");
    assert_settles("graph { a -- b [dir=back, w=2] }", asked, "b>a:2");
    assert_refused_with("u,v,dir\na,b,up\n", &options(asked), "line 2: the direction \"up\"");
    assert_refused_with("u,v,way\na,b,1\n", &options(asked), "--direction names \"dir\"");
}

#[test]
fn a_direction_that_the_edges_follow_already_is_no_doubt() {
    assert_reads("u,v,oneway\na,b,False\nb,c,True\nb,a,False\n", "a>b:1 b>c:1 b>a:1");
    assert_reads("u,v,direction\na,b,N\nb,c,SW\n", "a>b:1 b>c:1");
}

#[test]
fn the_weight_of_the_way_back_is_reported_and_used_on_request() {
    let asked = |o: &mut ReadOptions| o.reverse_weight = Some("reverse_cost".into());
    for text in [
        "source,target,cost,reverse_cost\na,b,2,3\nb,c,4,-1\n",
        "a b {'cost': 2, 'reverse_cost': 3}\nb c {'cost': 4, 'reverse_cost': -1}\n",
    ] {
        assert_warns(text, "a>b:2 b>c:4", "give --reverse-weight reverse_cost");
        assert_settles(text, asked, "a>b:2 b>a:3 b>c:4");
        let closed = text.replace('2', "-1");
        assert_refused(
            &closed,
            "-1 means no edge; to read it so, give --reverse-weight reverse_cost",
        );
        assert_settles(&closed, asked, "b>a:3 b>c:4");
    }
    assert_reads("u,v,cost,rcost\na,b,2,-1\n", "a>b:2");
    assert_refused("u,v,cost\na,b,-1.0\n", "--reverse-weight none");
    assert_settles(
        "u,v,cost\na,b,-1\nb,c,1\n",
        |o| o.reverse_weight = Some("none".into()),
        "b>c:1",
    );
}

#[test]
fn columns_that_differ_only_in_their_unit_are_told_apart_or_refused() {
    let text = "from,to,Length [mi],Length [km]\na,b,5,8\n";
    assert_refused(text, "may be \"Length [mi]\" or \"Length [km]\"; say which with --weight");
    assert_settles(text, |o| o.weight = Some("length (KM)".into()), "a>b:8");
    for asked in ["length", "length (m)"] {
        assert_refused_with(text, &options(|o| o.weight = Some(asked.into())), "\"Length [km]\"");
    }
    assert_refused("digraph { a -> b [\"cost (h)\"=1, \"cost (£)\"=2] }", "say which");
    assert_refused("u,v,Weight,weight\na,b,1,2\n", "may be \"Weight\" or \"weight\"");
    assert_settles("u,v,Weight,weight\na,b,1,2\n", |o| o.weight = Some("weight".into()), "a>b:2");
    assert_reads("from,to,cost (old),cost\na,b,5,8\n", "a>b:8");
}

#[test]
fn a_first_row_that_may_be_no_edge_is_reported() {
    let path: String = (1..2000).map(|node| format!("{node} {}\n", node + 1)).collect();
    for (text, expected) in [
        ("0,1,2\n1,0,4.5\n".into(), "1>0:4.5"),
        ("0\t1\nx\ty\n".into(), "x>y:1"),
        ("3 2\n1 2 7\n2 3 8\n".into(), "2>3:8"),
        ("3 3 2\n1 2 7\n2 3 8\n".into(), "2>3:8"),
        (format!("2000 1999\n{path}"), "1999>2000:1"),
    ] {
        let warnings = read(&text).warnings;
        assert!(
            warnings.iter().any(|it| it.contains("line 1") && it.contains("--header yes")),
            "{warnings:?}"
        );
        let file = read_with(&text, &options(|o| o.header = Some(true)));
        assert!(
            edges(&file).ends_with(expected) && file.warnings.is_empty(),
            "{:?}",
            file.warnings
        );
        assert_eq!(file.graph.edge_count(), text.lines().count() - 1);
    }
    assert_reads(",0,1,2\n0,x,y,4.5\n", "x>y:4.5");
    assert_reads("0 1\n1 2\n", "0>1:1 1>2:1");
    assert_settles("0,1,2\n1,2,3\n", |o| o.header = Some(false), "0>1:2 1>2:3");
}

#[test]
fn other_columns_that_may_hold_the_nodes_are_reported() {
    let text = "origin,destination,u,v\na,b,c,d\n";
    assert_warns(text, "a>b:1", "give --columns u,v");
    assert_settles(text, |o| o.columns = Some("u,v".into()), "c>d:1");
    assert_reads("source,target,source_name,target_name,start,end\na,b,A,B,x,y\n", "a>b:1");
    let indexed = "0,7,8\n1,8,9\n2,9,7\n3,7,9\n4,9,8\n";
    assert_warns(indexed, "0>7:8 1>8:9 2>9:7 3>7:9 4>9:8", "give --columns 2,3");
    let triples = read_with("a likes b\nb likes c\n", &options(|o| o.weight = Some("none".into())));
    assert!(
        triples.warnings.iter().any(|it| it.contains("--columns 1,3")),
        "{:?}",
        triples.warnings
    );
}

#[test]
fn fewer_edges_than_declared_are_reported() {
    let warning = "declares 2 edges, but has 1; it may be cut short";
    assert_warns("p col 3 2\ne 1 2\n", "1>2:1 2>1:1", warning);
    assert_warns(
        graphml("", "", "").replace("<graph ", "<graph parse.edges='2' "),
        "a>b:1",
        warning,
    );
}

#[test]
fn other_formats_that_split_into_rows_are_named() {
    for (text, format) in [
        ("1 2 3 4\n2 4\n3\n4 1\n", "an adjacency list"),
        ("a: b c\nb: c\n", "an adjacency list"),
        ("#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \na b\nb c\n", "an adjacency list"),
        ("# 1\n1 5\n2 7\n3 9\n# 2\n3 4\n", "LGL"),
        ("# mill\nquay\npier\n", "LGL"),
        ("1 Mill\n2 Quay\n#\n1 2\n", "Trivial Graph Format"),
        ("0 2.5 1\n2.5 0 0\n1 0 0\n", "an adjacency matrix"),
        ("1,1,0,0\n0,1,1,0\n0,0,1,1\n1,0,0,1\n", "an adjacency matrix"),
        (";x;y\nx;3;1\ny;2;0\n", "an adjacency matrix"),
        ("x,y,z\n0,5,1\n2,0,1\n1,1,0\n", "an adjacency matrix"),
        ("('a', 'b', 3),\n('b', 'c', 4)\n", "Python tuples"),
        ("[1,2]\n[2,3]\n", "Python tuples"),
        ("(0, 0) (0, 1) {}\n", "Python tuples"),
        ("\n[\n\t[1, 2],\n\t[2, 3]\n]\n", "JSON"),
        ("graph\n[\n  node\n", "GML"),
        ("% a comment\n*Vertices 2\n1 \"a\"\n", "Pajek"),
        ("SECTION Comment\nName \"x\"\nEND\n", "SteinLib"),
        ("type octile-wide\nheight 1\nwidth 1\nmap\n7\n", "octile-wide"),
    ] {
        assert_refused(text, format);
    }
    let named = unprune::io::read_from(&b"1 2 3\n"[..], "g.adjlist.gz", &ReadOptions::default());
    assert!(named.unwrap_err().message().contains("an adjacency list"));
    assert_settles(
        "0 4 1\n4 0 2\n4 1 0\n",
        |o| o.format = Some(Format::EdgeList),
        "0>4:1 4>0:2 4>1:0",
    );
}

#[test]
fn edge_lists_that_resemble_other_formats_are_still_read() {
    assert_reads("1,2,3\n2,3,4\n3,1,5\n", "1>2:3 2>3:4 3>1:5");
    assert_reads("# 1\n1 2\n1 3\n# 2\n2 3\n", "1>2:1 1>3:1 2>3:1");
    assert_reads("# north\n1 2\n# south\n2 3\n", "1>2:1 2>3:1");
    assert_reads("(0, 0)\t(0, 1)\n", "(0, 0)>(0, 1):1");
    assert_reads("(0,0) (0,1) 2\n", "(0,0)>(0,1):2");
    assert_reads("\"(0, 0)\",\"(0, 1)\"\n", "(0, 0)>(0, 1):1");
}
