//! `trip`, `plan --revisit`, and paths that a stop makes infeasible.

use serde_json::json;

use crate::support::{Folder, assert_has};

/// A street a⇄b⇄c, with a dead end x and a trap t at b. Nothing leads to s.
fn street() -> Folder {
    Folder::with("from,to,weight\na,b,1\nb,a,1\nb,c,1\nc,b,1\nb,x,2\nx,b,2\nb,t,1\ns,b,1\n")
}

#[test]
fn a_trip_lists_its_nodes_and_edges_with_their_repeats() {
    let reply = street().answer("require node x; trip a c a --seconds 5");
    assert_eq!(
        [&reply["result"], &reply["cost"], &reply["bound"]],
        [&json!("optimal"), &json!(8), &json!(8)]
    );
    let reply = street().answer("trip a x x c");
    assert_eq!(reply["nodes"], json!(["a", "b", "x", "b", "c"]));
    assert_eq!(reply["edges"], json!([1, 5, 6, 3]));
    assert_eq!(street().text("trip a x c"), "optimal: cost 6\n  a → b → x → b → c\n");
}

#[test]
fn a_stop_that_cannot_be_reached_or_left_is_named() {
    for (script, stop, reason, labels) in [
        ("trip a s c", "s", "s cannot be reached from a", json!([])),
        ("k: require node t; trip a c", "t", "t cannot be left", json!(["k"])),
        ("forbid edge c b; k: forbid edge b x; trip a x c", "x", "cannot be reached", json!(["k"])),
    ] {
        let reply = street().answer(script);
        assert_eq!(
            [&reply["result"], &reply["stop"], &reply["labels"]],
            [&json!("infeasible"), &json!(stop), &labels]
        );
        assert_has(reply["reason"].as_str().unwrap(), reason);
    }
}

#[test]
fn a_limit_counts_every_passing() {
    let text = street().text("fuel: budget 7; trip a x a x");
    assert_has(&text, "the limit on weight is 7, and every trip takes at least 9");
    assert_has(&text, "`fuel` allows a cost of at most 7");
}

#[test]
fn a_constraint_that_a_trip_cannot_obey_is_named_and_so_is_a_bad_flag() {
    let replies = street().replies("order: before a c; trip a c; trip a; trip a c --seconds");
    assert_has(replies[1]["error"].as_str().unwrap(), "before a c");
    for reply in &replies[2..] {
        assert_has(reply["error"].as_str().unwrap(), "expected `trip A [STOP...] B");
    }
}

#[test]
fn a_path_by_a_dead_end_names_the_stop_and_points_to_trips() {
    let (folder, script) = (street(), "path a c; require node x");
    let planned = folder.unprune("plan graph --json --from a --to c --visit x", "").json();
    let asked = ["solve", "best", "minimize edges", "conflict"]
        .map(|it| folder.answer(&format!("{script}; {it}")));
    for reply in asked.iter().chain(&planned) {
        assert_eq!(reply["stop"], "x");
        assert_has(reply["reason"].as_str().unwrap(), "dead end");
        assert_has(reply["reason"].as_str().unwrap(), "--revisit");
    }
    assert_has(&folder.text(script), "x is in a dead end");
    assert!(folder.answer("path a c; budget 1; best").get("reason").is_none());
}

#[test]
fn plan_revisits_in_the_order_asked_and_draws_the_trip() {
    let folder = street();
    let plan = |flags| folder.unprune(&format!("plan graph --revisit --from a --to a {flags}"), "");
    let finished = plan("--before c x --draw trip.svg");
    assert_eq!(finished.output, "optimal: cost 8\n  a → b → c → b → x → b → a\n");
    assert_eq!(finished.errors, "");
    assert_has(&folder.read("trip.svg"), "A trip of cost 8");
    assert_eq!(plan("--visit c x --limit edges 6").status, 0);
    assert_eq!(plan("--visit c x --limit edges 5").status, 1);
}
