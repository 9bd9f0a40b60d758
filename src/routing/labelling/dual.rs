//! Choosing the multipliers.
//!
//! Under rates λ, a walk of cost c that is d over the limits has the value c + λ·d, and the least
//! value of any walk is a bound. The next rates to try are those that make the least value of the
//! *known* walks highest. That is a small linear program.

use super::multipliers::{Lengths, Multipliers};
use super::{Limits, Survey, Walks};
use crate::distances::Length;
use crate::graph::{Cost, EdgeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;

/// How many guides that mix columns are kept. The last are nearest to the best multipliers.
const MIXED_GUIDES: usize = 4;

/// A bound that could rise by no more than this share is high enough.
const TOLERANCE: f64 = 1e-6;

/// Smaller entries of the linear program count as zero.
const EPSILON: f64 = 1e-10;

/// Lower bounds on the rest of a walk, each in the lengths of its multipliers.
pub(super) type Guides<G> = Vec<(Multipliers, G)>;

/// Brings `guides` up to date, and tries their multipliers. It is an error if that ends the search,
/// and those that are left over stay out of date.
pub(super) fn repair<W: Walks>(
    walks: &mut W,
    limits: &Limits,
    guides: &mut Guides<W::Guide>,
    meter: &mut Meter,
) -> Result<(), Ending> {
    let mut ascent = Ascent { walks, limits, known: Vec::new(), guides, bound: 0 };
    for place in 0..ascent.guides.len() {
        let (multipliers, old) = ascent.guides.remove(place);
        let lengths = Lengths { multipliers: &multipliers, resources: limits.resources };
        let survey = ascent.walks.survey_again(old, &lengths, meter);
        let Survey { walk, least, guide } = survey.inspect_err(|_| ascent.guides.clear())?;
        ascent.guides.insert(place, (multipliers.clone(), guide));
        ascent.learn(&multipliers, &walk, least, meter)?;
    }
    Ok(())
}

/// Raises the bound as far as multipliers can, with new `guides`. It is an error if that ends the
/// search.
pub(super) fn ascend<W: Walks>(
    walks: &mut W,
    limits: &Limits,
    guides: &mut Guides<W::Guide>,
    meter: &mut Meter,
) -> Result<(), Ending> {
    let count = limits.room.len();
    guides.clear();
    let mut ascent = Ascent { walks, limits, known: Vec::new(), guides, bound: 0 };
    ascent.try_once(Multipliers::weight_alone(count), meter)?;
    for _ in 0..16 + 4 * count {
        let Some(multipliers) = ascent.next_multipliers() else { break };
        let known = ascent.known.len();
        ascent.try_once(multipliers, meter)?;
        if ascent.known.len() == known {
            break;
        }
    }
    for which in 0..count {
        if ascent.known.iter().any(|walk| walk.amounts[which] > limits.room[which]) {
            ascent.try_once(Multipliers::resource_alone(which, count), meter)?;
        }
    }
    Ok(())
}

/// The sums along a walk.
#[derive(PartialEq)]
struct Sums {
    cost: Cost,
    amounts: Vec<Cost>,
}

struct Ascent<'a, W: Walks> {
    walks: &'a mut W,
    limits: &'a Limits<'a>,
    known: Vec<Sums>,
    guides: &'a mut Guides<W::Guide>,
    bound: Cost,
}

impl<W: Walks> Ascent<'_, W> {
    /// Finds a shortest walk under `multipliers`, unless they have a guide already.
    fn try_once(&mut self, multipliers: Multipliers, meter: &mut Meter) -> Result<(), Ending> {
        if self.guides.iter().any(|(tried, _)| *tried == multipliers) {
            return Ok(());
        }
        meter.poll()?;
        let lengths = Lengths { multipliers: &multipliers, resources: self.limits.resources };
        let Survey { walk, least, guide } = self.walks.survey(&lengths, meter)?;
        self.guides.push((multipliers.clone(), guide));
        let mixed = || (0..self.guides.len()).filter(|&index| !self.guides[index].0.is_pure());
        if let Some(oldest) = mixed().nth_back(MIXED_GUIDES) {
            self.guides.remove(oldest);
        }
        self.learn(&multipliers, &walk, least, meter)
    }

    /// Takes a walk, and a length that none is below.
    fn learn(
        &mut self,
        multipliers: &Multipliers,
        walk: &[EdgeId],
        least: Length,
        meter: &mut Meter,
    ) -> Result<(), Ending> {
        let Limits { resources, room } = self.limits;
        let (graph, edges) = (self.walks.graph(), || walk.iter().copied());
        let cost = edges().map(|edge| Cost::from(graph.weight(edge))).sum();
        let (mut amounts, mut at) = (vec![0; resources.len()], self.walks.start().0);
        for edge in edges() {
            at = graph.other_end(edge, at);
            for (amount, resource) in amounts.iter_mut().zip(*resources) {
                *amount += resource.for_step(self.walks.origin(edge), at);
            }
        }
        let fits = amounts.iter().zip(room).all(|(amount, room)| amount <= room);
        if fits && cost < meter.monitor.cutoff() {
            meter.monitor.offer(walk, cost);
        }
        let bound = multipliers.least_weight(least, room).ok_or(Ending::Exhausted)?;
        self.bound = self.bound.max(bound);
        meter.monitor.raise_bound(self.bound);
        if self.bound >= meter.monitor.cutoff() {
            return Err(Ending::Exhausted);
        }

        let sums = Sums { cost, amounts };
        if !self.known.contains(&sums) {
            self.known.push(sums);
        }
        Ok(())
    }

    /// `None` if no multipliers can raise the bound by much.
    fn next_multipliers(&self) -> Option<Multipliers> {
        let room = &self.limits.room;
        let dearest = self.known.iter().map(|walk| walk.cost).max()?.max(1);
        let unit = |which: usize| room[which].max(1) as f64;
        // The variables are the least value and the rates, each scaled to about 1.
        let rows = self.known.iter().map(|walk| {
            let spare = |which| (room[which] as f64 - walk.amounts[which] as f64) / unit(which);
            let cost = walk.cost as f64 / dearest as f64;
            [1.0].into_iter().chain((0..room.len()).map(spare)).chain([cost]).collect()
        });
        let rates = |values: &[f64]| -> Vec<f64> {
            (0..room.len()).map(|which| values[which + 1] * dearest as f64 / unit(which)).collect()
        };
        match maximise_first(rows.collect(), room.len() + 1)? {
            Maximum::At(values) => (values[0] * dearest as f64 * (1.0 - TOLERANCE)
                > self.bound as f64)
                .then(|| Multipliers::near(&rates(&values), Some(dearest), room)),
            // No mix of the known walks is within the limits, so weight does not matter yet.
            Maximum::Beyond(ray) => {
                let counted: Vec<_> =
                    (0..room.len()).filter(|which| ray[which + 1] > 0.0).collect();
                Some(match counted[..] {
                    [only] => Multipliers::resource_alone(only, room.len()),
                    _ => Multipliers::near(&rates(&ray), None, room),
                })
            }
        }
    }
}

enum Maximum {
    At(Vec<f64>),
    /// There is none, and this direction leads ever higher.
    Beyond(Vec<f64>),
}

/// Maximises the first of `count` variables that are not negative, by the simplex method with
/// Bland's rule. A row holds the coefficients of a sum, and then its upper limit, which is not
/// negative. `None` if rounding keeps it from ending.
fn maximise_first(mut rows: Vec<Vec<f64>>, count: usize) -> Option<Maximum> {
    // The variable of each column and of each row. Slacks are numbered after the given variables.
    let mut in_column: Vec<_> = (0..count).collect();
    let mut in_row: Vec<_> = (count..count + rows.len()).collect();
    let objective = rows.len();
    rows.push((0..=count).map(|column| if column == 0 { -1.0 } else { 0.0 }).collect());
    for _ in 0..20 * rows.len() {
        let values = |column: usize, sign: f64| -> Vec<f64> {
            let row_of = |variable| in_row.iter().position(|&other| other == variable);
            let value = |row: usize| (sign * rows[row][column]).max(0.0);
            let own = |variable| f64::from(in_column.get(column) == Some(&variable));
            (0..count).map(|variable| row_of(variable).map_or(own(variable), value)).collect()
        };
        let improving = (0..count).filter(|&column| rows[objective][column] < -EPSILON);
        let Some(column) = improving.min_by_key(|&column| in_column[column]) else {
            return Some(Maximum::At(values(count, 1.0)));
        };
        let ratio = |row: usize| rows[row][count].max(0.0) / rows[row][column];
        let tighter =
            |&a: &usize, &b: &usize| ratio(a).total_cmp(&ratio(b)).then(in_row[a].cmp(&in_row[b]));
        let limiting = (0..objective).filter(|&row| rows[row][column] > EPSILON);
        let Some(row) = limiting.min_by(tighter) else {
            return Some(Maximum::Beyond(values(column, -1.0)));
        };

        let mut pivot_row = std::mem::take(&mut rows[row]);
        let pivot = std::mem::replace(&mut pivot_row[column], 1.0);
        pivot_row.iter_mut().for_each(|entry| *entry /= pivot);
        for other in rows.iter_mut().filter(|other| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&pivot_row).for_each(|(entry, by)| *entry -= factor * by);
        }
        rows[row] = pivot_row;
        std::mem::swap(&mut in_row[row], &mut in_column[column]);
    }
    None
}
