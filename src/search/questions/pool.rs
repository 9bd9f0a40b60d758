//! The cheapest different graphs that have been found.

use std::collections::{BTreeMap, BTreeSet};

use crate::graph::{EdgeId, Graph, NodeId};
use crate::search::control::{Control, Hook};
use crate::search::prices::Aim;
use crate::search::{Objective, Solution, sorted};

/// A price, and a graph in order of index.
type Key = (Objective, Vec<EdgeId>, Vec<NodeId>);

pub(super) struct Pool<'a> {
    wanted: usize,
    aim: Aim,
    graph: Graph,
    /// Those that nothing can displace any more, cheapest first.
    listed: Vec<Solution>,
    listed_keys: BTreeSet<Key>,
    /// The others. None is cheaper than one that is listed.
    waiting: BTreeMap<Key, Solution>,
    on_listed: Hook<'a, Solution>,
}

impl<'a> Pool<'a> {
    pub(super) fn new(
        wanted: usize,
        aim: Aim,
        graph: Graph,
        on_listed: Hook<'a, Solution>,
    ) -> Self {
        let (listed, listed_keys, waiting) = Default::default();
        Self { wanted, aim, graph, listed, listed_keys, waiting, on_listed }
    }

    fn len(&self) -> usize {
        self.listed.len() + self.waiting.len()
    }

    /// Only solutions below this price are wanted.
    pub(super) fn cutoff(&self) -> Objective {
        if self.len() < self.wanted {
            return Objective::MAX;
        }
        let dearest = self.waiting.keys().next_back().or(self.listed_keys.last());
        dearest.map_or(Objective::MIN, |key| key.0)
    }

    pub(super) fn add(&mut self, solution: Solution) {
        let price = self.aim.total(&self.graph, solution.nodes(), solution.edges());
        let key = (price, sorted(solution.edges().to_vec()), sorted(solution.nodes().to_vec()));
        if price < self.cutoff() && !self.listed_keys.contains(&key) {
            self.waiting.insert(key, solution);
        }
        if self.len() > self.wanted {
            self.waiting.pop_last();
        }
    }

    /// Lists those that are sure of their place, as no solution still to be found is below
    /// `lower_bound`.
    pub(super) fn list_up_to(&mut self, lower_bound: Objective) {
        while let Some(first) = self.waiting.first_entry().filter(|it| it.key().0 <= lower_bound) {
            let (key, solution) = first.remove_entry();
            self.on_listed.iter_mut().for_each(|hook| hook(&solution));
            self.listed_keys.insert(key);
            self.listed.push(solution);
        }
    }

    pub(super) fn into_solutions(mut self, control: &Control) -> Vec<Solution> {
        self.list_up_to(Objective::MAX);
        control.discard(self.listed_keys);
        self.listed
    }
}
