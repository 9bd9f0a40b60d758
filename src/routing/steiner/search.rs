//! Depth-first branch and bound on whether a vertex is in the tree.
//!
//! A branch stands for the trees that use only its arcs, hold its fixed vertices, and have no leaf
//! but the problem's own terminals. Its arcs are a prefix of one shared list. Dropping an arc
//! moves it behind that prefix, so going back to an earlier branch only restores a length.
//!
//! The search runs several times, each time for the trees shorter than a *target* that starts just
//! above the bound and then takes doubling steps. A low target drops most arcs at once, keeps the
//! search from getting lost among poor trees, and raises the bound when nothing is below it.

use fastrand::Rng;

use super::ascent::{Ascent, Dual};
use super::elimination::{unavoidable_vertices, useful_arcs};
use super::subgraph::{Arc, FAR, Length, Scale, Subgraph};
use super::subtrees;
use super::trees::Tree;
use crate::distances::Interrupted;
use crate::graph::{EdgeId, NodeId};
use crate::routing::compact::{ArcId, Vertex};
use crate::routing::meter::Meter;

/// From this many arcs on, a first tree is offered before any bound is worked out.
const LARGE: usize = 10_000;

/// The first target is this fraction of the way from the bound to the cutoff.
const FIRST_STEP_DIVISOR: Length = 8;

#[derive(Clone, Copy)]
struct Branch {
    arc_count: usize,
    fixed_count: usize,
    /// No tree of the branch is shorter.
    bound: Length,
}

struct Search<'a, 'm> {
    scale: &'a Scale<'a>,
    meter: &'a mut Meter<'m>,
    arcs: Vec<Arc>,
    /// The root, the problem's terminals, then the vertices that the branch has to hold.
    fixed: Vec<Vertex>,
    terminal_count: usize,
    /// The branches yet to be searched, each with the vertex that it has to leave out. Their bounds
    /// never fall along the list.
    postponed: Vec<(Branch, Vertex)>,
    target: Length,
    /// The edge that entered each vertex in the latest tree, whether or not that was the best.
    guide: Vec<Option<EdgeId>>,
    numbers: Vec<Option<Vertex>>,
    rng: Rng,
}

/// Offers shorter and shorter trees, until none is left below the cutoff.
pub(super) fn solve(
    scale: &Scale,
    arcs: Vec<Arc>,
    root: NodeId,
    terminals: &[NodeId],
    meter: &mut Meter,
) -> Result<(), Interrupted> {
    let fixed = [root].into_iter().chain(terminals.iter().copied());
    let mut search = Search {
        scale,
        meter,
        arcs,
        fixed: fixed.map(|node| Vertex::new(node.index())).collect(),
        terminal_count: terminals.len(),
        postponed: Vec::new(),
        target: FAR,
        guide: vec![None; scale.extras.network.graph.node_count()],
        numbers: vec![None; scale.extras.network.graph.node_count()],
        rng: Rng::with_seed(0),
    };
    search.run()
}

impl Search<'_, '_> {
    fn run(&mut self) -> Result<(), Interrupted> {
        let mut branch =
            Branch { arc_count: self.arcs.len(), fixed_count: self.fixed.len(), bound: 0 };
        if self.meter.monitor.wants_any() || branch.arc_count >= LARGE {
            let graph = self.subgraph(branch)?;
            match Tree::by_shortest_paths(&graph, |arc| graph.arcs[arc].length, self.meter)? {
                Some(tree) => self.offer(&graph, &tree),
                None => return Ok(()),
            }
        }
        self.meter.monitor.count_node();
        let mut step: Length = 0;
        while self.tighten(&mut branch)?.is_some() {
            if step == 0 && self.join_subtrees(&mut branch)? {
                break;
            }
            let gap = self.cutoff().saturating_sub(branch.bound);
            step = (2 * step).max(gap / FIRST_STEP_DIVISOR).max(1);
            self.target = branch.bound + step.min(gap);
            self.explore(branch)?;
            self.fixed.truncate(branch.fixed_count);
            let reached = std::mem::replace(&mut self.target, FAR);
            self.raise_bound(&mut branch, reached);
        }
        Ok(())
    }

    /// Tries the method for few terminals, and says whether that settled the problem.
    fn join_subtrees(&mut self, branch: &mut Branch) -> Result<bool, Interrupted> {
        if !subtrees::suits(self.terminal_count, self.guide.iter().flatten().count()) {
            return Ok(false);
        }
        let graph = self.subgraph(Branch { fixed_count: self.terminal_count + 1, ..*branch })?;
        if self.terminal_count * graph.vertex_count() > subtrees::MAX_TABLE {
            return Ok(false);
        }
        let ascent = self.ascent(&graph).with_shares();
        let Some(dual) = ascent.run(graph.terminals(), self.cutoff(), self.meter)? else {
            return Ok(true);
        };
        let bound = subtrees::solve(&graph, &dual, self.scale, self.meter)?;
        self.raise_bound(branch, bound);
        Ok(bound >= self.cutoff())
    }

    /// Searches all of `branch`.
    fn explore(&mut self, mut branch: Branch) -> Result<(), Interrupted> {
        loop {
            self.meter.monitor.count_node();
            if let Some(vertex) = self.tighten(&mut branch)? {
                self.postponed.push((branch, vertex));
                self.fix(&mut branch, vertex);
            } else if let Some((other, vertex)) = self.postponed.pop() {
                branch = other;
                self.fixed.truncate(branch.fixed_count);
                self.keep_arcs(&mut branch, |_, arc| arc.tail != vertex && arc.head != vertex);
            } else {
                return Ok(());
            }
        }
    }

    /// Bounds and shrinks `branch` while that pays. Returns the vertex to split it on, or `None` if
    /// it holds no better tree.
    fn tighten(&mut self, branch: &mut Branch) -> Result<Option<Vertex>, Interrupted> {
        while branch.bound < self.cutoff() {
            let (before, gap) = (branch.arc_count, self.cutoff() - branch.bound);
            let graph = self.subgraph(*branch)?;
            let mut order: Vec<_> = graph.terminals().collect();
            self.rng.shuffle(&mut order);
            let Some(dual) = self.ascent(&graph).run(order, self.cutoff(), self.meter)? else {
                break;
            };
            self.raise_bound(branch, dual.bound);
            let Some(tree) = self.find_tree(&graph, &dual)? else { break };
            // With no optional vertex, the tree just found was the shortest.
            if branch.bound >= self.cutoff() || graph.optional().next().is_none() {
                break;
            }
            let mut useful = useful_arcs(&graph, &dual, self.leaves(), self.cutoff(), self.meter)?;
            let unavoidable = unavoidable_vertices(&graph, &mut useful);
            unavoidable.iter().for_each(|&vertex| self.fix(branch, graph.originals[vertex]));
            self.keep_arcs(branch, |place, _| useful[place]);
            let pays = branch.arc_count < before - before / 5
                || self.cutoff() - branch.bound < gap - gap / 10;
            let busiest = || busiest_vertex(&graph, &dual, &tree, &useful, &unavoidable);
            if !pays && let Some(vertex) = busiest() {
                return Ok(Some(graph.originals[vertex]));
            }
        }
        Ok(None)
    }

    fn fix(&mut self, branch: &mut Branch, vertex: Vertex) {
        self.fixed.push(vertex);
        branch.fixed_count += 1;
    }

    fn ascent<'g>(&self, graph: &'g Subgraph) -> Ascent<'g> {
        let ascent = Ascent::new(graph);
        ascent.guided_by(|arc| self.guide[graph.originals[arc.head]] == Some(arc.edge))
    }

    fn subgraph(&mut self, branch: Branch) -> Result<Subgraph, Interrupted> {
        self.meter.poll()?;
        let arcs = self.arcs[..branch.arc_count].iter().copied();
        Subgraph::new(arcs, &self.fixed[..branch.fixed_count], &mut self.numbers, self.meter)
    }

    /// Builds a tree from the saturated arcs, improves it and offers it.
    fn find_tree(&mut self, graph: &Subgraph, dual: &Dual) -> Result<Option<Tree>, Interrupted> {
        let length = |id: ArcId| if dual.reduced[id] == 0 { graph.arcs[id].length } else { FAR };
        let Some(mut tree) = Tree::by_shortest_paths(graph, length, self.meter)? else {
            return Ok(None);
        };
        self.offer(graph, &tree);
        if dual.bound < self.cutoff() {
            tree.respan(graph, &mut self.numbers, self.meter)?;
            self.offer(graph, &tree);
        }
        Ok(Some(tree))
    }

    fn offer(&mut self, graph: &Subgraph, tree: &Tree) {
        let tree = tree.pruned(graph, self.leaves());
        self.guide.fill(None);
        for arc in tree.arcs().map(|arc| graph.arcs[arc]) {
            self.guide[graph.originals[arc.head]] = Some(arc.edge);
        }
        if tree.length(graph) < self.scale.cutoff(self.meter.monitor) {
            self.scale
                .extras
                .offer(tree.arcs().map(|arc| graph.arcs[arc].edge), self.meter.monitor);
        }
    }

    fn raise_bound(&mut self, branch: &mut Branch, bound: Length) {
        branch.bound = branch.bound.max(bound);
        let weakest = self.postponed.first().map_or(branch.bound, |(first, _)| first.bound);
        self.meter.monitor.raise_bound(self.scale.cost(weakest.min(self.cutoff())));
    }

    /// Drops the arcs that fail `keep`, which is also told their place before the call.
    fn keep_arcs(&mut self, branch: &mut Branch, keep: impl Fn(usize, &Arc) -> bool) {
        let mut kept = 0;
        for place in 0..branch.arc_count {
            if keep(place, &self.arcs[place]) {
                self.arcs.swap(kept, place);
                kept += 1;
            }
        }
        branch.arc_count = kept;
    }

    /// The problem's own terminals, as every subgraph numbers them.
    fn leaves(&self) -> impl Iterator<Item = Vertex> + use<> {
        (1..self.terminal_count + 1).map(Vertex::new)
    }

    fn cutoff(&self) -> Length {
        self.scale.cutoff(self.meter.monitor).min(self.target)
    }
}

/// The vertex still in doubt that has the most saturated arcs, then the most children in `tree`.
fn busiest_vertex(
    graph: &Subgraph,
    dual: &Dual,
    tree: &Tree,
    useful: &[bool],
    unavoidable: &[Vertex],
) -> Option<Vertex> {
    let mut children = vec![0; graph.vertex_count()];
    tree.arcs().for_each(|arc| children[graph.arcs[arc].tail] += 1);
    let in_doubt = graph.optional().filter(|vertex| unavoidable.binary_search(vertex).is_err());
    in_doubt.max_by_key(|&vertex| {
        let arcs = graph.incoming.at(vertex).iter().chain(graph.outgoing.at(vertex));
        let saturated = arcs.filter(|&&(arc, _)| useful[arc.index()] && dual.reduced[arc] == 0);
        (saturated.count(), children[vertex])
    })
}
