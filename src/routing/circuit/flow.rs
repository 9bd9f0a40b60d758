//! Finds where less than a whole leg's worth of a fractional tour gets through.

use super::instance::{Stop, Stops};
use super::relaxation::{EPSILON, Support};

/// A cut has to fall short by this much to be worth a row.
pub(super) const VIOLATION: f64 = 0.01;

/// The stops, with the shares of the legs between them as capacities.
pub(super) struct FlowNetwork {
    /// The arcs that leave each stop, with their heads. Arc `a ^ 1` is the reverse of arc `a`.
    arcs: Vec<Vec<(usize, Stop)>>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    /// The arc by which a search came to each stop, with its tail.
    came_by: Vec<(usize, Stop)>,
    seen: Stops,
    queue: Vec<Stop>,
}

impl FlowNetwork {
    /// The network of `support`, or its mirror image if `reversed`.
    pub(super) fn new(stops: usize, support: &Support, reversed: bool) -> Self {
        let mut arcs = vec![Vec::new(); stops];
        let mut capacities = Vec::with_capacity(2 * support.len());
        for &(leg, share) in support {
            let (tail, head) = if reversed { (leg.to, leg.from) } else { (leg.from, leg.to) };
            arcs[tail].push((capacities.len(), head));
            arcs[head].push((capacities.len() + 1, tail));
            capacities.extend([share, 0.0]);
        }
        let (residuals, came_by) = (capacities.clone(), vec![(0, 0); stops]);
        Self {
            arcs,
            capacities,
            residuals,
            came_by,
            seen: Stops::with_capacity(stops),
            queue: vec![],
        }
    }

    /// If less than one unit can flow from `source` to `sinks` without touching `avoided`, the
    /// stops on the source's side of the bottleneck.
    pub(super) fn bottleneck(
        &mut self,
        source: Stop,
        sinks: &Stops,
        avoided: &Stops,
    ) -> Option<Stops> {
        self.residuals.copy_from_slice(&self.capacities);
        let mut flow = 0.0;
        while flow < 1.0 - VIOLATION {
            let Some(sink) = self.search(source, sinks, avoided) else {
                self.seen.difference_with(avoided);
                return Some(self.seen.clone());
            };
            let step_back =
                |&(_, tail): &(usize, Stop)| (tail != source).then(|| self.came_by[tail]);
            let path = std::iter::successors(Some(self.came_by[sink]), step_back);
            let amount = path.clone().map(|(arc, _)| self.residuals[arc]).fold(1.0, f64::min);
            for (arc, _) in path {
                self.residuals[arc] -= amount;
                self.residuals[arc ^ 1] += amount;
            }
            flow += amount;
        }
        None
    }

    /// The nearest sink over arcs with capacity to spare.
    fn search(&mut self, source: Stop, sinks: &Stops, avoided: &Stops) -> Option<Stop> {
        self.seen.clone_from(avoided);
        self.seen.insert(source);
        self.queue.clear();
        self.queue.push(source);
        let mut next = 0;
        while let Some(&tail) = self.queue.get(next) {
            next += 1;
            for &(arc, head) in &self.arcs[tail] {
                if self.residuals[arc] > EPSILON && !self.seen.put(head) {
                    self.came_by[head] = (arc, tail);
                    if sinks.contains(head) {
                        return Some(head);
                    }
                    self.queue.push(head);
                }
            }
        }
        None
    }
}
