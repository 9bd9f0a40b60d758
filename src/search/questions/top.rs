//! The cheapest few solutions.
//!
//! Every solution that is found goes into a [`Pool`], whose last place is the price to beat. The
//! search ends when nothing that is still to be found can beat it.
//!
//! On a route, Yen's algorithm first lists the paths between the ends, for as long as the store
//! accepts enough of them. Otherwise the cheapest solution is sought, and then has to be left out:
//!
//! - If the flat search proved it cheapest, a clause rules it out, and the same query is put again.
//! - A routing solver knows no clauses, only edges that are in or out. So the other solutions are
//!   split into *classes* by the first item on which they differ from it (Lawler, 1972):
//!
//! ```text
//! all but the path a, b, c  =  (a out)  +  (a in, b out)  +  (a in, b in, c out)
//! ```

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, channel};

use super::pool::Pool;
use super::{Side, items};
use crate::distances::SimplePaths;
use crate::error::Error;
use crate::graph::{Cost, Item};
use crate::kernel::{Draft, Fact, Presence, Priority, Version};
use crate::search::candidate::Candidate;
use crate::search::job::Goal;
use crate::search::run::{Query, Run};
use crate::search::turns::Engine;
use crate::search::{Objective, Planner, Search, Solution, Verdict};

/// Yen's algorithm is given up after this many paths in a row that the store rejects. They take
/// about as long as the classes of one solution do.
const MOST_REJECTED: usize = 256;

/// The search nodes that a class gets at first. One that needs more waits for the others, which
/// may lower the price to beat.
const FIRST_PATIENCE: u64 = 64;

/// The result of [`Search::top`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranking {
    /// Solutions with different graphs, best first.
    pub solutions: Vec<Solution>,
    /// Whether they are the best, and as many as were asked for or as there are. If a limit came
    /// first, they are only the best that were found.
    pub complete: bool,
    /// A value that no graph left out is below, or above when maximizing. `None` if the search has
    /// shown that none is left out.
    pub bound: Option<Objective>,
    /// How many search nodes were visited.
    pub search_nodes: u64,
}

impl Search<'_> {
    /// Finds the `count` different graphs that weigh least, unless
    /// [another sum](Self::minimizing) is chosen, each with one solution.
    ///
    /// [`on_solution`](Self::on_solution) hears of each in their order, once it is sure of its place.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Solution, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 5), ("b", "c", 2)])?;
    /// let path = Constraint::path(graph.node("a")?, graph.node("c")?);
    /// let ranking = Store::new(graph).search().assuming(path).top(2)?;
    /// assert!(ranking.complete && ranking.solutions.iter().map(Solution::cost).eq([2, 3]));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn top(mut self, count: usize) -> Result<Ranking, Error> {
        let (aim, (sender, found)) = (self.aim, channel());
        let graph = self.version.domains().graph().clone();
        graph.values(aim.column)?;
        let send = move |solution: &Solution| _ = sender.send(solution.clone());
        let pool = Pool::new(count, aim, graph, self.hooks.on_solution.replace(Box::new(send)));
        let control = self.take_control().negated_if(aim.maximizes);
        let run = self.start_with(Goal::Cheapest(aim), control, &mut Planner::disposable())?;
        let mut top = Top { lower_bound: run.lower_bound(), run, pool, found, count };
        match top.search() {
            Err(Error::Interrupted) if top.run.job.control.is_over() => {}
            result => result?,
        }
        // A pool for no solution has a cutoff below all, and leaves all out.
        let bound =
            if count == 0 { top.lower_bound } else { top.lower_bound.min(top.pool.cutoff()) };
        Ok(Ranking {
            complete: top.lower_bound >= top.pool.cutoff(),
            bound: (bound != Objective::MAX).then(|| aim.signed(bound)),
            search_nodes: top.run.job.control.nodes(),
            solutions: top.pool.into_solutions(&top.run.job.control),
        })
    }
}

struct Top<'a> {
    run: Run<'a>,
    pool: Pool<'a>,
    /// The solutions that have not been put into the pool yet.
    found: Receiver<Solution>,
    count: usize,
    /// No solution that the pool lacks and wants is below this.
    lower_bound: Objective,
}

/// The solutions in which some facts hold.
struct Class {
    /// The root with those facts.
    version: Version,
    facts: Vec<Fact>,
    /// If there are any, the class has only the solutions that deny one of these. The last is
    /// denied first. Each comes with a price that no solution which gets as far is below.
    to_deny: Vec<(Side, Objective)>,
    patience: u64,
}

/// The classes that wait, by their bounds. Of equals, the oldest comes first.
#[derive(Default)]
struct Queue {
    classes: BTreeMap<(Objective, usize), Class>,
    added: usize,
}

impl Queue {
    fn push(&mut self, bound: Objective, class: Class) {
        self.added += 1;
        self.classes.insert((bound, self.added), class);
    }

    /// The same for what is left of a class once some of `to_deny` are known to hold.
    fn push_rest(&mut self, class: Class) {
        if let Some(&(_, bound)) = class.to_deny.last() {
            self.push(bound, class);
        }
    }
}

impl Top<'_> {
    fn search(&mut self) -> Result<(), Error> {
        self.list_routes()?;
        let (version, mut queue) = (self.run.root.clone(), Queue::default());
        let all = Class { version, facts: Vec::new(), to_deny: Vec::new(), patience: u64::MAX };
        queue.push(Objective::MIN, all);
        let mut engine = None;
        while let Some(((bound, _), class)) = queue.classes.pop_first() {
            if !self.goes_on_from(bound) {
                self.run.job.control.discard(queue);
                return Ok(());
            }
            let Some(class) = self.split_off(class, &mut queue)? else { continue };
            let query = Query {
                bound: self.lower_bound,
                below: self.pool.cutoff(),
                patience: class.patience,
                first: engine,
                ..Query::default()
            };
            let outcome = self.run.ask_within(class.version.clone(), &class.facts, query)?;
            self.found.try_iter().for_each(|solution| self.pool.add(solution));
            let engine = *engine.get_or_insert(self.run.winner());
            let Some(bound) = outcome.bound() else { continue };
            match outcome.solution().filter(|_| outcome.verdict() == Verdict::Optimal) {
                None => {
                    queue.push(bound, Class { patience: class.patience.saturating_mul(4), ..class })
                }
                Some(best) if engine == Engine::Flat => {
                    self.run.exclude(best);
                    queue.push(bound, class);
                }
                Some(best) => {
                    let to_deny = self.description(best, bound, &class.version);
                    queue.push_rest(Class { to_deny, ..class });
                }
            }
        }
        self.lower_bound = Objective::MAX;
        Ok(())
    }

    /// Takes a price that no solution still to be found is below, and says whether to look further.
    fn goes_on_from(&mut self, lower_bound: Objective) -> bool {
        self.lower_bound = self.lower_bound.max(lower_bound);
        self.pool.list_up_to(self.lower_bound);
        self.run.job.control.report_only(self.lower_bound);
        self.lower_bound < self.pool.cutoff() && !self.run.job.control.has_met_a_limit()
    }

    /// Puts the routes between the two ends to the store, cheapest first.
    fn list_routes(&mut self) -> Result<(), Error> {
        let Run { root, job, .. } = &self.run;
        let is_suited =
            root.is_consistent() && job.strategy.is_default() && !job.prices.has_gains();
        let Some(route) = job.model.route().filter(|_| is_suited) else { return Ok(()) };
        let (domains, start) = (root.domains(), route.start);
        let (offset, ceiling) = (job.offset(domains), job.model.ceiling(domains, &job.prices));
        let mut paths = SimplePaths::new(&job.prices.graph, domains.closed(), start, route.goal);
        let (mut lower_bound, mut rejected) = (self.lower_bound, 0);
        while self.goes_on_from(lower_bound) && rejected < MOST_REJECTED {
            let Run { root, job, .. } = &self.run;
            job.control.resume(Objective::MAX, u64::MAX);
            job.control.admit_node();
            let Ok(path) = paths.next(&mut || job.control.should_stop(lower_bound)) else { break };
            let (edges, weight) =
                path.filter(|it| it.1 < ceiling).unwrap_or((Vec::new(), Cost::MAX));
            lower_bound = job.prices.price(weight, offset);
            if lower_bound >= self.pool.cutoff() {
                continue;
            }
            let offer = job.judge(root, Candidate::new(root.domains().graph(), edges, []))?;
            match self.found.try_recv() {
                Ok(solution) => (_, rejected) = (self.pool.add(solution), 0),
                // It would take a search to find values for the variables.
                Err(_) if offer.is_accepted => rejected = MOST_REJECTED,
                Err(_) => rejected += 1,
            }
        }
        self.run.job.control.discard(paths);
        Ok(())
    }

    /// Gives the part of `class` that denies the next side, and queues the part that has it.
    fn split_off(&self, mut class: Class, queue: &mut Queue) -> Result<Option<Class>, Error> {
        let Some((side, _)) = class.to_deny.pop() else { return Ok(Some(class)) };
        let with = |fact, to_deny| {
            let mut draft =
                Draft::new(class.version.clone()).until(self.run.job.control.deadline());
            draft.decide(fact)?;
            let (version, _) = draft.settle_up_to(Priority::Cheap)?;
            let facts = [&class.facts[..], &[fact]].concat();
            Ok(Class { version, facts, to_deny, patience: FIRST_PATIENCE })
        };
        if class.version.domains().holds(side.fact()) {
            queue.push_rest(class);
            return Ok(None);
        }
        queue.push_rest(with(side.fact(), std::mem::take(&mut class.to_deny))?);
        with(side.opposite().fact(), Vec::new()).map(Some)
    }

    /// The sides that tell `solution` from all others of `version`, where its `price` is least.
    fn description(
        &self,
        solution: &Solution,
        price: Objective,
        version: &Version,
    ) -> Vec<(Side, Objective)> {
        let (job, graph) = (&self.run.job, version.domains().graph());
        if job.model.is_one_route() {
            let own = solution.edges().iter().rev().map(|&edge| Item::Edge(edge));
            return own.map(|item| (Side { item, is_in: true }, price)).collect();
        }
        let sides =
            items(version.domains(), Presence::Open).map(|it| Side::of(it, solution.domains()));
        let (own, others): (Vec<_>, Vec<_>) = sides.partition(|side| side.is_in);
        let surplus =
            |item| if job.prices.has_gains() { 0 } else { job.prices.aim.price(graph, item) };
        let mut others =
            Vec::from_iter(others.into_iter().map(|it| (it, price + surplus(it.item))));
        others.sort_by_key(|&(_, bound)| bound);
        // An item that costs nothing often makes a tie, and enough ties end the search.
        let free = others.partition_point(|&(_, bound)| bound == price).min(self.count);
        others.splice(free..free, own.into_iter().rev().map(|side| (side, price)));
        others.reverse();
        others
    }
}
