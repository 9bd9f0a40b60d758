//! Every reader: any bytes give a graph that can be drawn, or an error that names the file.
//!
//! `FORMAT` in the environment fixes the reader, as `--format` does; otherwise it is detected.
//! With `FORMAT=tables` the bytes are the file of `--nodes` or of `--coords` for a fixed graph.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use unprune::draw::Picture;
use unprune::io::{self, DecimalMark, Delimiter, Moves, ReadOptions};

static FORMAT: LazyLock<Option<String>> = LazyLock::new(|| std::env::var("FORMAT").ok());
static TABLE: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::temp_dir().join(format!("unprune-fuzz-{}", std::process::id())));

const GRAPH: &[u8] = b"from,to,fee\n1,2,3\n2,a,4\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The last byte picks the options too, so that a file that ends in a newline gets the defaults.
    let flag = |bit: u8| bytes.last().is_some_and(|last| (last ^ b'\n') >> bit & 1 == 1);
    let mut options = ReadOptions::default();
    options.size_limit = Some(5000);
    options.undirected = flag(0);
    options.moves = if flag(1) { Moves::Eight } else { Moves::Four };
    options.header = flag(2).then(|| flag(3));
    options.decimal = flag(4).then_some(DecimalMark::Comma);
    options.delimiter = flag(5).then_some(Delimiter::Semicolon);
    options.weight = flag(6).then(|| "cost".into());
    if flag(7) {
        options.undirected = false;
        options.direction = flag(0).then(|| "dir".into());
        options.reverse_weight = flag(1).then(|| "rcost".into());
        options.names = (!flag(0) && !flag(1)).then(|| "label".into());
    }
    // The length picks whether undirected edges are kept whole.
    (options.two_way, options.merge_pairs) = (bytes.len() % 4 == 1, bytes.len() % 4 == 3);
    let mut graph = bytes;
    if FORMAT.as_deref() == Some("tables") {
        std::fs::write(&*TABLE, bytes).unwrap();
        (graph, options) = (GRAPH, ReadOptions::default());
        *if flag(0) { &mut options.coords } else { &mut options.nodes } = Some(TABLE.clone());
    } else {
        options.format = FORMAT.as_deref().map(|name| name.parse().unwrap());
    }
    match io::read_from(graph, "input", &options) {
        Ok(file) => {
            let graph = &file.graph;
            assert!(graph.nodes().all(|node| graph.node(&graph.name(node)) == Ok(node)));
            let wants_two_way = options.two_way || options.merge_pairs;
            assert!(if wants_two_way { file.split_edges == 0 } else { !graph.has_two_way_edges() });
            assert!(file.zones.iter().all(|zone| zone.index() < graph.node_count()));
            assert!(graph.columns().all(|it| graph.column(&graph.column_name(it)) == Ok(it)));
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
        Err(error) => assert!(error.file() == "input" || *TABLE == *error.file(), "{error}"),
    }
});
