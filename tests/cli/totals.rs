//! Attributes: `set`, `total`, `minimize` and `maximize`.

use serde_json::json;

use crate::support::{Folder, assert_has, diamond};

/// The diamond, whose cheap way is the slow one. Line 4 has text in the column `lanes`.
fn roads() -> Folder {
    Folder::with(
        "source,target,weight,minutes,lanes\na,b,1,9,1\na,c,2,1.5,2\nb,d,1,9,many\nc,d,2.5,2,2\n",
    )
}

fn refusal(folder: &Folder, line: &str) -> String {
    let replies = folder.replies(&format!("{line}; list; undo"));
    assert_eq!((&replies[1]["constraints"], &replies[2]["ok"]), (&json!([]), &json!(false)));
    replies[0]["error"].as_str().unwrap().into()
}

#[test]
fn a_total_on_a_column_of_the_file_is_obeyed_explained_and_retracted() {
    let (folder, script) = (roads(), "p: path a d; late: total minutes <= 10");
    assert_eq!(folder.answer(&format!("{script}; best"))["cost"], json!(4.5));
    assert_eq!(folder.answer(&format!("{script}; why node b"))["labels"], json!(["p", "late"]));
    assert_has(
        &folder.text(&format!("{script}; why node b")),
        "`late` allows a total minutes of at most 10",
    );
    assert_eq!(folder.answer(&format!("{script}; retract late; best"))["cost"], json!(2));
}

#[test]
fn a_value_is_set_under_live_constraints_and_undone() {
    let script = "path a d; total minutes <= 10; set minutes node b -8";
    assert_eq!(roads().answer(&format!("{script}; best"))["cost"], json!(2));
    assert_eq!(roads().answer(&format!("{script}; undo; best"))["cost"], json!(4.5));
    assert_eq!(roads().answer("path a d; set weight edge a b 7; best")["cost"], json!(4.5));
}

#[test]
fn a_new_attribute_is_announced_and_goes_with_its_step() {
    assert_has(&diamond().text("set toll edge @1 2.50"), "edge a→b has toll 2.5 (a new column");
    let replies =
        diamond().replies("begin; set toll node a 1; total toll >= 1; rollback; total toll >= 1");
    assert_eq!((&replies[2]["ok"], &replies[4]["ok"]), (&json!(true), &json!(false)));
}

#[test]
fn the_value_and_bound_are_sums_of_the_column_and_counts_are_plain() {
    for (question, value, cost) in [
        ("minimize minutes", json!(-0.5), json!(4.5)),
        ("maximize minutes 10", json!(14), json!(2)),
        ("total weight >= 3; maximize nodes", json!(3), json!(4.5)),
    ] {
        let reply = roads().answer(&format!("set minutes node d -4; path a d; {question}"));
        assert_eq!([&reply["value"], &reply["bound"], &reply["cost"]], [&value, &value, &cost]);
    }
    assert_eq!(diamond().answer("total edges = 4; count")["count"], json!(1));
    assert_has(&roads().text("path a d; minimize minutes"), "optimal: total minutes 3.5, cost 4.5");
    assert!(roads().answer("path a d; best").get("value").is_none());
}

#[test]
fn an_unknown_column_names_those_that_exist() {
    for line in ["total minuets <= 3", "minimize minuets", "maximize minuets 1"] {
        assert_has(
            &refusal(&roads(), line),
            r#"the columns are "weight", "nodes", "edges", "minutes""#,
        );
    }
    let finished = roads().unprune("plan graph --from a --to d --limit minuets 3", "");
    assert_eq!(finished.status, 2);
    assert_has(&finished.errors, "\"minutes\"");
}

#[test]
fn text_in_a_column_names_its_line_once_the_column_is_used() {
    for line in ["total lanes >= 3", "minimize lanes", "set lanes edge @1 2"] {
        assert_has(&refusal(&roads(), line), "line 4");
    }
}

#[test]
fn a_bad_total_or_setting_is_refused_with_its_cause() {
    for (line, cause) in [
        ("total weight < 3", "expected <=, >= or ="),
        ("total weight <=3", "expected `total COLUMN"),
        ("total weight <= lots", "is not a number"),
        ("total nodes <= 2.5", "not a whole number"),
        ("total weight <= 1e40", "too large"),
        ("set toll edge @1 1e13", "too large"),
        ("set toll edge @9 1", "unknown edge"),
        ("set toll a 1", "`set COLUMN node N VALUE` or `set COLUMN edge EDGE VALUE`"),
        ("set nodes node a 2", "is not an attribute"),
        ("set weight node a 2", "only an edge has a weight"),
        ("set weight edge @1 -2", "is negative"),
    ] {
        assert_has(&refusal(&diamond(), line), cause);
    }
}

#[test]
fn sums_of_the_largest_values_are_exact() {
    let script = "set x edge @1 9e12; set x edge @3 9e12; set x node b 9e12; path a d; maximize x";
    assert_eq!(diamond().answer(script)["value"], json!(27_000_000_000_000_u64));
}

#[test]
fn plan_keeps_within_every_limit() {
    let plan = |limits| roads().unprune(&format!("plan graph --json --from a --to d {limits}"), "");
    assert_eq!(plan("--limit minutes 3.5").json()[0]["nodes"], json!(["a", "c", "d"]));
    assert_eq!(plan("--limit minutes 3.5 --limit weight 4").status, 1);
}
