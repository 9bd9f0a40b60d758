//! The visits of a trip, and which of them come before which.
//!
//! `reach X Y` says that the *first* time at X is no later than the *last* time at Y. A node that is
//! on both sides of such constraints therefore has two visits, and the order among visits has no
//! cycle even for `reach X Y` and `reach Y X`. Two visits at one node are no distance apart.
//!
//! A two-way edge has a visit for each direction, side by side. They are *alternatives*: an order
//! has one of them, and doing either does both.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use crate::graph::{Cost, EdgeId, Graph, Item, NodeId};

/// What constraints add to the listed stops.
#[derive(Default)]
pub(super) struct Errands {
    /// To pass at any time.
    pub(super) items: Vec<Item>,
    /// To be at the first node and, then or later, at the second.
    pub(super) pairs: Vec<(NodeId, NodeId)>,
}

/// The place of a visit in [`Itinerary::visits`].
pub(super) type VisitId = usize;

/// Which of the times at a node or edge a visit stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Time {
    First,
    Last,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Visit {
    pub(super) item: Item,
    /// Where it begins and ends. They differ only for an edge.
    pub(super) entry: NodeId,
    pub(super) exit: NodeId,
}

impl Visit {
    /// A two-way edge is taken as it was added.
    pub(super) fn new(graph: &Graph, item: Item) -> Self {
        let (entry, exit) = match item {
            Item::Node(node) => (node, node),
            Item::Edge(edge) => graph.ends(edge),
        };
        Self { item, entry, exit }
    }

    /// It, and the same in the other direction if there is one.
    fn with_alternative(self, graph: &Graph) -> impl Iterator<Item = Self> + use<> {
        let back = self.edge().and_then(|edge| graph.arcs(edge).nth(1));
        [self].into_iter().chain(back.map(|(entry, exit)| Self { entry, exit, ..self }))
    }

    pub(super) fn edge(self) -> Option<EdgeId> {
        if let Item::Edge(edge) = self.item { Some(edge) } else { None }
    }

    /// What the visit itself costs.
    pub(super) fn weight(self, graph: &Graph) -> Cost {
        self.edge().map_or(0, |edge| graph.weight(edge).into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Itinerary {
    /// The *free* visits, sorted by item. Then the *chain*: the start, the listed stops and the goal.
    pub(super) visits: Vec<Visit>,
    /// How many visits are free.
    pub(super) free: usize,
    /// Free visits, each with one that has to come before it. Sorted.
    pub(super) needs: Vec<(VisitId, VisitId)>,
}

/// How far a walk has got with an itinerary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Checklist {
    /// Of the free visits.
    pub(super) done: FixedBitSet,
    /// The last visit of the chain that is done. It is never the goal.
    pub(super) reached: VisitId,
}

impl Itinerary {
    pub(super) fn new(
        graph: &Graph,
        (start, stops, goal): (NodeId, &[NodeId], NodeId),
        Errands { mut items, mut pairs }: Errands,
    ) -> Self {
        let mut chain = [&[start], stops, &[goal]].concat();
        chain.dedup();
        chain.resize(chain.len().max(2), goal);

        // Everything comes after the start and before the goal.
        let is_idle = |&mut (from, to): &mut _| from == to || from == start || to == goal;
        items.extend(pairs.extract_if(.., is_idle).flat_map(<[_; 2]>::from).map(Item::Node));
        let timed = |&(from, to)| [(Item::Node(to), Time::Last), (Item::Node(from), Time::First)];
        let mut free: Vec<_> = pairs.iter().flat_map(timed).collect();
        let mut passed: Vec<_> = chain.iter().map(|&node| Item::Node(node)).collect();
        passed.extend(free.iter().map(|&(item, _)| item));
        passed.sort_unstable();
        items.retain(|item| passed.binary_search(item).is_err());
        free.extend(items.into_iter().map(|item| (item, Time::Any)));
        free.sort_unstable();
        free.dedup();

        let place = |visit| free.partition_point(|&other| other < visit);
        let mut needs: Vec<_> = pairs.iter().map(|pair| timed(pair).map(place).into()).collect();
        needs.sort_unstable();
        // Edges sort after nodes, so their alternatives move none of those places.
        let ways = |&(item, _): &_| Visit::new(graph, item).with_alternative(graph);
        let mut visits: Vec<_> = free.iter().flat_map(ways).collect();
        let free = visits.len();
        visits.extend(chain.into_iter().map(|node| Visit::new(graph, node.into())));
        Self { visits, free, needs }
    }

    /// The same visits, all listed in `order`.
    pub(super) fn in_order(&self, order: &[VisitId]) -> Self {
        let visits =
            [self.start()].iter().chain(order).map(|&it| self.visits[it]).collect::<Vec<_>>();
        let (goal, before) = visits.split_last().expect("it has the start");
        // Passing a node does one listed visit, so those that follow one another have to differ.
        let mut visits = before.to_vec();
        visits.dedup();
        visits.push(*goal);
        Self { visits, free: 0, needs: Vec::new() }
    }

    pub(super) fn start(&self) -> VisitId {
        self.free
    }

    pub(super) fn goal(&self) -> VisitId {
        self.visits.len() - 1
    }

    pub(super) fn start_node(&self) -> NodeId {
        self.visits[self.start()].exit
    }

    pub(super) fn goal_node(&self) -> NodeId {
        self.visits[self.goal()].entry
    }

    /// `visit` and its alternative, if it has one.
    #[inline]
    pub(super) fn alternatives(&self, visit: VisitId) -> Range<VisitId> {
        match self.visits[visit].item {
            edge @ Item::Edge(_) if visit < self.free => self.visits_of(edge),
            _ => visit..visit + 1,
        }
    }

    /// The visits that are the second of two alternatives.
    pub(super) fn reversals(&self) -> impl Iterator<Item = VisitId> {
        (0..self.free).filter(|&visit| self.alternatives(visit).start != visit)
    }

    /// The free visits that have to come before `visit`.
    pub(super) fn needs_of(&self, visit: VisitId) -> impl Iterator<Item = VisitId> {
        let needs = &self.needs[self.needs.partition_point(|&(later, _)| later < visit)..];
        needs.iter().map_while(move |&(later, earlier)| (later == visit).then_some(earlier))
    }

    /// Pairs of visits of which the first comes earlier, the start and the goal aside.
    pub(super) fn precedences(&self) -> impl Iterator<Item = (VisitId, VisitId)> {
        let chain = (self.start() + 2..self.goal()).map(|visit| (visit - 1, visit));
        self.needs.iter().map(|&(later, earlier)| (earlier, later)).chain(chain)
    }

    /// The visits that may come just before `visit`.
    pub(super) fn sources(&self, visit: VisitId) -> impl Iterator<Item = VisitId> + use<> {
        let chain = if visit < self.free { self.start()..self.goal() } else { visit - 1..visit };
        let same = self.alternatives(visit);
        (0..self.free).filter(move |other| !same.contains(other)).chain(chain)
    }

    /// Every visit but the start.
    pub(super) fn targets(&self) -> impl Iterator<Item = VisitId> + use<> {
        (0..self.free).chain(self.start() + 1..self.visits.len())
    }

    /// The free visits of `item`.
    #[inline]
    fn visits_of(&self, item: Item) -> Range<VisitId> {
        let free = &self.visits[..self.free];
        let first = free.partition_point(|visit| visit.item < item);
        first..first + free[first..].iter().take_while(|visit| visit.item == item).count()
    }

    /// The checklist of a walk that stands at the start. `on_visit` hears of what that does.
    pub(super) fn set_out(&self, on_visit: impl FnMut(VisitId)) -> Checklist {
        let mut list =
            Checklist { done: FixedBitSet::with_capacity(self.free), reached: self.free };
        self.tick(&mut list, (self.start_node().into(), self.start_node()), on_visit);
        list
    }

    /// Ticks off the visits that following `edge` to `head` does. To do one early never hurts.
    #[inline]
    pub(super) fn step(&self, list: &mut Checklist, (edge, head): (EdgeId, NodeId)) {
        self.tick(list, (edge.into(), head), drop);
        self.tick(list, (head.into(), head), drop);
    }

    /// Whether following `edge` to `head` does any visit.
    #[inline]
    pub(super) fn is_progress(&self, list: &Checklist, (edge, head): (EdgeId, NodeId)) -> bool {
        let mut passings = [edge.into(), head.into()].into_iter();
        passings.any(|item| self.matches(list, (item, head)).any(|it| self.is_due(list, it)))
    }

    #[inline]
    fn tick(
        &self,
        list: &mut Checklist,
        passing: (Item, NodeId),
        mut on_visit: impl FnMut(VisitId),
    ) {
        for visit in self.matches(list, passing) {
            if self.is_due(list, visit) {
                self.mark(list, visit);
                on_visit(visit);
            }
        }
    }

    /// The free visits, and the next listed one, that pass `item` and end at `exit`.
    #[inline]
    fn matches(
        &self,
        list: &Checklist,
        (item, exit): (Item, NodeId),
    ) -> impl Iterator<Item = VisitId> + use<'_> {
        let listed = Some(list.reached + 1).filter(|&next| next != self.goal());
        let visits = self.visits_of(item).chain(listed);
        visits.filter(move |&it| (self.visits[it].item, self.visits[it].exit) == (item, exit))
    }

    fn mark(&self, list: &mut Checklist, visit: VisitId) {
        if visit < self.free {
            list.done.insert_range(self.alternatives(visit))
        } else {
            list.reached = visit
        }
    }

    pub(super) fn is_done(&self, list: &Checklist, visit: VisitId) -> bool {
        if visit < self.free { list.done[visit] } else { visit <= list.reached }
    }

    /// Whether `visit` can be done next.
    pub(super) fn is_due(&self, list: &Checklist, visit: VisitId) -> bool {
        if visit < self.free {
            !list.done[visit] && self.needs_of(visit).all(|earlier| list.done[earlier])
        } else {
            visit == list.reached + 1 && (visit != self.goal() || list.done.is_full())
        }
    }

    /// The visits that are not done, the goal included.
    pub(super) fn left(&self, list: &Checklist) -> impl Iterator<Item = VisitId> {
        list.done.zeroes().chain(list.reached + 1..self.visits.len())
    }

    /// The visits after the start in the order in which these steps do them, if they do all. A step
    /// is an edge and its head. They need not begin at the start or end at the goal.
    pub(super) fn order_along(
        &self,
        steps: impl Iterator<Item = (EdgeId, NodeId)>,
    ) -> Option<Vec<VisitId>> {
        let mut order = Vec::with_capacity(self.visits.len());
        let mut list = self.set_out(|visit| order.push(visit));
        let has_edges = self.visits.iter().any(|visit| visit.edge().is_some());
        for (edge, head) in steps {
            if has_edges {
                self.tick(&mut list, (edge.into(), head), |visit| order.push(visit));
            }
            self.tick(&mut list, (head.into(), head), |visit| order.push(visit));
        }
        order.push(self.goal());
        self.is_due(&list, self.goal()).then_some(order)
    }

    /// Whether every walk that does this itinerary also does what `list` leaves of `other`.
    pub(super) fn covers(&self, other: &Self, list: &Checklist) -> bool {
        let chain = &self.visits[self.free..];
        let has = |item| !self.visits_of(item).is_empty() || chain.iter().any(|it| it.item == item);
        let orders = |&(later, earlier): &(VisitId, VisitId)| {
            let needs = self.visits_of(other.visits[later].item).flat_map(|it| self.needs_of(it));
            let mut items = needs.map(|visit| self.visits[visit].item);
            list.done[earlier] || items.any(|item| item == other.visits[earlier].item)
        };
        let mut ahead = chain.iter();
        self.goal_node() == other.goal_node()
            && other.visits[list.reached + 1..].iter().all(|stop| ahead.any(|it| it == stop))
            && list.done.zeroes().all(|visit| has(other.visits[visit].item))
            && other.needs.iter().all(orders)
    }
}
