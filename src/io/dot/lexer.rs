//! The tokens of DOT.

use std::fmt;

use crate::io::ReadError;
use crate::io::error::quoted;
use crate::io::source::Lines;

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SYMBOLS: [&str; 11] = ["->", "--", "{", "}", "[", "]", "=", ";", ",", ":", "+"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A name, a numeral, or the content of a quoted or an HTML string.
    Id(String),
    /// A keyword in lower case, or a symbol.
    Fixed(&'static str),
    End,
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(text) => f.write_str(&quoted(text)),
            Self::Fixed(text) => write!(f, "`{text}`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

pub(super) struct Lexer<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// The current line with its line end, and how much of it has been used.
    text: String,
    used: usize,
    pub(super) line: usize,
}

impl<'a, 'b> Lexer<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Self {
        lines.allow_document_lines();
        Self { lines, text: String::new(), used: 0, line: 1 }
    }

    pub(super) fn next(&mut self) -> Result<Token, ReadError> {
        if !self.skip_to_token()? {
            return Ok(Token::End);
        }
        if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.take(symbol)) {
            Ok(Token::Fixed(symbol))
        } else if self.take("\"") {
            self.quoted_string().map(Token::Id)
        } else if self.take("<") {
            self.html_string().map(Token::Id)
        } else {
            self.word()
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.used..]
    }

    fn take(&mut self, prefix: &str) -> bool {
        let is_next = self.rest().starts_with(prefix);
        self.used += if is_next { prefix.len() } else { 0 };
        is_next
    }

    /// Moves to the next line if this one is used up, and says whether there is more.
    fn fill(&mut self) -> Result<bool, ReadError> {
        if self.rest().is_empty() {
            let Some(line) = self.lines.next_line()? else { return Ok(false) };
            self.text.clear();
            self.text.extend([line.text, "\n"]);
            (self.used, self.line) = (0, line.number);
        }
        Ok(true)
    }

    /// The next character of something that was opened on line `start` and must be closed.
    fn inside(&mut self, what: &str, start: usize) -> Result<char, ReadError> {
        self.fill()?;
        let unclosed = || ReadError::at(start, format!("{what} is opened and never closed"));
        let character = self.rest().chars().next().ok_or_else(unclosed)?;
        self.used += character.len_utf8();
        Ok(character)
    }

    /// Passes over white space and comments, and says whether there is more.
    fn skip_to_token(&mut self) -> Result<bool, ReadError> {
        while self.fill()? {
            self.used = self.text.len() - self.rest().trim_start().len();
            if self.take("//") || self.take("#") {
                self.used = self.text.len();
            } else if self.take("/*") {
                let start = self.line;
                while self.inside("a comment", start)? != '*' || !self.take("/") {}
            } else if !self.rest().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// DOT's only escapes are `\"` and a backslash that continues a line. Others stay as written.
    fn quoted_string(&mut self) -> Result<String, ReadError> {
        let (start, mut text) = (self.line, String::new());
        loop {
            match self.inside("a quote", start)? {
                '"' => return Ok(text),
                '\\' if self.take("\"") => text.push('"'),
                '\\' if self.take("\\") => text.push_str("\\\\"),
                '\\' if self.take("\n") => {}
                other => text.push(other),
            }
        }
    }

    fn html_string(&mut self) -> Result<String, ReadError> {
        let (start, mut text, mut depth) = (self.line, String::new(), 0usize);
        loop {
            let character = self.inside("an HTML string", start)?;
            match character {
                '>' if depth == 0 => return Ok(text),
                '>' => depth -= 1,
                '<' => depth += 1,
                _ => {}
            }
            text.push(character);
        }
    }

    /// A name or a numeral. Graphviz would cut `1e3` or `2b` in two, which no writer means.
    fn word(&mut self) -> Result<Token, ReadError> {
        let rest = self.rest();
        let is_numeral = rest.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
        let belongs = |&(place, c): &(usize, char)| match c {
            '.' => is_numeral,
            '-' | '+' if place > 0 => {
                let before_digit = rest[place + 1..].starts_with(|c: char| c.is_ascii_digit());
                is_numeral && rest[..place].ends_with(['e', 'E']) && before_digit
            }
            '-' => rest[1..].starts_with(|c: char| c.is_ascii_digit() || c == '.'),
            _ => c.is_ascii_alphanumeric() || c == '_' || !c.is_ascii(),
        };
        let length = rest.char_indices().find(|c| !belongs(c)).map_or(rest.len(), |(at, _)| at);
        // A no-break space is a letter to Graphviz. At the end of a word it is a slip all the same.
        let first = rest[..length].split(char::is_whitespace).next().unwrap_or_default();
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(first));
        let length = keyword.map_or(rest[..length].trim_end().len(), str::len);
        // Likewise `gate-1` and `v1.2` would quietly become two nodes each.
        let is_cut = rest[length..].starts_with(['-', '.'])
            && !SYMBOLS.iter().any(|symbol| rest[length..].starts_with(symbol));
        if length == 0 || is_cut {
            let cause = format!("a name with such signs needs quotes: {}", quoted(rest.trim()));
            return Err(ReadError::at(self.line, cause));
        }
        let token = keyword.map_or_else(|| Token::Id(rest[..length].into()), Token::Fixed);
        self.used += length;
        Ok(token)
    }
}
