//! Reading text, and putting the result in a form that is easy to compare.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use unprune::io::{self, GraphFile, ReadError, ReadOptions};

/// The default options with a change.
pub fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
pub fn read(content: impl AsRef<[u8]>) -> GraphFile {
    read_with(content, &ReadOptions::default())
}

#[track_caller]
pub fn read_with(content: impl AsRef<[u8]>, options: &ReadOptions) -> GraphFile {
    io::read_from(content.as_ref(), "file", options).unwrap()
}

/// Reads `graph` with an option that names a second file, which has this content and extension.
pub fn read_beside(
    graph: &str,
    content: impl AsRef<[u8]>,
    extension: &str,
    set: impl FnOnce(&mut ReadOptions, PathBuf),
) -> Result<GraphFile, ReadError> {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    let name =
        format!("{}-{}.{extension}", std::process::id(), FILES.fetch_add(1, Ordering::Relaxed));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, content).unwrap();
    let result = io::read_from(graph.as_bytes(), "graph", &options(|o| set(o, path.clone())));
    std::fs::remove_file(path).unwrap();
    result
}

/// The edges in order, as `a>b:1.5 b=c:2`. The second is two-way.
pub fn edges(file: &GraphFile) -> String {
    let graph = &file.graph;
    let edges = graph.edges().map(|edge| {
        let weight = io::format_cost(edge.weight.into());
        let ways = if edge.is_two_way { '=' } else { '>' };
        format!("{}{ways}{}:{weight}", graph.name(edge.tail), graph.name(edge.head))
    });
    edges.collect::<Vec<_>>().join(" ")
}

/// Asserts that `content` has these edges and gives no warning.
#[track_caller]
pub fn assert_reads(content: impl AsRef<[u8]>, expected: &str) {
    let file = read(&content);
    let shown = String::from_utf8_lossy(content.as_ref());
    assert_eq!(edges(&file), expected, "{shown:?}");
    assert_eq!(file.warnings, [""; 0], "{shown:?}");
}

/// Asserts that `content` has these edges and gives one warning, which holds `warning`.
#[track_caller]
pub fn assert_warns(content: impl AsRef<[u8]>, expected: &str, warning: &str) {
    let file = read(content);
    assert_eq!(edges(&file), expected);
    assert!(matches!(&file.warnings[..], [only] if only.contains(warning)), "{:?}", file.warnings);
}

#[track_caller]
pub fn assert_refused(content: impl AsRef<[u8]>, message: &str) {
    assert_refused_with(content, &ReadOptions::default(), message);
}

#[track_caller]
pub fn assert_refused_with(content: impl AsRef<[u8]>, options: &ReadOptions, message: &str) {
    match io::read_from(content.as_ref(), "file", options) {
        Ok(file) => panic!("read as {:?}", edges(&file)),
        Err(error) => assert!(error.to_string().contains(message), "{error}"),
    }
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub fn position(file: &GraphFile, name: &str) -> Option<[f64; 2]> {
    file.positions.as_ref()?.get(file.graph.node(name).unwrap())
}
