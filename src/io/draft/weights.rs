//! Weights that are chosen late, in formats where only the end of the file shows which attributes
//! there are. Edges go into the graph as they come, and the few attributes that may give the
//! weights are kept aside until then.

use super::attributes::{Field, Owner};
use super::directions::Edges;
use super::{Draft, Ways};
use crate::io::error::{Parsed, quoted};
use crate::io::limits::MAX_VALUE_BYTES;
use crate::io::{ReadError, WEIGHT_SCALE, columns, number};
use crate::persistent::Paged;
use crate::{EdgeId, NodeId, Value, Weight};

/// An attribute that may give the weights.
#[derive(Default)]
pub(super) struct Candidate {
    weights: Paged<Option<Weight>, 64>,
    /// The first value that is no weight: its line, the cause and its text. It matters only if
    /// the attribute is chosen.
    fault: Option<(usize, String, String)>,
}

/// The line of an edge whose weight does not wait for the choice.
const SETTLED: u32 = 0;
/// The line of a way back that weighs what the edge before it does.
const LIKE_THE_LAST: u32 = u32::MAX;

impl Draft<'_> {
    /// As [`Self::link`], with the weight among the fields.
    pub(crate) fn link_unweighed(
        &mut self,
        ends: [NodeId; 2],
        ways: Ways,
        fields: &[Field],
        line: usize,
    ) -> Parsed<Edges> {
        let is_closed = fields.iter().any(|field| {
            self.attributes[field.slot.0].candidate.is_some() && self.means_no_edge(&field.text)
        });
        let edges = self.link(ends, ways, (!is_closed).then_some(WEIGHT_SCALE), fields)?;
        self.unweighed_lines.resize(self.edge_count, SETTLED);
        let line = line.try_into().unwrap_or(u32::MAX).min(LIKE_THE_LAST - 1);
        for (edge, line) in edges.sharing_the_weight().zip([line, LIKE_THE_LAST]) {
            self.unweighed_lines[edge.index()] = line;
        }
        self.note_candidates(edges, fields);
        Ok(edges)
    }

    /// Gives more attributes to edges that [`Self::link_unweighed`] added.
    pub(crate) fn describe_again(&mut self, edges: Edges, fields: &[Field]) -> Parsed<()> {
        self.note_candidates(edges, fields);
        fields.iter().try_for_each(|field| self.record(edges.items(), field))
    }

    fn note_candidates(&mut self, edges: Edges, fields: &[Field]) {
        let Some(edge) = edges.sharing_the_weight().next() else { return };
        for field in fields {
            let candidate = self.attributes[field.slot.0].candidate.as_mut();
            let Some(candidate) = candidate.filter(|it| it.fault.is_none()) else { continue };
            match optional_weight(&field.text) {
                Ok(weight) => *candidate.weights.get_mut(edge.index()) = weight,
                Err(cause) => candidate.fault = Some((field.line, cause, field.text.to_string())),
            }
        }
    }

    /// Chooses the attribute that gives the weights, and weighs the edges by it.
    pub(crate) fn weigh(&mut self) -> Result<(), ReadError> {
        let eligible: Vec<_> = self
            .attributes_of(Owner::Edge)
            .filter(|attribute| attribute.candidate.is_some() || self.options.weight.is_some())
            .collect();
        let names: Vec<_> = eligible.iter().map(|attribute| attribute.name.as_str()).collect();
        let chosen = columns::choose_weight(&names, self.options).map_err(ReadError::new)?;
        let Some(name) = chosen.map(|place| names[place].to_owned()) else { return Ok(()) };
        let slot = self.slots[Owner::Edge as usize][&name];
        let Candidate { weights, fault } =
            self.attributes[slot.0].candidate.take().unwrap_or_default();
        if let Some((line, cause, text)) = fault {
            let advice = self.advice_on_negative(&text).map(|advice| format!("; {advice}"));
            return Err(ReadError::at(line, cause + &advice.unwrap_or_default()));
        }
        self.weight_column = Some(name);
        for (edge, line) in std::mem::take(&mut self.unweighed_lines).into_iter().enumerate() {
            let weight = match line {
                SETTLED => continue,
                LIKE_THE_LAST => self.builder.weight(EdgeId::new(edge - 1)),
                line => weights.get(edge).unwrap_or_else(|| self.missing_weight(line as usize)),
            };
            self.builder.set_weight(EdgeId::new(edge), weight);
        }
        Ok(())
    }

    /// Lets the weights be had under the name of their column too.
    pub(super) fn copy_weights(&mut self) {
        let slots = &self.slots[Owner::Edge as usize];
        let slot = self.weight_column.as_ref().and_then(|name| slots.get(name));
        let Some(column) = slot.and_then(|slot| self.attributes[slot.0].column) else { return };
        for edge in (0..self.edge_count).map(EdgeId::new) {
            match Value::try_from(self.builder.weight(edge)) {
                // The edge and the attribute both exist.
                Ok(value) => _ = self.builder.set_value(column, edge, value),
                Err(_) => self.builder.mark_unusable(column, || {
                    format!("{}: its numbers are too large for any column but `weight`", self.name)
                }),
            }
        }
    }
}

fn optional_weight(text: &str) -> Parsed<Option<Weight>> {
    match text.len() {
        0 => Ok(None),
        1..=MAX_VALUE_BYTES => number::weight(text).map(Some),
        _ => Err(format!("the weight {} is too long", quoted(text))),
    }
}
