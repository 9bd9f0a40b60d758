//! The columns and attributes of a file, on their way to becoming attributes of the graph.

use std::borrow::Cow;

use super::directions::{self, Directions};
use super::weights::Candidate;
use super::{Draft, Tally};
use crate::io::decimal_mark::Numbers;
use crate::io::doubts::{self, Doubt};
use crate::io::error::{Parsed, quoted};
use crate::io::limits::{self, MAX_ATTRIBUTES, MAX_DEFAULT_VALUES, MAX_VALUE_BYTES};
use crate::io::{Format, columns, number};
use crate::{Column, Item, NodeId, Value};

/// Which kind of item an attribute describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Node,
    Edge,
}

/// The place of an [`Attribute`] in its draft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(super) usize);

/// What a line of the file gives one node or edge for one attribute. Empty text is no value.
#[derive(Clone, Debug)]
pub(crate) struct Field<'a> {
    pub(crate) slot: Slot,
    pub(crate) text: Cow<'a, str>,
    pub(crate) line: usize,
}

impl Field<'_> {
    /// A field that outlives its line. Of a text that is too long to use, only enough is kept to
    /// show that it is.
    pub(crate) fn kept(slot: Slot, text: &str, line: usize) -> Self {
        let text = text.trim();
        let text = &text[..text.ceil_char_boundary(MAX_VALUE_BYTES + 1)];
        Self { slot, text: text.to_owned().into(), line }
    }

    pub(crate) fn borrowed(&self) -> Field<'_> {
        Field { text: Cow::Borrowed(&self.text), ..*self }
    }
}

/// What an attribute means beyond its numbers.
pub(super) enum Role {
    None,
    /// It names the nodes, or would with `--names`.
    Names {
        is_asked: bool,
    },
    Direction(Directions),
    /// It weighs the way back, or would with `--reverse-weight`.
    ReverseWeight {
        is_asked: bool,
        unused: Tally,
    },
}

pub(super) struct Attribute {
    pub(super) name: String,
    pub(super) owner: Owner,
    pub(super) role: Role,
    /// Where its values go. The attribute called `weight` that gives the weights needs none.
    pub(super) column: Option<Column>,
    /// Its values as weights, if it may turn out to give those.
    pub(super) candidate: Option<Candidate>,
    marks: Option<Numbers>,
    numbers: usize,
    texts: usize,
}

impl Attribute {
    pub(super) fn has_values(&self) -> bool {
        self.numbers + self.texts > 0
    }

    /// `text` with a decimal point and no grouping.
    pub(super) fn plain<'t>(&mut self, text: &'t str) -> Parsed<Cow<'t, str>> {
        self.marks.as_mut().map_or(Ok(text.into()), |marks| marks.plain(text))
    }

    /// The number in `text`. Only the first fault is ever shown, so only that is put into words.
    fn value(&mut self, text: &str) -> Result<Value, Option<String>> {
        let is_first = self.texts == 0;
        let fault = |complaint| is_first.then(|| format!("{} {complaint}", quoted(text)));
        if text.len() > MAX_VALUE_BYTES || !text.contains(|c: char| c.is_ascii_digit()) {
            return Err(fault("is not a number"));
        }
        number::millionths(&self.plain(text).map_err(Some)?).map_err(fault)
    }
}

impl Draft<'_> {
    /// The attribute with this name, which is added if it is new; `None` if there are too many.
    pub(crate) fn slot(&mut self, owner: Owner, name: &str) -> Option<Slot> {
        self.slot_with(owner, name, true)
    }

    /// As [`Self::slot`], for what the format does not count as data, such as a label that is
    /// drawn. It gives the weights only on request, whatever it is called.
    pub(crate) fn informal_slot(&mut self, owner: Owner, name: &str) -> Option<Slot> {
        self.slot_with(owner, name, false)
    }

    fn slot_with(&mut self, owner: Owner, name: &str, is_formal: bool) -> Option<Slot> {
        if let Some(&slot) = self.slots[owner as usize].get(name) {
            return Some(slot);
        }
        let may_weigh = owner == Owner::Edge
            && (is_formal || self.options.weight.is_some())
            && columns::may_be_weight(name, self.options);
        let role = self.role(owner, name);
        // Room is kept for those that bear on the graph itself.
        let matters = may_weigh || !matches!(role, Role::None);
        if self.attributes.len() >= MAX_ATTRIBUTES * (1 + usize::from(matters)) {
            self.has_surplus_attributes = true;
            return None;
        }
        let is_weight = name == "weight" && may_weigh;
        let column = (!is_weight).then(|| self.builder.add_attribute(&column_name(owner, name)));
        let is_numbered = self.options.weight.as_deref().is_some_and(number::all_digits);
        let is_candidate = may_weigh || (owner == Owner::Edge && is_numbered);
        let slot = Slot(self.attributes.len());
        self.slots[owner as usize].insert(name.into(), slot);
        self.attributes.push(Attribute {
            name: name.into(),
            owner,
            role,
            column,
            candidate: is_candidate.then(Candidate::default),
            marks: None,
            numbers: 0,
            texts: 0,
        });
        Some(slot)
    }

    fn role(&self, owner: Owner, name: &str) -> Role {
        let is = |option: &Option<String>| option.as_ref().is_some_and(|it| columns::is(name, it));
        if owner == Owner::Edge {
            return directions::role(
                name,
                is(&self.options.direction),
                is(&self.options.reverse_weight),
            );
        }
        let is_asked = is(&self.options.names);
        let is_usual = columns::find(&[name], &["name", "label"]).is_some();
        if is_asked || is_usual { Role::Names { is_asked } } else { Role::None }
    }

    /// Says how the numbers of an attribute are written, if not in the plain way.
    pub(crate) fn set_marks(&mut self, slot: Slot, marks: Numbers) {
        self.attributes[slot.0].marks = Some(marks);
    }

    /// Counts values that the file gives by default, and so at no cost in its size.
    pub(crate) fn count_defaults(&mut self, count: usize) -> Parsed<()> {
        self.default_values = self.default_values.saturating_add(count);
        if self.default_values > MAX_DEFAULT_VALUES {
            return Err(format!(
                "defaults give more values than the limit of {MAX_DEFAULT_VALUES}"
            ));
        }
        Ok(())
    }

    pub(crate) fn describe_node(&mut self, node: NodeId, fields: &[Field]) -> Parsed<()> {
        for field in fields {
            if matches!(self.attributes[field.slot.0].role, Role::Names { is_asked: true }) {
                self.note_name(node, field)?;
            }
            self.record([node.into()], field)?;
        }
        Ok(())
    }

    /// Gives the value of a field to some items. Text makes the attribute an error to use.
    pub(super) fn record(
        &mut self,
        items: impl IntoIterator<Item = Item> + Clone,
        field: &Field,
    ) -> Parsed<()> {
        let attribute = &mut self.attributes[field.slot.0];
        let Some(column) = attribute.column else { return Ok(()) };
        if self.options.keep_texts {
            let name = column_name(attribute.owner, &attribute.name);
            self.texts.add(field.slot.0, &name, items.clone(), &field.text);
        }
        let value = if field.text.is_empty() { Ok(0) } else { attribute.value(&field.text) };
        match value {
            Ok(value) => {
                attribute.numbers += usize::from(!field.text.is_empty());
                for item in items {
                    self.builder.set_value(column, item, value).map_err(|e| e.to_string())?;
                }
                self.values += 1;
                limits::check_memory_for_values(self.values)
            }
            Err(cause) => {
                attribute.texts += 1;
                if let Some(cause) = cause {
                    self.mark_unusable(field.slot, field.line, &cause);
                }
                Ok(())
            }
        }
    }

    /// Makes any use of an attribute an error that gives this line and cause.
    pub(crate) fn mark_unusable(&mut self, slot: Slot, line: usize, cause: &str) {
        if let Some(column) = self.attributes[slot.0].column {
            self.builder.mark_unusable(column, || format!("{}: line {line}: {cause}", self.name));
        }
    }

    /// Sets an attribute back to 0 on every node, so that another file can give it anew.
    pub(crate) fn clear_nodes(&mut self, slot: Slot) {
        let attribute = &self.attributes[slot.0];
        if let Some(column) = attribute.column.filter(|_| attribute.numbers > 0) {
            for node in (0..self.node_count).map(NodeId::new) {
                // The node and the attribute both exist.
                _ = self.builder.set_value(column, node, 0);
            }
        }
    }

    pub(super) fn attributes_of(&self, owner: Owner) -> impl Iterator<Item = &Attribute> {
        self.attributes.iter().filter(move |attribute| attribute.owner == owner)
    }

    /// Refuses an option that names none of the attributes, or more than one.
    pub(super) fn check_asked(&self, owner: Owner, asked: Option<&str>, flag: &str) -> Parsed<()> {
        let Some(asked) = asked else { return Ok(()) };
        let names: Vec<_> = self.attributes_of(owner).map(|it| it.name.as_str()).collect();
        match names.iter().filter(|name| columns::is(name, asked)).collect::<Vec<_>>()[..] {
            [] => Err(columns::unknown(&names, asked, flag)),
            [_] => Ok(()),
            [one, other, ..] => {
                Err(doubts::either(flag, [&quoted(one), &quoted(other)], "a name of its own"))
            }
        }
    }

    pub(super) fn doubt_unused_numbers(&mut self, format: Format) {
        if self.weight_column.is_some() || self.options.weight.is_some() {
            return;
        }
        let unused = self.attributes_of(Owner::Edge).filter(|attribute| {
            attribute.numbers >= attribute.texts.max(1)
                && matches!(attribute.role, Role::None)
                && !doubts::is_incidental(&attribute.name, format)
        });
        let names: Vec<_> = unused.map(|attribute| attribute.name.as_str()).collect();
        if !names.is_empty() {
            let message = Doubt::Numbers(&names).to_string();
            self.warn(message);
        }
    }
}

/// What an attribute of the file is called in the graph, where three names are taken.
pub(crate) fn column_name(owner: Owner, name: &str) -> Cow<'_, str> {
    match (name, owner) {
        ("weight" | "nodes" | "edges", Owner::Node) => format!("node_{name}").into(),
        ("weight" | "nodes" | "edges", Owner::Edge) => format!("edge_{name}").into(),
        _ => name.into(),
    }
}

/// The fields of both lists; where both have an attribute, that of `over`.
pub(crate) fn overlay<'a>(
    under: &'a [Field],
    over: &'a [Field],
) -> impl Iterator<Item = Field<'a>> {
    let is_covered = |field: &Field| over.iter().any(|other| other.slot == field.slot);
    under.iter().filter(move |field| !is_covered(field)).chain(over).map(Field::borrowed)
}

/// Adds a field to a list, in place of any for the same attribute.
pub(crate) fn put<'a>(fields: &mut Vec<Field<'a>>, field: Field<'a>) {
    fields.retain(|other| other.slot != field.slot);
    fields.push(field);
}
