//! Taking a search to its end, or from one solution to the next.

use std::fmt;

use super::tree::{Job, Tree};
use super::{Objective, Outcome, Solution};
use crate::error::Error;
use crate::kernel::Version;

/// A search that has started.
pub(super) struct Run<'a> {
    pub(super) root: Version,
    pub(super) job: Job<'a>,
    pub(super) tree: Tree,
    #[cfg(feature = "parallel")]
    pub(super) parallel: bool,
}

impl Run<'_> {
    /// Takes what is known of the objective beforehand.
    pub(super) fn raise_bound(&mut self, bound: Objective) {
        self.tree.stack.iter_mut().for_each(|node| node.bound = node.bound.max(bound));
    }

    /// Searches to the end or to a limit, and gives the least bound of what is left.
    pub(super) fn finish(&mut self) -> Result<Objective, Error> {
        while self.tree.has_work(&self.job) {
            #[cfg(feature = "parallel")]
            if self.parallel && self.tree.can_share(&self.job) {
                return super::parallel::finish(&mut self.tree, &self.job);
            }
            self.tree.step(&self.job)?;
        }
        Ok(self.tree.floor())
    }

    pub(super) fn outcome(&mut self) -> Result<Outcome, Error> {
        let floor = self.finish()?;
        Ok(Outcome::of(&self.job.control, floor, self.job.goal.optimises()))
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
        self.0.tree.stack.is_empty() && !self.0.job.control.was_stopped()
    }

    /// How many search nodes have been visited so far.
    pub fn search_nodes(&self) -> u64 {
        self.0.job.control.nodes()
    }
}

impl Iterator for Solutions<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Run { job, tree, .. } = &mut self.0;
        while tree.has_work(job) {
            if let Some(found) = tree.step(job).inspect_err(|_| job.control.stop()).transpose() {
                return Some(found.map(|version| job.solution(version.domains())));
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
