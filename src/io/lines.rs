//! A stream of bytes as numbered lines of text.

use std::fmt;
use std::io::{ErrorKind, Read};
use std::ops::Range;

use super::decode::Decoder;
use super::limits::MAX_DOCUMENT_LINE_BYTES;
use super::limits::MAX_LINE_BYTES;
use super::{Encoding, ReadError};

const CHUNK_BYTES: usize = 64 << 10;

/// One line of text, without its line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// Its number, counting from 1.
    pub number: usize,
    /// What it says.
    pub text: &'a str,
}

impl Line<'_> {
    pub(super) fn error(&self, cause: impl fmt::Display) -> ReadError {
        ReadError::at(self.number, cause)
    }
}

/// Reads text line by line, however it was saved.
///
/// It takes UTF-8, UTF-16 with or without a byte-order mark, and Windows-1252, with lines that end
/// in LF, CRLF or CR. It never waits for input beyond the end of the line that it returns, so it
/// can hold a conversation over a pipe. It does its own buffering.
///
/// ```
/// let mut lines = unprune::io::LineReader::new(&b"caf\xE9\r\nbar"[..], "script", None);
/// assert_eq!(lines.next_line()?.unwrap().text, "café");
/// assert_eq!(lines.next_line()?.unwrap().number, 2);
/// assert_eq!(lines.next_line()?, None);
/// # Ok::<(), unprune::io::ReadError>(())
/// ```
pub struct LineReader<R> {
    input: R,
    name: String,
    decoder: Decoder,
    max_line_bytes: usize,
    /// Room for one read from `input`; empty until the first.
    chunk: Vec<u8>,
    /// What has been read. The part before `start` has been returned.
    buffer: Vec<u8>,
    start: usize,
    /// The current line, if decoding had to copy it.
    decoded: String,
    number: usize,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_cr: bool,
    /// The last line was refused for its length, and the rest of it is still to come.
    in_long_line: bool,
    ended: bool,
}

impl<R: Read> LineReader<R> {
    /// A reader of `input`, which errors call `name`. A byte-order mark overrules `encoding`.
    pub fn new(input: R, name: &str, encoding: Option<Encoding>) -> Self {
        Self {
            input,
            name: name.into(),
            decoder: Decoder::new(encoding),
            max_line_bytes: MAX_LINE_BYTES,
            chunk: Vec::new(),
            buffer: Vec::new(),
            start: 0,
            decoded: String::new(),
            number: 0,
            after_cr: false,
            in_long_line: false,
            ended: false,
        }
    }

    /// The next line, or `None` at the end.
    ///
    /// After an error that has a [line](ReadError::line), such as bad bytes or a line longer than
    /// 16 MiB, reading can go on with the next. Any other error ends the input.
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>, ReadError> {
        let Some(range) = self.find_line().map_err(|error| error.in_file(&self.name))? else {
            return Ok(None);
        };
        let text = match self.decoder.line(&self.buffer[range], self.number) {
            Ok(std::borrow::Cow::Borrowed(text)) => text,
            Ok(std::borrow::Cow::Owned(text)) => {
                self.decoded = text;
                &self.decoded
            }
            Err(cause) => return Err(ReadError::at(self.number, cause).in_file(&self.name)),
        };
        // Files that were joined end to end have marks in the middle.
        Ok(Some(Line { number: self.number, text: text.trim_start_matches('\u{FEFF}') }))
    }

    /// Whether the next line has arrived, so that [`Self::next_line`] will not wait for input.
    pub fn has_line_ready(&self) -> bool {
        let unread = &self.buffer[self.start..];
        let unread = unread.strip_prefix(b"\n").filter(|_| self.after_cr).unwrap_or(unread);
        !self.in_long_line && memchr::memchr2(b'\n', b'\r', unread).is_some()
    }

    /// A note for the user, if the lines so far were taken for Windows-1252: nothing in a file
    /// tells one legacy code page from another.
    pub fn warning(&self) -> Option<String> {
        let line = self.decoder.first_legacy_line()?;
        Some(format!(
            "{}: line {line}: the text is not UTF-8 and was read as Windows-1252; \
             if names look wrong, give --encoding",
            self.name
        ))
    }

    /// Raises the limit on lines, for a format in which they mean nothing.
    pub(super) fn allow_document_lines(&mut self) {
        self.max_line_bytes = MAX_DOCUMENT_LINE_BYTES;
    }

    /// Moves past the next line, and gives its place in the buffer.
    fn find_line(&mut self) -> Result<Option<Range<usize>>, ReadError> {
        let mut length = 0;
        loop {
            if self.after_cr && self.start < self.buffer.len() {
                self.start += usize::from(self.buffer[self.start] == b'\n');
                self.after_cr = false;
            }
            let unseen = &self.buffer[self.start + length..];
            let line_end = memchr::memchr2(b'\n', b'\r', unseen);
            length += line_end.unwrap_or(unseen.len());
            let line = self.start..self.start + length;
            if self.in_long_line {
                self.move_past(line.end);
                (self.in_long_line, length) = (line_end.is_none(), 0);
            } else if length > self.max_line_bytes {
                self.in_long_line = true;
                self.number += 1;
                let cause = format!("longer than the limit of {} MiB", self.max_line_bytes >> 20);
                return Err(ReadError::at(self.number, cause));
            } else if line_end.is_some() || (self.ended && length > 0) {
                self.move_past(line.end);
                self.number += 1;
                return Ok(Some(line));
            }
            if line_end.is_none() {
                if self.ended {
                    return Ok(None);
                }
                self.fill()?;
            }
        }
    }

    /// Moves past `end` and the line end there, if any.
    fn move_past(&mut self, end: usize) {
        self.after_cr |= self.buffer.get(end) == Some(&b'\r');
        self.start = self.buffer.len().min(end + 1);
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let is_first = self.chunk.is_empty();
        self.chunk.resize(CHUNK_BYTES, 0);
        let mut count = self.read_chunk(0)?;
        // The encoding is judged from a whole line at least, which has to be waited for anyway.
        let has_line = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', bytes).is_some();
        while is_first && !self.ended && count < CHUNK_BYTES && !has_line(&self.chunk[..count]) {
            count += self.read_chunk(count)?;
        }
        let bytes = &self.chunk[..count];
        let bytes = if is_first { self.decoder.start(bytes) } else { bytes };
        if !bytes.is_empty() {
            self.decoder.append(bytes, &mut self.buffer);
        }
        if self.ended {
            self.decoder.append(&[], &mut self.buffer);
        }
        Ok(())
    }

    fn read_chunk(&mut self, offset: usize) -> Result<usize, ReadError> {
        loop {
            match self.input.read(&mut self.chunk[offset..]) {
                Ok(count) => {
                    self.ended = count == 0;
                    return Ok(count);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    // Half a line must not pass for a whole one.
                    self.buffer.clear();
                    self.ended = true;
                    return Err(ReadError::new(error));
                }
            }
        }
    }
}

impl<R> fmt::Debug for LineReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "LineReader({:?} after line {})", self.name, self.number)
    }
}
