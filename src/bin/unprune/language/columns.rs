//! Columns, and their numbers as users write them.

use unprune::io::{WEIGHT_SCALE, format_sum, parse_sum};
use unprune::{Column, Comparison, Graph, Sum};

use super::suggest::excerpt;
use super::words::word;

pub fn find_column(graph: &Graph, name: &str) -> Result<Column, String> {
    graph.column(name).map_err(|error| error.to_string())
}

/// A column as it would be typed.
pub fn column_word(graph: &Graph, column: Column) -> String {
    word(&graph.column_name(column)).into_owned()
}

pub const COMPARISONS: [Comparison; 3] =
    [Comparison::AtMost, Comparison::AtLeast, Comparison::Equal];

pub fn parse_comparison(text: &str) -> Result<Comparison, String> {
    let comparison = COMPARISONS.into_iter().find(|comparison| comparison.to_string() == text);
    comparison.ok_or_else(|| format!("expected <=, >= or =, not {}", excerpt(text)))
}

/// A count as it is, and any other sum in millionths.
pub fn parse_total(column: Column, text: &str) -> Result<Sum, String> {
    let millionths = parse_sum(text).map_err(|error| format!("the limit {error}"))?;
    let scale = if column.is_count() { WEIGHT_SCALE.into() } else { 1 };
    if millionths % scale != 0 {
        return Err(format!("the limit {} on a count is not a whole number", excerpt(text)));
    }
    Ok(millionths / scale)
}

pub fn format_total(column: Column, sum: Sum) -> String {
    if column.is_count() { sum.to_string() } else { format_sum(sum) }
}
