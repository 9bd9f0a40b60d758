//! Why there is no path or no trip, in words.

use unprune::{Graph, Obstacle};

use crate::language::columns::{column_word, format_total};

/// What is in the way and, if a trip would get past that, how to ask for one.
pub fn reason(graph: &Graph, obstacle: &Obstacle) -> Vec<String> {
    let cause = match *obstacle {
        Obstacle::Limit { column, limit, least, .. } => format!(
            "the limit on {} is {}, and every trip takes at least {}",
            column_word(graph, column),
            format_total(column, limit),
            format_total(column, least),
        ),
        _ => obstacle.describe(graph),
    };
    let way_out = "a trip may pass a node twice: use `plan --revisit`, or `trip` instead of the path or cycle";
    [cause].into_iter().chain(obstacle.allows_trip().then(|| way_out.into())).collect()
}
