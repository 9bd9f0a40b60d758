//! What an outage cuts off, and the explanations of `connected` and its kin.

use serde_json::json;

use crate::support::{Folder, assert_has};

/// A ring through the plant, and a hub on it that feeds a farm and two houses.
fn grid() -> Folder {
    Folder::two_way("plant,a\na,hub\nhub,b\nb,plant\nhub,farm\nhub,h1\nh1,h2\n")
}

const LIVE: &str = "grid: connected; power: require node plant";

#[test]
fn changes_lists_the_islands_that_an_outage_makes() {
    let islands = |outage| grid().answer(&format!("{LIVE}; {outage}; changes"))["islands"].clone();
    assert_eq!(islands("forbid edge a hub"), json!([]));
    assert_eq!(islands("forbid edge h1 hub"), json!([["h1", "h2"]]));
    assert_eq!(islands("forbid node hub"), json!([["h1", "h2"], ["farm"]]));
    let all = json!([["hub", "farm", "h1", "h2"]]);
    assert_eq!(islands("forbid edge a hub; forbid edge b hub"), all);
    assert_eq!(islands("forbid edge a hub; k: forbid edge b hub; retract k; undo"), all);
    assert_eq!(islands("k: forbid node hub; retract k"), json!([]));
    assert_eq!(islands("forbid edge h1 h2; forbid edge hub h1"), json!([["h1"]]));
    let storm = "begin; forbid edge hub h1; forbid link h2 h1; commit";
    assert_eq!(islands(storm), json!([["h1"], ["h2"]]));
    let text = grid().text(&format!("{LIVE}; forbid node hub"));
    assert_has(
        &text,
        "  cut off an island of 2 nodes: h1, h2\n  cut off an island of 1 node: farm\n",
    );
}

#[test]
fn a_dead_end_that_a_path_cannot_use_is_no_island() {
    let reply = grid().answer("path plant hub; changes");
    assert_eq!(reply["excluded"]["nodes"], json!(["farm", "h1", "h2"]));
    assert_eq!(reply["islands"], json!([]));
}

#[test]
fn why_names_the_closures_that_made_the_cut() {
    let storm = format!("{LIVE}; idle: forbid edge h1 h2; x: forbid edge a hub");
    assert_has(
        &grid().text(&format!("{storm}; y: forbid node b; why node farm")),
        "node farm is cut off: `grid` needs one connected piece, `power` needs plant, \
         `x` closed a way to it, at a↔hub, and `y` closed a way to it, at b\n",
    );
    let text =
        grid().text(&format!("{storm}; milk: require node farm; why edge b hub; why node hub"));
    assert_has(
        &text,
        "bridge hub↔b is forced: `grid` needs one connected piece, `power` needs plant, \
         `milk` needs farm, and `x` closed every way round it, at a↔hub\n",
    );
    assert_has(&text, "cut node hub is forced: ");
}

#[test]
fn why_says_that_an_edge_would_close_a_cycle() {
    let text =
        grid().text("t: tree; require edge @1; require edge @2; require edge @3; why edge @4");
    assert_has(&text, "edge b↔plant would close a cycle: `t` needs one tree, `c1` needs plant↔a");
}

#[test]
fn a_conflict_says_what_is_cut_off() {
    for (needs, reason) in [
        ("require node h2", "h2 is cut off from plant"),
        ("require all", "h1, h2 are cut off from plant"),
    ] {
        let script =
            format!("{LIVE}; k: {needs}; forbid edge a hub; x: forbid edge hub h1; conflict");
        let reply = grid().answer(&script);
        assert_eq!(
            (&reply["reason"], reply["labels"].as_array().unwrap().last()),
            (&json!(reason), Some(&json!("x")))
        );
        assert_has(&grid().text(&script), &format!("and `x` closed hub↔h1\n  {reason}\n"));
    }
}

#[test]
fn a_cycle_through_no_given_node_names_the_stop_in_a_dead_end() {
    let reply = grid().answer("cycle; require node plant h2; conflict");
    assert_eq!(
        reply["reason"].as_str().unwrap().split(';').next(),
        Some("h2 is in a dead end, whose one way in and out is hub")
    );
}

/// Two triangles that meet at m, and a long way round.
fn bow_tie() -> Folder {
    Folder::two_way("s,m,1\ns,a,1\na,m,1\nm,t,1\nm,b,1\nb,t,1\ns,far,9\nfar,t,9\n")
}

#[test]
fn disjoint_paths_may_share_a_node_or_not() {
    assert_eq!(bow_tie().answer("disjoint edges 2 s t; best")["cost"], 6);
    assert_eq!(bow_tie().answer("disjoint nodes 2 t s; best")["cost"], 20);
}

#[test]
fn why_and_conflict_say_how_many_ways_the_closures_leave() {
    assert_has(
        &bow_tie().text("k: disjoint edges 2 s t; x: forbid node far; why edge s a"),
        "edge s↔a is forced: `k` needs 2 ways from s to t that share no edge, \
         and `x` closed a spare way, at far\n",
    );
    for (script, reason) in [
        ("disjoint nodes 2 s t; forbid node far", "only 1 such way leads from s to t"),
        ("disjoint edges 4000000 s t", "only 3 such ways lead from s to t"),
        ("disjoint edges 1 s t; forbid node m far", "no way leads from s to t"),
    ] {
        assert_eq!(bow_tie().answer(&format!("{script}; conflict"))["reason"], reason);
    }
}

#[test]
fn a_bad_request_for_disjoint_paths_names_its_cause_and_changes_nothing() {
    for (line, cause) in [
        ("disjoint edges 0 s t", "at least 1"),
        ("disjoint nodes 2 s s", "differ"),
        ("disjoint edges -1 s t", "the count \"-1\" is not a whole number"),
        ("disjoint nodes 2 s", "expected `disjoint nodes K A B`"),
        ("disjoint 2 s t", "`disjoint edges K A B` or `disjoint nodes K A B`"),
        ("cycle s t", "expected `cycle A` or `cycle`"),
    ] {
        let replies = bow_tie().replies(&format!("begin; {line}; commit; list"));
        assert_has(replies[1]["error"].as_str().unwrap(), cause);
        assert_eq!(replies[3]["constraints"], json!([]));
    }
}
