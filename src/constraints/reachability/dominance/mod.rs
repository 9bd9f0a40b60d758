//! Pruning by dominator trees of max(G).
//!
//! Every fact told here rests on a [`claim`] about a tree: x dominates t, an edge is the bridge
//! into t, or t is unreachable. The true reason for a claim is a [`cut`] of closed edges, which can
//! be large, so it is not recorded. When an edge returns, [`suspects`] finds the claims that it
//! endangers, and [`grounds`] decides which of them go.

mod claim;
mod cut;
mod grounds;
mod scope;
mod scopes;
mod suspects;

use std::sync::Arc;

use claim::Claim;
use cut::Cut;
use grounds::Grounds;
use scope::Task;
pub(in crate::constraints) use scope::{Role, Ways};
use scopes::{Job, Scopes};

use crate::constraints::route::{ROUTE, path_ends};
use crate::dominators::{Effect, Forest, Root, Stop, Work};
use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Deadline, Delta, Domains, Fact, On, Presence, Priority, Propagator, Stamp,
};
use crate::kernel::{Standing, Stats, Status, Subscriptions, Tracked, Tracker, Withdrawal};
use crate::persistent::Map;

/// A node for each [`Direction`] that has one.
type Ends = [Option<NodeId>; 2];

/// News that is taken back is read again at each attempt to heal the store, so it has to be short.
const MOST_UNREAD: usize = 1024;

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

/// Forces the dominators and bridges of every node that a root must reach. Depending on its
/// [`Role`], it also excludes unreachable nodes, and edges that lead back into a dominator.
#[derive(Clone)]
pub(in crate::constraints) struct Dominance {
    scopes: Scopes,
    /// The root in each [`Direction`], unless demands name the roots. When the end of a path moves,
    /// its tree keeps the old root until the next run, and the claims hold for both meanwhile.
    /// A connected graph has no end while no node is in, but keeps its tree for the next.
    ends: Ends,
    /// Jobs that a withdrawal raised or a conflict interrupted.
    postponed: Map<Job, ()>,
    /// News that was [taken back](Self::take_back), to be read again.
    unread: Arc<[Delta]>,
    grounds: Grounds,
}

impl Dominance {
    /// For a role that finds its roots in the store: [`Role::Demands`], [`Role::Path`] or
    /// [`Role::Connected`].
    pub(in crate::constraints) fn new(role: Role) -> Self {
        let (ends, postponed, unread, grounds) = Default::default();
        Self {
            scopes: Scopes { role, forest: Forest::default() },
            ends,
            postponed,
            unread,
            grounds,
        }
    }

    pub(in crate::constraints) fn rooted(root: NodeId, direction: Direction, role: Role) -> Self {
        let ends = DIRECTIONS.map(|it| (it == direction).then_some(root));
        Self { ends, ..Self::new(role) }
    }

    pub(in crate::constraints) fn cycle(through: NodeId) -> Self {
        Self { ends: [Some(through); 2], ..Self::new(Role::Cycle) }
    }

    /// Whether nothing can follow until some node is in.
    fn is_dormant(&self) -> bool {
        self.scopes.role.is_connected() && self.ends == [None; 2]
    }

    /// Makes `node` the end of a connected graph.
    fn anchor_at(&mut self, node: Option<NodeId>) {
        let is_strong = matches!(self.scopes.role, Role::Connected(Ways::Forward));
        self.ends = [node, node.filter(|_| is_strong)];
    }

    /// The root of a connected graph, and then every other node, as far as they are in.
    fn anchors<'a>(&self, domains: &'a Domains) -> impl Iterator<Item = NodeId> + use<'a> {
        let root = self.scopes.forest.roots().next().map(|root| root.node);
        let root = root.filter(|&node| domains.holds(Fact::NodeIn(node)));
        root.into_iter().chain(domains.nodes(Presence::In))
    }

    /// Hands the claims of a connected graph to another node that is in. Only a stated one will do,
    /// as any other may be in because of those claims.
    fn replace_anchor(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let is_stated =
            |&node: &NodeId| withdrawal.standing(Fact::NodeIn(node)) == Some(Standing::Stated);
        let heir = self.anchors(withdrawal.domains()).find(is_stated);
        self.anchor_at(heir);
        if heir.is_none() {
            withdrawal.own_facts().for_each(|fact| withdrawal.doom(fact));
        }
    }

    /// Keeps jobs for later. Many are replaced by one look at everything.
    fn postpone_while_dormant(&mut self, domains: &Domains, jobs: Vec<Job>) {
        if self.postponed.len() + jobs.len() > MOST_UNREAD.max(domains.graph().node_count() / 32) {
            self.postponed = Map::default();
            self.scopes
                .forest
                .roots()
                .for_each(|root| self.postponed.insert((root, Task::Everything), ()));
        } else {
            jobs.into_iter().for_each(|job| self.postponed.insert(job, ()));
        }
    }

    /// Reads all the news, brings the trees up to date, and gives what to look at.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Result<Vec<Job>, Conflict> {
        let mut deltas = std::mem::take(&mut self.unread).to_vec();
        deltas.extend(std::iter::from_fn(|| cx.next_delta()));
        cx.consume_delta();
        if matches!(self.scopes.role, Role::Path) && deltas.contains(&Delta::Start) {
            self.ends = path_ends(cx.part_keys(ROUTE), self.ends);
        }
        if self.is_dormant() {
            self.anchor_at(self.anchors(cx).next());
        }
        if self.scopes.forest.is_empty() {
            // New trees are looked at as a whole.
            deltas = vec![Delta::Start];
        }
        let (mut work, mut jobs) = (work_until(cx.deadline()), Vec::new());
        // An end moves first, since these closures may cut the old one off.
        let old_ends = DIRECTIONS.map(|it| self.scopes.along(it).map(|scope| scope.root.node));
        let mut effects = self.follow_ends(cx, self.ends, &mut work);
        let closed = deltas.iter().filter_map(|&delta| match delta {
            Delta::Told(fact @ Fact::EdgeOut(edge)) if cx.holds(fact) => Some(edge),
            _ => None,
        });
        let closed: Vec<_> = closed.filter(|&edge| self.scopes.forest.is_open(edge)).collect();
        if !closed.is_empty() {
            effects.extend(self.scopes.forest.close(
                self.scopes.role.graph(cx),
                &closed,
                &mut work,
            ));
        }
        let can_take_back = !old_ends.contains(&None) && deltas.len() <= MOST_UNREAD;
        if can_take_back && let Some(job) = self.scopes.boxed_in(cx, &effects) {
            let refusal = self.run(cx, job);
            self.take_back(cx, old_ends, &closed, &mut work);
            self.unread = deltas.into();
            give_up_if_stopped(cx, &work)?;
            count(cx.stats(), work);
            return refusal.and(Err(Conflict));
        }
        if matches!(self.scopes.role, Role::Demands) {
            effects.extend(self.follow_demands(cx, &deltas, &mut work));
        }
        give_up_if_stopped(cx, &work)?;
        self.scopes.forest.share_closed(cx.closed());
        effects.iter().for_each(|effect| self.scopes.jobs_after(cx, effect, |job| jobs.push(job)));
        deltas.iter().for_each(|&delta| self.scopes.jobs_for(cx, delta, &mut jobs));
        if self.scopes.role.is_connected() {
            let freed = deltas.iter().filter_map(|&delta| match delta {
                Delta::Withdrawn(Fact::NodeIn(node)) => Some(node),
                _ => None,
            });
            self.scopes.jobs_below(cx, freed, &mut jobs);
        }
        count(cx.stats(), work);
        Ok(jobs)
    }

    /// Undoes the update that boxed in an end of the path. Otherwise the whole graph would count as
    /// cut off, and would have to be looked at when the conflict is healed.
    fn take_back(&mut self, domains: &Domains, ends: Ends, closed: &[EdgeId], work: &mut Work) {
        self.scopes.forest.reopen(domains.graph(), closed, work);
        self.follow_ends(domains, ends, work);
    }

    /// Roots a tree at each of the ends.
    fn follow_ends(&mut self, domains: &Domains, ends: Ends, work: &mut Work) -> Vec<Effect> {
        let mut effects = Vec::new();
        for (direction, end) in DIRECTIONS.into_iter().zip(ends) {
            let Some(new) = end.map(|node| Root { direction, node }) else { continue };
            let (old, graph) =
                (self.scopes.along(direction).map(|it| it.root), self.scopes.role.graph(domains));
            effects.extend(match old {
                None => Some(self.scopes.forest.add(graph, new, domains.closed(), work)),
                Some(old) => {
                    (old != new).then(|| self.scopes.forest.move_root(graph, old, new, work))
                }
            });
        }
        effects
    }

    /// Roots a tree at each node that has demands, and at no other.
    fn follow_demands(
        &mut self,
        domains: &Domains,
        news: &[Delta],
        work: &mut Work,
    ) -> Vec<Effect> {
        let mut sources = Vec::new();
        for &delta in news {
            match delta {
                Delta::Start => sources.extend(domains.demands.pairs().map(|(source, _)| source)),
                Delta::Told(Fact::Demand(source, _))
                | Delta::Withdrawn(Fact::Demand(source, _)) => {
                    sources.push(source);
                }
                _ => {}
            }
        }
        sources.sort_unstable();
        sources.dedup();
        let (forest, direction) = (&mut self.scopes.forest, Direction::Forward);
        let (mut live, idle): (Vec<_>, Vec<_>) = sources
            .into_iter()
            .map(|node| Root { direction, node })
            .partition(|root| domains.demands.beyond(root.node, direction).next().is_some());
        live.retain(|&root| forest.view(root).is_none());
        // A source that comes before another goes shows the forest that roots move.
        let effects =
            live.iter().map(|&root| forest.add(domains.graph(), root, domains.closed(), work));
        let effects = effects.collect();
        idle.into_iter().for_each(|root| forest.remove(root));
        effects
    }

    fn run(&self, cx: &mut Context<'_>, (root, task): Job) -> Result<(), Conflict> {
        self.scopes.get(root).map_or(Ok(()), |scope| scope.run(cx, task))
    }

    fn run_postponed(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        while let Some(job) = self.postponed.iter().next().map(|(&job, ())| job) {
            self.run(cx, job)?;
            self.postponed.remove(&job);
        }
        Ok(())
    }

    /// The end that is to take the place of `root`, if that is another.
    fn successor(&self, root: Root) -> Option<NodeId> {
        self.ends[root.direction as usize].filter(|&end| end != root.node)
    }

    /// Reopens edges while every closed one is given, and dooms the facts that the trees refute.
    fn reopen_and_ask(
        &mut self,
        edges: &[EdgeId],
        withdrawal: &mut Withdrawal<'_>,
        work: &mut Work,
    ) -> Vec<Effect> {
        let (graph, mut facts) = (self.scopes.role.graph(withdrawal.domains()), Vec::new());
        let effects = self.scopes.forest.reopen(graph, edges, work);
        for effect in &effects {
            suspects::after_repair(&self.scopes, effect, withdrawal, &mut facts);
        }
        let is_refuted = |tracked| {
            Claim::behind(graph, tracked).is_some_and(|claim| {
                self.scopes.behind(graph, tracked).any(|scope| !claim.holds_in(scope.tree))
            })
        };
        facts.retain(|&fact| withdrawal.tracked(fact).is_some_and(is_refuted));
        facts.into_iter().for_each(|fact| withdrawal.doom(fact));
        self.grounds.confirm(withdrawal);
        effects
    }

    /// Reopens edges, given oldest first, and dooms the facts that are left without a cut. The
    /// ends were `old_ends` until now.
    fn reopen_and_examine(
        &mut self,
        returning: &[(Stamp, EdgeId)],
        old_ends: Ends,
        withdrawal: &mut Withdrawal<'_>,
        work: &mut Work,
    ) -> Vec<Effect> {
        let (graph, mut cases) = (self.scopes.role.graph(withdrawal.domains()), Vec::new());
        for scope in self.scopes.all() {
            let direction = scope.root.direction;
            let new_end =
                self.successor(scope.root).filter(|&it| Some(it) != old_ends[direction as usize]);
            if new_end.is_some() {
                let stale = suspects::of_the_root(scope, withdrawal);
                stale.into_iter().for_each(|tracked| withdrawal.doom(tracked.fact));
            }
            let far_ends = returning.iter().flat_map(|&(at, edge)| {
                graph.arcs_along(edge, direction).map(move |(_, far)| (at, far))
            });
            let far_ends = new_end.map(|end| (Stamp::ORIGIN, end)).into_iter().chain(far_ends);
            let found = suspects::endangered(scope, far_ends, &mut self.grounds, withdrawal);
            cases.extend((!found.is_empty()).then_some((scope.root, found)));
        }
        let edges: Vec<_> = returning.iter().map(|&(_, edge)| edge).collect();
        let effects = self.scopes.forest.reopen(graph, &edges, work);
        for (root, found) in cases {
            let roots: Vec<_> = self.successor(root).into_iter().chain([root.node]).collect();
            if let Some(scope) = self.scopes.get(root) {
                self.grounds.examine(scope, &roots, found, withdrawal);
            }
        }
        effects
    }
}

pub(super) fn work_until(deadline: &Deadline) -> Work {
    let mut work = Work::default();
    if deadline.time.is_some() || deadline.cancellation.is_some() {
        let deadline = deadline.clone();
        work.stop = Stop::when(move || deadline.has_passed());
    }
    work
}

/// Ends the step if a tree was left unfinished.
pub(super) fn give_up_if_stopped(cx: &mut Context<'_>, work: &Work) -> Result<(), Conflict> {
    if work.stop.has_come() { cx.check_deadline() } else { Ok(()) }
}

pub(super) fn count(stats: &mut Stats, work: Work) {
    stats.nodes_visited += work.nodes_visited;
    stats.repairs += work.repairs;
    stats.rebuilds += work.rebuilds;
}

impl Propagator for Dominance {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_in_conflict() {
            if !self.scopes.forest.is_empty() {
                self.catch_up(cx)?.into_iter().for_each(|job| self.postponed.insert(job, ()));
            }
            return Err(Conflict);
        }
        loop {
            let mut jobs = self.catch_up(cx)?;
            if self.is_dormant() {
                self.postpone_while_dormant(cx, jobs);
                return Ok(Status::Sleep);
            }
            if jobs.is_empty() && self.postponed.is_empty() {
                return Ok(Status::Sleep);
            }
            let mut outcome = self.run_postponed(cx);
            while let (Ok(()), Some(&job)) = (outcome, jobs.last()) {
                outcome = self.run(cx, job).inspect(|()| _ = jobs.pop());
            }
            jobs.into_iter().for_each(|job| self.postponed.insert(job, ()));
            outcome?;
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::Out).lost_links().deltas().withdrawals().in_conflict();
        match self.scopes.role {
            Role::Demands => to.demands(),
            Role::Members(set) | Role::Reached(set) => to.set(set, On::In),
            Role::Path => to.nodes(On::In).parts(),
            Role::Cycle | Role::Connected(_) => to.nodes(On::In),
        };
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}

impl Tracker for Dominance {
    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        let graph = self.scopes.role.graph(domains);
        let Some(claim) = Claim::behind(graph, tracked) else { return Vec::new() };
        let mut facts = Vec::new();
        for scope in self.scopes.behind(graph, tracked) {
            let root = self.successor(scope.root).unwrap_or(scope.root.node);
            let from = (&[root][..], scope.root.direction);
            let cut = Cut::behind(claim, graph, from, is_closed, |_| None, &mut { usize::MAX });
            facts.extend(cut.into_iter().flat_map(|cut| cut.edges).map(Fact::EdgeOut));
            facts.extend(scope.role.is_connected().then_some(Fact::NodeIn(root)));
        }
        facts
    }

    /// Reopens edges in the trees at once, so that a claim never rests on an edge that is not out.
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let (old_ends, mut returning) = (self.ends, Vec::new());
        for &(delta, closed_at) in withdrawal.gone() {
            match delta {
                Delta::Withdrawn(Fact::EdgeOut(edge)) if !self.scopes.forest.is_open(edge) => {
                    returning.push((self.grounds.release(edge, closed_at), edge));
                }
                Delta::Withdrawn(Fact::NodeIn(node))
                    if self.scopes.role.is_connected() && self.ends.contains(&Some(node)) =>
                {
                    self.replace_anchor(withdrawal);
                }
                Delta::PartsChanged => {
                    self.ends = path_ends(withdrawal.part_keys(ROUTE), self.ends)
                }
                _ => {}
            }
        }
        if returning.is_empty() && self.ends == old_ends {
            return;
        }
        returning.sort_unstable();
        let (domains, mut work) = (withdrawal.domains(), work_until(withdrawal.deadline()));
        let is_moving = matches!(self.scopes.role, Role::Path | Role::Connected(_))
            && self.scopes.forest.roots().any(|root| self.successor(root).is_some());
        let effects = if is_moving || withdrawal.has_inferred_closures() {
            self.reopen_and_examine(&returning, old_ends, withdrawal, &mut work)
        } else {
            let edges: Vec<_> = returning.into_iter().map(|(_, edge)| edge).collect();
            self.reopen_and_ask(&edges, withdrawal, &mut work)
        };
        for effect in &effects {
            self.scopes.jobs_after(domains, effect, |job| self.postponed.insert(job, ()));
        }
        count(withdrawal.stats(), work);
    }
}
