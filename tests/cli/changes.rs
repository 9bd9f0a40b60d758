//! Constraints, labels, edits, batches and history.

use serde_json::{Value, json};

use crate::support::{Folder, assert_has, complete, diamond};

fn labels(script: &str) -> Vec<Value> {
    let list = diamond().replies(&format!("{script}; list")).pop().unwrap();
    list["constraints"].as_array().unwrap().iter().map(|entry| entry["label"].clone()).collect()
}

#[test]
fn a_closure_forces_a_detour_and_its_retraction_releases_it() {
    let replies = diamond().replies("reach a d; k: forbid edge a c; bounds; retract k; changes");
    assert_eq!(replies[1], json!({"ok": true, "label": "k", "consistent": true}));
    assert_eq!(replies[2]["nodes"], json!({"in": ["a", "b", "d"], "out": []}));
    assert_eq!(replies[2]["edges"], json!({"in": [1, 3], "out": [2]}));
    assert_eq!(replies[4]["reopened"], json!({"nodes": ["b"], "edges": [1, 2, 3]}));
    assert_eq!(replies[4]["forced"], json!({"nodes": [], "edges": []}));
}

#[test]
fn each_constraint_allows_the_graphs_that_it_should() {
    // Counted by hand on a→b→a, whose subgraphs are: empty, a, b, and both with 0, 1, 1 or 2 edges.
    let expected = [
        ("source a", 5),
        ("reach a b", 2),
        ("unreach a b", 5),
        ("via a a b", 2),
        ("before a b", 1),
        ("path a a", 1),
        ("cycle b", 1),
        ("budget 1.5", 5),
        ("require node a b", 4),
        ("require edge b a", 2),
        ("require all", 4),
        ("forbid node a b", 1),
        ("forbid edge @2", 5),
        ("forbid link b a", 4),
    ];
    let folder = Folder::with("from,to,cost\na,b,1.5\nb,a,2\n");
    for (constraint, count) in expected {
        assert_eq!(folder.answer(&format!("{constraint}; count"))["count"], count, "{constraint}");
    }
}

#[test]
fn automatic_labels_pass_over_those_of_the_user() {
    assert_eq!(labels("c2: source a; source b; source c"), ["c2", "c1", "c3"]);
    assert_eq!(labels("begin; c1: source a; source b; commit"), ["c1", "c2"]);
}

#[test]
fn neither_a_bad_line_nor_a_rollback_uses_up_a_label() {
    assert_eq!(labels("source z; begin; source a; rollback; source b"), ["c1"]);
}

#[test]
fn undo_and_redo_bring_labels_back() {
    assert_eq!(labels("k: source a; retract k k; undo"), ["k"]);
    assert_eq!(labels("begin; j: source a; k: source b; commit; undo; redo; retract j"), ["k"]);
}

#[test]
fn history_is_as_long_as_asked() {
    let finished = diamond().unprune("run graph --history 1", "source a\nsource b\nundo\nundo\n");
    assert_has(&finished.errors, "line 4: nothing to undo");
}

#[test]
fn commands_in_a_batch_reply_without_consistency_and_see_its_edits() {
    let replies = diamond().replies("begin; add node e; add edge d e; reach e a; commit");
    assert_eq!(replies[2], json!({"ok": true, "edge": 5}));
    assert_eq!(replies[3], json!({"ok": true, "label": "c1"}));
    assert_eq!(replies[4], json!({"ok": true, "consistent": false}));
}

#[test]
fn forbidding_by_ends_covers_later_edges_and_by_number_does_not() {
    let out = |line| {
        diamond().answer(&format!("{line}; add edge a b; add edge b a; bounds"))["edges"]["out"]
            .clone()
    };
    assert_eq!(out("forbid edge @1"), json!([1]));
    assert_eq!(out("forbid edge a b"), json!([1, 5]));
    assert_eq!(out("forbid link b a"), json!([1, 5, 6]));
}

#[test]
fn a_summary_cuts_long_lists_with_a_count() {
    assert_has(&complete(20).text("require all"), "forced 20 nodes: 0, 1, 2, 3, 4, 5 and 14 more");
}
