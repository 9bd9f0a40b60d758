//! The simple paths between two nodes, cheapest first, by Yen's algorithm (1971).
//!
//! The paths not yet given fall into *classes*, after Lawler (1972): those that share a prefix with
//! a path that was given, and then leave it by none of some banned edges. Giving the cheapest path
//! of a class splits the rest of that class into one class for each further edge of the path.
//!
//! Yen searches every class at once. Here a class waits under a lower bound that costs one look at
//! a node's edges, and is searched only if it comes first. That search is A* guided by the
//! distances to the goal, so it mostly expands just the nodes of the path that it finds.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::finder::PathFinder;
use super::goal_tree::{Detour, GoalTree, Route};
use super::metric::{Interrupt, Interrupted};
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// The paths that begin with the first `shared` edges of `path`, and go on by no `banned` edge.
#[derive(Clone)]
struct Class {
    path: Arc<[EdgeId]>,
    shared: usize,
    banned: Vec<EdgeId>,
    /// Whether `path` is itself the cheapest of the class.
    is_solved: bool,
}

/// Gives each simple path along open edges once. From the goal itself it gives the simple cycles
/// through it, and a cycle and its mirror image count as one.
#[derive(Clone)]
pub(crate) struct SimplePaths {
    tree: GoalTree,
    finder: PathFinder,
    start: NodeId,
    /// By lower bound. Of equals, a solved class comes first, and then the newest.
    classes: BTreeMap<(Cost, bool, Reverse<usize>), Class>,
    class_count: usize,
    /// The cost of the first path.
    cheapest: Option<Cost>,
}

impl SimplePaths {
    pub(crate) fn new(graph: &Graph, closed: &Bits, start: NodeId, goal: NodeId) -> Self {
        let (tree, finder) = (GoalTree::new(graph, closed, goal), PathFinder::default());
        let mut paths =
            Self { tree, finder, start, classes: BTreeMap::new(), class_count: 0, cheapest: None };
        if start != goal {
            paths.add(0, Class { path: [].into(), shared: 0, banned: vec![], is_solved: false });
            return paths;
        }
        for (edge, next) in graph.out_edges(start).filter(|arc| !closed.contains(arc.0.index())) {
            let (path, banned) = ([edge].into(), vec![edge]);
            let class = Class { path, shared: 1, banned, is_solved: next == goal };
            paths.add(graph.weight(edge).into(), class);
        }
        paths
    }

    /// The cheapest path not yet given, in travel order. After an interruption it can be asked again.
    pub(crate) fn next(&mut self, interrupt: Interrupt) -> Result<Option<Route>, Interrupted> {
        while let Some(((bound, ..), class)) = self.classes.pop_first() {
            if !class.is_solved {
                let searched = self.search(bound, &class, interrupt);
                searched.inspect_err(|_| self.add(bound, class))?;
                continue;
            }
            self.cheapest.get_or_insert(bound);
            self.split(&class);
            if !self.is_mirror_image(&class.path) {
                return Ok(Some((class.path.to_vec(), bound)));
            }
        }
        Ok(None)
    }

    /// How many nodes the searches have expanded.
    #[cfg(test)]
    pub(super) fn work(&self) -> usize {
        self.finder.work()
    }

    fn add(&mut self, bound: Cost, class: Class) {
        self.class_count += 1;
        self.classes.insert((bound, !class.is_solved, Reverse(self.class_count)), class);
    }

    /// Puts `class` back solved or with a higher bound, unless it is empty.
    fn search(&mut self, bound: Cost, class: &Class, stop: Interrupt) -> Result<(), Interrupted> {
        if stop() {
            return Err(Interrupted);
        }
        let (graph, prefix) = (&self.tree.roads().graph, &class.path[..class.shared]);
        let (mut passed, mut at, mut paid) = (FxHashSet::default(), self.start, 0);
        for &edge in prefix {
            passed.insert(at);
            (at, paid) = (graph.other_end(edge, at), paid + Cost::from(graph.weight(edge)));
        }
        // A prefix may cut the goal off. The cutoff keeps such a search from flooding the graph,
        // and doubles its lead over the cheapest path each time that it is met.
        let cutoff = self.cheapest.map_or(Cost::MAX, |cheapest| 2 * bound - cheapest + 1 - paid);
        let avoided = (&passed, &class.banned[..]);
        match self.tree.detour(&mut self.finder, at, avoided, cutoff, stop)? {
            Detour::Route((rest, cost)) => {
                let path = [prefix, &rest].concat().into();
                self.add(paid + cost, Class { path, is_solved: true, ..class.clone() });
            }
            Detour::AtLeast(cost) => self.add(paid + cost, class.clone()),
            Detour::None => {}
        }
        Ok(())
    }

    /// Adds the classes that make up a solved `class` without its cheapest path.
    fn split(&mut self, class: &Class) {
        let roads = self.tree.roads().clone();
        let cost = class.path.iter().map(|&edge| Cost::from(roads.graph.weight(edge))).sum();
        let (mut passed, mut at, mut paid) = (FxHashSet::default(), self.start, 0);
        for (shared, &edge) in class.path.iter().enumerate() {
            passed.insert(at);
            if shared >= class.shared {
                let inherited = if shared == class.shared { &class.banned[..] } else { &[] };
                let exits =
                    roads.graph.row(at, Direction::Forward).iter().filter(|(exit, next)| {
                        *exit != edge
                            && !inherited.contains(exit)
                            && !roads.closed.contains(exit.index())
                            && (*next == self.tree.goal() || !passed.contains(next))
                    });
                let rests = exits.map(|&(exit, next)| {
                    Cost::from(roads.graph.weight(exit)) + Cost::from(self.tree.estimate(next))
                });
                if let Some(rest) = rests.min() {
                    let (path, banned) = (class.path.clone(), [inherited, &[edge]].concat());
                    let bound = Cost::max(cost, paid + rest);
                    self.add(bound, Class { path, shared, banned, is_solved: false });
                }
            }
            at = roads.graph.other_end(edge, at);
            paid += Cost::from(roads.graph.weight(edge));
        }
    }

    /// Of the two ways round a cycle of two-way edges, the one that begins with the later edge.
    fn is_mirror_image(&self, path: &[EdgeId]) -> bool {
        self.start == self.tree.goal()
            && path.first() > path.last()
            && path.iter().all(|&edge| self.tree.roads().graph.is_two_way(edge))
    }
}
