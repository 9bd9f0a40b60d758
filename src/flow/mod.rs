//! Maximum flow, for finding the cuts that a fractional solution neglects.
//!
//! The flows wanted are of a unit or two, in the sparse support of a solution, and most sinks are
//! near. So this augments along shortest paths (Edmonds and Karp), and a query costs what its
//! searches touch, not the size of the network.

/// Less capacity than this is none.
const EMPTY: f64 = 1e-6;

const NO_ARC: u32 = u32::MAX;

/// An arc of a [`FlowNetwork`].
#[derive(Clone, Copy)]
pub(crate) struct ArcId(u32);

#[derive(Clone, Copy)]
struct Arc {
    head: u32,
    /// The next arc with the same tail.
    next: u32,
    capacity: f64,
    flow: f64,
}

/// Vertices numbered from zero, and arcs with capacities.
pub(crate) struct FlowNetwork {
    first_arcs: Vec<u32>,
    /// Arc `a ^ 1` is the reverse of arc `a`.
    arcs: Vec<Arc>,
    /// The arcs that may have flow.
    used: Vec<u32>,
    /// The vertices that the last search reached, and by vertex the arc that it came by.
    reached: Vec<usize>,
    came_by: Vec<Option<u32>>,
    work: u64,
}

impl FlowNetwork {
    pub(crate) fn new(vertices: usize) -> Self {
        let (first_arcs, came_by) = (vec![NO_ARC; vertices], vec![None; vertices]);
        Self { first_arcs, came_by, arcs: vec![], used: vec![], reached: vec![], work: 0 }
    }

    pub(crate) fn add_arc(&mut self, tail: usize, head: usize, capacity: f64) -> ArcId {
        for (tail, head, capacity) in [(tail, head, capacity), (head, tail, 0.0)] {
            let next = std::mem::replace(&mut self.first_arcs[tail], self.arcs.len() as u32);
            self.arcs.push(Arc { head: head as u32, next, capacity, flow: 0.0 });
        }
        ArcId(self.arcs.len() as u32 - 2)
    }

    pub(crate) fn set_capacity(&mut self, arc: ArcId, capacity: f64) {
        self.arcs[arc.0 as usize].capacity = capacity;
    }

    /// How many arcs the searches have looked at.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// If less than `demand` can flow from `source` to the sinks, through vertices that are open:
    /// the smallest side of a minimum cut that holds the source. The source is never a sink.
    pub(crate) fn cut_below(
        &mut self,
        mut demand: f64,
        source: usize,
        is_sink: impl Fn(usize) -> bool,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<&[usize]> {
        for arc in self.used.drain(..) {
            (self.arcs[arc as usize].flow, self.arcs[arc as usize ^ 1].flow) = (0.0, 0.0);
        }
        while demand > 0.0 {
            let Some(mut vertex) = self.search(source, &is_sink, &is_open) else {
                return Some(&self.reached);
            };
            let (start, mut amount) = (self.used.len(), demand);
            while let Some(arc) = self.came_by[vertex].filter(|&arc| arc != NO_ARC) {
                let Arc { capacity, flow, .. } = self.arcs[arc as usize];
                amount = amount.min(capacity - flow);
                self.used.push(arc);
                vertex = self.arcs[arc as usize ^ 1].head as usize;
            }
            for &arc in &self.used[start..] {
                self.arcs[arc as usize].flow += amount;
                self.arcs[arc as usize ^ 1].flow -= amount;
            }
            demand -= amount;
        }
        None
    }

    /// The nearest sink over arcs with capacity to spare.
    fn search(
        &mut self,
        source: usize,
        is_sink: impl Fn(usize) -> bool,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        self.reached.drain(..).for_each(|vertex| self.came_by[vertex] = None);
        self.reached.push(source);
        self.came_by[source] = Some(NO_ARC);
        let mut done = 0;
        while let Some(&tail) = self.reached.get(done) {
            done += 1;
            let mut index = self.first_arcs[tail];
            while let Some(arc) = self.arcs.get(index as usize) {
                let head = arc.head as usize;
                self.work += 1;
                if arc.capacity - arc.flow > EMPTY && self.came_by[head].is_none() && is_open(head)
                {
                    self.came_by[head] = Some(index);
                    self.reached.push(head);
                    if is_sink(head) {
                        return Some(head);
                    }
                }
                index = arc.next;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::FlowNetwork;

    #[test]
    fn cuts_are_the_least_of_all_subsets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let arc = |_| (rng.usize(..7), rng.usize(..7), f64::from(rng.u8(..5)) / 4.0);
            let arcs: Vec<_> = (0..20).map(arc).collect();
            let mut network = FlowNetwork::new(7);
            for &(tail, head, capacity) in &arcs {
                network.add_arc(tail, head, capacity);
            }
            // Vertex 5 is the sink, and 6 is closed.
            let across = |set: usize| -> f64 {
                let leaves = |a: &&(usize, usize, f64)| set >> a.0 & !(set >> a.1) & 1 == 1;
                arcs.iter().filter(leaves).filter(|arc| arc.1 != 6).map(|arc| arc.2).sum()
            };
            for source in 0..5 {
                let sets = (0..32).filter(|set| set >> source & 1 == 1);
                let least = sets.map(across).fold(f64::INFINITY, f64::min);
                assert!(network.cut_below(least, source, |v| v == 5, |v| v != 6).is_none());
                let side = network.cut_below(least + 0.1, source, |v| v == 5, |v| v != 6).unwrap();
                assert_eq!(across(side.iter().map(|vertex| 1 << vertex).sum()), least);
            }
        }
    }
}
