//! The columns of a table as attributes, for edge lists and tables of nodes alike.

use std::borrow::Cow;

use super::decimal_mark::Numbers;
use super::draft::{Draft, Field, Owner, Slot};
use super::error::quoted;
use super::fields::Record;

/// The columns that are attributes, each with its slot.
#[derive(Default)]
pub(super) struct Slots(Vec<(usize, Slot)>);

impl Slots {
    /// Adds the `named` columns to the draft. Each column's own `sample` settles its decimal mark
    /// if it can, and otherwise `marks` does. `line` is that of the header.
    pub(super) fn new(
        owner: Owner,
        named: &[(usize, String)],
        line: usize,
        sample: &[Record],
        marks: &Numbers,
        draft: &mut Draft,
    ) -> Self {
        let mut slots = Self::default();
        for (column, name) in named {
            let Some(slot) = draft.slot(owner, name) else { continue };
            if slots.iter().any(|earlier| earlier == slot) {
                draft.mark_unusable(
                    slot,
                    line,
                    &format!("two columns are called {}", quoted(name)),
                );
                continue;
            }
            let values = sample.iter().filter_map(|record| record.field(*column));
            draft.set_marks(slot, marks.for_column(draft.options.decimal, values));
            slots.0.push((*column, slot));
        }
        slots
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Slot> {
        self.0.iter().map(|&(_, slot)| slot)
    }

    pub(super) fn fields<'a>(&self, cells: &'a [impl AsRef<str>], line: usize) -> Vec<Field<'a>> {
        let present = self.0.iter().map_while(|&(column, slot)| Some((slot, cells.get(column)?)));
        present
            .map(|(slot, cell)| Field { slot, text: Cow::Borrowed(cell.as_ref()), line })
            .collect()
    }
}
