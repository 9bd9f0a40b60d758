//! The cheapest walk that does an itinerary, limits aside.

use super::atlas::Atlas;
use super::itinerary::{Checklist, Itinerary, VisitId};
use super::legs::{Legs, NO_LEG};
use super::table::Table;
use super::tour::Tour;
use super::{connections, greedy, weight_of};
use crate::distances::{Interrupted, Snapshot};
use crate::graph::{Cost, NodeId};
use crate::routing::meter::Meter;
use crate::routing::{Ending, Monitor};

/// What to do, and where.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) roads: &'a Snapshot,
    pub(super) itinerary: &'a Itinerary,
    /// An order that is likely to be good.
    pub(super) hint: Option<&'a [VisitId]>,
    /// How many bytes the trees may take.
    pub(super) memory: usize,
}

/// Finds cheapest walks, and keeps what it can use again.
#[derive(Clone, Default)]
pub(super) struct Navigator {
    pub(super) atlas: Atlas,
    /// Of the last task, if that suits one.
    table: Option<Table>,
    /// For a task that does not, a bound on the leg into each visit. Of two alternatives, the first
    /// has the bound for both.
    arrivals: Vec<Cost>,
}

impl Navigator {
    /// Offers ever cheaper walks until one is proved cheapest. It declines, after an offer and a
    /// bound, if there are too many visits for a proof.
    pub(super) fn solve(&mut self, task: Task, monitor: &mut dyn Monitor) -> Ending {
        self.atlas.open(task.roads, task.itinerary, task.memory);
        self.arrivals.clear();
        let ended = if Table::suits(task.itinerary, task.memory) {
            self.solve_few(task, monitor)
        } else {
            self.table = None;
            self.solve_many(task, monitor)
        };
        ended.err().unwrap_or(Ending::Exhausted)
    }

    fn solve_few(&mut self, task: Task, monitor: &mut dyn Monitor) -> Result<(), Ending> {
        let mut legs = Legs::unknown(task.itinerary);
        self.measure(task, &mut legs, monitor)?;
        loop {
            monitor.count_node();
            let (cutoff, meter) = (monitor.cutoff(), &mut Meter::new(monitor));
            let table = match self.table.take().filter(|it| it.serves(task.itinerary, &legs)) {
                Some(table) => table,
                None => Table::new(task.itinerary, &legs, meter)?,
            };
            let Some((order, bound)) = self.table.insert(table).best_order(&legs, cutoff, meter)?
            else {
                return Ok(());
            };
            monitor.raise_bound(bound);
            self.follow(task, &order, &mut legs, monitor)?;
            if bound >= monitor.cutoff() {
                return Ok(());
            }
        }
    }

    fn solve_many(&mut self, task: Task, monitor: &mut dyn Monitor) -> Result<(), Ending> {
        let Task { roads, itinerary, .. } = task;
        let mut legs = Tour::suits(itinerary).then(|| Legs::unknown(itinerary));
        let has_walk = match (task.hint, &mut legs) {
            (Some(order), Some(legs)) => self.follow(task, order, legs, monitor)?,
            _ => false,
        };
        // Measuring takes long, and the leg solver is slow to see that there is no tour.
        if !has_walk {
            let stop = &mut || monitor.should_stop();
            let groups =
                connections::groups(roads, itinerary, stop)?.map_err(|_| Ending::Exhausted)?;
            let walk = greedy::walk(roads, itinerary, &groups, stop)?;
            let cost = weight_of(&roads.graph, &walk);
            if cost < monitor.cutoff() {
                monitor.offer(&walk, cost);
            }
        }
        monitor.raise_bound(greedy::bound(roads, itinerary));
        let mut legs = legs.ok_or(Ending::Declined)?;
        self.measure(task, &mut legs, monitor)?;
        let cheapest = |to| itinerary.sources(to).map(|from| legs.cost(from, to)).min();
        let arrival = |to| {
            let ways = itinerary.alternatives(to);
            let counts = to != itinerary.start() && to == ways.start;
            ways.filter(|_| counts).filter_map(cheapest).min()
        };
        self.arrivals = (0..itinerary.visits.len()).map(|to| arrival(to).unwrap_or(0)).collect();
        monitor.raise_bound(self.arrivals.iter().copied().fold(0, Cost::saturating_add));
        loop {
            let tour = Tour::new(itinerary, &legs, &mut Meter::new(monitor))?;
            let mut has_risen = false;
            let ending = tour.solve(itinerary, monitor, &mut |order, monitor| {
                let before = legs.along(order);
                // An interruption ends the solver too, as soon as it asks.
                let is_done = self.follow(task, order, &mut legs, monitor).is_ok();
                has_risen |= !is_done || legs.along(order) > before;
            });
            if ending == Ending::Stopped || !has_risen {
                return Err(ending);
            }
        }
    }

    /// Raises every leg to what the trees know.
    fn measure(
        &mut self,
        Task { roads, itinerary, .. }: Task,
        legs: &mut Legs,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Interrupted> {
        let stop = &mut || monitor.should_stop();
        for to in itinerary.targets() {
            let visit = itinerary.visits[to];
            let (tree, own) = (self.atlas.towards(roads, visit.entry), visit.weight(&roads.graph));
            for from in itinerary.sources(to) {
                let way = tree.lower_bound(itinerary.visits[from].exit, stop)?;
                legs.raise(from, to, way.map_or(NO_LEG, |way| way + own));
            }
            if stop() {
                return Err(Interrupted);
            }
        }
        Ok(())
    }

    /// Finds the legs of `order`, corrects their bounds, and offers the walk. Says whether there
    /// is one.
    fn follow(
        &mut self,
        Task { roads, itinerary, .. }: Task,
        order: &[VisitId],
        legs: &mut Legs,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Interrupted> {
        let (mut walk, mut total, mut from) = (Vec::new(), 0, itinerary.start());
        let stop = &mut || monitor.should_stop();
        for &to in order {
            let visit = itinerary.visits[to];
            let path = self.atlas.path(roads, (itinerary.visits[from].exit, visit.entry), stop)?;
            let Some((edges, way)) = path else {
                legs.raise(from, to, NO_LEG);
                return Ok(false);
            };
            let cost = way + visit.weight(&roads.graph);
            legs.raise(from, to, cost);
            walk.extend(edges.into_iter().chain(visit.edge()));
            (total, from) = (total + cost, to);
            if stop() {
                return Err(Interrupted);
            }
        }
        if total < monitor.cutoff() {
            monitor.offer(&walk, total);
        }
        Ok(true)
    }

    /// After [`solve`](Self::solve), a bound on the cost of finishing from `node` with `list`, for
    /// which `due` lists the visits that can come next. `None` if there is no way to.
    pub(super) fn estimate(
        &self,
        Task { roads, itinerary, .. }: Task,
        node: NodeId,
        (list, due): (&Checklist, &[VisitId]),
    ) -> Option<Cost> {
        let arrival = |visit: VisitId| self.arrivals.get(visit).copied().unwrap_or(0);
        let arrivals = match self.table {
            Some(_) => 0,
            None => itinerary.left(list).map(arrival).fold(0, Cost::saturating_add),
        };
        let by_way_of = |&next: &VisitId| {
            let rest = match &self.table {
                Some(table) => table.rest_after(list, next)?,
                None => arrivals - arrival(itinerary.alternatives(next).start),
            };
            let visit = itinerary.visits[next];
            let way = Cost::from(self.atlas.estimate(node, visit.entry));
            Some(rest.saturating_add(way + visit.weight(&roads.graph)))
        };
        due.iter().filter_map(by_way_of).min()
    }
}
