use std::collections::VecDeque;
use std::io::{self, Read};

use unprune::io::LineReader;

use crate::support::utf16;

/// Gives one piece for each read. Like a pipe whose writer waits, it must not be read beyond them.
struct Pipe(VecDeque<Vec<u8>>);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().expect("this read would block").as_slice().read(buffer)
    }
}

/// Every line as `NUMBER TEXT`, and every error as it displays.
fn all(input: impl Read, encoding: Option<&str>) -> Vec<String> {
    let mut reader = LineReader::new(input, "script", encoding.map(|name| name.parse().unwrap()));
    let next = || {
        let line = reader.next_line().transpose()?;
        Some(line.map_or_else(|e| e.to_string(), |line| format!("{} {}", line.number, line.text)))
    };
    std::iter::from_fn(next).collect()
}

#[test]
fn every_encoding_gives_the_same_lines_however_the_bytes_arrive() {
    let (text, marked) = ("café €\r\n\rb\n\nc", "\u{FEFF}café €\r\n\rb\n\nc");
    let mut forms = vec![text.into(), marked.into(), b"caf\xE9 \x80\r\n\rb\n\nc".to_vec()];
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        forms.extend([utf16(text, to_bytes), utf16(marked, to_bytes)]);
    }
    for bytes in forms {
        for size in [1, 2, 3, 100] {
            let pipe = Pipe(bytes.chunks(size).chain([&[][..]]).map(Vec::from).collect());
            assert_eq!(all(pipe, None), ["1 café €", "2 ", "3 b", "4 ", "5 c"], "{bytes:?}");
        }
    }
}

#[test]
fn a_line_is_returned_without_waiting_for_the_next() {
    for (piece, text) in [
        (b"\n".to_vec(), ""),
        (b"undo\r".to_vec(), "undo"),
        (b"undo\r\n".to_vec(), "undo"),
        (utf16("undo\n", u16::to_le_bytes), "undo"),
    ] {
        let mut reader = LineReader::new(Pipe([piece.clone(), piece].into()), "pipe", None);
        assert_eq!(reader.next_line().unwrap().unwrap().text, text);
        assert_eq!(reader.next_line().unwrap().unwrap().text, text);
    }
}

#[test]
fn unmarked_utf16_is_recognised_in_other_scripts() {
    let bytes = utf16("Санкт-Петербург,Екатеринбург\n東京,𠮷\n", u16::to_le_bytes);
    assert_eq!(all(&bytes[..], None), ["1 Санкт-Петербург,Екатеринбург", "2 東京,𠮷"]);
}

#[test]
fn a_code_page_is_assumed_with_a_warning_or_named() {
    let mut reader = LineReader::new(&b"a\n\xE4\xE0\n"[..], "script", None);
    reader.next_line().unwrap();
    assert_eq!(reader.warning(), None);
    assert_eq!(reader.next_line().unwrap().unwrap().text, "äà");
    assert!(reader.warning().unwrap().starts_with("script: line 2:"));
    assert_eq!(all(&b"\xE4\xE0"[..], Some("windows-1251")), ["1 да"]);
    assert_eq!(all("\u{FEFF}é".as_bytes(), Some("windows-1251")), ["1 é"]);
}

#[test]
fn reading_goes_on_after_a_bad_line() {
    let lines = all(&b"\xC3\xA9\n\xE9\na\0b and so on\nend"[..], None);
    assert!(lines[1].starts_with("script: line 2: only one of this line and line 1 is UTF-8"));
    assert!(lines[2].starts_with("script: line 3: a NUL byte"));
    assert_eq!(lines[3], "4 end");
    assert!(all(&b"\xC3\xA9 \xE9"[..], None)[0].contains("only partly UTF-8"));
    let lone_surrogate = b"\xFF\xFE\x00\xD8\n\0a\0";
    let expected = ["script: line 1: the text is not valid UTF-16LE", "2 a"];
    assert_eq!(all(&lone_surrogate[..], None), expected);
}

#[test]
fn a_long_line_is_refused_before_its_end_and_then_skipped() {
    let too_long = "script: line 1: longer than the limit of 16 MiB";
    let mut endless = LineReader::new(io::repeat(b'x'), "script", None);
    assert_eq!(endless.next_line().unwrap_err().to_string(), too_long);
    let input = io::repeat(b'x').take((16 << 20) + 100_000).chain(&b"\r\nnext"[..]);
    assert_eq!(all(input, None), [too_long, "2 next"]);
}
