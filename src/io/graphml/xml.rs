//! XML as a stream of tags and text, with line numbers.
//!
//! Only XML's own five entities and character references are resolved. A document type is passed
//! over, so nothing is ever fetched or expanded.

use std::io::{self, BufRead, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use crate::io::ReadError;
use crate::io::error::{Parsed, quoted};
use crate::io::limits::MAX_NESTING;
use crate::io::source::Lines;

/// How many unknown XML attributes of one element are looked at.
const MAX_OTHERS: usize = 100;

/// What is told of a document's parts, in order. Names come without their namespace prefix.
pub(super) trait Visitor {
    fn open(&mut self, tag: &Tag, line: usize) -> Parsed<()>;
    fn text(&mut self, text: &str);
    fn close(&mut self) -> Parsed<()>;
}

pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    pub(super) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    pub(super) fn get(&self, name: &str) -> Parsed<Option<String>> {
        let Some(attribute) = self.0.try_get_attribute(name).map_err(malformed)? else {
            return Ok(None);
        };
        let value = attribute
            .normalized_value(XmlVersion::Implicit1_0)
            .map_err(|error| format!("{}; entities are not expanded", malformed(error)))?;
        Ok(Some(value.into_owned()))
    }

    /// The names of the XML attributes that have no namespace and are none of the `known` ones.
    pub(super) fn others(&self, known: &[&str]) -> Vec<String> {
        let mut attributes = self.0.attributes();
        let names =
            attributes.with_checks(false).map_while(Result::ok).map(|it| it.key.into_inner());
        let is_other =
            |name: &&str| !name.contains(':') && *name != "xmlns" && !known.contains(name);
        names.filter(is_other).take(MAX_OTHERS).map(String::from).collect()
    }

    pub(super) fn require(&self, name: &str) -> Parsed<String> {
        self.get(name)?.ok_or_else(|| format!("<{}> has no {name}", self.name()))
    }
}

pub(super) fn visit(lines: &mut Lines, visitor: &mut impl Visitor) -> Result<(), ReadError> {
    lines.allow_document_lines();
    let text = Text { lines, current: Vec::new(), used: 0, line: 1, error: None };
    let mut reader = quick_xml::Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        if let Some(error) = reader.get_mut().error.take() {
            return Err(error);
        }
        let line = reader.get_ref().line;
        match event.map_err(malformed) {
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            event => event
                .and_then(|event| pass_on(event, line, &mut depth, visitor))
                .map_err(|cause| ReadError::at(line, cause))?,
        }
    }
}

fn pass_on(event: Event, line: usize, depth: &mut usize, visitor: &mut impl Visitor) -> Parsed<()> {
    match event {
        Event::Start(_) if *depth == MAX_NESTING => {
            return Err(format!("elements nest deeper than the limit of {MAX_NESTING}"));
        }
        Event::Start(start) => {
            *depth += 1;
            visitor.open(&Tag(start), line)?;
        }
        Event::End(_) => {
            *depth = depth.saturating_sub(1);
            visitor.close()?;
        }
        Event::Text(text) => visitor.text(&text.into_inner()),
        Event::CData(text) => visitor.text(&text.into_inner()),
        Event::GeneralRef(reference) => visitor.text(&resolve(reference)?),
        Event::Eof => return Err("the file ends inside an element, so it may be cut short".into()),
        _ => {}
    }
    Ok(())
}

fn resolve(reference: BytesRef) -> Parsed<String> {
    if let Some(character) = reference.resolve_char_ref().map_err(malformed)? {
        return Ok(character.into());
    }
    let name = reference.into_inner();
    let refusal =
        || format!("the entity {} is not XML's own; entities are not expanded", quoted(&name));
    resolve_xml_entity(&name).map(String::from).ok_or_else(refusal)
}

/// The parser's messages quote the file, so they are cut short and their controls escaped.
fn malformed(error: impl std::fmt::Display) -> String {
    let message: String = error.to_string().chars().take(200).collect();
    format!("malformed XML: {}", message.escape_debug())
}

/// The decoded lines as one stream. The parser takes a line at a time, so `line` is where it is.
struct Text<'a, 'b> {
    lines: &'a mut Lines<'b>,
    current: Vec<u8>,
    used: usize,
    line: usize,
    /// Why the stream ended early, if it did.
    error: Option<ReadError>,
}

impl BufRead for Text<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.current.len() && self.error.is_none() {
            self.current.clear();
            self.used = 0;
            match self.lines.next_line() {
                Ok(Some(line)) => {
                    self.current.extend_from_slice(line.text.as_bytes());
                    self.current.push(b'\n');
                    self.line = line.number;
                }
                Ok(None) => {}
                Err(error) => self.error = Some(error),
            }
        }
        Ok(&self.current[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Text<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
