//! Names that differ by an accident of typing or saving, and so split one node in two.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::error::quoted;
use super::number::all_digits;
use crate::Graph;

/// A warning about the first two nodes whose names look alike, if there are any.
pub(super) fn warning(graph: &Graph, file: &str) -> Option<String> {
    let mut by_plain_form = FxHashMap::<String, _>::default();
    graph.nodes().find_map(|node| {
        let name = graph.name(node);
        let plain = plain_form(&name);
        if plain == name {
            return None;
        }
        let twin = graph.node(&plain).ok().or_else(|| by_plain_form.insert(plain.into(), node));
        let (name, twin) = (quoted(&name), quoted(&graph.name(twin?)));
        Some(format!("{file}: {twin} and {name} look alike, but were read as two nodes"))
    })
}

/// `name` without case, variant Unicode forms, or the `.0` that makes a whole number a float.
fn plain_form(name: &str) -> Cow<'_, str> {
    let whole = name.strip_suffix(".0").unwrap_or(name);
    if all_digits(whole) {
        whole.into()
    } else {
        name.nfkc().flat_map(char::to_lowercase).collect()
    }
}
