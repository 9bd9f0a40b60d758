//! `top`, `always` and `sample`.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{assert_has, complete, diamond};

#[test]
fn top_lists_the_cheapest_first_and_says_when_those_are_all() {
    let replies = diamond().replies("path a d; top 1; top 5 60; top 0; require all; top 2");
    let upper = json!({"cost": 2, "nodes": ["a", "b", "d"], "edges": [1, 3]});
    let lower = json!({"cost": 4.5, "nodes": ["a", "c", "d"], "edges": [2, 4]});
    let lists = [json!([upper]), json!([upper, lower]), json!([]), json!([])];
    for (place, list) in [1, 2, 3, 5].into_iter().zip(lists) {
        let reply = &replies[place];
        assert_eq!((&reply["solutions"], &reply["complete"]), (&list, &json!(true)));
    }
    assert_has(
        &diamond().text("path a d; top 3"),
        "1. cost 2\n  a → b → d\n2. cost 4.5\n  a → c → d\nthere is no other solution\n",
    );
}

#[test]
fn always_knows_more_than_pruning_does() {
    let script = "reach a d; total edges = 2; total weight >= 3";
    assert_eq!(diamond().answer(&format!("{script}; bounds"))["edges"]["in"], json!([]));
    let reply = diamond().answer(&format!("{script}; always"));
    assert_eq!(reply["nodes"], json!({"in": ["a", "c", "d"], "out": []}));
    assert_eq!(reply["edges"], json!({"in": [2, 4], "out": [1, 3]}));
    assert_eq!((&reply["consistent"], &reply["complete"]), (&json!(true), &json!(true)));
    assert_has(&diamond().text(&format!("{script}; always")), "in: 2 edges: a→c, c→d\n");
    assert_has(&diamond().text("always"), "in one solution and out of another");
}

#[test]
fn with_no_solution_always_has_no_lists() {
    for script in ["reach d a; always", "path a d; total weight = 3; always"] {
        let reply = diamond().answer(script);
        assert_eq!((&reply["consistent"], &reply["complete"]), (&json!(false), &json!(true)));
        assert!(reply.get("nodes").is_none());
        assert!(diamond().text(script).ends_with("there is no solution\n"));
    }
}

#[test]
fn a_sample_goes_by_its_seed() {
    let script: String = (0..20).map(|seed| format!("; sample {}", seed % 10)).collect();
    let replies = complete(12).replies(&format!("path 0 1{script}"));
    assert_eq!(replies[1..11], replies[11..]);
    let paths = BTreeSet::from_iter(replies[1..].iter().map(|reply| reply["edges"].to_string()));
    assert_eq!((paths.len(), &replies[1]["result"]), (10, &json!("feasible")));
}

#[test]
fn with_no_time_they_say_that_they_stopped() {
    let replies = diamond().replies("path a d; top 2 0; always 0; sample 1 0");
    assert_eq!((&replies[1]["complete"], &replies[1]["solutions"]), (&json!(false), &json!([])));
    assert_eq!(
        (&replies[2]["complete"], &replies[2]["nodes"]["in"]),
        (&json!(false), &json!(["a", "d"]))
    );
    assert_eq!(replies[3]["result"], "unknown");
    assert_has(&diamond().text("path a d; top 2 0"), "stopped early; no solution costs less than");
}

#[test]
fn a_bad_count_or_seed_is_named() {
    let replies = diamond().replies("top; top -1; top 2 soon; sample 1.5; always 1 2");
    let causes = ["top K", "the count \"-1\"", "\"soon\"", "the seed \"1.5\"", "always [SECONDS]"];
    for (reply, cause) in replies.iter().zip(causes) {
        assert_has(reply["error"].as_str().unwrap(), cause);
    }
}
