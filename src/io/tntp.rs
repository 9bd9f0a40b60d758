//! TNTP network files: `<KEY> VALUE` lines, `~` comments of which the last names the columns,
//! then one link a row.
//!
//! Nodes are usually 1 to `<NUMBER OF NODES>`, but some files have sparse numbers. Which it is
//! shows only at the end, so the links wait in a list until then.

use std::borrow::Cow;

use super::doubts::Doubt;
use super::draft::{Draft, Field, Owner, Slot, Ways};
use super::error::Parsed;
use super::limits::{MEMORY_CHECK_INTERVAL, check_memory};
use super::source::Lines;
use super::{Line, ReadError, columns, number};
use crate::{NodeId, Weight};

/// The columns of a file that does not name them.
const STANDARD_COLUMNS: &str =
    "init_node term_node capacity length free_flow_time b power speed toll link_type";

/// Words that go on with the name before them, where spaces part the names too.
const LATER_WORDS: [(&str, &[&str]); 6] = [
    ("node", &["init", "term", "tail", "head", "from", "to"]),
    ("flow", &["free"]),
    ("time", &["freeflow", "travel"]),
    ("speed", &["freeflow"]),
    ("limit", &["speed"]),
    ("type", &["link"]),
];

struct Link {
    ends: [usize; 2],
    /// `None` if the file says that there is no way forward.
    weight: Option<Weight>,
    line: usize,
}

#[derive(Default)]
struct Reader {
    declared_nodes: Option<usize>,
    declared_links: Option<usize>,
    first_thru_node: usize,
    columns: Vec<String>,
    /// Whether it was a guess where one name ends and the next begins.
    has_guessed_columns: bool,
    weight: Option<usize>,
    /// The first line whose fields after the weight may be in the wrong columns.
    misaligned: Option<usize>,
    links: Vec<Link>,
    /// What follows the nodes of the links: a line for each, with a tab after each field.
    values: String,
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
    reader.finish(draft)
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
        let is_tabbed = text.contains('\t');
        let tabbed = text.split('\t').map(str::trim).filter(|name| !name.is_empty());
        let names = if is_tabbed { tabbed.map(String::from).collect() } else { spaced_names(text) };
        let starts = |name: &String, words: [&str; 3]| {
            words.iter().any(|word| columns::key(name).starts_with(word))
        };
        if let [tail, head, ..] = &names[..]
            && starts(tail, ["init", "tail", "from"])
            && starts(head, ["term", "head", "to"])
            && self.links.is_empty()
        {
            (self.columns, self.has_guessed_columns) = (names, !is_tabbed);
        }
    }

    fn link(&mut self, text: &str, line: usize, draft: &mut Draft) -> Parsed<()> {
        if self.declared_nodes.is_none() {
            return Err("expected <NUMBER OF NODES>; a node file goes with --coords".into());
        }
        if self.links.is_empty() {
            self.choose_columns(text, line, draft)?;
        }
        let (fields, lines_up) = self.fields(text)?;
        let [tail, head, ..] = fields[..] else { return Err("a link needs two nodes".into()) };
        let ends = [number::whole(tail, "the node")?, number::whole(head, "the node")?];
        let weight = match self.weight.and_then(|column| fields.get(column)) {
            None | Some(&"") => Some(draft.missing_weight(line)),
            Some(text) if draft.means_no_edge(text) => None,
            Some(text) => Some(number::weight(text)?),
        };
        self.values.extend(fields[2..].iter().flat_map(|field| [field, "\t"]));
        self.misaligned = self.misaligned.or((!lines_up).then_some(line));
        self.values.push('\n');
        self.links.push(Link { ends, weight, line });
        draft.check_size(0, self.links.len())?;
        if self.links.len().is_multiple_of(MEMORY_CHECK_INTERVAL) {
            check_memory(self.values.len() + size_of_val(&self.links[..]))?;
        }
        Ok(())
    }

    /// Settles the column of the weights, given the first link.
    fn choose_columns(&mut self, text: &str, line: usize, draft: &mut Draft) -> Parsed<()> {
        let (named, width) = (self.columns.len(), text.split_whitespace().count());
        self.weight = columns::choose_weight(&self.columns, draft.options)?;
        draft.weight_column = self.weight.map(|column| self.columns[column].clone());
        if self.has_guessed_columns && named > width && !text.contains("\t\t") {
            draft.warn_at(line, Doubt::SpacedNames { named, width });
        }
        Ok(())
    }

    /// The fields of a link, and whether those after the weight are sure to be in their columns.
    /// Two tabs in a row are padding if the row is full without them, and otherwise an empty field.
    fn fields<'a>(&self, text: &'a str) -> Parsed<(Vec<&'a str>, bool)> {
        if text.contains(';') {
            return Err("text follows the `;` that ends a link".into());
        }
        let words: Vec<_> = text.split_whitespace().collect();
        if words.len() >= self.columns.len() {
            return Ok((words, true));
        }
        let tabbed: Vec<_> = text.split('\t').map(str::trim).collect();
        let Some(gap) = tabbed.iter().position(|field| field.is_empty()) else {
            return Ok((words, true));
        };
        let shifts_weight = gap <= self.weight.unwrap_or(1);
        let only_tabs_part = !tabbed.iter().any(|field| field.contains(char::is_whitespace));
        if tabbed.len() <= self.columns.len() && (shifts_weight || only_tabs_part) {
            Ok((tabbed, true))
        } else if shifts_weight {
            Err(format!("the fields do not line up with the {} columns", self.columns.len()))
        } else {
            Ok((words, false))
        }
    }

    fn finish(self, draft: &mut Draft) -> Result<(), ReadError> {
        let declared =
            self.declared_nodes.ok_or_else(|| ReadError::new("there is no <NUMBER OF NODES>"))?;
        let mut used = self.links.iter().flat_map(|link| link.ends);
        let sparse = if used.all(|number| (1..=declared).contains(&number)) {
            draft.number_nodes(declared).map(|()| None)
        } else {
            self.add_sparse_nodes(declared, draft).map(Some)
        };
        let sparse = sparse.map_err(ReadError::new)?;
        // How many nodes have a lower number, which is also the index of the node with this one.
        let rank = |number: usize| match &sparse {
            None => number.saturating_sub(1).min(declared),
            Some(numbers) => numbers.partition_point(|&other| other < number),
        };
        draft.zones = (0..rank(self.first_thru_node)).map(NodeId::new).collect();
        let slots = self.slots(draft);
        let mut fields = Vec::new();
        for (&Link { ends, weight, line }, values) in self.links.iter().zip(self.values.lines()) {
            let field =
                |(slot, text): (&Option<Slot>, _)| Some(Field { slot: (*slot)?, text, line });
            fields.clear();
            fields
                .extend(slots.iter().zip(values.split('\t').map(Cow::Borrowed)).filter_map(field));
            let ends = ends.map(|number| NodeId::new(rank(number)));
            draft
                .link(ends, Ways::One, weight, &fields)
                .map_err(|cause| ReadError::at(line, cause))?;
        }
        Ok(())
    }

    /// Adds the columns after the nodes as attributes. The draft fills that of the weights itself.
    fn slots(&self, draft: &mut Draft) -> Vec<Option<Slot>> {
        // A file that does not name its columns may have only the first few.
        let width = self.values.lines().map(|row| row.matches('\t').count()).max().unwrap_or(0);
        let slot = |(column, name): (usize, &String)| {
            let slot = draft.slot(Owner::Edge, name).filter(|_| Some(column) != self.weight)?;
            if let Some(line) = self.misaligned {
                draft.mark_unusable(slot, line, "the fields do not line up with the columns");
            }
            Some(slot)
        };
        self.columns.iter().enumerate().skip(2).take(width).map(slot).collect()
    }

    /// Adds the nodes that the links name, in the order of their numbers, and gives those.
    fn add_sparse_nodes(&self, declared: usize, draft: &mut Draft) -> Parsed<Vec<usize>> {
        let mut numbers: Vec<_> = self.links.iter().flat_map(|link| link.ends).collect();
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

/// The names in a header that has no tabs, such as `Init node Term node Length (ft)`.
fn spaced_names(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let mut in_unit = false;
    for word in text.split_whitespace() {
        in_unit |= word.starts_with(['(', '[']);
        let mut later = LATER_WORDS.iter().filter(|(later, _)| *later == columns::key(word));
        let follows =
            |last: &str| later.any(|(_, firsts)| firsts.contains(&columns::key(last).as_str()));
        match names.last_mut() {
            Some(last) if in_unit || Some(&**last).is_some_and(follows) => last.extend([" ", word]),
            _ => names.push(word.into()),
        }
        in_unit = (in_unit || word.contains(['(', '['])) && !word.contains([')', ']']);
    }
    names
}
