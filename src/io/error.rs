//! Why a file or a value was refused.

use std::fmt;

/// Why a file could not be read. It displays as `FILE: line N: CAUSE`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    cause: String,
}

impl ReadError {
    /// A fault of the file as a whole.
    pub(super) fn new(cause: impl fmt::Display) -> Self {
        Self { file: String::new(), line: None, cause: cause.to_string() }
    }

    pub(super) fn at(line: usize, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self { file: file.into(), ..self }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, counting from 1; `None` if the fault is not that of one line.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong, without the file and the line.
    pub fn message(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.file)?;
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

/// Why a piece of text is not a cost, a format, an encoding or the like.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(String);

impl ParseError {
    pub(super) fn new(text: &str, complaint: impl fmt::Display) -> Self {
        Self(format!("{} {complaint}", quoted(text)))
    }
}

/// The outcome of reading part of a line. The caller knows which line, and adds it.
pub(super) type Parsed<T> = Result<T, String>;

/// Text from a file, fit for a message: in quotes, cut short, its control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
