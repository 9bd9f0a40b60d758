//! DIMACS: comments (`c`), one problem line (`p sp NODES EDGES`), then arcs (`a TAIL HEAD WEIGHT`)
//! or undirected edges (`e A B`). Colouring and clique instances may weigh nodes (`n NODE WEIGHT`).

use super::draft::{Draft, Field, Owner, Tally, Ways};
use super::error::{Parsed, quoted};
use super::source::Lines;
use super::{Line, ReadError, number};

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut reader = Reader {
        uses_weights: draft.uses_fixed_weights(&["weight"])?,
        draft,
        declared_edges: None,
        arcs: 0,
        undirected_edges: 0,
        node_lines: Tally::default(),
    };
    while let Some(line) = lines.next_line()? {
        reader.line(line).map_err(|cause| line.error(cause))?;
    }
    reader.finish()
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    uses_weights: bool,
    declared_edges: Option<usize>,
    arcs: usize,
    undirected_edges: usize,
    node_lines: Tally,
}

impl Reader<'_, '_> {
    fn line(&mut self, line: Line) -> Parsed<()> {
        let mut words = line.text.split_whitespace();
        match words.next() {
            Some("a" | "A") => {
                self.arcs += 1;
                self.edge(words, Ways::One, line.number)
            }
            Some("e" | "E") => {
                self.undirected_edges += 1;
                self.edge(words, Ways::Both, line.number)
            }
            Some("p" | "P") => self.problem(&words.collect::<Vec<_>>()),
            Some("n" | "N") => self.node(&words.collect::<Vec<_>>(), line.number),
            Some(word) if !word.starts_with(['c', 'C', '#']) => {
                Err(format!("a DIMACS line starts with c, p, a or e, not {}", quoted(word)))
            }
            _ => Ok(()),
        }
    }

    fn problem(&mut self, words: &[&str]) -> Parsed<()> {
        if self.declared_edges.is_some() {
            return Err("a second problem line".into());
        }
        let [kind, nodes, edges] = *words else {
            return Err(match words.first() {
                Some(&"aux") => "this is not a graph; coordinates go with --coords".into(),
                _ => "expected `p sp NODES EDGES`".into(),
            });
        };
        if kind.eq_ignore_ascii_case("max") {
            self.draft.warn("the capacities of this flow problem were read as weights");
        }
        let nodes = number::whole(nodes, "the node count")?;
        let edges = number::whole(edges, "the edge count")?;
        self.draft.check_size(nodes, edges)?;
        self.declared_edges = Some(edges);
        self.draft.number_nodes(nodes)
    }

    fn node(&mut self, words: &[&str], line: usize) -> Parsed<()> {
        if let [node, value] = *words
            && number::looks_numeric(value)
            && let Ok(node) = self.draft.numbered_node(node)
            && let Some(slot) = self.draft.slot(Owner::Node, "weight")
        {
            return self.draft.describe_node(node, &[Field { slot, text: value.into(), line }]);
        }
        self.node_lines.add(line);
        Ok(())
    }

    fn edge<'t>(
        &mut self,
        mut words: impl Iterator<Item = &'t str>,
        ways: Ways,
        line: usize,
    ) -> Parsed<()> {
        if self.declared_edges.is_none() {
            return Err("an edge comes before the line `p sp NODES EDGES`".into());
        }
        let [Some(tail), Some(head), weight, None] = std::array::from_fn(|_| words.next()) else {
            return Err("expected `a TAIL HEAD WEIGHT`".into());
        };
        let ends = [self.draft.numbered_node(tail)?, self.draft.numbered_node(head)?];
        let weight = match weight.filter(|_| self.uses_weights) {
            Some(text) => {
                self.draft.weight_column.get_or_insert_with(|| "weight".into());
                number::weight(text)?
            }
            None => self.draft.missing_weight(line),
        };
        self.draft.edge(ends, weight, ways)
    }

    fn finish(self) -> Result<(), ReadError> {
        let missing = || ReadError::new("there is no line `p sp NODES EDGES`");
        let declared = self.declared_edges.ok_or_else(missing)?;
        self.draft.warn_of(&self.node_lines, "a node descriptor was left out");
        let found = self.arcs + self.undirected_edges;
        // Some colouring instances count each undirected edge twice. So does half a file.
        if declared == found + self.undirected_edges {
            self.draft.doubt_count(declared, found);
            return Ok(());
        }
        self.draft.check_count(declared, found)
    }
}
