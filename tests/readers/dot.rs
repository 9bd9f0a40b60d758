use crate::support::*;

#[test]
fn chains_and_subgraphs_expand_in_order() {
    assert_reads("digraph { a -> {b c b} -> d }", "a>b:1 a>c:1 b>d:1 c>d:1");
    assert_reads("digraph { a, b -> c:port:n; }", "a>c:1 b>c:1");
    assert_reads("digraph { a -> subgraph cluster { b -> c } }", "b>c:1 a>b:1 a>c:1");
    assert_reads("digraph { subgraph s {a} b -> subgraph s {c} }", "b>a:1 b>c:1");
    assert_reads("Graph G { 1--2--2 }", "1>2:1 2>1:1 2>2:1 2>2:1");
}

#[test]
fn names_comments_and_labels_are_told_apart() {
    let text = "# 1 \"cpp\"\n/* x -> y\n*/ digraph \"a { b\" { rankdir = LR // c -> d\n\
        \"say \\\"hi\\\"\" -> \"lo\\\nng\" + \"er\" [label=<<b>e -- f</b>>][color=red; x=y]\n\
        -1.5->Ünï->\"node\"; alone }";
    assert_reads(text, "say \"hi\">longer:1 -1.5>Ünï:1 Ünï>node:1");
    assert_eq!(read(text).graph.node_count(), 6);
}

#[test]
fn edge_defaults_hold_from_there_on_within_their_subgraph() {
    let text = "digraph { edge [cost=2] a->b subgraph s { edge [cost=3] b->c } c->d\n\
                d->e [cost=1e-1] subgraph s { e->f } }";
    assert_reads(text, "a>b:2 b>c:3 c>d:2 d>e:0.1 e>f:3");
}

#[test]
fn a_strict_graph_merges_repeated_edges() {
    assert_reads("strict graph { a -- b [weight=2]; b -- a [weight=3]; a -- b }", "a>b:3 b>a:3");
    assert_reads("strict digraph { a -> b; b -> a; a -> b }", "a>b:1 b>a:1");
}

#[test]
fn labels_are_weights_only_on_request() {
    let text = "digraph { a -> b [label=\"4\"] }";
    assert_warns(text, "a>b:1", "\"label\", give --weight");
    assert_eq!(edges(&read_with(text, &options(|o| o.weight = Some("label".into())))), "a>b:4");
}

#[test]
fn arrows_that_are_only_drawn_get_a_warning() {
    assert_warns("digraph { a -> b [dir=both] }", "a>b:1", "--direction dir");
}

#[test]
fn a_charset_in_a_name_a_label_or_a_comment_is_only_text() {
    assert_reads("digraph { \"charset=latin1\" -> é }", "charset=latin1>é:1");
    assert_reads("digraph { /* charset=latin1 */ a -> é [label=<charset=latin1>] }", "a>é:1");
    assert_reads("digraph { my_charset=latin1; a -> é }", "a>é:1");
    assert_reads(b"digraph { // charset\n \"charset\"=\"latin2\"; \xB3 -> b }", "ł>b:1");
}

#[test]
fn pos_and_charset_are_honoured() {
    assert_eq!(position(&read("graph { a [pos=\"1.5,-2!\"] }"), "a"), Some([1.5, -2.0]));
    assert_reads(b"digraph { charset=latin1; \xE9 -> b }", "é>b:1");
}

#[test]
fn faults_are_refused_by_line() {
    for (body, message) in [
        ("a -- b }", "line 2: expected `->`, not `--`"),
        ("a -> b [weight=-1] }", "line 2: the weight \"-1\" is negative"),
        ("a -> \"b\n}", "line 2: a quote is opened and never closed"),
        ("a -> b", "line 2: expected `}`, not the end of the file"),
        ("main-street -> b }", "line 2: a name with such signs needs quotes"),
        ("gate-1 -> b }", "line 2: a name with such signs needs quotes"),
        ("v1.2 -> b }", "line 2: a name with such signs needs quotes"),
        ("} digraph {}", "line 2: expected the end of the file"),
        (&"{".repeat(100_000), "line 2: subgraphs nest deeper"),
    ] {
        assert_refused(format!("digraph {{\n{body}"), message);
    }
}

#[test]
fn a_product_of_subgraphs_beyond_the_limit_is_refused_before_it_is_made() {
    let nodes: String = (0..30_000).map(|node| format!("{node} ")).collect();
    assert_refused(format!("digraph {{ {{{nodes}}} -> {{{nodes}}} }}"), "900000000 edges");
}

#[test]
fn small_files_that_expand_past_the_limits_are_refused() {
    let nodes = |count: usize| (0..count).map(|node| format!("{node} ")).collect::<String>();
    let defaults: String = (0..900).map(|number| format!("x{number}=1 ")).collect();
    for (body, message) in [
        (format!("{{{0}}} -> {{{0}}}", nodes(4000)), "expand past the limit"),
        (
            format!("subgraph s {{{}}} {}", "a ".repeat(20_000), "subgraph s {} -> b ".repeat(600)),
            "expand past",
        ),
        (format!("edge [{defaults}] {{{0}}} -> {{{0}}}", nodes(300)), "defaults give more values"),
    ] {
        assert_refused(format!("digraph {{ {body} }}"), message);
    }
}

#[test]
fn the_name_of_a_subgraph_holds_only_where_it_stands() {
    assert_reads("digraph { subgraph s {a} subgraph t { subgraph s {b} -> c } }", "b>c:1");
    assert_reads("digraph { { subgraph s {a} } { subgraph s {b} -> c } }", "b>c:1");
    assert_reads(
        "digraph { subgraph t { subgraph s {a} } x; subgraph t { subgraph s {} -> c } }",
        "a>c:1",
    );
}

#[test]
fn a_space_beyond_ascii_is_a_letter_inside_a_name() {
    assert_reads(
        "digraph\u{A0}G {\n\u{A0}a\u{A0}b\u{A0}-> 東\u{3000}京 }",
        "a\u{A0}b>東\u{3000}京:1",
    );
}
