//! Taking a search to its end, or from one solution to the next.

mod query;

use std::fmt;
use std::sync::Arc;

pub(super) use query::Query;

use super::annealing::Annealing;
use super::flat::{Encoding, Flat};
use super::job::{Goal, Job};
use super::tree::{Node, Tree};
use super::turns::{Engine, Turns};
use super::{Objective, Outcome, Solution};
use crate::error::Error;
use crate::kernel::{Fact, Version};

/// Two engines that list solutions have to remember them, so as to give none twice. After this
/// many, the one that has found more goes on alone.
const MOST_LISTED_BY_BOTH: u64 = 256;

/// A search that has started.
pub(super) struct Run<'a> {
    /// Only its cheap propagators need have run.
    pub(super) root: Version,
    pub(super) job: Job<'a>,
    pub(super) tree: Tree,
    /// It is made when its first turn comes.
    flat: Option<Flat>,
    annealing: Annealing,
    turns: Turns,
    /// What a limit on the objective itself says. The tree search would take it for a lead.
    least_price: Objective,
    /// What holds beside the constraints, in the present query, and that query's seed.
    facts: Vec<Fact>,
    seed: Option<u64>,
    /// A planner's encoding, until the flat search takes it.
    pub(super) kept: Option<Arc<Encoding>>,
    /// Whether the encoding is to outlive the search.
    pub(super) is_kept: bool,
    #[cfg(feature = "parallel")]
    pub(super) parallel: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(root: Version, job: Job<'a>) -> Result<Self, Error> {
        let (turns, mut tree) = (Turns::new(&job), Tree::default());
        tree.stack
            .extend(root.is_consistent().then(|| Node::root(root.clone(), &job)).transpose()?);
        let least_price = match job.goal {
            Goal::Cheapest(aim) => job.model.least_price(aim),
            _ => Objective::MIN,
        };
        Ok(Self {
            least_price,
            annealing: Annealing::new(&job, root.clone(), 0),
            root,
            job,
            tree,
            flat: None,
            turns,
            facts: Vec::new(),
            seed: None,
            kept: None,
            is_kept: false,
            #[cfg(feature = "parallel")]
            parallel: false,
        })
    }

    /// Takes what is known of the objective beforehand.
    pub(super) fn raise_bound(&mut self, bound: Objective) {
        self.tree.stack.iter_mut().for_each(|node| node.bound = node.bound.max(bound));
    }

    pub(super) fn leaves_all_to_learning(&self) -> bool {
        self.turns.only == Some(Engine::Flat)
    }

    /// What a planner is to keep of the flat search.
    pub(super) fn take_encoding(&mut self) -> Option<Arc<Encoding>> {
        let flat = self.flat.take_if(|_| self.is_kept);
        flat.and_then(Flat::into_kept).map(Arc::new).or(self.kept.take())
    }

    /// Searches to the end or to a limit, and gives the least bound of what is left.
    pub(super) fn finish(&mut self) -> Result<Objective, Error> {
        while self.has_work() {
            #[cfg(feature = "parallel")]
            if self.parallel
                && let Some(lower_bound) = self.finish_in_parallel()?
            {
                return Ok(lower_bound.max(self.least_price));
            }
            self.step()?;
        }
        Ok(self.lower_bound())
    }

    pub(super) fn outcome(&mut self) -> Result<Outcome, Error> {
        let lower_bound = self.finish()?;
        Ok(Outcome::of(&self.job.control, lower_bound, self.job.goal.optimises()))
    }

    /// Each engine's bound holds for all solutions below the incumbent.
    pub(super) fn lower_bound(&self) -> Objective {
        let by_flat = self.flat.as_ref().map_or(Objective::MIN, Flat::lower_bound);
        self.tree.lower_bound().max(by_flat).max(self.least_price)
    }

    fn has_work(&mut self) -> bool {
        self.tree.drop_overtaken(&self.job);
        let (lower_bound, control) = (self.lower_bound(), &self.job.control);
        lower_bound < control.cutoff() && !control.should_stop(lower_bound)
    }

    /// Lets the engine whose turn it is take one step.
    fn step(&mut self) -> Result<(), Error> {
        let control = &self.job.control;
        if self.job.goal.enumerates()
            && self.turns.only.is_none()
            && control.solutions() >= MOST_LISTED_BY_BOTH
        {
            let by_flat = self.flat.as_ref().map_or(0, Flat::listed);
            let engine =
                if 2 * by_flat > control.solutions() { Engine::Flat } else { Engine::Tree };
            self.turns.leave_to(engine, &self.job);
        }
        let lower_bound = self.lower_bound();
        if self.annealing.is_due(&self.job) {
            return self.annealing.step(&self.job);
        }
        let is_tree_ahead = self.job.goal.optimises()
            && self.flat.as_ref().is_some_and(|flat| flat.lower_bound() < self.tree.lower_bound());
        match (self.turns.next(&self.job, is_tree_ahead), &mut self.flat) {
            (Engine::Tree, _) => self.tree.step(&self.job)?,
            (Engine::Flat, None) => self.start_flat(),
            (Engine::Flat, Some(flat)) => {
                if !flat.step(&self.job, lower_bound)? {
                    self.give_up_flat();
                }
            }
        }
        Ok(())
    }

    fn start_flat(&mut self) {
        let is_kept = self.is_kept && !self.job.model.is_opaque;
        let kept = self.kept.take_if(|_| is_kept).map(Arc::unwrap_or_clone);
        self.flat = Flat::new(&self.root, &self.job, kept, is_kept);
        let Some(flat) = &mut self.flat else { return self.give_up_flat() };
        if flat.propagates_poorly() {
            self.turns.call_in_tree(&self.job);
        }
        self.job.excluded().iter().for_each(|graph| flat.exclude(&graph.nodes, &graph.edges));
        self.brief_flat();
    }

    /// The tree search goes on alone, unless it would list solutions that have been forgotten.
    fn give_up_flat(&mut self) {
        let has_listed = self.flat.take().is_some_and(|flat| flat.listed() > 0);
        if has_listed && self.leaves_all_to_learning() {
            self.job.control.stop();
        }
        self.turns.is_flat_refused = true;
        self.turns.leave_to(Engine::Tree, &self.job);
    }

    /// Once there is work to share, finishes the search on all threads.
    #[cfg(feature = "parallel")]
    fn finish_in_parallel(&mut self) -> Result<Option<Objective>, Error> {
        let lower_bound = self.lower_bound();
        let Self { tree, job, flat, turns, annealing, .. } = self;
        match (turns.only, flat) {
            (Some(Engine::Tree), _) if tree.can_share(job) => {
                super::parallel::finish(tree, job).map(Some)
            }
            (None, Some(flat)) if !job.goal.enumerates() && rayon::current_num_threads() > 1 => {
                job.effort.never_pause();
                super::parallel::race(tree, flat, annealing, job, lower_bound).map(Some)
            }
            _ => Ok(None),
        }
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.job.control.discard((self.flat.take(), std::mem::take(&mut self.tree)));
    }
}

/// The iterator that [`Search::solutions`](super::Search::solutions) gives. It ends early at a limit, and after an error.
///
/// ```
/// use unprune::{Constraint, Graph, Store};
///
/// let graph = Graph::from_edges([("a", "b", 3), ("a", "b", 4)])?;
/// let path = Constraint::path(graph.node("a")?, graph.node("b")?);
/// let mut total = 0;
/// for solution in Store::new(graph).search().assuming(path).solutions()? {
///     total += solution?.cost();
/// }
/// assert_eq!(total, 7);
/// # Ok::<(), unprune::Error>(())
/// ```
pub struct Solutions<'a>(pub(super) Run<'a>);

impl Solutions<'_> {
    /// Whether every solution has been given. After the iterator's end, `false` means that a limit
    /// or an error cut it short.
    pub fn is_complete(&self) -> bool {
        self.0.lower_bound() == Objective::MAX && !self.0.job.control.was_stopped()
    }

    /// How many search nodes have been visited so far.
    pub fn search_nodes(&self) -> u64 {
        self.0.job.control.nodes()
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let run = &mut self.0;
        while run.has_work() {
            let step = run.step().inspect_err(|_| run.job.control.stop());
            if let Some(found) = step.map(|()| run.job.take_listed()).transpose() {
                return Some(found);
            }
        }
        None
    }
}

impl std::iter::FusedIterator for Solutions<'_> {}

impl fmt::Debug for Solutions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").finish_non_exhaustive()
    }
}
