//! Every question that search answers, held against the enumerated solutions of a tiny problem.

use std::collections::BTreeSet;

use fastrand::Rng;
use unprune::{Backbone, Domains, Fact, Item, Presence, Ranking, Search, Store, Verdict};

use crate::model::{Aim, Problem, Subgraph};

/// The ways to set up a search that lead to different engines.
pub const ENGINES: [fn(&Store) -> Search<'static>; 5] = [
    Store::search,
    |store| store.search().first_turn(0),
    |store| store.search().first_turn(500),
    |store| store.search().without_solvers(),
    |store| {
        let rule = |domains: &Domains| domains.edges(Presence::Open).last().map(Fact::EdgeIn);
        store.search().branching(rule)
    },
];

/// A problem, and all its solutions.
pub struct Truth<'a> {
    pub problem: &'a Problem,
    pub solutions: Vec<Subgraph>,
}

impl<'a> Truth<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        Self { problem, solutions: problem.solutions() }
    }

    /// Asks each question of a new `search`, asserts all that the answers claim, and says whether
    /// they all were complete.
    pub fn asks_all<'s>(&self, search: impl Fn() -> Search<'s>, rng: &mut Rng) -> bool {
        let Self { problem, solutions } = self;
        let aim = if rng.bool() { Aim::LIGHTEST } else { Aim::random(rng) };
        let best = aim.set(search()).best().unwrap();
        problem.assert_true(solutions, aim, &best);
        let mut is_complete = matches!(best.verdict(), Verdict::Optimal | Verdict::Infeasible);

        for outcome in [search().first().unwrap(), search().sample(rng.u64(..)).unwrap()] {
            problem.assert_true(solutions, Aim::LIGHTEST, &outcome);
            assert_ne!(outcome.verdict(), Verdict::Optimal);
            is_complete &= outcome.verdict() != Verdict::Unknown;
        }

        let (count, all) = (search().count(50).unwrap(), solutions.len() as u64);
        assert!(
            if count.complete { count.graphs == all } else { count.graphs <= all },
            "{problem:?}"
        );
        is_complete &= count.complete || count.graphs == 50;

        let wanted = rng.usize(..12);
        let ranking = aim.set(search()).top(wanted).unwrap();
        self.assert_ranking(aim, wanted, &ranking);
        let backbone = search().always().unwrap();
        self.assert_backbone(&backbone);
        is_complete && ranking.complete && backbone.complete
    }

    fn assert_ranking(&self, aim: Aim, wanted: usize, ranking: &Ranking) {
        let Self { problem, solutions } = self;
        let context = || format!("{problem:?} {aim:?}, top {wanted}: {ranking:?}");
        let listed = Vec::from_iter(ranking.solutions.iter().map(Subgraph::of));
        let mut others = BTreeSet::from_iter(solutions);
        assert!(listed.iter().all(|g| others.remove(g)), "{}", context());

        let price = |&g: &Subgraph| problem.price(aim, g);
        let prices = Vec::from_iter(listed.iter().map(price));
        assert!(prices.is_sorted() && prices.len() <= wanted, "{}", context());
        let next = others.into_iter().map(price).min();
        let bound = ranking.bound.map(|bound| aim.signed(bound));
        assert!(next.is_none() || (bound.is_some() && bound <= next), "{}", context());
        if ranking.complete {
            assert!(bound.is_none() || prices.last().copied() <= bound, "{}", context());
            assert!(bound.is_none() || prices.len() == wanted, "{}", context());
        }
    }

    fn assert_backbone(&self, backbone: &Backbone) {
        let Self { problem, solutions } = self;
        let graph = problem.graph();
        let shared = |is_in: bool| {
            let nodes = graph.nodes().map(Item::Node);
            let items = nodes.chain(graph.edges().map(|edge| Item::Edge(edge.id)));
            Vec::from_iter(items.filter(|&it| solutions.iter().all(|g| g.contains(it) == is_in)))
        };
        let claims = [(&backbone.included, shared(true)), (&backbone.excluded, shared(false))];
        let is_sound =
            claims.iter().all(|(claimed, all)| claimed.iter().all(|it| all.contains(it)));
        let is_true = match backbone.verdict {
            Verdict::Infeasible => solutions.is_empty() && backbone.complete,
            Verdict::Feasible if backbone.complete => {
                !solutions.is_empty() && claims.iter().all(|(claimed, all)| *claimed == all)
            }
            Verdict::Feasible => !solutions.is_empty() && is_sound,
            Verdict::Unknown => is_sound && !backbone.complete,
            Verdict::Optimal => false,
        };
        assert!(is_true, "{problem:?} {backbone:?}");
    }
}
