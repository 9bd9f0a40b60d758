//! DOT, by the grammar in the Graphviz documentation.
//!
//! Nodes are named by their ids; ports are dropped, and clusters are flattened. The parser is the
//! project's own so that it can stream, give line numbers and bound its recursion.

mod edges;
mod lexer;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Ways};
use super::limits::MAX_NESTING;
use super::positions::{Places, coordinate};
use super::source::{Lines, Source};
use super::{Axes, Point, ReadError};
use crate::NodeId;
use edges::{Edges, Weights, overlay};
use lexer::{Lexer, Token};

/// The value of the first `charset` attribute in the start of a file. It goes by tokens, so that
/// the same words in a name, a label or a comment count for nothing.
pub(super) fn charset(opening: &str) -> Option<String> {
    let mut lines = Source::new(opening.as_bytes()).ok()?.into_lines("", None);
    let (mut lexer, mut previous) = (Lexer::new(&mut lines), Token::End);
    loop {
        match (previous, lexer.next().ok()?) {
            (_, Token::End) => return None,
            (Token::Id(key), Token::Fixed("=")) if key == "charset" => break,
            (_, token) => previous = token,
        }
    }
    if let Token::Id(value) = lexer.next().ok()? { Some(value) } else { None }
}

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(lines)?;
    let is_strict = tokens.take("strict")?;
    let ways = if tokens.take("graph")? { Ways::Both } else { Ways::One };
    if ways == Ways::One {
        tokens.expect("digraph")?;
    }
    tokens.optional_id()?;
    let mut parser = Parser {
        tokens,
        draft,
        edges: Edges::new(ways, is_strict),
        mentions: Vec::new(),
        subgraphs: Vec::new(),
        subgraph_names: FxHashMap::default(),
        places: Places::default(),
    };
    parser.block(&mut Weights::default(), 0)?;
    parser.tokens.take(";")?;
    if parser.tokens.next != Token::End {
        return Err(parser.tokens.unexpected("the end of the file after one graph"));
    }
    parser.draft.positions = parser.places.finish(Axes::YUp);
    parser.edges.finish(parser.draft)
}

/// Tokens, with a look at the next.
struct Tokens<'a, 'b> {
    lexer: Lexer<'a, 'b>,
    next: Token,
}

impl<'a, 'b> Tokens<'a, 'b> {
    fn new(lines: &'a mut Lines<'b>) -> Result<Self, ReadError> {
        let mut lexer = Lexer::new(lines);
        Ok(Self { next: lexer.next()?, lexer })
    }

    fn is(&self, fixed: &'static str) -> bool {
        self.next == Token::Fixed(fixed)
    }

    fn take(&mut self, fixed: &'static str) -> Result<bool, ReadError> {
        let is_next = self.is(fixed);
        if is_next {
            self.next = self.lexer.next()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, fixed: &'static str) -> Result<(), ReadError> {
        if self.take(fixed)? { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    fn optional_id(&mut self) -> Result<Option<String>, ReadError> {
        matches!(self.next, Token::Id(_)).then(|| self.id()).transpose()
    }

    /// An id, or several joined by `+`.
    fn id(&mut self) -> Result<String, ReadError> {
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
    fn attributes(&mut self) -> Result<Vec<(String, String)>, ReadError> {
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

    fn error(&self, cause: String) -> ReadError {
        ReadError::at(self.lexer.line, cause)
    }

    fn unexpected(&self, wanted: &str) -> ReadError {
        self.error(format!("expected {wanted}, not {}", self.next))
    }
}

/// One side of an edge statement.
enum Operand {
    /// A stretch of [`Parser::mentions`].
    Nodes(Range<usize>),
    /// A place in [`Parser::subgraphs`].
    Subgraph(usize),
}

/// A subgraph that has a name can be opened again, and goes on where it left off.
#[derive(Default)]
struct Subgraph {
    /// The stretches of [`Parser::mentions`] that were inside it.
    bodies: Vec<Range<usize>>,
    own_defaults: Weights,
}

struct Parser<'a, 'b, 'c> {
    tokens: Tokens<'a, 'b>,
    draft: &'a mut Draft<'c>,
    edges: Edges,
    /// Every node named so far, each time that it was.
    mentions: Vec<NodeId>,
    subgraphs: Vec<Subgraph>,
    subgraph_names: FxHashMap<String, usize>,
    places: Places,
}

impl Parser<'_, '_, '_> {
    /// `{ statements }`, which start from these edge `defaults`. Gives those that they set.
    fn block(&mut self, defaults: &mut Weights, depth: usize) -> Result<Weights, ReadError> {
        if depth > MAX_NESTING {
            let cause = format!("subgraphs nest deeper than the limit of {MAX_NESTING}");
            return Err(self.tokens.error(cause));
        }
        let mut own_defaults = Weights::default();
        self.tokens.expect("{")?;
        while !self.tokens.take("}")? {
            if self.tokens.take("edge")? {
                let set = self.edge_attributes()?;
                (*defaults, own_defaults) = (overlay(defaults, &set), overlay(&own_defaults, &set));
            } else if self.tokens.take("node")? || self.tokens.take("graph")? {
                self.tokens.attributes()?;
            } else if self.tokens.next == Token::End {
                return Err(self.tokens.unexpected("`}`"));
            } else if !self.tokens.take(";")? {
                self.statement(defaults, depth)?;
            }
        }
        Ok(own_defaults)
    }

    /// A graph attribute, nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, defaults: &Weights, depth: usize) -> Result<(), ReadError> {
        let line = self.tokens.lexer.line;
        let first = match self.tokens.optional_id()? {
            Some(_) if self.tokens.take("=")? => return self.tokens.id().map(drop),
            Some(name) => self.nodes(name)?,
            None => self.operand(defaults, depth)?,
        };
        let mut chain = vec![first];
        while self.tokens.is("->") || self.tokens.is("--") {
            self.tokens.expect(self.edges.operator())?;
            chain.push(self.operand(defaults, depth)?);
        }
        if let [only] = &chain[..] {
            return self.node_attributes(only);
        }
        let own = self.edge_attributes()?;
        for pair in chain.windows(2) {
            let (tails, heads) = (self.members(&pair[0]), self.members(&pair[1]));
            let added = self.edges.connect([&tails, &heads], [defaults, &own], line, self.draft);
            added.map_err(|cause| ReadError::at(line, cause))?;
        }
        Ok(())
    }

    fn operand(&mut self, defaults: &Weights, depth: usize) -> Result<Operand, ReadError> {
        if !self.tokens.is("subgraph") && !self.tokens.is("{") {
            let name = self.tokens.id()?;
            return self.nodes(name);
        }
        let name = if self.tokens.take("subgraph")? { self.tokens.optional_id()? } else { None };
        let next = self.subgraphs.len();
        let place = name.map_or(next, |name| *self.subgraph_names.entry(name).or_insert(next));
        if place == next {
            self.subgraphs.push(Subgraph::default());
        }
        let start = self.mentions.len();
        let mut defaults = overlay(defaults, &self.subgraphs[place].own_defaults);
        let set = self.block(&mut defaults, depth + 1)?;
        let subgraph = &mut self.subgraphs[place];
        subgraph.bodies.push(start..self.mentions.len());
        subgraph.own_defaults = overlay(&subgraph.own_defaults, &set);
        Ok(Operand::Subgraph(place))
    }

    /// `a:port, b, …`, of which the first name has been read.
    fn nodes(&mut self, mut name: String) -> Result<Operand, ReadError> {
        let start = self.mentions.len();
        loop {
            self.mentions.push(self.draft.node(&name).map_err(|cause| self.tokens.error(cause))?);
            while self.tokens.take(":")? {
                self.tokens.id()?;
            }
            if !self.tokens.take(",")? {
                return Ok(Operand::Nodes(start..self.mentions.len()));
            }
            name = self.tokens.id()?;
        }
    }

    /// The nodes of an operand in the order of their mention; those of a subgraph once each.
    fn members(&self, operand: &Operand) -> Vec<NodeId> {
        match operand {
            Operand::Nodes(range) => self.mentions[range.clone()].to_vec(),
            Operand::Subgraph(place) => {
                let mut seen = FxHashSet::default();
                let bodies = self.subgraphs[*place].bodies.iter();
                let mentions = bodies.flat_map(|body| &self.mentions[body.clone()]);
                mentions.copied().filter(|&node| seen.insert(node)).collect()
            }
        }
    }

    fn edge_attributes(&mut self) -> Result<Weights, ReadError> {
        let line = self.tokens.lexer.line;
        let attributes = self.tokens.attributes()?;
        Ok(self.edges.sift(attributes, line, self.draft.options))
    }

    fn node_attributes(&mut self, operand: &Operand) -> Result<(), ReadError> {
        let attributes = self.tokens.attributes()?;
        let position = attributes.iter().rfind(|(name, _)| name == "pos");
        if let (Operand::Nodes(range), Some(point)) =
            (operand, position.and_then(|(_, v)| point(v)))
        {
            self.mentions[range.clone()].iter().for_each(|&node| self.places.set(node, point));
        }
        Ok(())
    }
}

/// `x,y`, with or without the `!` that pins a node.
fn point(text: &str) -> Option<Point> {
    let mut parts = text.trim_end_matches('!').split(',').map(|part| coordinate(part).ok());
    Some([parts.next()??, parts.next()??])
}
