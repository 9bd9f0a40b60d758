//! The questions that take a search.

use std::time::Duration;

use unprune::io::format_cost;
use unprune::{Column, Constraint, Cost, EdgeId, NodeId, Outcome, Search, Verdict};

use super::reply::{Finding, Items, Reply};
use super::{Refusal, Session, blame};
use crate::language::{Aim, Itinerary};
use crate::watch::Watch;

/// The last solution or trip, as a picture shows it.
pub(super) struct Plan {
    pub(super) title: String,
    pub(super) edges: Vec<EdgeId>,
    /// The nodes that the question named.
    pub(super) stops: Vec<NodeId>,
}

fn assuming<'a>(search: Search<'a>, assumed: &[Constraint]) -> Search<'a> {
    assumed.iter().cloned().fold(search, Search::assuming)
}

impl Session {
    /// Any solution, or with a seed a random one.
    pub(super) fn solve(
        &mut self,
        seed: Option<u64>,
        limit: Option<Duration>,
    ) -> Result<Reply, Refusal> {
        let outcome = match seed {
            Some(seed) => Watch::start().search(&self.store, limit).sample(seed)?,
            None => Watch::start().search(&self.store, limit).first()?,
        };
        let finding = self.finding(&outcome, &[])?;
        // It has no bound worth showing.
        Ok(Reply::Found(Finding { bound: None, ..finding }))
    }

    pub(super) fn top(&mut self, count: usize, limit: Option<Duration>) -> Result<Reply, Refusal> {
        let ranking = Watch::start().search(&self.store, limit).top(count)?;
        let cheapest = ranking.solutions.first().map(|it| (it.cost(), Items::of_solution(it)));
        self.remember(&cheapest, "solution", Vec::new());
        Ok(Reply::Ranked(ranking))
    }

    /// A best solution under the live constraints and the `assumed` ones. With no aim, a cheapest.
    pub fn best(
        &mut self,
        aim: Option<Aim>,
        assumed: &[Constraint],
        limit: Option<Duration>,
    ) -> Result<Finding, Refusal> {
        let watch = Watch::start().summing(aim.map_or(Column::Weight, |aim| aim.column));
        let search = assuming(watch.search(&self.store, limit), assumed);
        let search = match aim {
            Some(Aim { column, is_greatest: true }) => search.maximizing(column),
            Some(Aim { column, is_greatest: false }) => search.minimizing(column),
            None => search,
        };
        let outcome = search.best_with(&mut self.planner)?;
        drop(watch);
        Ok(Finding { aim, value: outcome.value(), ..self.finding(&outcome, assumed)? })
    }

    /// A cheapest trip under the live constraints and the `assumed` ones.
    pub fn trip(
        &mut self,
        itinerary: &Itinerary,
        assumed: &[Constraint],
        limit: Option<Duration>,
    ) -> Result<Finding, Refusal> {
        let (&Itinerary { start, ref stops, goal }, watch) = (itinerary, Watch::start());
        let search = assuming(watch.search(&self.store, limit), assumed);
        let outcome = search.trip_with(&mut self.planner, start, stops, goal)?;
        drop(watch);
        let mut finding = Finding::of_trip(&outcome);
        if finding.verdict == Verdict::Infeasible && assumed.is_empty() {
            let limit = Some(limit.unwrap_or(blame::DIAGNOSIS_TIME));
            let culprits =
                blame::ask(&self.store, limit, |explain| explain.trip_conflict(start, stops, goal));
            finding.blame = Some(culprits?);
        }
        self.remember(&finding.found, "trip", [&[start], &stops[..], &[goal]].concat());
        Ok(finding)
    }

    fn finding(&mut self, outcome: &Outcome, assumed: &[Constraint]) -> Result<Finding, Refusal> {
        let mut finding = Finding::of_solution(outcome);
        if finding.verdict == Verdict::Infeasible {
            finding.obstacle = blame::obstacle(&self.store, assumed)?;
        }
        self.remember(&finding.found, "solution", Vec::new());
        Ok(finding)
    }

    fn remember(&mut self, found: &Option<(Cost, Items)>, noun: &str, stops: Vec<NodeId>) {
        self.plan = found.as_ref().map(|(cost, items)| Plan {
            title: format!("A {noun} of cost {}", format_cost(*cost)),
            edges: items.edges.clone(),
            stops,
        });
    }
}
