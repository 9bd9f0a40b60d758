//! How large a file may be. The road network of the United States, for scale, has 24 million
//! nodes and 58 million edges.

use super::error::Parsed;

/// The most nodes that a file may have.
pub(super) const MAX_NODES: usize = 100_000_000;

/// The most edges that a file may have. An undirected edge counts twice if it becomes a pair.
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

/// The most attributes that are kept. Further ones are left out.
pub(super) const MAX_ATTRIBUTES: usize = 1000;

/// The longest number or name in an attribute. A default is looked at once for each of its uses.
pub(super) const MAX_VALUE_BYTES: usize = 1000;

/// The most values that the defaults of GraphML or DOT may give.
pub(super) const MAX_DEFAULT_VALUES: usize = 50_000_000;

/// The most edges that DOT's `{a b} -> {c d}` may give beyond one for each node that it names.
pub(super) const MAX_IMPLIED_EDGES: usize = 10_000_000;

/// After how many more nodes, edges or values the memory is looked at again.
pub(super) const MEMORY_CHECK_INTERVAL: usize = 1 << 14;

/// Refuses to go on if the system would not grant this much more memory. A file within the limits
/// can still be too large for a machine, and running out while it is read would abort the program.
pub(super) fn check_memory(bytes: usize) -> Parsed<()> {
    const NEGLIGIBLE: usize = 1 << 20;
    // Freeing a smaller block would make glibc keep such blocks on its heap, and copy them to grow.
    const SMALLEST_TRIAL: usize = 33 << 20;
    if bytes < NEGLIGIBLE {
        return Ok(());
    }
    // Nothing is written, so no page is really taken.
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes.max(SMALLEST_TRIAL));
    std::hint::black_box(&trial);
    outcome.map_err(|_| "the graph is too large for the memory that this program may use".into())
}

/// To be called with each new count of values. At worst, each takes a page of its own.
pub(super) fn check_memory_for_values(count: usize) -> Parsed<()> {
    const PAGE_BYTES: usize = 2 << 10;
    if count.is_multiple_of(MEMORY_CHECK_INTERVAL) {
        check_memory(MEMORY_CHECK_INTERVAL * PAGE_BYTES)?;
    }
    Ok(())
}
