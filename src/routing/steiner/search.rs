//! Depth-first branch and bound on whether a vertex is in the tree.
//!
//! A branch stands for the trees that use only its links, hold its fixed vertices, and have no leaf
//! but the problem's own terminals. Its links are a prefix of one shared list. Dropping a link
//! moves it behind that prefix, so going back to an earlier branch only restores a length.

use fastrand::Rng;

use super::ascent::{Dual, ascend};
use super::elimination::useful_links;
use super::subgraph::{Link, Subgraph};
use super::trees::Tree;
use super::{FAR, Length, Prices};
use crate::graph::NodeId;
use crate::routing::compact::{LinkId, Vertex};
use crate::routing::meter::{Meter, Stopped};

/// From this many links on, a first tree is offered before any bound is worked out.
const LARGE: usize = 10_000;

#[derive(Clone, Copy)]
struct Branch {
    link_count: usize,
    fixed_count: usize,
    /// No tree of the branch is shorter.
    bound: Length,
}

struct Search<'a, 'm> {
    prices: &'a Prices<'a>,
    meter: &'a mut Meter<'m>,
    links: Vec<Link>,
    /// The root, the problem's terminals, then the vertices that branching has put in.
    fixed: Vec<Vertex>,
    terminal_count: usize,
    /// The branches yet to be searched, each with the vertex that it has to leave out. Their bounds
    /// never fall along the list.
    postponed: Vec<(Branch, Vertex)>,
    numbers: Vec<Option<Vertex>>,
    rng: Rng,
}

/// Offers shorter and shorter trees, until none is left below the cutoff.
pub(super) fn solve(
    prices: &Prices,
    links: Vec<Link>,
    root: NodeId,
    terminals: &[NodeId],
    meter: &mut Meter,
) -> Result<(), Stopped> {
    let fixed = [root].into_iter().chain(terminals.iter().copied());
    let mut search = Search {
        prices,
        meter,
        links,
        fixed: fixed.map(|node| Vertex::new(node.index())).collect(),
        terminal_count: terminals.len(),
        postponed: Vec::new(),
        numbers: vec![None; prices.network.graph.node_count()],
        rng: Rng::with_seed(0),
    };
    search.run()
}

impl Search<'_, '_> {
    fn run(&mut self) -> Result<(), Stopped> {
        let mut branch =
            Branch { link_count: self.links.len(), fixed_count: self.fixed.len(), bound: 0 };
        if self.meter.monitor.wants_any() || branch.link_count >= LARGE {
            let graph = self.subgraph(branch)?;
            match Tree::by_shortest_paths(&graph, |link| graph.links[link].length, self.meter)? {
                Some(tree) => self.offer(&graph, &tree),
                None => return Ok(()),
            }
        }
        loop {
            self.meter.monitor.count_node();
            if let Some(vertex) = self.tighten(&mut branch)? {
                self.postponed.push((branch, vertex));
                self.fixed.push(vertex);
                branch.fixed_count += 1;
            } else if let Some((other, vertex)) = self.postponed.pop() {
                branch = other;
                self.fixed.truncate(branch.fixed_count);
                self.keep_links(&mut branch, |_, link| link.tail != vertex && link.head != vertex);
            } else {
                return Ok(());
            }
        }
    }

    /// Bounds and shrinks `branch` while that pays. Returns the vertex to split it on, or `None` if
    /// it holds no better tree.
    fn tighten(&mut self, branch: &mut Branch) -> Result<Option<Vertex>, Stopped> {
        while branch.bound < self.cutoff() {
            let graph = self.subgraph(*branch)?;
            let mut order: Vec<_> = graph.terminals().collect();
            self.rng.shuffle(&mut order);
            let Some(dual) = ascend(&graph, order.into_iter(), self.cutoff(), self.meter)? else {
                break;
            };
            self.raise_bound(branch, dual.bound);
            let Some(tree) = self.find_tree(&graph, &dual)? else { break };
            if branch.bound >= self.cutoff() {
                break;
            }
            let useful = useful_links(&graph, &dual, self.leaves(), self.cutoff(), self.meter)?;
            let before = branch.link_count;
            self.keep_links(branch, |place, _| useful[place]);
            if branch.link_count >= before - before / 5 {
                // With no optional vertex, the tree just found was the shortest.
                return Ok(busiest_vertex(&graph, &dual, &tree).map(|at| graph.originals[at]));
            }
        }
        Ok(None)
    }

    fn subgraph(&mut self, branch: Branch) -> Result<Subgraph, Stopped> {
        self.meter.poll()?;
        let links = self.links[..branch.link_count].iter().copied();
        Ok(Subgraph::new(links, &self.fixed, &mut self.numbers))
    }

    /// Builds a tree from the saturated links, improves it and offers it.
    fn find_tree(&mut self, graph: &Subgraph, dual: &Dual) -> Result<Option<Tree>, Stopped> {
        let length = |id: LinkId| if dual.reduced[id] == 0 { graph.links[id].length } else { FAR };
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
        if tree.length(graph) < self.cutoff() {
            self.prices.offer(tree.links().map(|link| graph.links[link].edge), self.meter.monitor);
        }
    }

    fn raise_bound(&mut self, branch: &mut Branch, bound: Length) {
        branch.bound = branch.bound.max(bound);
        let weakest = self.postponed.first().map_or(branch.bound, |(first, _)| first.bound);
        self.meter.monitor.raise_bound(self.prices.cost(weakest));
    }

    /// Drops the links that fail `keep`, which is also told their place before the call.
    fn keep_links(&mut self, branch: &mut Branch, keep: impl Fn(usize, &Link) -> bool) {
        let mut kept = 0;
        for place in 0..branch.link_count {
            if keep(place, &self.links[place]) {
                self.links.swap(kept, place);
                kept += 1;
            }
        }
        branch.link_count = kept;
    }

    /// The problem's own terminals, as every subgraph numbers them.
    fn leaves(&self) -> impl Iterator<Item = Vertex> + use<> {
        Vertex::range(1..self.terminal_count + 1)
    }

    fn cutoff(&self) -> Length {
        self.prices.cutoff(self.meter.monitor)
    }
}

/// The optional vertex with the most links in `tree`, and among those the most saturated ones.
fn busiest_vertex(graph: &Subgraph, dual: &Dual, tree: &Tree) -> Option<Vertex> {
    let mut children = vec![0; graph.vertex_count()];
    tree.links().for_each(|link| children[graph.links[link].tail] += 1);
    graph.optional().max_by_key(|&vertex| {
        let links = graph.incoming.at(vertex).iter().chain(graph.outgoing.at(vertex));
        (children[vertex], links.filter(|&&(link, _)| dual.reduced[link] == 0).count())
    })
}
