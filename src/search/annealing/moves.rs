//! Random changes to a subgraph that keep its shape.
//!
//! A *chain* is a path in it whose inner nodes have no other edge, and are not required. Another
//! path between its ends, through nodes that are absent, connects all that it did. So one kind of
//! move serves routes, trees and separate paths alike:
//!
//! ```text
//!     ──u────o────v──          ──u         v──
//!                        →        ╲       ╱
//!         o───o───o                o──o──o
//! ```

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::state::State;
use crate::distances::{Dijkstra, POLL_INTERVAL};
use crate::graph::{Direction, EdgeId, Item, NodeId};
use crate::kernel::Version;
use crate::persistent::Bits;
use crate::search::job::Job;
use crate::search::shape::Shape;

/// The work of a look at an edge, and of adding or removing one.
const WORK_PER_LOOK: u64 = 4;
const WORK_PER_CHANGE: u64 = 12;

/// The length in a search of an edge that costs one unit of the objective, and the most for any.
const UNIT_LENGTH: f64 = 65536.0;
const LONGEST: f64 = 4e9;

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Leaves a chain at random, and rejoins it as soon as it can.
    Detour,
    /// Replaces a chain of any length by a cheap path.
    Reroute,
    /// Takes in an [attraction](super::rows::Rows::attractions).
    Visit,
    /// Adds a branch.
    Grow,
    /// Removes the end of one.
    Prune,
    /// Removes a chain, and joins the two pieces anywhere.
    Reattach,
    /// Gives up a cycle for one somewhere else.
    Jump,
}

impl Move {
    /// Those that suit a search.
    pub(super) fn all(job: &Job, state: &State) -> Vec<Self> {
        let mut moves = vec![Self::Detour, Self::Reroute];
        moves.extend((!state.rows.attractions.is_empty()).then_some(Self::Visit));
        moves.extend([Self::Grow, Self::Prune].into_iter().filter(|_| !job.model.is_one_route()));
        moves.extend(matches!(job.model.shape, Shape::Connected { .. }).then_some(Self::Reattach));
        moves
    }
}

/// Makes one move. Each step gives `None` if it gets nowhere, and the move is then rolled back.
pub(super) struct Mover<'m, 'a> {
    job: &'m Job<'a>,
    closed: &'m Bits,
    state: &'m mut State,
    rng: &'m mut Rng,
    search: &'m mut Dijkstra<u64>,
    /// Whether it may not be known which way the removed edges were taken, so that those that are
    /// added have to allow both.
    is_two_way: bool,
    looks: u64,
}

impl<'m, 'a> Mover<'m, 'a> {
    pub(super) fn new(
        job: &'m Job<'a>,
        version: &'m Version,
        state: &'m mut State,
        rng: &'m mut Rng,
        search: &'m mut Dijkstra<u64>,
    ) -> Self {
        let closed = version.domains().closed();
        Self { job, closed, state, rng, search, is_two_way: false, looks: 0 }
    }

    pub(super) fn make(&mut self, kind: Move) -> Option<()> {
        match kind {
            Move::Detour => self.detour(),
            Move::Reroute => self.reroute(),
            Move::Visit => self.visit(),
            Move::Grow => self.grow(),
            Move::Prune => self.prune(),
            Move::Reattach => self.reattach(),
            Move::Jump => self.jump(),
        }
    }

    pub(super) fn work(&self) -> u64 {
        WORK_PER_LOOK * (4 + self.looks) + WORK_PER_CHANGE * self.state.changed() as u64
    }

    /// At least 1, and mostly below 8. A search costs about the square of it, which has a mean.
    fn few(&mut self) -> usize {
        (5.0 * (1.0 - self.rng.f64()).powf(-0.4)) as usize - 4
    }

    /// Up to the number of edges, with each order of magnitude as likely.
    fn any_length(&mut self) -> usize {
        (self.state.edges().len() as f64 + 1.0).powf(self.rng.f64()) as usize
    }

    fn detour(&mut self) -> Option<()> {
        let edge = self.state.random_edge(self.rng).filter(|&edge| self.state.can_lose(edge))?;
        let ((from, next), steps) = (self.random_arc(edge), self.few() - 1);
        let chain = self.chain((edge, next), Direction::Forward).take(4 * steps + 8);
        let chain = Vec::from_iter(chain.take_while(|it| it.1 != from));
        self.is_two_way = self.state.graph.is_two_way(edge);
        self.looks += chain.len() as u64;
        let turn = self.wander(from, steps, from);
        let place = |node| chain.iter().position(|it| it.1 == node);
        let is_ahead = |state: &State, node| state.has_node(node) && place(node).is_some();
        let to = self.connect(&[turn], 4 * steps + 8, is_ahead)?;
        chain[..=place(to)?].iter().for_each(|&(edge, _)| self.state.toggle(edge));
        Some(())
    }

    fn reroute(&mut self) -> Option<()> {
        let (edge, length) = (self.state.random_edge(self.rng)?, self.any_length());
        let [from, to] = self.remove_chain(edge, length)?;
        let steps = if from != to && self.rng.u8(..4) == 0 { 0 } else { self.few() };
        let turn = self.wander(from, steps, to);
        let reach = self.state.changed() + 2;
        (turn != to).then_some(())?;
        self.connect(&[turn], 2 * reach * reach, |_, node| node == to).map(drop)
    }

    /// Takes the attraction that is nearest to some nodes, among a random share of them.
    fn visit(&mut self) -> Option<()> {
        let sources = Vec::from_iter((0..self.any_length()).filter_map(|_| self.random_node()));
        let count = self.state.rows.attractions.len() as f64;
        let (salt, share) = (self.rng.u64(..), count.powf(-self.rng.f64().powi(2)));
        let is_drawn = |state: &State, node: NodeId| {
            !state.has_node(node)
                && state.rows.attractions.contains_key(&node)
                && Rng::with_seed(salt ^ u64::from(node.0)).f64() < share
        };
        let entry = self.nearest(&sources, usize::MAX, is_drawn)?;
        let way = Vec::from_iter(self.search.edges_back(&self.state.graph, entry));
        let mut ends = None;
        if self.job.model.is_one_route() {
            let source = way.iter().fold(entry, |at, &edge| self.state.graph.other_end(edge, at));
            let edge = self.state.graph.incident(source).find(|it| self.state.can_lose(it.0))?.0;
            let length = self.any_length();
            ends = Some(self.remove_chain(edge, length)?);
        } else {
            way.into_iter().for_each(|edge| self.state.toggle(edge));
        }
        let mut exit = entry;
        if let Item::Edge(edge) = self.state.rows.attractions[&entry] {
            exit = self.state.graph.other_end(edge, entry);
            let is_free = exit != entry
                && !self.state.has_node(exit)
                && ends.is_none_or(|it| !it.contains(&exit));
            (is_free && self.can_take(edge)).then(|| self.state.toggle(edge))?;
        }
        let Some([from, to]) = ends else { return Some(()) };
        self.connect(&[exit], usize::MAX, |_, node| node == to)?;
        self.connect(&[from], usize::MAX, |_, node| node == entry).map(drop)
    }

    fn grow(&mut self) -> Option<()> {
        let start = self.random_node()?;
        let steps = self.few() - 1;
        if steps == 0 && matches!(self.job.model.shape, Shape::Connected { is_tree: false }) {
            let (edge, _) = self.rng.choice(self.state.graph.out_edges(start))?;
            return self.can_take(edge).then(|| self.state.toggle(edge));
        }
        (self.wander(start, steps, start) != start).then_some(())
    }

    fn prune(&mut self) -> Option<()> {
        let (edge, length) = (self.state.random_edge(self.rng)?, self.few());
        let (_, next) = self.random_arc(edge);
        let chain = Vec::from_iter(self.chain((edge, next), Direction::Forward).take(length));
        let is_branch = self.state.is_leaf(chain.last()?.1) && self.state.can_lose(edge);
        is_branch.then(|| chain.into_iter().for_each(|(edge, _)| self.state.toggle(edge)))
    }

    fn jump(&mut self) -> Option<()> {
        let edge = EdgeId::new(self.rng.choice(0..self.state.graph.edge_count())?);
        self.state.edges().to_vec().into_iter().for_each(|edge| self.state.toggle(edge));
        let (tail, head) = self.random_arc(edge);
        self.can_take(edge).then(|| self.state.toggle(edge))?;
        self.connect(&[head], usize::MAX, |_, node| node == tail).map(drop)
    }

    fn reattach(&mut self) -> Option<()> {
        let edge = self.state.random_edge(self.rng)?;
        let ends = self.remove_chain(edge, usize::MAX)?;
        let Some(piece) = self.smaller_piece(ends) else { return Some(()) };
        let mut sources = Vec::from_iter(piece.iter().copied());
        self.rng.shuffle(&mut sources);
        sources.truncate(if self.rng.bool() { usize::MAX } else { self.few() });
        let reach = self.state.changed() + 2;
        let is_beyond = |state: &State, node| state.has_node(node) && !piece.contains(&node);
        self.connect(&sources, sources.len() + 2 * reach * reach, is_beyond).map(drop)
    }

    /// The nodes that are still joined to one of `ends`, unless both are in one piece or one is gone.
    fn smaller_piece(&mut self, ends: [NodeId; 2]) -> Option<FxHashSet<NodeId>> {
        (ends[0] != ends[1] && ends.iter().all(|&end| self.state.has_node(end))).then_some(())?;
        let mut pieces = ends.map(|end| (FxHashSet::from_iter([end]), vec![end]));
        for side in [0, 1].into_iter().cycle() {
            let Some(node) = pieces[side].1.pop() else {
                return Some(std::mem::take(&mut pieces[side].0));
            };
            self.looks += 2;
            let arcs = self.state.graph.out_edges(node);
            for (_, next) in arcs.filter(|&(edge, _)| self.state.has_edge(edge)) {
                (!pieces[1 - side].0.contains(&next)).then_some(())?;
                let (piece, stack) = &mut pieces[side];
                stack.extend(piece.insert(next).then_some(next));
            }
        }
        None
    }

    /// Any node will do while the subgraph is empty.
    fn random_node(&mut self) -> Option<NodeId> {
        if let Some(edge) = self.state.random_edge(self.rng) {
            return Some(self.random_arc(edge).1);
        }
        let anywhere = self.rng.choice(0..self.state.graph.node_count()).map(NodeId::new);
        self.rng.choice(&self.state.required_nodes).copied().or(anywhere)
    }

    fn random_arc(&mut self, edge: EdgeId) -> (NodeId, NodeId) {
        let (graph, (tail, head)) = (&self.state.graph, self.state.graph.ends(edge));
        if graph.is_two_way(edge) && self.rng.bool() { (head, tail) } else { (tail, head) }
    }

    /// The chain that goes on from an edge and the node that it leads to, in `direction`.
    fn chain(
        &self,
        first: (EdgeId, NodeId),
        direction: Direction,
    ) -> impl Iterator<Item = (EdgeId, NodeId)> {
        std::iter::successors(Some(first), move |&(last, at)| {
            let mut arcs = self.state.graph.row(at, direction).iter().copied();
            self.state.is_inner(at).then_some(())?;
            arcs.find(|&(edge, _)| edge != last && self.state.can_lose(edge))
        })
    }

    /// Removes a chain of up to `length` edges that has `edge`, and gives where it began and ended.
    fn remove_chain(&mut self, edge: EdgeId, length: usize) -> Option<[NodeId; 2]> {
        self.state.can_lose(edge).then_some(())?;
        let (mut ends, mut edges) = (<[NodeId; 2]>::from(self.random_arc(edge)), vec![edge]);
        let before = self.rng.usize(..length);
        let parts = [(Direction::Backward, before), (Direction::Forward, length - 1 - before)];
        for (side, (direction, count)) in parts.into_iter().enumerate() {
            let (other, chain) = (ends[1 - side], self.chain((edge, ends[side]), direction));
            for (edge, next) in chain.skip(1).take(count).take_while(|it| it.1 != other) {
                edges.push(edge);
                ends[side] = next;
            }
        }
        self.is_two_way = edges.iter().all(|&edge| self.state.graph.is_two_way(edge));
        edges.into_iter().for_each(|edge| self.state.toggle(edge));
        Some(ends)
    }

    fn can_take(&self, edge: EdgeId) -> bool {
        !self.closed.contains(edge.index())
            && !self.state.has_edge(edge)
            && (!self.is_two_way || self.state.graph.is_two_way(edge))
    }

    /// Adds a random walk of up to so many steps through absent nodes, and gives its end.
    fn wander(&mut self, mut at: NodeId, steps: usize, avoided: NodeId) -> NodeId {
        for _ in 0..steps {
            let arcs = self.state.graph.row(at, Direction::Forward);
            let first = self.rng.usize(..=arcs.len());
            let is_free = |&&(edge, next): &&(EdgeId, NodeId)| {
                ![at, avoided].contains(&next) && !self.state.has_node(next) && self.can_take(edge)
            };
            let Some(&(edge, next)) = arcs[first..].iter().chain(arcs).find(is_free) else { break };
            self.state.toggle(edge);
            at = next;
        }
        at
    }

    /// Adds a cheap path to the [nearest](Self::nearest) target.
    fn connect(
        &mut self,
        sources: &[NodeId],
        patience: usize,
        is_target: impl Fn(&State, NodeId) -> bool,
    ) -> Option<NodeId> {
        let target = self.nearest(sources, patience, is_target)?;
        let path = Vec::from_iter(self.search.edges_back(&self.state.graph, target));
        path.into_iter().for_each(|edge| self.state.toggle(edge));
        Some(target)
    }

    /// Searches through at most `patience` absent nodes, by Lagrangian costs with some noise.
    fn nearest(
        &mut self,
        sources: &[NodeId],
        patience: usize,
        is_target: impl Fn(&State, NodeId) -> bool,
    ) -> Option<NodeId> {
        let (state, noise) = (&*self.state, 2.0 * self.rng.f64().powi(2));
        self.search.restart(state.graph.node_count());
        sources.iter().for_each(|source| self.search.start(source.index(), 0));
        for settled in 1..=patience {
            let (node, distance) = self.search.settle()?;
            if is_target(state, NodeId::new(node)) {
                return Some(NodeId::new(node));
            }
            (!settled.is_multiple_of(POLL_INTERVAL) || !self.job.control.is_over()).then_some(())?;
            for (edge, next) in state.graph.out_edges(NodeId::new(node)) {
                self.looks += 1;
                let is_allowed = !state.has_node(next) || is_target(state, next);
                if self.search.distance(next.index()) > distance
                    && is_allowed
                    && self.can_take(edge)
                {
                    self.looks += 2;
                    let cost = state.rows.estimate(edge.into()) + state.rows.estimate(next.into());
                    // This is above 0, keeps the order of costs, and hardly changes a large one.
                    let length =
                        (cost + (cost * cost + 0.04).sqrt()) * (1.0 + noise * self.rng.f64());
                    let length = 1 + (length * UNIT_LENGTH).min(LONGEST) as u64;
                    self.search.relax(next.index(), distance + length, edge.index());
                }
            }
        }
        None
    }
}
