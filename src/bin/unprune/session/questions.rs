//! The commands that leave the store as it is.

use std::time::Duration;

use unprune::{Constraint, Explain, Item, Outcome, Search, oracle};

use super::reply::{self, Reply};
use super::{Refusal, Session, blame, save};
use crate::language::Question;
use crate::watch::Watch;

impl Session {
    pub(super) fn answer(&mut self, question: Question) -> Result<Reply, Refusal> {
        let store = &self.store;
        Ok(match question {
            Question::List => Reply::Constraints,
            Question::Changes => Reply::Changes,
            Question::Stats => Reply::Stats,
            Question::Check => Reply::Checked(oracle::check(store)),
            Question::Solve(limit) => {
                let outcome = Watch::start().search(store, limit).first()?;
                Reply::Solved(self.remember(outcome))
            }
            Question::Best(limit) => Reply::Optimised(self.best(&[], limit)?),
            Question::Count(limit) => {
                Reply::Counted(Watch::start().search(store, None).count(limit)?)
            }
            Question::Conflict(limit) => {
                Reply::Conflict(blame::ask(store, limit, Explain::conflict)?)
            }
            Question::Relax(limit) => Reply::Relaxation(blame::ask(store, limit, Explain::relax)?),
            Question::Draw(path) => {
                self.draw(&path, &[])?;
                Reply::Wrote(path)
            }
            Question::Save(path) => {
                self.write(&path, &save::script(&self.file.graph, store))?;
                Reply::Wrote(path)
            }
            _ if !store.is_consistent() => Reply::Inconsistent,
            Question::Bounds => Reply::Bounds(reply::decided(store.domains()?)),
            Question::Why(item) => {
                let presence = match item {
                    Item::Node(node) => store.node(node)?,
                    Item::Edge(edge) => store.edge(edge)?,
                };
                Reply::Why(item, presence, blame::ask(store, None, |explain| explain.why(item))?)
            }
            Question::Reached(node) => Reply::Reached(node, store.reached(node)?),
            Question::Cuts(from, to) => Reply::Cuts(from, to, store.cut_nodes(from, to)?),
            Question::Bridges(from, to) => Reply::Bridges(from, to, store.bridges(from, to)?),
        })
    }

    /// A cheapest solution under the live constraints and the `assumed` ones.
    pub fn best(
        &mut self,
        assumed: &[Constraint],
        limit: Option<Duration>,
    ) -> Result<Outcome, Refusal> {
        let watch = Watch::start();
        let search =
            assumed.iter().cloned().fold(watch.search(&self.store, limit), Search::assuming);
        let outcome = search.best_with(&mut self.planner)?;
        Ok(self.remember(outcome))
    }

    fn remember(&mut self, outcome: Outcome) -> Outcome {
        self.solution = outcome.solution().cloned();
        outcome
    }
}
