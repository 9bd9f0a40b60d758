use unprune::io::{DecimalMark, Delimiter};

use crate::support::*;

const TOWN: &str = "a>b:1.5 b>c:2";

#[test]
fn every_way_of_saving_a_table_gives_the_same_graph() {
    for text in [
        "source,target,weight\na,b,1.5\nb,c,2\n",
        "a,b,1.5\nb,c,2",
        "a b 1.5\n  b\t\tc   2  \n",
        "a\tb\t1.5\r\nb\tc\t2\r\n",
        "a|b|1.5\rb|c|2\r",
        "From;To;Cost\na;b;1,5\nb;c;2\n",
        "a b 1,5\nb c 2\n",
        "sep=;\nu;v;length\na;b;1,5\nb;c;2\n",
        "WEIGHT , Target , Source\n1.5 , b , a\n2 , c , b\n",
        "\"source\", \"target\", \"weight\"\n\"a\", \"b\", \"1,5\"\n\"b\", \"c\", \"2\"\n",
        "source,target,weight,\n\na,b,15e-1,\n,,,\n \nb,\u{A0}c\u{A0},2.0,\n,,,\n",
        ",from_node,to_node,Length (km),note\n0,a,b,1.5,\"two,\nlines\"\n1,b,c,2,\n",
        "# Exported today\n% by hand\n#cost,to,from\n1.5,b,a\n# half way\n2,c,b\n",
        "# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\na\tb\t1.5\nb\tc\t2\n",
        "a b {'colour': 'red', 'weight': 1.5}\nb c {'weight': 2}\n",
    ] {
        assert_reads(text, TOWN);
    }
}

#[test]
fn names_may_hold_anything() {
    assert_reads("New York,Los Angeles,5\n", "New York>Los Angeles:5");
    assert_reads("from,to\n\"a,\"\"b\"\"\",東京\n07,7\n", "a,\"b\">東京:1 07>7:1");
    assert_reads("0,0 0,1 2\n0,1 1,1 3\n", "0,0>0,1:2 0,1>1,1:3");
    assert_reads("s,u\nu,v\nv,s\n", "s>u:1 u>v:1 v>s:1");
    assert_reads("u,v,1\nv,w,2\n", "u>v:1 v>w:2");
}

#[test]
fn a_title_is_skipped_with_a_warning() {
    for text in [
        "Roads of the town,,\n,,\nsource,target,weight\na,b,1.5\nb,c,2\n",
        "Roads, 2024\nsource;target;weight\na;b;1,5\nb;c;2\n",
        "Roads from here to there\nfrom to cost\na b 1.5\nb c 2\n",
        "Roads\na,b,1.5\nb,c,2\n",
    ] {
        assert_warns(text, TOWN, "line 1: a row above the table was skipped");
    }
}

#[test]
fn a_header_with_unknown_names_is_reported_and_can_be_spelled_out() {
    assert_warns("von,nach,cost\na,b,1.5\nb,c,2\n", TOWN, "taken for a header");
    assert_warns("von,nach\na,b\nb,c\n", "von>nach:1 a>b:1 b>c:1", "--header yes");
    let text = "nr;nach;von;km\n1;b;a;1,5\n2;c;b;2\n";
    assert_refused(text, "--columns FROM,TO");
    let spelled = options(|o| (o.columns, o.weight) = (Some("von,2".into()), Some("KM".into())));
    assert_eq!(edges(&read_with(text, &spelled)), TOWN);
}

#[test]
fn a_row_that_may_be_a_header_or_an_edge_needs_the_flag() {
    let text = "u,v\nv,w\n";
    assert_refused(text, "--header yes or no");
    assert_eq!(edges(&read_with(text, &options(|o| o.header = Some(false)))), "u>v:1 v>w:1");
    assert_eq!(edges(&read_with(text, &options(|o| o.header = Some(true)))), "v>w:1");
    assert_refused("1,2,3\nsource,target,weight\n2,3,4\n", "line 2");
    assert_refused("from,to\na,b\nfrom,to\n", "line 3: the header is repeated");
}

#[test]
fn an_ambiguous_delimiter_needs_the_flag() {
    let text = "0,0 0,1\n0,1 1,1\n";
    assert_refused(text, "--delimiter");
    let spaces = options(|o| o.delimiter = Some(Delimiter::Space));
    assert_eq!(edges(&read_with(text, &spaces)), "0,0>0,1:1 0,1>1,1:1");
}

#[test]
fn thousands_are_told_from_decimals_by_the_other_numbers_or_by_the_flag() {
    assert_reads("a;b;1.234\nb;c;0,5\n", "a>b:1234 b>c:0.5");
    assert_reads("a;b;1.234\nb;c;0.5\n", "a>b:1.234 b>c:0.5");
    assert_reads("a,b,1.234\n", "a>b:1.234");
    assert_reads("a,b,\"1,234.5\"\n", "a>b:1234.5");
    assert_reads("a;b;1\u{A0}234,5\n", "a>b:1234.5");
    assert_refused("a;b;1.234\n", "line 1: \"1.234\" may have decimals or thousands");
    assert_refused("a\tb\t1,234\n", "--decimal");
    assert_refused("a;b;1,5\nb;c;2.5\n", "line 2: \"2.5\" does not fit");
    let comma = options(|o| o.decimal = Some(DecimalMark::Comma));
    assert_eq!(edges(&read_with("a;b;1,234\nb;c;1.234\n", &comma)), "a>b:1.234 b>c:1234");
}

#[test]
fn the_weight_column_is_reported_and_can_be_chosen() {
    let text = "u,v,time,length\na,b,3,40\n";
    assert_eq!(read(text).weight_column.as_deref(), Some("length"));
    for (asked, expected) in [("Time", "a>b:3"), ("3", "a>b:3"), ("none", "a>b:1")] {
        assert_eq!(edges(&read_with(text, &options(|o| o.weight = Some(asked.into())))), expected);
    }
    assert_refused_with(text, &options(|o| o.weight = Some("toll".into())), "\"time\", \"length\"");
    assert_eq!(read("a b\n").weight_column, None);
    assert_eq!(read("a b 2\n").weight_column.as_deref(), Some("column 3"));
}

#[test]
fn what_is_left_out_or_assumed_gets_a_warning() {
    assert_warns("u,v,km\na,b,3\n", "a>b:1", "\"km\", give --weight");
    assert_warns("a,b,2\nb,c,\nc,d\n", "a>b:2 b>c:1 c>d:1", "line 2: an edge has no weight");
    assert_warns("3 2\n1 2\n2 3\n", "3>2:1 1>2:1 2>3:1", "if these are counts");
    assert_warns("Roads 2024\n1 2\n", "Roads>2024:1 1>2:1", "if it is a title");
    assert_warns("a,b,2,9\n", "a>b:2", "4 unnamed columns");
    assert_warns("a,b\n#b,c\n", "a>b:1", "line 2: a row was skipped as a comment");
    assert_warns("# Undirected graph: x\n1 2\n", "1>2:1", "--undirected");
    assert_warns("# Nodes: 2 Edges: 5\n1 2\n", "1>2:1", "declares 5 edges");
}

#[test]
fn a_type_column_makes_single_rows_undirected() {
    assert_reads("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "a>b:1 b>a:1 b>c:1");
}

#[test]
fn a_header_alone_is_the_empty_graph_but_an_empty_file_is_refused() {
    assert_reads("source,target,weight\n", "");
    assert_refused("", "empty");
    assert_refused("# nothing\n\n", "empty");
}

#[test]
fn bad_rows_are_refused_by_line() {
    for (row, message) in [
        ("b", "line 3: an edge needs two nodes"),
        ("Total,,12", "line 3: an edge needs two nodes"),
        ("b,c,1,5", "line 3: 4 fields"),
        ("b,c,-2", "line 3: the weight \"-2\" is negative"),
        ("b,c,nan", "line 3: the weight \"nan\" is not a number"),
        ("b,c,Infinity", "line 3: the weight \"Infinity\" is infinite"),
        ("b,\"c,2\nc,d,3", "line 3: a quote is opened and never closed"),
        ("b,\"c\"d,2", "line 3: text follows a closing quote"),
    ] {
        assert_refused(format!("source,target,weight\na,b,1\n{row}\n"), message);
    }
    assert_refused("a,b,NaN\nc,d,1\n", "line 1");
}

#[test]
fn rows_beyond_the_sample_are_held_to_the_same_rules() {
    let rows: String = (0..3000).map(|node| format!("{node};{};1\n", node + 1)).collect();
    assert!(edges(&read(format!("{rows}a;b;2,5\n"))).ends_with("2999>3000:1 a>b:2.5"));
    assert_refused(format!("{rows}a;b;2,500\n"), "line 3001");
}

#[test]
fn names_that_look_alike_get_a_warning() {
    assert_warns("1,2\n2.0,3\n", "1>2:1 2.0>3:1", "\"2\" and \"2.0\" look alike");
    assert_warns("Köln,Ko\u{308}ln,1\n", "Köln>Ko\u{308}ln:1", "look alike");
    assert_warns("Bonn,BONN,1\n", "Bonn>BONN:1", "look alike");
}

#[test]
fn dictionaries_may_hold_anything_after_any_delimiter() {
    for delimiter in [" ", ",", ", ", "\t", ";", "|"] {
        let rows = [
            r#"{'name': "O'Neil, \"north\": 3", 'weight': np.float32(1.5), 'at': (1, 2)}"#,
            "{'cost': 9, 'more': {'weight': 7, 'x': [1, 2]}, 'weight': Decimal('2')}",
        ];
        let [first, second] = rows;
        assert_reads(format!("a|b|{first}\nb|c|{second}\n").replace('|', delimiter), TOWN);
    }
    assert_reads("a b {\"weight\": 1.5, \"lanes\": 2}\nb c {\"weight\": 2}\n", TOWN);
    for row in
        ["Old Mill b {'w': 1, 'x': 2}", "a b 0 {'w': 1, 'x': 2}", "a b {'w': 1, 'x': 2} # new"]
    {
        assert_refused(row, "line 1: expected two nodes and then only a dictionary");
    }
    assert_reads("u v {}\nv w {}\n", "u>v:1 v>w:1");
    assert_refused("a b {'weight'}\n", "line 1: expected {'name': value");
}

#[test]
fn one_attribute_of_the_dictionaries_gives_the_weights_of_the_whole_file() {
    let text = "a b {'length': 9}\nb c {'length': 8, 'weight': 2}\n";
    assert_warns(text, "a>b:1 b>c:2", "line 1: an edge has no weight");
    assert_eq!(
        edges(&read_with(text, &options(|o| o.weight = Some("length".into())))),
        "a>b:9 b>c:8"
    );
}

#[test]
fn arrows_between_the_nodes_are_obeyed() {
    assert_reads("a -> b 1.5\nc <- b 2\n", TOWN);
    assert_reads("a -- b\n\"Old Mill\" → a\n", "a>b:1 b>a:1 Old Mill>a:1");
    assert_reads("1 - 2\n", "1>2:1 2>1:1");
    let unweighed = options(|o| o.weight = Some("none".into()));
    for text in
        ["a -> b;\nb -> c;\n", "a->b 5\n", "a -> b, 5\n", "a -> b\nOld Mill -> b\n", "a -> b: 5\n"]
    {
        assert_refused_with(text, &unweighed, "a row with an arrow is");
    }
}
