//! `why`, `conflict` and `relax`, and what a conflict prints.

use serde_json::json;

use crate::support::{assert_has, diamond};

const FLOODED: &str = "idle: source d; deliver: reach a d; flood: forbid edge a c";

#[test]
fn why_names_only_the_constraints_that_decide() {
    let reply = diamond().answer(&format!("{FLOODED}; why edge b d"));
    assert_eq!((&reply["state"], &reply["labels"]), (&json!("in"), &json!(["deliver", "flood"])));
    let reply = diamond().answer(&format!("{FLOODED}; why node c"));
    assert_eq!((&reply["state"], &reply["labels"]), (&json!("open"), &json!([])));
    let reply = diamond().answer("reach d a; why node a");
    assert_eq!(reply, json!({"ok": true, "consistent": false}));
}

#[test]
fn why_reads_as_a_sentence() {
    let text = diamond()
        .text(&format!("{FLOODED}; why edge @3; why edge @2; k: require edge c d; why edge c d"));
    assert_has(
        &text,
        "bridge b→d is forced: `deliver` needs a way from a to d, and `flood` closed the other way in, at a→c\n",
    );
    assert_has(&text, "edge a→c is excluded: `flood` closed a→c\n");
    assert_has(&text, "edge c→d is forced: `k` needs c→d\n");
}

#[test]
fn a_conflict_has_minimal_culprits_and_the_newest_is_to_go() {
    let ask = |question| diamond().answer(&format!("{FLOODED}; fire: forbid node b; {question}"));
    assert_eq!(
        ask("conflict"),
        json!({"ok": true, "labels": ["deliver", "flood", "fire"], "minimal": true})
    );
    assert_eq!(ask("relax 60")["labels"], json!(["fire"]));
}

#[test]
fn with_a_solution_there_is_nothing_to_blame() {
    for question in ["conflict", "relax"] {
        assert_eq!(diamond().answer(&format!("{FLOODED}; {question}"))["labels"], json!([]));
    }
}

#[test]
fn running_out_of_time_is_not_taken_for_a_solution() {
    assert_eq!(diamond().answer("path a d; conflict 0")["minimal"], false);
    assert_has(&diamond().text("path a d; relax 0"), "stopped before");
}

#[test]
fn a_change_that_conflicts_prints_its_culprits_and_what_to_retract() {
    let text = diamond().text(&format!("{FLOODED}; \"big fire\": forbid node b"));
    assert_has(&text, "`deliver`, `flood` and `\"big fire\"` conflict\n");
    assert_has(&text, "for a solution: retract \"big fire\"\n");
}
