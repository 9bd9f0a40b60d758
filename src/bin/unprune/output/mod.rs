//! Replies go to standard output, as text or as JSON; the rest goes to standard error.

mod cuts;
mod help;
pub mod json;
mod obstacles;
pub mod phrases;
mod reasons;
pub mod style;
pub mod text;

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use anstyle::Style;
use style::Palette;

use crate::language::words::printable;
use crate::session::Session;
use crate::session::reply::Reply;

/// Standard output, buffered until it is flushed.
pub struct Output {
    stream: BufWriter<Stdout>,
    palette: Palette,
    is_json: bool,
    is_terminal: bool,
}

impl Output {
    pub fn new(is_json: bool) -> Self {
        let stream = io::stdout();
        Self {
            palette: Palette::of(&stream),
            is_terminal: stream.is_terminal(),
            stream: BufWriter::with_capacity(64 << 10, stream),
            is_json,
        }
    }

    pub fn is_json(&self) -> bool {
        self.is_json
    }

    pub fn line(&mut self, line: &str) -> io::Result<()> {
        self.stream.write_all(line.as_bytes())?;
        self.stream.write_all(b"\n")
    }

    pub fn reply(&mut self, reply: &Reply, session: &Session) -> io::Result<()> {
        if self.is_json {
            return self.line(&json::reply(reply, session));
        }
        text::reply(reply, session, self.palette, self.is_terminal)
            .iter()
            .try_for_each(|line| self.line(line))
    }

    /// Reports a line of a script that was refused.
    pub fn refusal(&mut self, script: &str, line: usize, cause: &str) -> io::Result<()> {
        if self.is_json {
            return self.line(&json::error(Some(line), cause));
        }
        self.flush()?;
        error(&format!("{script}: line {line}: {cause}"));
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

pub fn error(message: &str) {
    remark(style::BAD, "error:", message);
}

pub fn warning(message: &str) {
    remark(style::CAUTION, "warning:", message);
}

fn remark(style: Style, kind: &str, message: &str) {
    let mut stream = io::stderr();
    let kind = Palette::of(&stream).paint(style, kind);
    // If standard error is closed there is nobody left to tell.
    _ = writeln!(stream, "{kind} {}", printable(message));
}
