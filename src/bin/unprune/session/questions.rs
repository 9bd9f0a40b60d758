//! The commands that leave the store as it is.

use unprune::{Explain, Item, oracle};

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
            Question::Solve(limit) => self.solve(None, limit)?,
            Question::Sample(seed, limit) => self.solve(Some(seed), limit)?,
            Question::Top(count, limit) => self.top(count, limit)?,
            Question::Always(limit) => Reply::Always(Watch::start().search(store, limit).always()?),
            Question::Best(limit) => Reply::Found(self.best(None, &[], limit)?),
            Question::Optimise(aim, limit) => Reply::Found(self.best(Some(aim), &[], limit)?),
            Question::Trip(itinerary, limit) => Reply::Found(self.trip(&itinerary, &[], limit)?),
            Question::Count(limit) => {
                Reply::Counted(Watch::start().search(store, None).count(limit)?)
            }
            Question::Conflict(limit) => {
                let culprits = blame::ask(store, limit, Explain::conflict)?;
                let obstacle = if culprits.constraints.is_empty() {
                    None
                } else {
                    blame::obstacle(store, &[])?
                };
                Reply::Conflict(culprits, obstacle)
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
}
