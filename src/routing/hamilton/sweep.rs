//! A complete depth-first search that settles the vertices in a fixed order.
//!
//! Whether a partial solution can be completed depends only on the ends and directions of its
//! paths. (A link is dropped only when no completion uses it, so dropped links add nothing.) The
//! order keeps the border between settled and unsettled vertices short, so the same ends come up
//! again and again, and remembering the dead ends makes the search polynomial on narrow graphs.
//!
//! Dead ends are known by a 128-bit hash. The chance that one of even 10¹² states is mistaken for
//! an entry of a full table is below 10⁻²⁰.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::connectivity::allows_a_cycle;
use super::paths::{Conflict, Mark, Paths, Status, Verdict};
use crate::distances::Interrupted;
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::Meter;

/// The table is emptied when it holds this many.
const MAX_DEAD_ENDS: usize = 1 << 19;

/// The steps between two tests of connectivity, for each link. A test takes about two.
const STEPS_BETWEEN_TESTS: usize = 16;

/// A link that was taken on trial.
struct Choice {
    link: LinkId,
    before: Mark,
    /// The state that it led to.
    fingerprint: u128,
    /// How many vertices of the order were settled before it.
    settled: usize,
}

/// What outlasts one run of the search.
#[derive(Default)]
pub(super) struct Sweep {
    dead_ends: FxHashSet<u128>,
}

impl Sweep {
    /// Searches outward from `origin` for about `effort` steps. Without a verdict, `paths` is left
    /// with nothing new but what holds in every solution.
    pub(super) fn run(
        &mut self,
        paths: &mut Paths,
        origin: Vertex,
        effort: usize,
        meter: &mut Meter,
    ) -> Result<(), Verdict> {
        let order = narrow_order(paths, origin, meter)?;
        let deadline = meter.steps().saturating_add(effort);
        let test_interval = STEPS_BETWEEN_TESTS * paths.model().links.len();
        let mut next_test = meter.steps().saturating_add(test_interval);
        let mut choices: Vec<Choice> = Vec::new();
        let mut settled = 0;
        loop {
            paths.check_for_solution()?;
            if meter.steps() > deadline {
                if let Some(first) = choices.first() {
                    paths.undo(first.before);
                }
                return Ok(());
            }
            if meter.steps() > next_test {
                // A cut may be many choices old, so the test is repeated on the way back.
                if !allows_a_cycle(paths, meter)? {
                    settled = self.backtrack(paths, &mut choices, meter)?;
                    continue;
                }
                next_test = meter.steps().saturating_add(test_interval);
            }
            let link = next_link(paths, &order, &mut settled, meter)?;
            meter.monitor.count_node();
            let before = paths.mark();
            let alive = self.is_alive(paths.take(link), paths);
            let fingerprint = if alive { paths.fingerprint() } else { 0 };
            choices.push(Choice { link, before, fingerprint, settled });
            if !alive {
                settled = self.backtrack(paths, &mut choices, meter)?;
            }
        }
    }

    fn is_alive(&self, outcome: Result<(), Conflict>, paths: &Paths) -> bool {
        outcome.is_ok() && !self.dead_ends.contains(&paths.fingerprint())
    }

    /// Reverses the latest choice that can be reversed, and returns its `settled`.
    fn backtrack(
        &mut self,
        paths: &mut Paths,
        choices: &mut Vec<Choice>,
        meter: &mut Meter,
    ) -> Result<usize, Verdict> {
        while let Some(choice) = choices.pop() {
            if choice.fingerprint != 0 {
                self.remember(choice.fingerprint);
            }
            meter.spend(paths.undo(choice.before))?;
            if self.is_alive(paths.refuse(choice.link), paths) {
                return Ok(choice.settled);
            }
        }
        Err(Verdict::Impossible)
    }

    fn remember(&mut self, dead_end: u128) {
        if self.dead_ends.len() >= MAX_DEAD_ENDS {
            self.dead_ends.clear();
        }
        self.dead_ends.insert(dead_end);
    }
}

/// At the first unsettled vertex, the link to the neighbour that has the fewest others.
fn next_link(
    paths: &Paths,
    order: &[Vertex],
    settled: &mut usize,
    meter: &mut Meter,
) -> Result<LinkId, Interrupted> {
    while paths.open_count(order[*settled]) == 0 {
        *settled += 1;
    }
    let row = paths.model().adjacency.at(order[*settled]);
    meter.spend(row.len())?;
    let open = row.iter().filter(|&&(link, _)| paths.status(link) == Status::Open);
    let best = open.min_by_key(|&&(_, other)| paths.open_count(other));
    Ok(best.expect("the vertex has an open link").0)
}

/// The vertices of a connected model. Each is the neighbour of those before it that adds the
/// fewest links to their border.
fn narrow_order(
    paths: &Paths,
    origin: Vertex,
    meter: &mut Meter,
) -> Result<Vec<Vertex>, Interrupted> {
    let model = paths.model();
    // What each vertex would add, until it is placed.
    let mut growth: Vec<_> =
        model.vertices().map(|vertex| Some(paths.live_links(vertex).count() as i32)).collect();
    let mut order = Vec::with_capacity(model.vertex_count);
    let mut queue = BinaryHeap::from([Reverse((0, 0, origin))]);
    while let Some(Reverse((_, _, vertex))) = queue.pop() {
        if growth[vertex].take().is_none() {
            continue;
        }
        order.push(vertex);
        meter.spend(model.adjacency.at(vertex).len())?;
        for (_, other) in paths.live_links(vertex) {
            if let Some(growth) = &mut growth[other] {
                *growth -= 2;
                queue.push(Reverse((*growth, order.len(), other)));
            }
        }
    }
    Ok(order)
}
