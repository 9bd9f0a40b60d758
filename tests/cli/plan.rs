//! `unprune plan`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_has, complete, diamond};

fn plan(folder: &Folder, flags: &str) -> (i32, Value) {
    let finished = folder.unprune(&format!("plan graph --json {flags}"), "");
    (finished.status, finished.json().remove(0))
}

#[test]
fn plan_replies_as_best_does() {
    let (status, mut planned) = plan(&diamond(), "--from a --to d --avoid b");
    let mut best = diamond().answer("path a d; forbid node b; best");
    (planned["search_nodes"], best["search_nodes"]) = (Value::Null, Value::Null);
    assert_eq!((status, &planned["cost"]), (0, &json!(4.5)));
    assert_eq!(planned, best);
}

#[test]
fn stops_are_visited_in_the_order_asked() {
    let (_, reply) = plan(&complete(6), "--from 0 --to 5 --visit 1 3 --before 3 2 --before 2 1");
    assert_eq!(reply["nodes"], json!(["0", "3", "2", "1", "5"]));
}

#[test]
fn no_route_is_exit_1_and_an_unknown_node_is_exit_2() {
    let (status, reply) = plan(&diamond(), "--from a --to d --visit b c");
    assert_eq!((status, &reply["result"]), (1, &json!("infeasible")));
    let (status, reply) = plan(&diamond(), "--from a --to -7");
    assert_eq!((status, &reply["error"]), (2, &json!("unknown node \"-7\"")));
}

#[test]
fn a_route_keeps_out_of_zones_that_are_not_named() {
    let folder = Folder::with(
        "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n\
         <END OF METADATA>\n~ init_node term_node capacity length ;\n\
         1 2 1 1 ;\n2 3 1 1 ;\n1 4 1 5 ;\n4 3 1 5 ;\n",
    );
    assert_eq!(plan(&folder, "--from 1 --to 3").1["nodes"], json!(["1", "4", "3"]));
    assert_eq!(plan(&folder, "--from 1 --to 3 --visit 2").1["nodes"], json!(["1", "2", "3"]));
}

#[test]
fn plan_draws_its_route() {
    let folder = diamond();
    let finished = folder.unprune("plan graph --from a --to d --draw route.svg", "");
    assert_eq!(finished.output, "optimal: cost 2\n  a → b → d\n");
    assert_has(&folder.read("route.svg"), "A solution of cost 2");
}
