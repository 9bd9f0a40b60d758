//! The arguments of a constraint, read in order.

use unprune::io::parse_cost;
use unprune::{Column, Comparison, Constraint, Cost, EdgeId, Graph, NodeId, Sum};

use super::columns::{column_word, find_column, parse_comparison, parse_total};
use super::constraints::Posting;
use super::forms::Form;
use super::names::{edge_number, edges_between, find_node, numbered_edge, only_edge};
use super::suggest::excerpt;
use super::words::{Word, word};

pub struct Arguments<'a> {
    graph: &'a Graph,
    words: std::slice::Iter<'a, Word<'a>>,
    /// The command so far, spelled so that it means the same after any edit of the graph.
    text: String,
}

/// The constraint that `words` describe. They have to [fit](Form::fits) the form.
pub fn constraint(
    form: &Form,
    posting: Posting,
    words: &[Word<'_>],
    graph: &Graph,
) -> Result<Constraint, String> {
    let mut arguments = Arguments { graph, words: words.iter(), text: form.name.into() };
    Ok((posting.build)(&mut arguments)?.with_description(&arguments.text))
}

impl<'a> Arguments<'a> {
    /// How many words have not been read.
    pub fn left(&self) -> usize {
        self.words.len()
    }

    fn next(&mut self) -> &'a str {
        self.words.next().map_or("", |word| word)
    }

    /// The next word, which goes into the text as it is.
    fn verbatim(&mut self) -> &'a str {
        let word = self.next();
        self.spell(word);
        word
    }

    fn spell(&mut self, word: &str) {
        self.text.extend([" ", word]);
    }

    pub fn node(&mut self) -> Result<NodeId, String> {
        let node = find_node(self.graph, self.next())?;
        self.spell(&word(&self.graph.name(node)));
        Ok(node)
    }

    /// All that are left.
    pub fn nodes(&mut self) -> Result<Vec<NodeId>, String> {
        (0..self.left()).map(|_| self.node()).collect()
    }

    /// Two nodes with an edge from the first to the second.
    pub fn tail_and_head(&mut self) -> Result<(NodeId, NodeId), String> {
        let (tail, head) = (self.node()?, self.node()?);
        edges_between(self.graph, tail, head).map(|_| (tail, head))
    }

    /// Two nodes with an edge between them, either way.
    pub fn neighbours(&mut self) -> Result<(NodeId, NodeId), String> {
        let (graph, one, other) = (self.graph, self.node()?, self.node()?);
        if graph.edges_between(one, other).chain(graph.edges_between(other, one)).next().is_none() {
            let [one, other] = [one, other].map(|node| graph.name(node));
            return Err(format!("no edge between {} and {}", word(&one), word(&other)));
        }
        Ok((one, other))
    }

    /// The last argument. It is spelled by number, as `A B` would be ambiguous once a parallel
    /// edge is added.
    pub fn edge(&mut self) -> Result<EdgeId, String> {
        let edge = match self.left() {
            1 => numbered_edge(self.graph, self.next())?,
            _ => only_edge(self.graph, self.next(), self.next())?,
        };
        self.spell(&format!("@{}", edge_number(edge)));
        Ok(edge)
    }

    pub fn count(&mut self) -> Result<usize, String> {
        let text = self.next();
        let count: u32 = text.parse().map_err(|_| {
            format!("the count {} is not a whole number of up to 9 digits", excerpt(text))
        })?;
        self.spell(&count.to_string());
        Ok(count as usize)
    }

    pub fn budget(&mut self) -> Result<Cost, String> {
        parse_cost(self.verbatim()).map_err(|error| format!("the budget {error}"))
    }

    pub fn column(&mut self) -> Result<Column, String> {
        let column = find_column(self.graph, self.next())?;
        self.spell(&column_word(self.graph, column));
        Ok(column)
    }

    pub fn comparison(&mut self) -> Result<Comparison, String> {
        parse_comparison(self.verbatim())
    }

    pub fn sum(&mut self, column: Column) -> Result<Sum, String> {
        parse_total(column, self.verbatim())
    }
}
