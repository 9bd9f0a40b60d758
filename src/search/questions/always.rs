//! What all solutions share, which is called their *backbone*.
//!
//! Each node and edge that pruning leaves open has a side in the first solution, and is a *suspect*
//! of having it in all. A query asks for a solution with the other side. If there is none, the
//! suspect is proved, and is propagated. If there is one, it clears every suspect that it differs on.

use std::collections::VecDeque;

use super::{Side, items};
use crate::error::Error;
use crate::graph::Item;
use crate::kernel::{Domains, Draft, GraphBounds, Presence, Sides, Version};
use crate::search::branching::any_variable;
use crate::search::job::Goal;
use crate::search::run::{Query, Run};
use crate::search::{Search, Verdict};

/// The search nodes that a suspect gets at first. One that needs more goes to the back of the
/// queue, so a hard one does not keep the easy ones out of an answer that a limit cuts short.
const FIRST_PATIENCE: u64 = 64;

/// The result of [`Search::always`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backbone {
    /// Whether there is a solution. It is never [`Optimal`](Verdict::Optimal). If it is
    /// [`Infeasible`](Verdict::Infeasible), both lists are empty.
    pub verdict: Verdict,
    /// What is in every solution: nodes first, and each kind by index.
    pub included: Vec<Item>,
    /// What is in no solution, in the same order.
    pub excluded: Vec<Item>,
    /// Whether those are all. If a limit came first, they are what was proved by then.
    pub complete: bool,
    /// How many search nodes were visited.
    pub search_nodes: u64,
}

impl Search<'_> {
    /// Finds the nodes and edges that are in every solution, and those that are in none. Pruning
    /// may leave some of them open.
    ///
    /// ```
    /// use unprune::{Column, Comparison, Constraint, Graph, Item, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 4)])?;
    /// let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::path(a, c))?;
    /// store.post(Constraint::total(Column::Edges, Comparison::NotEqual, 1))?;
    /// let backbone = store.search().always()?;
    /// assert!(backbone.complete && backbone.included.contains(&Item::Node(b)));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn always(self) -> Result<Backbone, Error> {
        let (mut run, mut verdict) = (self.start(Goal::First)?, Verdict::Unknown);
        run.job.control.report_only(0);
        let complete = match prove_all(&mut run, &mut verdict) {
            Err(Error::Interrupted) if run.job.control.is_over() => false,
            result => result?,
        };
        let [included, excluded] = [Presence::In, Presence::Out].map(|presence| match verdict {
            Verdict::Infeasible => Vec::new(),
            _ => items(run.root.domains(), presence).collect(),
        });
        Ok(Backbone {
            verdict,
            included,
            excluded,
            complete,
            search_nodes: run.job.control.nodes(),
        })
    }
}

/// Adds the backbone to the root of `run`, and says whether it got to the end.
fn prove_all(run: &mut Run, verdict: &mut Verdict) -> Result<bool, Error> {
    run.settle_root(None)?;
    let first = run.ask(&[], Query::default())?;
    *verdict = first.verdict();
    let Some(first) = first.solution() else { return Ok(*verdict == Verdict::Infeasible) };
    let open = items(run.root.domains(), Presence::Open);
    let mut suspects =
        Suspects(open.map(|it| (Side::of(it, first.domains()), FIRST_PATIENCE)).collect());
    if run.job.model.route().is_none()
        && let Some(greatest) = greatest_graph(run)?
    {
        suspects.clear_by(greatest.domains(), run);
    }
    // From the back, since the ends of an edge are in wherever it is.
    while let Some((suspect, patience)) = suspects.0.pop_back() {
        if run.root.domains().holds(suspect.fact()) {
            continue;
        } else if run.job.control.has_met_a_limit() {
            return Ok(false);
        }
        let query = Query { patience, first: Some(run.winner()), ..Query::default() };
        let outcome = run.ask(&[suspect.opposite().fact()], query)?;
        match (outcome.solution(), outcome.verdict()) {
            (Some(solution), _) => suspects.clear_by(solution.domains(), run),
            (None, Verdict::Infeasible) => run.settle_root(Some(suspect.fact()))?,
            (None, _) => suspects.0.push_front((suspect, patience.saturating_mul(4))),
        }
    }
    Ok(true)
}

/// Each with the search nodes that it gets next.
struct Suspects(VecDeque<(Side, u64)>);

impl Suspects {
    /// Drops those that a solution differs on, and steers the next query against all the others.
    fn clear_by(&mut self, decided: &Domains, run: &mut Run) {
        self.0.retain(|(side, _)| decided.holds(side.fact()));
        run.prefer(self.0.iter().map(|(side, _)| side.opposite().fact()));
    }
}

/// All that is not out, if that is a solution. The routing solvers give only small graphs, so
/// this one saves a query for nearly every item.
fn greatest_graph(Run { root, job, .. }: &Run) -> Result<Option<Version>, Error> {
    let (domains, graph) = (root.domains(), root.domains().graph());
    let all = |sides: &Sides, count| Sides::exactly(sides.excluded.absent(count), count);
    let bounds = GraphBounds {
        nodes: all(&domains.bounds.nodes, graph.node_count()),
        edges: all(&domains.bounds.edges, graph.edge_count()),
    };
    let imposed = job.settle(Draft::narrowed(root, bounds), [])?;
    Ok(imposed.filter(|it| any_variable(it.domains(), &job.model.variables).is_none()))
}
