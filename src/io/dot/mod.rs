//! DOT, by the grammar in the Graphviz documentation.
//!
//! Nodes are named by their ids; ports are dropped, and clusters are flattened. The parser is the
//! project's own so that it can stream, give line numbers and bound its recursion.

mod edges;
mod lexer;
mod tokens;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Field, Owner, Ways, put};
use super::error::Parsed;
use super::limits::MAX_NESTING;
use super::positions::{Places, coordinate};
use super::source::{Lines, Source};
use super::{Axes, Point, ReadError};
use crate::NodeId;
use edges::Edges;
use lexer::{Lexer, Token};
use tokens::Tokens;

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
        last_scope: 0,
        places: Places::default(),
    };
    parser.block(Scope::default())?;
    parser.tokens.take(";")?;
    if parser.tokens.next != Token::End {
        return Err(parser.tokens.unexpected("the end of the file after one graph"));
    }
    parser.draft.positions = parser.places.finish(Axes::YUp);
    parser.draft.weigh()
}

/// One side of an edge statement.
enum Operand {
    /// A stretch of [`Parser::mentions`].
    Nodes(Range<usize>),
    /// The same for the body of a subgraph that has no name.
    Group(Range<usize>),
    /// A place in [`Parser::subgraphs`].
    Subgraph(usize),
}

/// The attributes that `node [...]` and `edge [...]` have set.
#[derive(Clone, Default)]
struct Defaults([Rc<Vec<Field<'static>>>; 2]);

impl Defaults {
    fn of(&self, owner: Owner) -> &[Field<'static>] {
        &self.0[owner as usize]
    }

    fn set(&mut self, owner: Owner, fields: &[Field<'static>]) {
        for field in fields {
            put(Rc::make_mut(&mut self.0[owner as usize]), field.clone());
        }
    }

    fn extend(&mut self, other: &Self) {
        [Owner::Node, Owner::Edge].into_iter().for_each(|owner| self.set(owner, other.of(owner)));
    }
}

/// A subgraph that has a name can be opened again, and goes on where it left off.
struct Subgraph {
    scope: usize,
    /// The stretches of [`Parser::mentions`] that were inside it.
    bodies: Vec<Range<usize>>,
    own_defaults: Defaults,
}

/// The graph or the subgraph that a statement stands in.
#[derive(Default)]
struct Scope {
    number: usize,
    depth: usize,
    defaults: Defaults,
}

struct Parser<'a, 'b, 'c> {
    tokens: Tokens<'a, 'b>,
    draft: &'a mut Draft<'c>,
    edges: Edges,
    /// The nodes of the current statement and of the named subgraphs, each time that they came.
    mentions: Vec<NodeId>,
    subgraphs: Vec<Subgraph>,
    /// A name holds only within the scope that it stands in.
    subgraph_names: FxHashMap<(usize, String), usize>,
    last_scope: usize,
    places: Places,
}

impl Parser<'_, '_, '_> {
    /// `{ statements }`. Gives the defaults that they set.
    fn block(&mut self, mut scope: Scope) -> Result<Defaults, ReadError> {
        if scope.depth > MAX_NESTING {
            let cause = format!("subgraphs nest deeper than the limit of {MAX_NESTING}");
            return Err(self.tokens.error(cause));
        }
        let mut own_defaults = Defaults::default();
        self.tokens.expect("{")?;
        while !self.tokens.take("}")? {
            if self.tokens.is("edge") || self.tokens.is("node") {
                let owner = if self.tokens.take("edge")? { Owner::Edge } else { Owner::Node };
                if owner == Owner::Node {
                    self.tokens.expect("node")?;
                }
                let (fields, _) = self.fields(owner)?;
                scope.defaults.set(owner, &fields);
                own_defaults.set(owner, &fields);
            } else if self.tokens.take("graph")? {
                self.tokens.attributes()?;
            } else if self.tokens.next == Token::End {
                return Err(self.tokens.unexpected("`}`"));
            } else if !self.tokens.take(";")? {
                let (mentions, scopes) = (self.mentions.len(), self.last_scope);
                self.statement(&scope)?;
                if scope.depth == 0 && scopes == self.last_scope {
                    self.mentions.truncate(mentions);
                }
            }
        }
        Ok(own_defaults)
    }

    /// A graph attribute, nodes, a subgraph, or a chain of edges.
    fn statement(&mut self, scope: &Scope) -> Result<(), ReadError> {
        let line = self.tokens.line();
        let first = match self.tokens.optional_id()? {
            Some(_) if self.tokens.take("=")? => return self.tokens.id().map(drop),
            Some(name) => self.nodes(name, scope)?,
            None => self.operand(scope)?,
        };
        let mut chain = vec![first];
        while self.tokens.is("->") || self.tokens.is("--") {
            self.tokens.expect(self.edges.operator())?;
            chain.push(self.operand(scope)?);
        }
        if let [only] = &chain[..] {
            return self.node_attributes(only);
        }
        let (own, _) = self.fields(Owner::Edge)?;
        let fields = [scope.defaults.of(Owner::Edge), &own];
        let connect = |pair: &[Operand]| {
            let (tails, heads) = (self.members(&pair[0])?, self.members(&pair[1])?);
            self.edges.connect([&tails, &heads], fields, line, self.draft)
        };
        chain.windows(2).try_for_each(connect).map_err(|cause| ReadError::at(line, cause))
    }

    fn operand(&mut self, outer: &Scope) -> Result<Operand, ReadError> {
        if !self.tokens.is("subgraph") && !self.tokens.is("{") {
            let name = self.tokens.id()?;
            return self.nodes(name, outer);
        }
        let name = if self.tokens.take("subgraph")? { self.tokens.optional_id()? } else { None };
        self.last_scope += 1;
        let (start, defaults) = (self.mentions.len(), outer.defaults.clone());
        let mut scope = Scope { number: self.last_scope, depth: outer.depth + 1, defaults };
        let Some(name) = name else {
            return self.block(scope).map(|_| Operand::Group(start..self.mentions.len()));
        };
        let next = self.subgraphs.len();
        let place = *self.subgraph_names.entry((outer.number, name)).or_insert(next);
        if place == next {
            let own_defaults = Defaults::default();
            self.subgraphs.push(Subgraph { scope: scope.number, bodies: Vec::new(), own_defaults });
        }
        scope.number = self.subgraphs[place].scope;
        scope.defaults.extend(&self.subgraphs[place].own_defaults);
        let set = self.block(scope)?;
        let subgraph = &mut self.subgraphs[place];
        subgraph.bodies.extend(Some(start..self.mentions.len()).filter(|body| !body.is_empty()));
        subgraph.own_defaults.extend(&set);
        Ok(Operand::Subgraph(place))
    }

    /// `a:port, b, …`, of which the first name has been read.
    fn nodes(&mut self, mut name: String, scope: &Scope) -> Result<Operand, ReadError> {
        let start = self.mentions.len();
        loop {
            let node = self.node(&name, scope).map_err(|cause| self.tokens.error(cause))?;
            self.mentions.push(node);
            while self.tokens.take(":")? {
                self.tokens.id()?;
            }
            if !self.tokens.take(",")? {
                return Ok(Operand::Nodes(start..self.mentions.len()));
            }
            name = self.tokens.id()?;
        }
    }

    /// A node takes the defaults that hold where it is first named.
    fn node(&mut self, name: &str, scope: &Scope) -> Parsed<NodeId> {
        let known = self.draft.node_count();
        let node = self.draft.node(name)?;
        if node.index() == known {
            let defaults = scope.defaults.of(Owner::Node);
            self.draft.count_defaults(defaults.len())?;
            self.draft.describe_node(node, defaults)?;
        }
        Ok(node)
    }

    /// The nodes of an operand in the order of their mention; those of a subgraph once each.
    fn members(&mut self, operand: &Operand) -> Parsed<Vec<NodeId>> {
        let bodies = match operand {
            Operand::Nodes(range) => return Ok(self.mentions[range.clone()].to_vec()),
            Operand::Group(range) => std::slice::from_ref(range),
            Operand::Subgraph(place) => {
                let bodies = &self.subgraphs[*place].bodies;
                self.edges.count_implied(bodies.iter().map(Range::len).sum())?;
                bodies
            }
        };
        let mut seen = FxHashSet::default();
        let mentions = bodies.iter().flat_map(|body| &self.mentions[body.clone()]);
        Ok(mentions.copied().filter(|&node| seen.insert(node)).collect())
    }

    /// Any number of `[name = value, …]`, and the position among them.
    fn fields(&mut self, owner: Owner) -> Result<(Vec<Field<'static>>, Option<Point>), ReadError> {
        let line = self.tokens.line();
        let (mut fields, mut position) = (Vec::new(), None);
        for (name, value) in self.tokens.attributes()? {
            if name == "pos" {
                position = point(&value);
            } else if let Some(slot) = self.draft.slot(owner, &name) {
                put(&mut fields, Field::kept(slot, &value, line));
            }
        }
        Ok((fields, position))
    }

    fn node_attributes(&mut self, operand: &Operand) -> Result<(), ReadError> {
        let Operand::Nodes(range) = operand else { return self.tokens.attributes().map(drop) };
        let (fields, position) = self.fields(Owner::Node)?;
        let shared = (range.len() - 1).saturating_mul(fields.len());
        self.draft.count_defaults(shared).map_err(|cause| self.tokens.error(cause))?;
        for &node in &self.mentions[range.clone()] {
            self.draft.describe_node(node, &fields).map_err(|cause| self.tokens.error(cause))?;
            position.into_iter().for_each(|point| self.places.set(node, point));
        }
        Ok(())
    }
}

/// `x,y`, with or without the `!` that pins a node.
fn point(text: &str) -> Option<Point> {
    let mut parts = text.trim_end_matches('!').split(',').map(|part| coordinate(part).ok());
    Some([parts.next()??, parts.next()??])
}
