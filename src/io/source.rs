//! The bytes of a file: unpacked if need be, with the start set aside to be looked at twice.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Take};
use std::path::Path;

use flate2::bufread::GzDecoder;

use super::limits::{MAX_UNPACKED_BYTES, MAX_UNPACKED_RATIO, UNPACKED_ALLOWANCE_BYTES};
use super::{Encoding, LineReader, ReadError};

/// How much of a file is looked at to detect its format.
const OPENING_BYTES: u64 = 64 << 10;

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";

/// How files start that are often offered and are not text, with what to do about them.
const NOT_TEXT: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet; save the sheet as CSV"),
    (b"BZh91AY", "packed with bzip2; unpack it first"),
    (b"\xFD7zXZ", "packed with xz; unpack it first"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd; unpack it first"),
    (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
    (GZIP_MAGIC, "packed with gzip twice; unpack it first"),
];

/// The lines of a [`Source`].
pub(super) type Lines<'a> = LineReader<Box<dyn Read + 'a>>;

pub(super) fn open(path: &Path) -> Result<File, ReadError> {
    File::open(path).map_err(|error| ReadError::new(error).in_file(&path.to_string_lossy()))
}

pub(super) struct Source<'a> {
    opening: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    pub(super) fn new(input: impl Read + 'a) -> Result<Self, ReadError> {
        let mut source = Self::split(Box::new(input))?;
        if source.opening.starts_with(GZIP_MAGIC) {
            let decoder = Some(GzDecoder::new(BufReader::new(source.rejoin()).take(u64::MAX)));
            source = Self::split(Box::new(Unpacker { decoder, unpacked: 0 }))?;
        }
        match NOT_TEXT.iter().find(|(magic, _)| source.opening.starts_with(magic)) {
            Some((_, advice)) => Err(ReadError::new(format!("this file is {advice}"))),
            None => Ok(source),
        }
    }

    fn split(mut rest: Box<dyn Read + 'a>) -> Result<Self, ReadError> {
        let mut opening = Vec::new();
        rest.by_ref().take(OPENING_BYTES).read_to_end(&mut opening).map_err(ReadError::new)?;
        Ok(Self { opening, rest })
    }

    fn rejoin(self) -> Box<dyn Read + 'a> {
        Box::new(Cursor::new(self.opening).chain(self.rest))
    }

    /// The start of the text. Lines that cannot be decoded are left for the reading proper to
    /// report.
    pub(super) fn opening(&self, encoding: Option<Encoding>) -> String {
        let mut lines = LineReader::new(self.opening.as_slice(), "", encoding);
        let mut text = String::new();
        while let Some(line) = lines.next_line().transpose() {
            text.extend([line.map_or("", |line| line.text), "\n"]);
        }
        text
    }

    pub(super) fn into_lines(self, name: &str, encoding: Option<Encoding>) -> Lines<'a> {
        LineReader::new(self.rejoin(), name, encoding)
    }
}

/// Unpacks gzip within the limits.
struct Unpacker<R> {
    /// The member that is being read, or `None` after the last. The `Take` counts down from
    /// `u64::MAX`, which tells how many packed bytes were read.
    decoder: Option<GzDecoder<Take<R>>>,
    unpacked: u64,
}

impl<R: BufRead> Unpacker<R> {
    /// Reads on through the members of the file. Tapes and some servers pad the last with zeros.
    fn read_members(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut decoder) = self.decoder.take() {
            let outcome = decoder.read(buffer);
            if !matches!(outcome, Ok(0)) || buffer.is_empty() {
                self.decoder = Some(decoder);
                return outcome;
            }
            let mut rest = decoder.into_inner();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.decoder = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
        }
        Ok(0)
    }
}

impl<R: BufRead> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.read_members(buffer).map_err(|error| {
            io::Error::new(error.kind(), format!("the gzip data is damaged or cut short: {error}"))
        })?;
        let Some(decoder) = &self.decoder else { return Ok(count) };
        self.unpacked += count as u64;
        let packed = u64::MAX - decoder.get_ref().limit();
        let allowed = packed.saturating_mul(MAX_UNPACKED_RATIO);
        if self.unpacked > allowed.clamp(UNPACKED_ALLOWANCE_BYTES, MAX_UNPACKED_BYTES) {
            return Err(io::Error::other(format!(
                "it unpacks beyond the limit of {MAX_UNPACKED_RATIO} times its size or {} GiB; \
                 if it is a graph, unpack it first",
                MAX_UNPACKED_BYTES >> 30
            )));
        }
        Ok(count)
    }
}
