//! `--two-way` and `add link`.

use serde_json::json;

use crate::support::{DIAMOND, Folder, assert_has, diamond};

/// A block of four streets, with a cheap dead end at home.
const STREETS: &str = "graph { home -- a [weight=2]; a -- b [weight=3]; c -- b [weight=2]; \
                       home -- c [weight=4]; home -- shed [weight=1] }";

#[test]
fn a_loop_on_two_way_streets_does_not_go_out_and_back_and_counts_once() {
    let folder = Folder::two_way(STREETS);
    for cycle in ["cycle home", "cycle"] {
        assert_eq!(folder.answer(&format!("{cycle}; best"))["cost"], 11);
        assert_eq!(folder.answer(&format!("{cycle}; count"))["count"], 1);
    }
    let text = folder.text("cycle home; best");
    let ways = ["home → a → b → c → home", "home → c → b → a → home"];
    assert!(ways.iter().any(|way| text.contains(way)), "{text}");
}

#[test]
fn a_loop_on_an_undirected_file_that_is_read_as_pairs_gets_one_warning() {
    let folder = Folder::with(STREETS);
    let finished = folder.unprune("run graph --json", "cycle home\nundo\ncycle home\nbest");
    assert_eq!(finished.json()[3]["cost"], 2);
    assert_eq!(finished.errors.matches("give --two-way").count(), 1, "{}", finished.errors);
    let tour = folder.unprune("plan graph --from home --to home --visit b", "");
    assert_has(&tour.errors, "give --two-way");
    assert_has(&folder.unprune("run graph", "connected").errors, "none is a bridge");
    assert_eq!(folder.unprune("run graph", "path home b").errors, "");
    assert_eq!(diamond().unprune("run graph", "cycle a").errors, "");
}

#[test]
fn a_two_way_edge_is_named_from_either_end() {
    let folder = Folder::two_way(DIAMOND);
    for ends in ["a b", "b a"] {
        assert_eq!(
            folder.answer(&format!("forbid edge {ends}; bounds"))["edges"]["out"],
            json!([1])
        );
        assert_eq!(
            folder.answer(&format!("require edge {ends}; bounds"))["edges"]["in"],
            json!([1])
        );
        assert_has(&folder.text(&format!("weight {ends} 7")), "a↔b weighs 7");
    }
    let later = folder.answer("forbid edge a b; add link b a; add edge b a; bounds");
    assert_eq!(later["edges"]["out"], json!([1, 5]));
    assert_has(&folder.text("k: forbid edge b a; why edge a b"), "a↔b is excluded: `k` closed b↔a");
}

#[test]
fn a_link_can_be_added_to_a_directed_graph() {
    assert_eq!(diamond().answer("add link a d 0.5")["edge"], 5);
    let text = diamond().text("add link a d 0.5; path d b; best");
    assert_has(&text, "added edge @5: a↔d weighs 0.5");
    assert_has(&text, "cost 1.5\n  d → a → b\n");
    assert_has(&diamond().replies("add link a")[0]["error"].to_string(), "add link A B [COST]");
}

#[test]
fn plan_orders_its_stops_on_two_way_edges() {
    let folder = Folder::with("s,x,1\nx,y,1\ny,t,1\ns,y,5\nx,t,5\n");
    for (flags, nodes, cost) in [
        ("--before x y", "sxyt", 3),
        ("--before y x", "syxt", 11),
        ("--before y x --revisit", "sxyxyt", 5),
    ] {
        let arguments = format!("plan graph --two-way --json --from s --to t {flags}");
        let reply = folder.unprune(&arguments, "").json().remove(0);
        let expected: Vec<_> = nodes.chars().map(String::from).collect();
        assert_eq!((&reply["nodes"], &reply["cost"]), (&json!(expected), &json!(cost)), "{flags}");
    }
}

#[test]
fn a_trip_takes_a_required_edge_in_the_cheaper_direction() {
    let folder = Folder::two_way(STREETS);
    for (ends, nodes) in [("a home", ["a", "b", "c", "home"]), ("home a", ["home", "c", "b", "a"])]
    {
        assert_eq!(folder.answer(&format!("require edge b c; trip {ends}"))["nodes"], json!(nodes));
    }
    assert_has(&folder.text("trip a shed a"), "a → home → shed → home → a");
}

#[test]
fn info_says_which_edges_are_two_way_and_which_could_be() {
    let info = |options| Folder::with(STREETS).unprune(&format!("info graph {options}"), "");
    assert_has(&info("--two-way").output, "edges      5, all two-way\n");
    assert_has(&info("").output, "edges      10, with a pair for each of 5 undirected edges");
    for (options, counts) in [("--json", [10, 0, 5]), ("--json --two-way", [5, 5, 0])] {
        let reply = info(options).json().remove(0);
        assert_eq!(
            ["edges", "two_way_edges", "split_edges"].map(|key| &reply[key]),
            counts.map(|it| json!(it)).each_ref()
        );
    }
}
