//! `save`, and opening what it wrote.

use serde_json::json;

use crate::support::{DIAMOND, Folder, assert_has, diamond};

/// Never edit these files: scripts like them are out there, and have to keep opening.
const VERSION_1: &str = include_str!("fixtures/version-1.script");
const VERSION_2: &str = include_str!("fixtures/version-2.script");
const VERSION_3: &str = include_str!("fixtures/version-3.script");

#[test]
fn a_script_of_version_1_opens_and_saves_the_same_again() {
    let folder = diamond();
    let best = folder.answer(&format!("{VERSION_1}save again; best"));
    assert_eq!((&best["cost"], &best["edges"]), (&json!(2.75), &json!([1, 3, 5])));
    assert_eq!(best["nodes"][3], "Old \"Mill\"\n#2");
    assert!(folder.read("again").lines().eq(VERSION_1.lines()));
}

#[test]
fn a_script_of_version_2_opens_and_saves_the_same_again() {
    let folder = diamond();
    let best = folder.answer(&format!("{VERSION_2}save again; best"));
    assert_eq!((&best["cost"], &best["edges"]), (&json!(5.5), &json!([2, 4, 5])));
    assert!(folder.read("again").lines().eq(VERSION_2.lines()));
}

#[test]
fn a_script_of_version_3_opens_and_saves_the_same_again() {
    let folder = Folder::two_way(DIAMOND);
    let best = folder.answer(&format!("{VERSION_3}save again; best"));
    assert_eq!((&best["cost"], best["edges"].as_array().unwrap().len()), (&json!(7), 4));
    assert!(folder.read("again").lines().eq(VERSION_3.lines()));
}

#[test]
fn a_script_is_saved_in_the_earliest_version_that_holds_it() {
    let folder = diamond();
    for (script, version) in [
        ("cycle a; add link a d; undo", 1),
        ("total edges <= 3", 2),
        ("cycle", 3),
        ("connected", 3),
        ("tree", 3),
        ("disjoint edges 2 a d", 3),
        ("disjoint nodes 2 a d", 3),
        ("add link a d", 3),
    ] {
        folder.answer(&format!("{script}; save saved"));
        assert_has(&folder.read("saved"), &format!("# unprune script {version}\n"));
        assert_eq!(folder.unprune("run graph saved", "").errors, "");
    }
}

#[test]
fn a_script_never_opens_silently_on_edges_that_go_other_ways() {
    let finished = diamond().unprune("run graph --keep-going", VERSION_3);
    assert_eq!((finished.status, finished.output.as_str()), (2, ""));
    assert_has(&finished.errors, "all one-way; give --two-way");
    let finished = diamond().unprune("run graph --two-way", VERSION_1);
    assert_eq!(finished.status, 0);
    assert_has(&finished.errors, "saved without --two-way");
}

#[test]
fn a_saved_script_means_the_same_after_an_edge_gains_a_twin() {
    let folder = diamond();
    let history = "require edge a b; gone: source c; forbid edge a c; add edge a b; add edge a c; \
                   retract gone; add node e; undo; save saved";
    for question in ["list", "bounds", "count"] {
        let expected = folder.answer(&format!("{history}; {question}"));
        assert_eq!(folder.answer(&(folder.read("saved") + question)), expected);
    }
}

#[test]
fn the_shell_starts_from_a_saved_script_and_outlives_errors() {
    let folder = diamond();
    folder.answer("k: reach a d; save saved");
    let finished = folder.unprune("shell graph saved", "oops\nsource b\nlist\n");
    assert_eq!(finished.status, 0);
    assert_has(&finished.errors, "unknown command");
    assert!(finished.output.ends_with("\nk: reach a d\nc1: source b\n"), "{}", finished.output);
}

#[test]
fn a_later_version_is_refused_even_when_keeping_going() {
    let finished = diamond().unprune("run graph --keep-going", "# unprune script 4\nsource a\n");
    assert_eq!((finished.status, finished.output.as_str()), (2, ""));
    assert_has(&finished.errors, "line 1: this script is in format 4");
}

#[test]
fn a_script_from_another_graph_gets_a_warning() {
    let finished = diamond().unprune("run graph --undirected", VERSION_1);
    assert_has(&finished.errors, "but this one has 4 nodes and 8 edges");
}

#[test]
fn saving_replaces_a_file_without_writing_into_it_and_leaves_nothing_behind() {
    let folder = diamond();
    folder.write("saved", "old");
    std::fs::hard_link(folder.path("saved"), folder.path("link")).unwrap();
    folder.answer("save saved");
    assert_has(&folder.read("saved"), "# unprune script 1\n");
    assert_eq!(folder.read("link"), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn the_graph_file_is_not_saved_over() {
    let folder = Folder::with("digraph { a -> b }");
    std::fs::rename(folder.path("graph"), folder.path("graph.dot")).unwrap();
    for line in ["save graph.dot", "draw ./graph.dot"] {
        assert_has(&folder.unprune("run graph.dot", line).errors, "the graph was read from");
        assert_eq!(folder.read("graph.dot"), "digraph { a -> b }");
    }
}
