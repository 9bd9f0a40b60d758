//! How large a file may be. The road network of the United States, for scale, has 24 million
//! nodes and 58 million edges.

/// The most nodes that a file may have.
pub(super) const MAX_NODES: usize = 100_000_000;

/// The most edges that a file may have. An undirected edge counts twice.
pub(super) const MAX_EDGES: usize = 500_000_000;

/// The longest line, in bytes, of a script or of a format that is read line by line.
pub(super) const MAX_LINE_BYTES: usize = 16 << 20;

/// The longest line of GraphML or DOT, which programs may write without any line end.
pub(super) const MAX_DOCUMENT_LINE_BYTES: usize = 256 << 20;

/// How deep XML elements and DOT subgraphs may nest.
pub(super) const MAX_NESTING: usize = 100;

/// The most that a gzip file may unpack to.
pub(super) const MAX_UNPACKED_BYTES: u64 = 64 << 30;

/// How many times its packed size a gzip file may unpack to. Graphs stay far below it, so a
/// decompression bomb is refused long before it reaches [`MAX_UNPACKED_BYTES`].
pub(super) const MAX_UNPACKED_RATIO: u64 = 200;

/// The unpacked size up to which any ratio is accepted.
pub(super) const UNPACKED_ALLOWANCE_BYTES: u64 = 64 << 20;
