//! Lines as words, and words as text that reads back the same.
//!
//! A word is a run of anything but white space, or a JSON string. So a backslash is special only
//! in quotes, and a program can quote a name with its own JSON library.

use std::borrow::Cow;
use std::fmt::Write;

/// A word without its quotes.
pub type Word<'a> = Cow<'a, str>;

/// The parts of a line, less its comment.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sentence<'a> {
    pub label: Option<Word<'a>>,
    pub words: Vec<Word<'a>>,
}

pub fn split(line: &str) -> Result<Sentence<'_>, String> {
    let line = line.trim_start();
    if line.starts_with('#') {
        return Ok(Sentence::default());
    }
    let (label, mut rest) = take_label(line)?;
    let mut words = Vec::new();
    loop {
        rest = rest.trim_start();
        // After a command only a lone `#` starts a comment: `#7` may be the name of a node.
        if matches!(take_bare(rest).0, "" | "#") {
            return Ok(Sentence { label, words });
        }
        let (word, after) = take_word(rest)?;
        if after.starts_with(|next: char| !next.is_whitespace()) {
            return Err(format!("expected a space after {}", quoted(&word)));
        }
        words.push(word);
        rest = after;
    }
}

fn take_label(line: &str) -> Result<(Option<Word<'_>>, &str), String> {
    let (first, rest) = match take_bare(line).0.rfind(':') {
        Some(colon) if !line.starts_with(['"', '“']) => (line[..colon].into(), &line[colon..]),
        _ => take_word(line)?,
    };
    match rest.trim_start().strip_prefix(':') {
        Some(_) if first.is_empty() => Err("the label before the colon is empty".into()),
        Some(rest) => Ok((Some(first), rest)),
        None => Ok((None, line)),
    }
}

fn take_bare(text: &str) -> (&str, &str) {
    text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()))
}

fn take_word(text: &str) -> Result<(Word<'_>, &str), String> {
    if text.starts_with('"') {
        return take_quoted(text);
    }
    // Word processors curl quotes as they are typed.
    let curled = text.strip_prefix('“').and_then(|inside| inside.split_once('”'));
    let (word, rest) = curled.unwrap_or_else(|| take_bare(text));
    Ok((word.into(), rest))
}

fn take_quoted(text: &str) -> Result<(Word<'_>, &str), String> {
    let mut escaped = true;
    let closing = text.find(|letter| {
        let closes = letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        closes
    });
    let (string, rest) = text.split_at(closing.ok_or("a quote is not closed")? + 1);
    let word: String = serde_json::from_str(&printable(string))
        .map_err(|_| r"bad escape in quotes: write a backslash as \\, and others as in JSON")?;
    Ok((word.into(), rest))
}

/// `text` as one word, in quotes only if it needs them.
pub fn word(text: &str) -> Word<'_> {
    let is_special = |letter: char| {
        letter.is_whitespace() || is_unsafe(letter) || matches!(letter, '"' | '“' | ':' | '→' | '↔')
    };
    let is_plain = !(text.is_empty() || text.starts_with(['#', '@']) || text.contains(is_special));
    if is_plain { text.into() } else { quoted(text).into() }
}

/// `text` as a JSON string that is safe to show on a terminal.
pub fn quoted(text: &str) -> String {
    let mut string = String::with_capacity(text.len() + 2);
    push_quoted(&mut string, text);
    string
}

pub fn push_quoted(string: &mut String, text: &str) {
    string.push('"');
    for letter in text.chars() {
        if matches!(letter, '"' | '\\') {
            string.push('\\');
        }
        push_printable(string, letter);
    }
    string.push('"');
}

/// `text` on one line, with whatever could command a terminal escaped.
pub fn printable(text: &str) -> String {
    let mut string = String::with_capacity(text.len());
    text.chars().for_each(|letter| push_printable(&mut string, letter));
    string
}

fn push_printable(string: &mut String, letter: char) {
    match letter {
        '\n' => string.push_str(r"\n"),
        '\t' => string.push_str(r"\t"),
        _ if is_unsafe(letter) => _ = write!(string, r"\u{:04x}", u32::from(letter)),
        _ => string.push(letter),
    }
}

/// Controls, line separators, marks that reorder the text around them, and the byte-order mark.
fn is_unsafe(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_reads_back_as_a_label_and_as_a_word() {
        let letters: Vec<char> =
            "a7 \t\n\r\0\x1b\u{9b}\u{a0}\u{202e}\u{feff}\"\\#@:“”é😀".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String =
                (0..random.usize(1..5)).map(|_| letters[random.usize(..letters.len())]).collect();
            let line = format!("{0}: source {0} # a comment", word(&text));
            let words = vec!["source".into(), Word::from(&text)];
            assert_eq!(split(&line), Ok(Sentence { label: Some(Word::from(&text)), words }));
            assert!(!line.contains(is_unsafe), "{line:?}");
        }
    }

    #[test]
    fn a_label_may_have_spaces_round_its_colon_or_none() {
        for line in ["k:undo", "k : undo", " \"k\":undo", "“k”: undo"] {
            assert_eq!(split(line), split("k: undo"), "{line}");
        }
    }

    #[test]
    fn a_hash_that_starts_a_name_is_no_comment() {
        assert_eq!(split("forbid node a #7 # b").unwrap().words, ["forbid", "node", "a", "#7"]);
    }
}
