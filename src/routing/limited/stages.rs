//! What a label knows of its past: the waypoints that it has passed, and a few other nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{EdgeId, Graph, NodeId};
use crate::routing::compact::members;
use crate::routing::labelling::Stage;
use crate::routing::problem::RouteProblem;

/// Some waypoints, one bit each, by their places in [`RouteProblem::visit`].
pub(super) type Waypoints = u64;

pub(super) const MOST_WAYPOINTS: usize = Waypoints::BITS as usize - 2;

#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// Those not yet passed.
    pub(super) left: Waypoints,
    /// Those of them that may come next.
    pub(super) due: Waypoints,
}

/// Numbers the pasts that labels have had.
pub(super) struct Stages {
    goal: NodeId,
    places: FxHashMap<NodeId, usize>,
    /// For each waypoint, those that have to come before it.
    earlier: Vec<Waypoints>,
    /// For each node, the nodes that a label remembers there, if it has passed them.
    scopes: FxHashMap<NodeId, FxHashSet<NodeId>>,
    /// With the nodes that are remembered, in order.
    pasts: Vec<(Progress, Vec<NodeId>)>,
    numbers: FxHashMap<(Waypoints, Vec<NodeId>), Stage>,
}

impl Stages {
    pub(super) const FIRST: Stage = Stage(0);
    pub(super) const FINISHED: Stage = Stage(u32::MAX);
    /// That of a walk that is no part of any route.
    pub(super) const FAILED: Stage = Stage(u32::MAX - 1);

    pub(super) fn new(problem: &RouteProblem) -> Self {
        let places: FxHashMap<_, _> = problem.visit.iter().copied().zip(0..).collect();
        let mut earlier = vec![0; places.len()];
        for (first, second) in problem.order {
            earlier[places[second]] |= 1 << places[first];
        }
        let (scopes, pasts, numbers) = Default::default();
        let mut stages = Self { goal: problem.goal, places, earlier, scopes, pasts, numbers };
        stages.forget();
        stages
    }

    pub(super) fn is_waypoint(&self, node: NodeId) -> bool {
        self.places.contains_key(&node)
    }

    pub(super) fn progress(&self, stage: Stage) -> Progress {
        self.pasts[stage.0 as usize].0
    }

    pub(super) fn progress_with(&self, left: Waypoints) -> Progress {
        let due = members(left).filter(|&place| self.earlier[place] & left == 0);
        Progress { left, due: due.map(|place| 1 << place).sum() }
    }

    pub(super) fn enter(&mut self, stage: Stage, node: NodeId) -> Stage {
        let (Progress { left, due }, remembered) = &self.pasts[stage.0 as usize];
        let passed = self.places.get(&node).map_or(0, |place| 1 << place);
        if node == self.goal {
            return if *left == 0 { Self::FINISHED } else { Self::FAILED };
        } else if passed & !due != 0 || remembered.contains(&node) {
            return Self::FAILED;
        }
        let scope = self.scopes.get(&node);
        let is_in_scope = |other: &NodeId| scope.is_some_and(|scope| scope.contains(other));
        if passed == 0 && !is_in_scope(&node) && remembered.iter().all(is_in_scope) {
            return stage;
        }
        let mut kept: Vec<_> =
            remembered.iter().copied().chain([node]).filter(is_in_scope).collect();
        kept.sort_unstable();
        self.number(left & !passed, kept)
    }

    /// Has each node that `walk` passes twice remembered from then on, along the loop between and
    /// beside it. Says whether there was one, in which case all stages but the first are void.
    pub(super) fn rule_out_loops(&mut self, graph: &Graph, walk: &[EdgeId]) -> bool {
        let nodes: Vec<_> = walk.iter().map(|&edge| graph.ends(edge).1).collect();
        let (mut last_seen, mut has_loop) = (FxHashMap::default(), false);
        for (place, &node) in nodes.iter().enumerate() {
            let Some(earlier) = last_seen.insert(node, place) else { continue };
            has_loop = true;
            for &along in &nodes[earlier..place] {
                for near in graph.out_edges(along).map(|(_, head)| head).chain([along]) {
                    self.scopes.entry(near).or_default().insert(node);
                }
            }
        }
        self.forget();
        has_loop
    }

    fn forget(&mut self) {
        self.pasts.clear();
        self.numbers.clear();
        self.number((1 << self.places.len()) - 1, Vec::new());
    }

    fn number(&mut self, left: Waypoints, remembered: Vec<NodeId>) -> Stage {
        let key = (left, remembered);
        if let Some(&stage) = self.numbers.get(&key) {
            return stage;
        }
        let stage = Stage(self.pasts.len() as u32);
        self.pasts.push((self.progress_with(left), key.1.clone()));
        self.numbers.insert(key, stage);
        stage
    }
}
