//! Finding columns and attributes by name.

use super::ReadOptions;
use super::doubts::either;
use super::error::{Parsed, quoted};

/// The names that hold weights unless the user says otherwise, best first.
const WEIGHT_NAMES: [&str; 7] = ["weight", "cost", "length", "distance", "dist", "weights", "w"];

/// What the column of nodes is called in a table of them, best first.
pub(super) const NODE_NAMES: [&str; 5] = ["node", "nodeid", "id", "osmid", "name"];

/// The names of longitudes and of latitudes.
pub(super) const DEGREE_NAMES: [&[&str]; 2] =
    [&["longitude", "lon", "lng", "long"], &["latitude", "lat"]];

/// A name as it is compared: `Free Flow Time (min)` and `free_flow_time` are both `freeflowtime`.
pub(super) fn key(name: &str) -> String {
    letters(without_unit(name))
}

fn without_unit(name: &str) -> &str {
    name.split(['(', '[', '（']).next().unwrap_or(name)
}

fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// How well a name fits the one that is `asked` for, if it does; the best is 0.
fn fit(name: &str, asked: &str) -> Option<usize> {
    let currency = |name: &str| name.matches(['$', '€', '£', '¥', '%']).collect::<String>();
    let is_spelled_alike = letters(name) == letters(asked) && currency(name) == currency(asked);
    // `cost (EUR)` is `cost`, but it is not `cost (min)`.
    let has_one_unit = without_unit(name) == name || without_unit(asked) == asked;
    let tests = [name == asked, is_spelled_alike, has_one_unit && key(name) == key(asked)];
    tests.iter().position(|&passes| passes).filter(|&rank| rank == 0 || !key(asked).is_empty())
}

/// Whether a name can be the one that is `asked` for.
pub(super) fn is(name: &str, asked: &str) -> bool {
    fit(name, asked).is_some()
}

/// The place of the name that fits `asked` best. Two that fit equally well are refused. Case tells
/// them apart only in a name that the user `typed`.
fn best_fit(
    names: &[impl AsRef<str>],
    asked: &str,
    typed: bool,
    flag: &str,
) -> Parsed<Option<usize>> {
    let rank = |name: &str| Some(fit(name, asked)?.max(usize::from(!typed)));
    let places = names.iter().enumerate();
    let mut fits: Vec<_> =
        places.filter_map(|(place, name)| Some((rank(name.as_ref())?, place))).collect();
    fits.sort_unstable();
    match fits[..] {
        [(best, one), (next, other), ..] if best == next => {
            let [first, second] = [one, other].map(|place| quoted(names[place].as_ref()));
            Err(if first == second {
                format!("two columns are called {first}; give {flag} with a number")
            } else {
                either(format!("the column {}", quoted(asked)), [&first, &second], flag)
            })
        }
        _ => Ok(fits.first().map(|&(_, place)| place)),
    }
}

/// The place of the column that has the best of the `wanted` keys.
pub(super) fn find(names: &[impl AsRef<str>], wanted: &[&str]) -> Option<usize> {
    let keys: Vec<_> = names.iter().map(|name| key(name.as_ref())).collect();
    wanted.iter().find_map(|wanted| keys.iter().position(|key| key == wanted))
}

/// The place of the column that the user asked for with `flag`, by name or by number.
pub(super) fn named(names: &[impl AsRef<str>], asked: &str, flag: &str) -> Parsed<usize> {
    let numbered = || asked.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < names.len());
    best_fit(names, asked, true, flag)?.or_else(numbered).ok_or_else(|| unknown(names, asked, flag))
}

/// The refusal of a `flag` that asks for none of the `names`.
pub(super) fn unknown(names: &[impl AsRef<str>], asked: &str, flag: &str) -> String {
    format!("{flag} names {}, but the file has {}", quoted(asked), listed(names))
}

/// What a column with no name is called.
pub(super) fn unnamed(column: usize) -> String {
    format!("column {}", column + 1)
}

pub(super) fn is_usual_weight(name: &str) -> bool {
    WEIGHT_NAMES.contains(&key(name).as_str())
}

/// The place of the weights among `names`: those that the user asked for, or the usual ones.
pub(super) fn choose_weight(
    names: &[impl AsRef<str>],
    options: &ReadOptions,
) -> Parsed<Option<usize>> {
    match options.weight.as_deref() {
        None => {
            let mut found =
                WEIGHT_NAMES.iter().map(|usual| best_fit(names, usual, false, "--weight"));
            found.find_map(Result::transpose).transpose()
        }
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

/// Whether an attribute of this name could be chosen by [`choose_weight`].
pub(super) fn may_be_weight(name: &str, options: &ReadOptions) -> bool {
    match options.weight.as_deref() {
        None => is_usual_weight(name),
        Some(asked) => !asked.eq_ignore_ascii_case("none") && is(name, asked),
    }
}
