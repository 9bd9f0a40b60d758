//! The commands that leave the store as it is.

use serde_json::json;

use crate::support::{Folder, assert_has, diamond};

#[test]
fn sets_have_a_lower_and_an_upper_bound() {
    let replies = diamond().replies("reach a d; reached a; forbid node c; cuts a d; bridges a d");
    assert_eq!(
        (&replies[1]["must"], &replies[1]["may"]),
        (&json!(["a", "d"]), &json!(["a", "b", "c", "d"]))
    );
    assert_eq!(replies[3]["must"], json!(["a", "b", "d"]));
    assert_eq!(replies[4]["must"], json!([1, 3]));
}

#[test]
fn a_conflict_is_an_answer_and_has_no_bounds() {
    for question in ["bounds", "reached a", "cuts a d", "bridges a d"] {
        let reply = diamond().answer(&format!("reach d a; {question}"));
        assert_eq!(reply, json!({"ok": true, "consistent": false}));
    }
}

#[test]
fn best_follows_closures_and_weights() {
    let replies = diamond()
        .replies("path a d; best; k: forbid node b; best 60; retract k; weight a b 9; best");
    assert_eq!((&replies[1]["result"], &replies[1]["cost"]), (&json!("optimal"), &json!(2)));
    assert_eq!(
        (&replies[3]["nodes"], &replies[3]["edges"]),
        (&json!(["a", "c", "d"]), &json!([2, 4]))
    );
    assert_eq!((&replies[6]["cost"], &replies[6]["bound"]), (&json!(4.5), &json!(4.5)));
}

#[test]
fn solve_says_whether_there_is_a_solution() {
    assert_eq!(diamond().answer("path a d; solve")["result"], "feasible");
    assert_eq!(diamond().answer("path a d; require all; solve")["result"], "infeasible");
}

#[test]
fn the_longest_time_limit_is_ordinary() {
    assert_eq!(diamond().answer("path a d; best 1.8e19")["result"], "optimal");
}

#[test]
fn costs_are_exact_beyond_what_a_float_holds() {
    let folder = Folder::with("from,to,cost\na,b,18000000000000.000001\nb,c,18000000000000\n");
    let finished = folder.unprune("run graph --json", "path a c\nbest\n");
    assert_has(&finished.output, r#""cost": 36000000000000.000001,"#);
}

#[test]
fn count_says_when_it_was_cut_short() {
    assert_eq!(
        diamond().answer("path a d; count 2"),
        json!({"ok": true, "count": 2, "complete": true})
    );
    assert_eq!(
        diamond().answer("path a d; count 1"),
        json!({"ok": true, "count": 1, "complete": false})
    );
}

#[test]
fn a_solution_reads_as_a_walk_only_if_it_is_one() {
    assert_has(&diamond().text("add edge d a; cycle b; best"), "\n  b → d → a → b\n");
    assert_has(&diamond().text("add edge a b 0; path a d; best"), "\n  a → b (by @5) → d\n");
    assert_has(
        &diamond().text("reach a b; source d; best"),
        "\n  3 nodes: a, b, d\n  1 edge: a→b\n",
    );
}

#[test]
fn check_agrees_and_stats_count_a_retraction() {
    let replies = diamond().replies("reach a d; k: forbid edge @2; retract k; check; stats");
    assert_eq!(replies[3]["agrees"], true);
    assert!(replies[4]["facts_withdrawn"].as_u64().unwrap() >= 4);
}

#[test]
fn a_picture_shows_the_last_solution_until_the_next_change() {
    let folder = diamond();
    folder.answer(
        "path a d; best; draw solved.SVG; source c; draw changed.svg; source b; draw clash.dot",
    );
    assert_has(&folder.read("solved.SVG"), "A solution of cost 2");
    assert!(!folder.read("changed.svg").contains("A solution"));
    assert_has(&folder.read("clash.dot"), "digraph");
}

#[test]
fn every_example_in_help_runs_on_the_town() {
    let folder = Folder::with(include_str!("../../examples/town.csv"));
    let overview = folder.text("help");
    let verbs = overview.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let help = folder.text(&verbs.map(|verb| format!("help {verb}\n")).collect::<String>());
    let mut examples: Vec<_> =
        help.lines().filter_map(|line| line.strip_prefix("  example: ")).collect();
    examples.sort_unstable();
    examples.dedup();
    assert!(examples.len() > 30);
    for example in examples {
        let (before, after) = match example {
            "commit" | "rollback" => ("begin", ""),
            "begin" => ("", "commit"),
            _ if example.starts_with("trip") => ("retract flood", ""),
            _ => ("", ""),
        };
        folder.answer(&format!(
            "flood: path Depot Hospital; c2: source Depot; source Mill; undo; {before}; {example}; {after}"
        ));
    }
}

#[test]
fn info_says_which_weights_it_took() {
    let folder = Folder::with("from,to,length,time\na,b,2.5,7\n");
    let info = folder.unprune("info graph --json --undirected", "").json().remove(0);
    assert_eq!(
        (&info["nodes"], &info["edges"], &info["weight"]),
        (&json!(2), &json!(2), &json!("length"))
    );
    assert_has(&folder.unprune("info graph --weight time", "").output, "\"time\", from 7 to 7");
}
