//! The command language: any line parses or is refused, and any name survives quoting.

#![no_main]
#![allow(dead_code, unused_imports, reason = "only part of the included module is used")]

#[path = "../../src/bin/unprune/language/mod.rs"]
mod language;

use language::statement::Statement;
use language::words::word;
use language::{Change, Command, parse};
use unprune::{Error, Graph, Store};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let edges = [
        ("1", "2", 1),
        ("1", "2", 2),
        ("2", "Old Bridge", 3),
        ("Old Bridge", "@1", 0),
        ("é", "#", 1),
    ];
    let mut store = Store::new(Graph::from_edges(edges).unwrap());
    for line in text.lines().take(8) {
        let graph = store.graph().clone();
        match parse(line, &graph) {
            Ok(Some(Command::Change(Change::Post(constraint, _)))) => {
                // `save` writes descriptions, so each has to parse as itself.
                let description = constraint.describe(&graph);
                let Ok(Some(Command::Change(Change::Post(again, _)))) = parse(&description, &graph)
                else {
                    panic!("{description:?} does not parse");
                };
                assert_eq!(again.describe(&graph), description);
                let statement =
                    Statement::of(&again, &graph).expect("it reads back as a constraint");
                assert!(
                    statement.waypoints(&graph).iter().all(|it| it.index() < graph.node_count())
                );
                // Only the store refuses no paths at all, or paths from a node to itself.
                assert!(matches!(store.post(again), Ok(_) | Err(Error::InvalidConstraint { .. })));
            }
            Ok(Some(Command::Change(Change::AddEdge {
                ends: [tail, head],
                weight,
                is_two_way,
            }))) => {
                let add = if is_two_way { Store::add_link } else { Store::add_edge };
                add(&mut store, tail, head, weight).unwrap();
            }
            // The columns that count cannot be set.
            Ok(Some(Command::Change(Change::SetValue(name, item, value)))) => {
                _ = store.set_value(&name, item, value)
            }
            _ => {}
        }
    }
    let graph = store.graph();
    let line = format!("retract {}", word(text));
    assert!(!line.contains(char::is_control), "{line:?}");
    let parsed = parse(&line, graph);
    assert!(
        matches!(&parsed, Ok(Some(Command::Change(Change::Retract(labels)))) if labels == &[text]),
        "{parsed:?}"
    );
});
