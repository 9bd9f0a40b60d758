//! Wording for a word that names nothing.

use super::words::quoted;

/// Longer words are cut short in messages, and get no suggestion.
const LONGEST: usize = 60;

/// A word in quotes, fit for a message.
pub fn excerpt(word: &str) -> String {
    match word.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", quoted(&word[..end])),
        None => quoted(word),
    }
}

/// `; did you mean "…"?` with the candidate nearest to `typed`, or nothing if none is near.
pub fn did_you_mean<T: AsRef<str>>(typed: &str, candidates: impl Iterator<Item = T>) -> String {
    // One number is no likelier a slip than the next.
    if typed.chars().count() > LONGEST || typed.bytes().all(|byte| byte.is_ascii_digit()) {
        return String::new();
    }
    let typed = typed.to_lowercase();
    let slips = (typed.chars().count() + 1) / 3;
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        // The start of a name with spaces was probably typed without quotes.
        if candidate.strip_prefix(&typed).is_some_and(|rest| rest.starts_with(' ')) {
            return Some(1);
        }
        let is_comparable = candidate.len().abs_diff(typed.len()) <= 2 * slips;
        is_comparable
            .then(|| strsim::osa_distance(&typed, &candidate))
            .filter(|&distance| distance <= slips)
    };
    let near = candidates.filter_map(|candidate| Some((distance(candidate.as_ref())?, candidate)));
    let nearest = near.min_by_key(|&(distance, _)| distance);
    nearest
        .map_or_else(String::new, |(_, name)| format!("; did you mean {}?", quoted(name.as_ref())))
}
