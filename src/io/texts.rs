//! The attributes of a file that are not numbers.

use std::ops::Range;

use crate::{EdgeId, Graph, Item};

/// What a file says of its nodes and edges in words, such as the names of streets. These are the
/// attributes that cannot be used as [columns](crate::Column).
///
/// ```
/// use unprune::{EdgeId, io};
///
/// let mut options = io::ReadOptions::default();
/// options.keep_texts = true;
/// let text = "from,to,length,name\nhome,shop,2,Mill Lane\n";
/// let file = io::read_from(text.as_bytes(), "town.csv", &options)?;
/// assert_eq!(file.texts.of(EdgeId::new(0)).collect::<Vec<_>>(), [("name", "Mill Lane")]);
/// # Ok::<(), io::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Texts(Vec<Attribute>);

#[derive(Clone, Debug, Default)]
struct Attribute {
    name: String,
    /// All its values, end to end.
    letters: String,
    /// Sorted by item once the file is read. Of an item's entries, the last holds.
    entries: Vec<(Item, Range<usize>)>,
}

impl Attribute {
    fn get(&self, item: Item) -> Option<&str> {
        let after = self.entries.partition_point(|(other, _)| *other <= item);
        let (_, span) = self.entries[..after].last().filter(|(other, _)| *other == item)?;
        Some(&self.letters[span.clone()]).filter(|text| !text.is_empty())
    }
}

impl Texts {
    /// The attributes that a node or an edge has, each with its value, in the file's order.
    pub fn of(&self, item: impl Into<Item>) -> impl Iterator<Item = (&str, &str)> {
        let item = item.into();
        self.0.iter().filter_map(move |attribute| Some((&*attribute.name, attribute.get(item)?)))
    }

    /// Gives `text` to some items, as their value of the attribute with this place in the file.
    pub(super) fn add(
        &mut self,
        place: usize,
        name: &str,
        items: impl IntoIterator<Item = Item>,
        text: &str,
    ) {
        if self.0.len() <= place {
            self.0.resize_with(place + 1, Attribute::default);
        }
        let attribute = &mut self.0[place];
        if attribute.entries.is_empty() {
            attribute.name = name.into();
        }
        let span = attribute.letters.len()..attribute.letters.len() + text.len();
        attribute.letters.push_str(text);
        attribute.entries.extend(items.into_iter().map(|item| (item, span.clone())));
    }

    /// Numbers the edges afresh. `left` has the old id of each that remains, in order.
    pub(super) fn keep_edges(&mut self, left: &[EdgeId]) {
        for attribute in &mut self.0 {
            attribute.entries.retain_mut(|(item, _)| match item {
                Item::Node(_) => true,
                Item::Edge(edge) => {
                    left.binary_search(edge).map(|new| *edge = EdgeId::new(new)).is_ok()
                }
            });
        }
    }

    /// Ends the reading. Only now is it known which attributes held nothing but numbers.
    pub(super) fn without_columns_of(mut self, graph: &Graph) -> Self {
        self.0.retain(|it| !it.entries.is_empty() && graph.column(&it.name).is_err());
        self.0.iter_mut().for_each(|it| it.entries.sort_by_key(|(item, _)| *item));
        self
    }
}
