//! Colour, which goes only to a terminal and never carries meaning alone.

use std::env;
use std::io::IsTerminal;

use anstyle::{AnsiColor, Style};

pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const CAUTION: Style = AnsiColor::Yellow.on_default();
pub const FREE: Style = AnsiColor::Cyan.on_default();
pub const STRONG: Style = Style::new().bold();

#[derive(Clone, Copy)]
pub struct Palette {
    is_coloured: bool,
}

impl Palette {
    pub const PLAIN: Self = Self { is_coloured: false };

    pub fn of(stream: &impl IsTerminal) -> Self {
        let is_refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self { is_coloured: is_capable_terminal(stream) && !is_refused }
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        if self.is_coloured { format!("{style}{text}{style:#}") } else { text.into() }
    }
}

/// Whether the stream is a terminal that understands escape sequences.
pub fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}
