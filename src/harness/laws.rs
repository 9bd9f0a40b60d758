//! The laws that are about one propagation from nothing.

use fastrand::Rng;

use super::space::{Point, describe};
use super::{Assignment, Failure, Law, Space};
use crate::constraints::outside;
use crate::error::Error;
use crate::kernel::{Domains, Draft, Fact, GraphBounds, Presence, Version};
use crate::store::Store;

/// How many full assignments are propagated for each round, unless there are fewer.
const POINTS_PER_ROUND: usize = 20;

/// A store with the constraint, and all its assignments.
pub(super) struct Trial<'a> {
    store: &'a Store,
    space: Space,
    solutions: Vec<Point>,
    others: Vec<Point>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        store: &'a Store,
        definition: &dyn Fn(&Assignment) -> bool,
    ) -> Result<Self, Failure> {
        let space = Space::new(store.version())?;
        let points = space.points()?;
        let (space, verdicts) = space.judge(&points, definition)?;
        let (mut solutions, mut others) = (Vec::new(), Vec::new());
        for (point, is_solution) in points.into_iter().zip(verdicts) {
            if is_solution { solutions.push(point) } else { others.push(point) }
        }
        Ok(Self { store, space, solutions, others })
    }

    pub(super) fn check_sound(&self, rounds: usize, rng: &mut Rng) -> Result<(), Failure> {
        for round in 0..=rounds {
            let given = if round == 0 { Vec::new() } else { self.narrowing(rng) };
            let is_allowed =
                |point: &&Point| given.iter().all(|&it| self.space.satisfies(point, it));
            self.check_kept(&given, self.solutions.iter().filter(is_allowed))?;
        }
        let mut solutions = sample(&self.solutions, rounds, rng);
        solutions.try_for_each(|point| self.check_kept(&self.space.facts(point), [point]))
    }

    fn check_kept<'p>(
        &self,
        given: &[Fact],
        solutions: impl IntoIterator<Item = &'p Point>,
    ) -> Result<(), Failure> {
        let version = self.propagate(given)?;
        for solution in solutions {
            let denied = self
                .space
                .facts(solution)
                .into_iter()
                .find(|&it| version.domains().contradicts(it));
            let outcome = match denied {
                _ if !version.is_consistent() => "finds a conflict".into(),
                Some(fact) => format!("rules out {}", self.words(&[fact])),
                None => continue,
            };
            let (given, solution) = (self.words(given), self.space.describe(solution));
            let example =
                format!("given {given}\nit {outcome}\nbut this is a solution: {solution}");
            return Err(Failure::Broken { law: Law::Sound, example });
        }
        Ok(())
    }

    pub(super) fn check_checking(&self, rounds: usize, rng: &mut Rng) -> Result<(), Failure> {
        for point in sample(&self.others, rounds, rng) {
            if self.propagate(&self.space.facts(point))?.is_consistent() {
                let example =
                    format!("it accepts this non-solution: {}", self.space.describe(point));
                return Err(Failure::Broken { law: Law::Checking, example });
            }
        }
        Ok(())
    }

    /// Compares each prefix of a narrowing with the next.
    pub(super) fn check_monotone(&self, rounds: usize, rng: &mut Rng) -> Result<(), Failure> {
        for _ in 0..rounds {
            let (given, mut wider) = (self.narrowing(rng), self.propagate(&[])?);
            for count in 1..=given.len() {
                let narrower = self.propagate(&given[..count])?;
                let lost = match (wider.is_consistent(), narrower.is_consistent()) {
                    (_, false) => None,
                    (false, true) => Some("a conflict".into()),
                    (true, true) => lost_fact(wider.domains(), narrower.domains())
                        .map(|fact| self.words(&[fact])),
                };
                if let Some(lost) = lost {
                    let (before, more) = given[..count].split_at(count - 1);
                    let (before, more) = (self.words(before), self.words(more));
                    let example = format!(
                        "given {before}\nit concludes {lost}\nbut not when also given {more}"
                    );
                    return Err(Failure::Broken { law: Law::Monotone, example });
                }
                wider = narrower;
            }
        }
        Ok(())
    }

    /// Most random narrowings of a tight constraint only conflict, so some follow a solution.
    fn narrowing(&self, rng: &mut Rng) -> Vec<Fact> {
        let guide = rng.choice(&self.solutions).filter(|_| rng.bool());
        self.space.narrowing(guide, rng)
    }

    /// Every fact is given before any propagator runs.
    fn propagate(&self, given: &[Fact]) -> Result<Version, Error> {
        let mut draft = Draft::from_nothing(self.store.version(), GraphBounds::default());
        given.iter().try_for_each(|&fact| draft.decide(fact))?;
        Ok(draft.settle()?.0)
    }

    fn words(&self, facts: &[Fact]) -> String {
        describe(self.store.graph(), facts)
    }
}

fn sample<'p>(
    points: &'p [Point],
    rounds: usize,
    rng: &mut Rng,
) -> impl Iterator<Item = &'p Point> + use<'p> {
    let mut chosen = Vec::from_iter(points);
    rng.shuffle(&mut chosen);
    chosen.into_iter().take(rounds.saturating_mul(POINTS_PER_ROUND))
}

/// A fact that holds in `wider` and not in `narrower`, about any variable.
fn lost_fact(wider: &Domains, narrower: &Domains) -> Option<Fact> {
    let nodes = wider.nodes(Presence::In).map(Fact::NodeIn);
    let nodes = nodes.chain(wider.nodes(Presence::Out).map(Fact::NodeOut));
    let edges = wider.edges(Presence::In).map(Fact::EdgeIn);
    let edges = edges.chain(wider.edges(Presence::Out).map(Fact::EdgeOut));
    let ints = wider.ints().flat_map(|(int, domain)| outside(int, domain.ranges()));
    let members =
        wider.sets().flat_map(|(set, domain)| domain.must().map(move |it| Fact::Contains(set, it)));
    let lacked =
        narrower.sets().flat_map(|(set, domain)| domain.may().map(move |it| Fact::Lacks(set, it)));
    let mut facts = nodes.chain(edges).chain(ints).chain(members).chain(lacked);
    facts.find(|&fact| wider.holds(fact) && !narrower.holds(fact))
}
