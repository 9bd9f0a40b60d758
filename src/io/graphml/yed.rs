//! What yEd keeps in its drawing of a node or an edge: the box, the label and the arrowheads.

use super::xml::Tag;
use super::{Element, Reader};
use crate::io::Axes;
use crate::io::draft::Field;
use crate::io::error::Parsed;
use crate::io::positions::coordinate;

impl Reader<'_, '_> {
    /// An element inside a `<data>`. Those of other programs are passed over.
    pub(super) fn extension(&mut self, tag: &Tag) -> Parsed<Element> {
        match (tag.name(), &mut self.open[..]) {
            ("Geometry", [.., Element::Node(node), Element::Data(..), _]) => {
                let value = |name| coordinate(&tag.get(name).ok()??).ok();
                let middle = |start, size| Some(value(start)? + value(size).unwrap_or(0.0) / 2.0);
                node.place = [middle("x", "width"), middle("y", "height")];
                self.found.axes = Some(Axes::YDown);
            }
            ("Arrows", [.., Element::Edge(_), Element::Data(..), _]) => {
                let has_head = |end| tag.get(end).ok().flatten().is_some_and(|head| head != "none");
                let direction = match (has_head("source"), has_head("target")) {
                    (false, true) => "forward",
                    (true, false) => "backward",
                    _ => "both",
                };
                self.give_informal("arrows", direction);
            }
            ("NodeLabel" | "EdgeLabel", _) => return Ok(Element::Label(String::new())),
            _ => {}
        }
        Ok(Element::Other)
    }

    /// Gives an attribute to the innermost open node or edge, unless it has one of that name.
    pub(super) fn give_informal(&mut self, name: &str, text: &str) {
        if let Some((owner, fields)) = self.open.iter_mut().rev().find_map(Element::fields)
            && !text.trim().is_empty()
            && let Some(slot) = self.draft.informal_slot(owner, name)
            && fields.iter().all(|field| field.slot != slot)
        {
            fields.push(Field::kept(slot, text, self.found.line));
        }
    }
}
