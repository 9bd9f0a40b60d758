//! Attributes that say which way an edge goes, or what the way back weighs.

use rustc_hash::FxHashMap;

use super::attributes::{Field, Owner, Role};
use super::{Draft, Tally, Ways};
use crate::io::doubts::{Doubt, argument};
use crate::io::error::{Parsed, quoted};
use crate::io::{ReadOptions, columns, number};
use crate::{EdgeId, Item, NodeId, Sum, Weight};

/// The keys of attributes that are true of a one-way edge, and of those true of a two-way edge.
const ONE_WAY_NAMES: [&str; 4] = ["directed", "isdirected", "oneway", "isoneway"];
const TWO_WAY_NAMES: [&str; 7] =
    ["undirected", "bidirectional", "isbidirectional", "bidir", "twoway", "istwoway", "bothways"];
/// The keys of attributes that hold a word such as `both`.
const DIRECTION_NAMES: [&str; 3] = ["direction", "dir", "arrows"];
const REVERSE_NAMES: [&str; 3] = ["reverse", "rev", "backward"];

/// Whether an edge can be travelled forward, and whether backward.
type Open = [bool; 2];
const FORWARD: Open = [true, false];
const BACKWARD: Open = [false, true];
const BOTH: Open = [true, true];

/// An attribute that gives directions, or would with `--direction`.
#[derive(Default)]
pub(super) struct Directions {
    is_asked: bool,
    /// Whether true means both ways.
    is_inverted: bool,
    /// Whether its name is a question, so that `n` is no point of the compass.
    is_flag: bool,
    /// The ways back that it speaks of and that were not added, each with its line.
    ways_back: Vec<([NodeId; 2], usize)>,
    /// The edges that it closes in a direction in which they were added.
    contrary: Tally,
    /// By how many its values that are directions outnumber those that are not.
    credit: isize,
}

impl Directions {
    fn parse(&self, text: &str) -> Option<Open> {
        let word = if text.len() > 20 { return None } else { text.to_ascii_lowercase() };
        let takes_letters = self.is_flag || self.is_asked;
        let is_true = match word.replace([' ', '_'], "-").as_str() {
            "forward" | "directed" | "oneway" | "one-way" | "ft" | "->" => return Some(FORWARD),
            "back" | "backward" | "reverse" | "tf" | "<-" | "-1" | "-1.0" => return Some(BACKWARD),
            "both" | "b" | "none" | "undirected" | "mutual" | "bidirectional" | "twoway"
            | "two-way" | "<->" => return Some(BOTH),
            "true" | "yes" | "1" | "1.0" => true,
            "false" | "no" | "0" | "0.0" => false,
            "t" | "y" if takes_letters => true,
            "f" | "n" if takes_letters => false,
            _ => return None,
        };
        Some(if is_true == self.is_inverted { BOTH } else { FORWARD })
    }
}

/// The role of an attribute of edges, given whether each of the two options names it.
pub(super) fn role(name: &str, is_direction: bool, is_reverse: bool) -> Role {
    let key = columns::key(name);
    let is_among = |names: &[&str]| names.contains(&key.as_str());
    let is_inverted = is_among(&TWO_WAY_NAMES);
    let is_flag = is_inverted || is_among(&ONE_WAY_NAMES);
    let is_weight = |rest: &str| columns::is_usual_weight(rest) || rest == "costs";
    let is_usual_reverse = key == "rcost"
        || REVERSE_NAMES.iter().any(|word| {
            key.strip_prefix(word).or_else(|| key.strip_suffix(word)).is_some_and(is_weight)
        });
    if is_reverse || (is_usual_reverse && !is_direction) {
        Role::ReverseWeight { is_asked: is_reverse, unused: Tally::default() }
    } else if is_direction || is_flag || is_among(&DIRECTION_NAMES) {
        let is_asked = is_direction;
        Role::Direction(Directions { is_asked, is_inverted, is_flag, ..Directions::default() })
    } else {
        Role::None
    }
}

/// The edges of the graph that one edge of the file became. A two-way edge counts as forward.
#[derive(Clone, Copy)]
pub(crate) struct Edges {
    pub(crate) forward: Option<EdgeId>,
    pub(crate) backward: Option<EdgeId>,
    has_reverse_weight: bool,
}

impl Edges {
    pub(super) fn items(self) -> impl Iterator<Item = Item> + Clone {
        self.forward.into_iter().chain(self.backward).map(Item::Edge)
    }

    pub(super) fn sharing_the_weight(self) -> impl Iterator<Item = EdgeId> {
        self.forward.into_iter().chain(self.backward.filter(|_| !self.has_reverse_weight))
    }
}

impl Draft<'_> {
    /// Adds an edge of the file with its attributes. With no `weight`, the way forward is closed.
    pub(crate) fn link(
        &mut self,
        [tail, head]: [NodeId; 2],
        ways: Ways,
        weight: Option<Weight>,
        fields: &[Field],
    ) -> Parsed<Edges> {
        let (direction, reverse_weight) = self.asked_directions(fields)?;
        let goes_back = ways == Ways::Both || self.options.undirected || reverse_weight.is_some();
        let [ahead, back] = direction.unwrap_or([true, goes_back]);
        let is_undirected = ahead && back && weight.is_some() && reverse_weight.is_none();
        let is_whole = is_undirected && self.options.wants_two_way();
        self.split_edges += usize::from(is_undirected && !is_whole);
        let mut add = |ends, weight: Option<Weight>| weight.map(|w| self.arc(ends, w)).transpose();
        let edges = Edges {
            forward: add([tail, head], weight.filter(|_| ahead))?,
            backward: add(
                [head, tail],
                reverse_weight.unwrap_or(weight).filter(|_| back && !is_whole),
            )?,
            has_reverse_weight: reverse_weight.is_some(),
        };
        match (edges.forward, edges.backward) {
            (Some(edge), _) if is_whole => self.builder.make_two_way(edge),
            (Some(ahead), Some(back)) if self.options.wants_two_way() => {
                self.weighed_apart.push([ahead, back]);
            }
            _ => {}
        }
        for field in fields {
            self.note_unasked(field, [head, tail], back);
            self.record(edges.items(), field)?;
        }
        Ok(edges)
    }

    /// What the fields that the options name say: which ways are open, and the weight of the way
    /// back, which is `None` if there is no such way.
    fn asked_directions(
        &mut self,
        fields: &[Field],
    ) -> Parsed<(Option<Open>, Option<Option<Weight>>)> {
        let (mut direction, mut reverse_weight) = (None, None);
        for Field { slot, text, .. } in fields.iter().filter(|field| !field.text.is_empty()) {
            let attribute = &mut self.attributes[slot.0];
            match &attribute.role {
                Role::Direction(directions) if directions.is_asked => {
                    direction = Some(directions.parse(text).ok_or_else(|| {
                        let known = "true, false, forward, backward and both";
                        format!("the direction {} is none of {known}", quoted(text))
                    })?);
                }
                Role::ReverseWeight { is_asked: true, .. } => {
                    let text = attribute.plain(text)?;
                    reverse_weight =
                        Some((!is_negative(&text)).then(|| number::weight(&text)).transpose()?);
                }
                _ => {}
            }
        }
        Ok((direction, reverse_weight))
    }

    /// Remembers where a field that no option names disagrees with how its edge was read.
    fn note_unasked(&mut self, field: &Field, way_back: [NodeId; 2], goes_back: bool) {
        match &mut self.attributes[field.slot.0].role {
            _ if field.text.is_empty() => {}
            Role::Direction(directions) if !directions.is_asked => {
                let open = directions.parse(&field.text);
                directions.credit += if open.is_some() { 1 } else { -1 };
                match open {
                    Some(BOTH) if !goes_back => directions.ways_back.push((way_back, field.line)),
                    Some(FORWARD) if goes_back => directions.contrary.add(field.line),
                    Some(BACKWARD) => directions.contrary.add(field.line),
                    _ => {}
                }
            }
            Role::ReverseWeight { is_asked: false, unused }
                if goes_back || !is_negative(&field.text) =>
            {
                unused.add(field.line);
            }
            _ => {}
        }
    }

    /// Whether a weight stands for no edge, as a negative one does with `--reverse-weight`.
    pub(crate) fn means_no_edge(&self, text: &str) -> bool {
        self.options.reverse_weight.is_some() && is_negative(text)
    }

    /// How to read a negative weight as pgRouting does, if that may be what is meant.
    pub(crate) fn advice_on_negative(&self, text: &str) -> Option<String> {
        let mut attributes = self.attributes.iter();
        let reverse = attributes.find(|it| matches!(it.role, Role::ReverseWeight { .. }));
        let is_minus_one = number::millionths::<Sum>(text) == Ok(-1_000_000);
        (is_minus_one || (is_negative(text) && reverse.is_some())).then(|| {
            let column = argument(reverse.map_or("none", |attribute| &attribute.name));
            format!("to pgRouting, -1 means no edge; to read it so, give --reverse-weight {column}")
        })
    }

    pub(super) fn check_direction_options(&self) -> Parsed<()> {
        let ReadOptions { direction, reverse_weight, undirected, .. } = self.options;
        if *undirected && (direction.is_some() || reverse_weight.is_some()) {
            return Err("--undirected does not go with --direction or --reverse-weight".into());
        }
        let reverse = reverse_weight.as_deref().filter(|name| !name.eq_ignore_ascii_case("none"));
        self.check_asked(Owner::Edge, direction.as_deref(), "--direction")?;
        self.check_asked(Owner::Edge, reverse, "--reverse-weight")
    }

    pub(super) fn doubt_directions(&mut self) {
        let options = self.options;
        if options.direction.is_some() || options.reverse_weight.is_some() {
            return;
        }
        let mut doubts = Vec::new();
        for attribute in &self.attributes {
            match &attribute.role {
                Role::Direction(directions) if directions.credit >= 0 && !options.undirected => {
                    let mut tally = directions.contrary.clone();
                    self.lines_of_missing(&directions.ways_back).for_each(|line| tally.add(line));
                    doubts.push((tally, Doubt::Direction(&attribute.name).to_string()));
                }
                Role::ReverseWeight { unused, .. } => {
                    let first = Tally { count: unused.count.min(1), ..*unused };
                    doubts.push((first, Doubt::ReverseWeights(&attribute.name).to_string()));
                }
                _ => {}
            }
        }
        doubts.iter().for_each(|(tally, doubt)| self.warn_of(tally, doubt));
    }

    /// The lines of those `edges` that the file does not list by themselves, as OSMnx does.
    fn lines_of_missing(&self, edges: &[([NodeId; 2], usize)]) -> impl Iterator<Item = usize> {
        let mut missing: FxHashMap<_, _> = edges.iter().rev().copied().collect();
        if !missing.is_empty() {
            self.builder.arcs().for_each(|ends| _ = missing.remove(&ends));
        }
        missing.into_values()
    }
}

fn is_negative(text: &str) -> bool {
    text.starts_with(['-', '−']) && number::millionths::<Sum>(text).is_ok_and(|value| value < 0)
}
