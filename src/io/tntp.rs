//! TNTP network files: `<KEY> VALUE` lines, `~` comments of which the last names the columns,
//! then one link a row.
//!
//! Nodes are usually 1 to `<NUMBER OF NODES>`, but some files have sparse numbers. Which it is
//! shows only at the end, so the links wait in a compact list until then.

use super::draft::{Draft, Ways};
use super::error::Parsed;
use super::source::Lines;
use super::{Line, ReadError, columns, number};
use crate::{NodeId, Weight};

/// The columns of a file that does not name them.
const STANDARD_COLUMNS: &str =
    "init_node term_node capacity length free_flow_time b power speed toll link_type";

#[derive(Default)]
struct Reader {
    declared_nodes: Option<usize>,
    declared_links: Option<usize>,
    first_thru_node: usize,
    columns: Vec<String>,
    weight: Option<usize>,
    links: Vec<([usize; 2], Weight)>,
}

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let columns = STANDARD_COLUMNS.split(' ').map(String::from).collect();
    let mut reader = Reader { columns, ..Reader::default() };
    while let Some(line) = lines.next_line()? {
        reader.line(line, draft).map_err(|cause| line.error(cause))?;
    }
    if let Some(declared) = reader.declared_links {
        draft.check_count(declared, reader.links.len())?;
    }
    reader.finish(draft).map_err(ReadError::new)
}

impl Reader {
    fn line(&mut self, line: Line, draft: &mut Draft) -> Parsed<()> {
        let text = line.text.trim().trim_end_matches(';').trim_end();
        if let Some(comment) = text.strip_prefix('~') {
            self.comment(comment.trim());
            Ok(())
        } else if let Some((key, value)) = text.strip_prefix('<').and_then(|t| t.split_once('>')) {
            self.metadata(key, value.trim(), draft)
        } else if text.is_empty() {
            Ok(())
        } else {
            self.link(text, line.number, draft)
        }
    }

    fn metadata(&mut self, key: &str, value: &str, draft: &Draft) -> Parsed<()> {
        let count = || number::whole(value, "the value");
        match columns::key(key).as_str() {
            "numberofnodes" => self.declared_nodes = Some(count()?),
            "numberoflinks" => self.declared_links = Some(count()?),
            "firstthrunode" => self.first_thru_node = count()?,
            "totalodflow" => return Err("this is a trip table; the graph is the _net file".into()),
            _ => {}
        }
        draft.check_size(self.declared_nodes.unwrap_or(0), self.declared_links.unwrap_or(0))
    }

    /// Takes the names of the columns from a comment that has them.
    fn comment(&mut self, text: &str) {
        let separator = if text.contains('\t') { '\t' } else { ' ' };
        let names = text.split(separator).map(str::trim).filter(|name| !name.is_empty());
        let names: Vec<_> = names.map(String::from).collect();
        let starts = |name: &String, words: [&str; 3]| {
            words.iter().any(|word| columns::key(name).starts_with(word))
        };
        if let [tail, head, ..] = &names[..]
            && starts(tail, ["init", "tail", "from"])
            && starts(head, ["term", "head", "to"])
            && self.links.is_empty()
        {
            self.columns = names;
        }
    }

    fn link(&mut self, text: &str, line: usize, draft: &mut Draft) -> Parsed<()> {
        if self.declared_nodes.is_none() {
            return Err("expected <NUMBER OF NODES>; a node file goes with --coords".into());
        }
        if self.links.is_empty() {
            self.weight = columns::choose_weight(&self.columns, draft.options)?;
            draft.weight_column = self.weight.map(|column| self.columns[column].clone());
            if self.weight.is_none() && draft.options.weight.is_none() && self.columns.len() > 2 {
                draft.warn(columns::unused_weights(&self.columns[2..]));
            }
        }
        let fields = self.fields(text)?;
        let [tail, head, ..] = fields[..] else { return Err("a link needs two nodes".into()) };
        let ends = [number::whole(tail, "the node")?, number::whole(head, "the node")?];
        let weight = match self.weight.and_then(|column| fields.get(column)) {
            None | Some(&"") => draft.missing_weight(line),
            Some(text) => number::weight(text)?,
        };
        self.links.push((ends, weight));
        draft.check_size(0, self.links.len())
    }

    /// Two tabs in a row are padding if the row is full without them, and otherwise an empty field.
    fn fields<'a>(&self, text: &'a str) -> Parsed<Vec<&'a str>> {
        if text.contains(';') {
            return Err("text follows the `;` that ends a link".into());
        }
        let words: Vec<_> = text.split_whitespace().collect();
        let tabbed: Vec<_> = text.split('\t').map(str::trim).collect();
        let shifts_weight = tabbed.iter().take(self.weight.unwrap_or(1) + 1).any(|f| f.is_empty());
        if words.len() >= self.columns.len() || !shifts_weight {
            Ok(words)
        } else if tabbed.len() <= self.columns.len() {
            Ok(tabbed)
        } else {
            Err(format!("the fields do not line up with the {} columns", self.columns.len()))
        }
    }

    fn finish(self, draft: &mut Draft) -> Parsed<()> {
        let declared = self.declared_nodes.ok_or("there is no <NUMBER OF NODES>")?;
        let mut used = self.links.iter().flat_map(|&(ends, _)| ends);
        let sparse = if used.all(|number| (1..=declared).contains(&number)) {
            draft.number_nodes(declared)?;
            None
        } else {
            Some(self.add_sparse_nodes(declared, draft)?)
        };
        // How many nodes have a lower number, which is also the index of the node with this one.
        let rank = |number: usize| match &sparse {
            None => number.saturating_sub(1).min(declared),
            Some(numbers) => numbers.partition_point(|&other| other < number),
        };
        draft.zones = (0..rank(self.first_thru_node)).map(NodeId::new).collect();
        self.links.iter().try_for_each(|&(ends, weight)| {
            draft.edge(ends.map(|number| NodeId::new(rank(number))), weight, Ways::One).map(drop)
        })
    }

    /// Adds the nodes that the links name, in the order of their numbers, and gives those.
    fn add_sparse_nodes(&self, declared: usize, draft: &mut Draft) -> Parsed<Vec<usize>> {
        let mut numbers: Vec<_> = self.links.iter().flat_map(|&(ends, _)| ends).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.iter().try_for_each(|number| draft.node(&number.to_string()).map(drop))?;
        if numbers.len() != declared {
            let found = numbers.len();
            draft.warn(format!("the header declares {declared} nodes, but the links name {found}"));
        }
        Ok(numbers)
    }
}
