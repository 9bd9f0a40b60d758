//! Finding columns and attributes by name.

use super::ReadOptions;
use super::error::{Parsed, quoted};

/// The names that hold weights unless the user says otherwise, best first.
const WEIGHT_NAMES: [&str; 7] = ["weight", "cost", "length", "distance", "dist", "weights", "w"];

/// The names of longitudes and of latitudes.
pub(super) const DEGREE_NAMES: [&[&str]; 2] =
    [&["longitude", "lon", "lng", "long"], &["latitude", "lat"]];

/// A name as it is compared: `Free Flow Time (min)` and `free_flow_time` are both `freeflowtime`.
pub(super) fn key(name: &str) -> String {
    let without_unit = name.split(['(', '[', '（']).next().unwrap_or(name);
    without_unit.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The place of the column that has the best of the `wanted` keys.
pub(super) fn find(names: &[impl AsRef<str>], wanted: &[&str]) -> Option<usize> {
    let keys: Vec<_> = names.iter().map(|name| key(name.as_ref())).collect();
    wanted.iter().find_map(|wanted| keys.iter().position(|key| key == wanted))
}

/// The place of the column that the user asked for with `flag`, by name or by number.
pub(super) fn named(names: &[impl AsRef<str>], asked: &str, flag: &str) -> Parsed<usize> {
    let exact = names.iter().position(|name| name.as_ref() == asked);
    let numbered = || asked.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    exact.or_else(|| find(names, &[&key(asked)])).or_else(numbered).ok_or_else(|| {
        format!("{flag} names {}, but the file has {}", quoted(asked), listed(names))
    })
}

pub(super) fn usual_weight(names: &[impl AsRef<str>]) -> Option<usize> {
    find(names, &WEIGHT_NAMES)
}

/// The place of the weights among `names`: those that the user asked for, or the usual ones.
pub(super) fn choose_weight(
    names: &[impl AsRef<str>],
    options: &ReadOptions,
) -> Parsed<Option<usize>> {
    match options.weight.as_deref() {
        None => Ok(usual_weight(names)),
        Some(asked) if asked.eq_ignore_ascii_case("none") => Ok(None),
        Some(asked) => named(names, asked, "--weight").map(Some),
    }
}

/// Names for a message.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 20;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect();
    match names.len() {
        0 => "none".into(),
        1..=SHOWN => shown.join(", "),
        _ => shown.join(", ") + ", …",
    }
}

/// The warning for a file with numbers that might be weights, under none of the usual names.
pub(super) fn unused_weights(names: &[impl AsRef<str>]) -> String {
    format!("every edge weighs 1; to use the numbers of {}, give --weight", listed(names))
}

/// Whether an attribute of this name could be chosen by [`choose_weight`].
pub(super) fn may_be_weight(name: &str, options: &ReadOptions) -> bool {
    matches!(choose_weight(&[name], options), Ok(Some(_)))
}
