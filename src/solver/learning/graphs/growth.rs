//! Decisions that build a connected solution, for models that leave much freedom.
//!
//! Deciding by activity scatters true vertices over a large graph, and the conflicts that follow
//! teach little. Growth instead takes one network at a time. It *joins* the needed vertices by
//! cheap paths, *widens* the result at its rim while some row wants more, and *closes* the rest.
//! These are only decisions, so a bad guess costs a conflict and nothing more.

use super::Graphs;
use super::network::Network;
use crate::distances::Dijkstra;
use crate::solver::Lit;
use crate::solver::learning::order::Order;
use crate::solver::learning::rows::Rows;
use crate::solver::learning::trail::Trail;

/// Conflicts sort out a smaller network as fast.
const FEWEST_VERTICES: usize = 64;

/// How many plain vertices a path will rather pass than one that the objective charges most for.
const DEAREST: u32 = 1 << 16;

/// How likely a random shape is to take a node at its rim. On a square grid it would die out soon
/// below 0.59, and all samples would be thin.
const SPREAD: f32 = 0.7;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Join,
    Widen,
    Close,
}

/// How far growth has got. Backtracking voids it.
#[derive(Clone, Debug, Default)]
struct Progress {
    graph: usize,
    stage: Stage,
    /// The decisions to make, last first.
    plan: Vec<Lit>,
    /// Vertices next to those that are joined, and which have been there.
    rim: Vec<u32>,
    is_seen: Vec<bool>,
    /// For each row, the weight that it lacks after the first `counted` literals of the trail.
    lacking: Vec<i128>,
    counted: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    progress: Progress,
    /// For each literal, what the objective charges, scaled to at most [`DEAREST`].
    charges: Vec<u32>,
    random: fastrand::Rng,
    is_shuffled: bool,
}

impl Default for Growth {
    fn default() -> Self {
        let random = fastrand::Rng::with_seed(0);
        Self { progress: Progress::default(), charges: Vec::new(), random, is_shuffled: false }
    }
}

impl Growth {
    pub(crate) fn reset(&mut self) {
        self.progress = Progress::default();
    }

    /// From now on paths wander, and a shape may grow wider than it has to.
    pub(crate) fn shuffle(&mut self, random: fastrand::Rng) {
        (self.random, self.is_shuffled) = (random, true);
    }

    pub(crate) fn draw_seed(&mut self) -> u64 {
        self.random.u64(..)
    }

    /// Takes the objective, with positive weights.
    pub(crate) fn charge(&mut self, terms: &[(i128, Lit)], var_count: usize) {
        let heaviest = terms.iter().map(|&(weight, _)| weight).max().unwrap_or(1);
        self.charges = vec![0; 2 * var_count];
        for &(weight, lit) in terms {
            self.charges[lit.index()] =
                (weight as f64 / heaviest as f64 * f64::from(DEAREST)) as u32;
        }
    }

    /// The next decision, until every network is grown.
    pub(in crate::solver::learning) fn next(
        &mut self,
        graphs: &Graphs,
        rows: &Rows,
        order: &Order,
        trail: &mut Trail,
    ) -> Option<Lit> {
        loop {
            let propagator = graphs.propagators.get(self.progress.graph)?;
            let network = &propagator.network;
            let is_suited = network.len() >= FEWEST_VERTICES
                && trail.is_true(propagator.guard)
                && propagator.paths.is_none()
                && !propagator.is_acyclic;
            if let Some(lit) = self.progress.plan.pop() {
                if trail.is_unassigned(lit) {
                    return Some(lit);
                }
                if trail.is_false(lit) && self.progress.stage == Stage::Join {
                    self.plan_paths(network, trail);
                }
                continue;
            }
            match self.progress.stage {
                Stage::Join if is_suited => {
                    self.plan_paths(network, trail);
                    if self.progress.plan.is_empty() {
                        self.start_widening(network, trail);
                    }
                }
                Stage::Widen => {
                    if let Some(lit) = self.widen(network, rows, order, trail) {
                        return Some(lit);
                    }
                    self.progress.plan.extend(network.vertices().map(|(_, vertex)| !vertex.needed));
                    self.progress.stage = Stage::Close;
                }
                Stage::Join | Stage::Close => {
                    self.progress.graph += 1;
                    self.progress.stage = Stage::Join;
                }
            }
        }
    }

    /// Plans a cheap tree from the root to the needed vertices: Dijkstra's search, in which each
    /// path that is taken becomes a new start (Takahashi and Matsuyama).
    fn plan_paths(&mut self, network: &Network, trail: &mut Trail) {
        let plan = &mut self.progress.plan;
        plan.clear();
        trail.work += network.size();
        let Some(root) = network.root(trail) else { return };
        let mut missing =
            network.vertices().filter(|(_, vertex)| trail.is_true(vertex.needed)).count();
        let costs: Vec<u64> = (network.vertices())
            .map(|(_, vertex)| {
                let charge = self.charges.get(vertex.open.index()).copied().unwrap_or(0);
                let noise = if self.is_shuffled { 1 << self.random.u32(..8) } else { 1 };
                if trail.is_true(vertex.open) { 0 } else { u64::from(charge) + noise }
            })
            .collect();
        // The "arc" into a vertex is the vertex before it.
        let (mut search, mut is_joined) =
            (Dijkstra::new(network.len()), vec![false; network.len()]);
        search.start(root as usize, 0);
        // New starts can have a vertex searched many times. Past this much work, none are made.
        let patience = trail.work + 8 * network.size();
        while missing > 0
            && let Some((vertex, _)) = search.settle()
        {
            if trail.is_true(network.vertex(vertex as u32).needed) && !is_joined[vertex] {
                let (start, mut next) = (plan.len(), Some(vertex));
                while let Some(step) = next.filter(|&step| !is_joined[step]) {
                    (is_joined[step], next) = (true, search.last_arc(step));
                    let open = network.vertex(step as u32).open;
                    plan.extend((!trail.is_true(open)).then_some(open));
                    if trail.work < patience {
                        search.start(step, 0);
                    }
                }
                plan[start..].reverse();
                missing -= 1;
            }
            let (successors, distance) =
                (network.successors(vertex as u32), search.distance(vertex));
            trail.work += 1 + successors.len() as u64;
            for &next in successors.iter().filter(|&&it| !trail.is_false(network.vertex(it).open)) {
                search.relax(next as usize, distance + costs[next as usize], vertex);
            }
        }
        plan.reverse();
    }

    fn start_widening(&mut self, network: &Network, trail: &Trail) {
        let is_possible = |vertex: &u32| !trail.is_false(network.vertex(*vertex).needed);
        let anywhere = self.random.u32(..network.len() as u32);
        let start = network
            .root(trail)
            .or_else(|| (anywhere..network.len() as u32).chain(0..anywhere).find(is_possible));
        self.progress.stage = Stage::Widen;
        self.progress.rim = Vec::from_iter(start);
        self.progress.is_seen = vec![false; network.len()];
    }

    fn widen(
        &mut self,
        network: &Network,
        rows: &Rows,
        order: &Order,
        trail: &mut Trail,
    ) -> Option<Lit> {
        let Progress { rim, is_seen, lacking, counted, .. } = &mut self.progress;
        if *counted == 0 {
            *lacking = rows.all().map(|row| row.degree).collect();
        }
        for &lit in &trail.lits()[*counted..] {
            rows.helped_by(lit).for_each(|(row, weight)| lacking[row] -= weight);
        }
        trail.work += (trail.len() - *counted) as u64;
        *counted = trail.len();
        let is_wanted = |lit| rows.helped_by(lit).any(|(row, _)| lacking[row] > 0);
        // The last vertex of the rim is the one that was decided last.
        while let Some(&vertex) = rim.last() {
            let lit = network.vertex(vertex).open;
            if trail.is_unassigned(lit) {
                // An edge is worth having for the node behind it.
                let leads_on = network.vertex(vertex).needed == Lit::FALSE
                    && network.successors(vertex).iter().any(|&next| {
                        let open = network.vertex(next).open;
                        trail.is_unassigned(open) && is_wanted(open)
                    });
                let is_node = network.vertex(vertex).needed != Lit::FALSE;
                let is_drawn = self.is_shuffled
                    && if is_node { self.random.f32() < SPREAD } else { order.is_preferred(lit) };
                if is_wanted(lit) || leads_on || is_drawn {
                    return Some(lit);
                }
            }
            rim.pop();
            for &next in network.successors(vertex).iter().filter(|_| trail.is_true(lit)) {
                if !std::mem::replace(&mut is_seen[next as usize], true) {
                    rim.push(next);
                }
            }
            if let Some(last) = rim.len().checked_sub(1) {
                rim.swap(self.random.usize(..=last), last);
            }
        }
        None
    }
}
