//! Text encodings.
//!
//! Every encoding but UTF-16 writes line ends as ASCII does, so lines can be split first and
//! decoded one by one. UTF-16 is turned into UTF-8 before the split.

use std::borrow::Cow;
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{ParseError, Parsed};

/// A text encoding. It parses from any label of the WHATWG Encoding Standard, such as `utf-8`,
/// `utf-16le`, `latin1`, `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }
}

impl FromStr for Encoding {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let lower = text.to_ascii_lowercase();
        // Names that Windows and Python use, and the standard lacks.
        let label = match lower.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "utf16" | "utf-16-le" => "utf-16le",
            "utf-16-be" => "utf-16be",
            label => label,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self).ok_or_else(
            || ParseError::new(text, "is not an encoding such as utf-8, windows-1252 or shift_jis"),
        )
    }
}

/// Turns the bytes of one stream into text.
pub(super) struct Decoder {
    /// The encoding of the lines, once a mark or the user has said it.
    known: Option<Encoding>,
    utf16: Option<encoding_rs::Decoder>,
    /// The first line beyond ASCII that was valid UTF-8.
    first_utf8: Option<usize>,
    /// The first line that was not valid UTF-8, and was taken for Windows-1252.
    first_legacy: Option<usize>,
}

impl Decoder {
    pub(super) fn new(known: Option<Encoding>) -> Self {
        Self { known, utf16: None, first_utf8: None, first_legacy: None }
    }

    /// Looks at the first bytes of the stream, and returns them without their byte-order mark.
    pub(super) fn start<'a>(&mut self, opening: &'a [u8]) -> &'a [u8] {
        let mark = encoding_rs::Encoding::for_bom(opening);
        let marked = mark.map(|(encoding, _)| Encoding(encoding));
        self.known = marked.or(self.known).or_else(|| unmarked_utf16(opening));
        if let Some(encoding) = self.known.filter(|encoding| encoding.is_utf16()) {
            self.utf16 = Some(encoding.0.new_decoder_without_bom_handling());
        }
        &opening[mark.map_or(0, |(_, length)| length)..]
    }

    /// Appends `bytes` to `buffer` in a form whose line ends are ASCII. No bytes means the end.
    pub(super) fn append(&mut self, mut bytes: &[u8], buffer: &mut Vec<u8>) {
        const NEVER_IN_UTF8: u8 = 0xFF;
        let Some(decoder) = &mut self.utf16 else { return buffer.extend_from_slice(bytes) };
        let (last, mut text) = (bytes.is_empty(), [0; 1024]);
        loop {
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut text, last);
            buffer.extend_from_slice(&text[..written]);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return,
                DecoderResult::OutputFull => {}
                // The fault is reported when its line is decoded, and the line's number is known.
                DecoderResult::Malformed(..) => buffer.push(NEVER_IN_UTF8),
            }
        }
    }

    /// The text of line `number`.
    pub(super) fn line<'a>(&mut self, bytes: &'a [u8], number: usize) -> Parsed<Cow<'a, str>> {
        if bytes.contains(&0) {
            return Err("a NUL byte: this is not text, or it needs --encoding".into());
        }
        if let Some(known) = self.known {
            let encoding = if known.is_utf16() { UTF_8 } else { known.0 };
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
            return text.ok_or_else(|| format!("the text is not valid {}", known.0.name()));
        }
        let (text, first_alike, first_unlike) = match str::from_utf8(bytes) {
            Ok(text) if text.is_ascii() => return Ok(text.into()),
            Ok(text) => (text.into(), &mut self.first_utf8, self.first_legacy),
            Err(_) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
                return Err("the line is only partly UTF-8; mend it, or give --encoding".into());
            }
            Err(_) => {
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
                (text, &mut self.first_legacy, self.first_utf8)
            }
        };
        if let Some(other) = first_unlike {
            return Err(format!(
                "only one of this line and line {other} is UTF-8; \
                 save the file in one encoding, or name it with --encoding"
            ));
        }
        first_alike.get_or_insert(number);
        Ok(text)
    }

    pub(super) fn first_legacy_line(&self) -> Option<usize> {
        self.first_legacy
    }
}

/// Digits, separators and line ends have a zero byte in UTF-16, always on the same side. No other
/// text has any.
fn unmarked_utf16(opening: &[u8]) -> Option<Encoding> {
    let zeros = |side| opening.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let (many, few) = (first.max(second), first.min(second));
    let (encoding, line_end) =
        if second > first { (UTF_16LE, b"\n\0") } else { (UTF_16BE, b"\0\n") };
    let is_no_accident =
        many * 10 > opening.len() || opening.chunks(2).any(|unit| unit == line_end);
    (is_no_accident && many > few * 2).then_some(Encoding(encoding))
}
