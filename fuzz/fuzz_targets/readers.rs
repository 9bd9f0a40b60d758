//! Every reader: any bytes give a graph that can be drawn, or an error that names the file.
//!
//! `FORMAT` in the environment fixes the reader, as `--format` does; otherwise it is detected.

#![no_main]

use std::sync::LazyLock;

use unprune::draw::Picture;
use unprune::io::{self, DecimalMark, Delimiter, Format, Moves, ReadOptions};

static FORMAT: LazyLock<Option<Format>> =
    LazyLock::new(|| std::env::var("FORMAT").ok().map(|name| name.parse().unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The last byte picks the options too, so that a file that ends in a newline gets the defaults.
    let flag = |bit: u8| bytes.last().is_some_and(|last| (last ^ b'\n') >> bit & 1 == 1);
    let mut options = ReadOptions::default();
    options.format = *FORMAT;
    options.size_limit = Some(5000);
    options.undirected = flag(0);
    options.moves = if flag(1) { Moves::Eight } else { Moves::Four };
    options.header = flag(2).then(|| flag(3));
    options.decimal = flag(4).then_some(DecimalMark::Comma);
    options.delimiter = flag(5).then_some(Delimiter::Semicolon);
    options.weight = flag(6).then(|| "cost".into());
    match io::read_from(bytes, "input", &options) {
        Ok(file) => {
            let graph = &file.graph;
            assert!(graph.nodes().all(|node| graph.node(&graph.name(node)) == Ok(node)));
            assert!(file.zones.iter().all(|zone| zone.index() < graph.node_count()));
            if graph.edge_count() < 10 && graph.node_count() < 10 {
                let again = io::read_from(
                    Picture::new(graph).to_dot().unwrap().as_bytes(),
                    "picture.dot",
                    &ReadOptions::default(),
                );
                let again = again.unwrap().graph;
                assert_eq!(
                    (again.node_count(), again.edge_count()),
                    (graph.node_count(), graph.edge_count())
                );
            }
        }
        Err(error) => assert!(error.to_string().starts_with("input"), "{error}"),
    }
});
