//! The best order of many visits, by the leg solver on a graph that has an edge for each leg.

use super::itinerary::{Itinerary, VisitId};
use super::legs::{Legs, NO_LEG};
use crate::distances::Interrupted;
use crate::graph::{Cost, EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::persistent::Bits;
use crate::routing::legs::LegSolver;
use crate::routing::meter::Meter;
use crate::routing::{Ending, Monitor, Network, RouteProblem, gcd};

/// With more visits, the leg solver would take too long between two looks at the clock.
const MAX_VISITS: usize = 1000;

/// The leg solver can tell apart the tours that cost up to so many units.
const MAX_UNITS: Cost = 1 << 45;

/// The legs as a graph. Its nodes are the visits, and then a node between each two alternatives.
///
/// That node has edges to and from those two alone, so a tour enters one alternative and leaves by
/// the other. The legs that follow a visit therefore start at its alternative.
pub(super) struct Tour {
    graph: Graph,
    visits: usize,
    /// How much cost one unit of its weights stands for.
    unit: Cost,
    /// Whether no leg had to be rounded down to a whole number of units.
    is_exact: bool,
}

fn node_count(itinerary: &Itinerary) -> usize {
    itinerary.visits.len() + itinerary.reversals().count()
}

impl Tour {
    pub(super) fn suits(itinerary: &Itinerary) -> bool {
        node_count(itinerary) <= MAX_VISITS
    }

    pub(super) fn new(
        itinerary: &Itinerary,
        legs: &Legs,
        meter: &mut Meter,
    ) -> Result<Self, Interrupted> {
        let longest = legs.finite().max().unwrap_or(0);
        let finest = (longest * itinerary.visits.len() as Cost).div_ceil(MAX_UNITS).max(1);
        let mut common = 1;
        if finest > 1 && Weight::try_from(longest).is_ok() {
            let fold = |unit, cost| meter.spend(1).map(|()| gcd(cost as Weight, unit));
            common = legs.finite().try_fold(0, fold)?.into();
        }
        let unit = finest.max(common);
        let few = "there are few visits";
        let mut builder = GraphBuilder::numbered(node_count(itinerary)).expect(few);
        let mut add = |tail, head, weight| {
            builder.add_edge(NodeId::new(tail), NodeId::new(head), weight).expect(few);
        };
        let exit = |visit| itinerary.alternatives(visit).find(|&it| it != visit).unwrap_or(visit);
        let exits: Vec<_> = (0..itinerary.visits.len()).map(exit).collect();
        for (reversal, between) in itinerary.reversals().zip(itinerary.visits.len()..) {
            for visit in itinerary.alternatives(reversal) {
                add(visit, between, 0);
                add(between, visit, 0);
            }
        }
        for to in itinerary.targets() {
            for from in itinerary.sources(to).filter(|&from| legs.cost(from, to) != NO_LEG) {
                add(exits[from], to, (legs.cost(from, to) / unit) as Weight);
            }
            meter.spend(itinerary.visits.len())?;
        }
        let tour =
            Self { graph: builder.build(), visits: exits.len(), unit, is_exact: unit == common };
        meter.poll().map(|()| tour)
    }

    /// Gives `on_order` ever cheaper orders, and `monitor` the bounds. It declines if the costs were
    /// rounded and that leaves a gap.
    pub(super) fn solve(
        &self,
        itinerary: &Itinerary,
        monitor: &mut dyn Monitor,
        on_order: &mut dyn FnMut(&[VisitId], &mut dyn Monitor),
    ) -> Ending {
        let (start, goal) = (NodeId::new(itinerary.start()), NodeId::new(itinerary.goal()));
        let visit: Vec<_> = self.graph.nodes().filter(|&it| it != start && it != goal).collect();
        let nodes = |(first, second)| (NodeId::new(first), NodeId::new(second));
        let order: Vec<_> = itinerary.precedences().map(nodes).collect();
        let network = Network { graph: &self.graph, closed: &Bits::default(), required: &[] };
        let problem = RouteProblem { network, start, goal, visit: &visit, order: &order };
        let cutoff = monitor.cutoff().div_ceil(self.unit);
        let mut relay = Relay { tour: self, monitor, on_order, cutoff };
        let ending = LegSolver::default().solve(&problem, &mut relay);
        if ending != Ending::Exhausted {
            return ending;
        }
        relay.raise_bound(relay.cutoff);
        if self.is_exact { ending } else { Ending::Declined }
    }
}

/// Translates between the leg solver's tours and units, and orders and costs.
struct Relay<'a> {
    tour: &'a Tour,
    monitor: &'a mut dyn Monitor,
    on_order: &'a mut dyn FnMut(&[VisitId], &mut dyn Monitor),
    cutoff: Cost,
}

impl Monitor for Relay<'_> {
    fn cutoff(&self) -> Cost {
        self.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], units: Cost) {
        self.cutoff = units;
        let ends = edges.iter().map(|&edge| self.tour.graph.ends(edge));
        let legs = ends.filter(|&(tail, head)| tail.max(head).index() < self.tour.visits);
        let order: Vec<_> = legs.map(|(_, head)| head.index()).collect();
        (self.on_order)(&order, self.monitor);
    }

    fn raise_bound(&mut self, units: Cost) {
        self.monitor.raise_bound(units.min(self.cutoff).saturating_mul(self.tour.unit));
    }

    fn count_node(&mut self) {
        self.monitor.count_node();
    }

    fn should_stop(&mut self) -> bool {
        self.monitor.should_stop()
    }

    fn wants_any(&self) -> bool {
        self.monitor.wants_any()
    }
}
