//! The small parts of DOT's grammar: ids and lists of attributes.

use super::lexer::{Lexer, Token};
use crate::io::ReadError;
use crate::io::source::Lines;

/// Tokens, with a look at the next.
pub(super) struct Tokens<'a, 'b> {
    lexer: Lexer<'a, 'b>,
    pub(super) next: Token,
}

impl<'a, 'b> Tokens<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Result<Self, ReadError> {
        let mut lexer = Lexer::new(lines);
        Ok(Self { next: lexer.next()?, lexer })
    }

    pub(super) fn line(&self) -> usize {
        self.lexer.line
    }

    pub(super) fn is(&self, fixed: &'static str) -> bool {
        self.next == Token::Fixed(fixed)
    }

    pub(super) fn take(&mut self, fixed: &'static str) -> Result<bool, ReadError> {
        let is_next = self.is(fixed);
        if is_next {
            self.next = self.lexer.next()?;
        }
        Ok(is_next)
    }

    pub(super) fn expect(&mut self, fixed: &'static str) -> Result<(), ReadError> {
        if self.take(fixed)? { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    pub(super) fn optional_id(&mut self) -> Result<Option<String>, ReadError> {
        matches!(self.next, Token::Id(_)).then(|| self.id()).transpose()
    }

    /// An id, or several joined by `+`.
    pub(super) fn id(&mut self) -> Result<String, ReadError> {
        let mut id = String::new();
        loop {
            let Token::Id(part) = &self.next else { return Err(self.unexpected("a name")) };
            id.push_str(part);
            self.next = self.lexer.next()?;
            if !self.take("+")? {
                return Ok(id);
            }
        }
    }

    /// Any number of `[name = value, …]`.
    pub(super) fn attributes(&mut self) -> Result<Vec<(String, String)>, ReadError> {
        let mut attributes = Vec::new();
        while self.take("[")? {
            while !self.take("]")? {
                let name = self.id()?;
                self.expect("=")?;
                attributes.push((name, self.id()?));
                while self.take(",")? || self.take(";")? {}
            }
        }
        Ok(attributes)
    }

    pub(super) fn error(&self, cause: String) -> ReadError {
        ReadError::at(self.lexer.line, cause)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> ReadError {
        self.error(format!("expected {wanted}, not {}", self.next))
    }
}
