//! K disjoint paths and the cuts of size K, kept up as edges close and reopen.
//!
//! The paths are a *flow* of K units. Its *residual network* has the open arcs that carry nothing,
//! and the reverse of those that carry a unit. An arc of the flow lies in a cut of size K exactly
//! when no cycle of the residual network takes its unit back (Picard and Queyranne). So each arc of
//! the flow is given one of two proofs:
//!
//! - a *bypass*, which is such a cycle, and serves all the arcs of the flow that it takes back;
//! - a cut between two *layers* of vertices, which no residual arc crosses forwards.
//!
//! ```text
//!     a ══ p ══ q ┆══ r ══ b       K = 1, and ══ is the flow.
//!      ╲       ╱  ┆    ╲   ╱       a–s–q is a bypass for a–p and p–q, and r–t–b for r–b.
//!       ─ s ───   ┆      t         q–r crosses the cut ┆.
//! ```
//!
//! | change | repair |
//! |---|---|
//! | an edge of no path and no bypass closes | none |
//! | an edge of a bypass closes | the arcs that it served look for another |
//! | an edge of a path closes | its unit goes round; the arcs whose bypasses that spoils look for others |
//! | an edge reopens across cuts | their layers are joined, and their arcs look for bypasses |
//!
//! Each search goes out from both ends of an arc, and stays in its layer. So it costs the vertices
//! that are nearer than the way round, or, if it finds a new cut, the smaller part of the layer.

mod bypasses;
mod layers;
mod network;

use bypasses::Bypasses;
use layers::Layers;
pub(crate) use network::Network;
use network::{ArcId, Vertex};
use rustc_hash::FxHashSet;

use crate::graph::{Direction, EdgeId, Item};
use crate::persistent::Bits;

/// Paths through one [`Network`], which every call is given in its present state. Clone is O(1),
/// once the repair is done.
#[derive(Clone)]
pub(crate) struct DisjointPaths {
    /// How many paths are yet to be found.
    missing: usize,
    /// The arcs that carry a unit.
    flow: Bits,
    bypasses: Bypasses,
    layers: Layers,
    /// Arcs that were closed while they carried a unit.
    blocked: Vec<ArcId>,
    /// Arcs that may carry a unit and have no proof.
    exposed: Vec<ArcId>,
    is_shuffled: bool,
}

/// What one step of a repair comes to.
pub(crate) enum Progress {
    /// It found a path or a bypass.
    Advanced,
    /// This lies in a cut of size K.
    Forced(Item),
    /// There are too few paths while these edges are closed.
    Stuck(Vec<EdgeId>),
}

impl DisjointPaths {
    pub(crate) fn new(count: usize) -> Self {
        let (flow, bypasses, layers, blocked, exposed, is_shuffled) = Default::default();
        Self { missing: count, flow, bypasses, layers, blocked, exposed, is_shuffled }
    }

    /// Notes that an edge has closed.
    pub(crate) fn close(&mut self, network: Network<'_>, edge: EdgeId) {
        for arc in network.arcs_of(edge.into()) {
            self.expose_around(arc);
            if self.flow.contains(arc.index()) {
                self.blocked.push(arc);
            }
        }
    }

    /// Notes that an edge has reopened, or is new. Gives what was forced by the cuts that it breaks.
    pub(crate) fn reopen(&mut self, network: Network<'_>, edge: EdgeId) -> Vec<Item> {
        let mut freed = Vec::new();
        for arc in network.arcs_of(edge.into()).filter(|arc| !self.flow.contains(arc.index())) {
            let (tail, head) = network.ends(arc);
            freed.extend(self.layers.join(tail, head));
        }
        self.is_shuffled &= freed.is_empty();
        self.exposed.extend(&freed);
        freed.into_iter().map(ArcId::item).collect()
    }

    /// Has the repair report a node or edge again, if it is forced.
    pub(crate) fn review(&mut self, network: Network<'_>, item: Item) {
        self.exposed.extend(network.arcs_of(item).filter(|arc| self.flow.contains(arc.index())));
    }

    /// Makes at most one search, and gives its visits too; or `None` if the repair is done. After
    /// [`Progress::Stuck`] it can go on once an edge has reopened.
    pub(crate) fn advance(&mut self, network: Network<'_>) -> Option<(Progress, usize)> {
        while let Some(&arc) = self.blocked.last() {
            if network.is_closed(arc) && self.flow.contains(arc.index()) {
                return Some(self.send(network, network.ends(arc), Some(arc)));
            }
            self.blocked.pop();
        }
        if self.missing > 0 {
            return Some(self.send(network, network.between(network.source, network.sink), None));
        }
        // In the order of a path, each bypass could repeat all of the last and add one arc.
        if !std::mem::replace(&mut self.is_shuffled, true) {
            fastrand::Rng::with_seed(0).shuffle(&mut self.exposed);
        }
        while let Some(arc) = self.exposed.pop() {
            if self.flow.contains(arc.index()) && self.bypasses.through(arc).is_none() {
                return Some(self.prove(network, arc));
            }
        }
        self.exposed.shrink_to_fit();
        None
    }

    /// The closed edges of the cut that a node or edge was reported for.
    pub(crate) fn closures_behind(&self, network: Network<'_>, item: Item) -> Vec<EdgeId> {
        let cut_of = |arc| self.layers.cut_of(arc, network.ends(arc));
        let Some(cut) = network.arcs_of(item).find_map(cut_of) else { return Vec::new() };
        let crosses = |(tail, head)| self.layers.rank(tail) < cut && cut <= self.layers.rank(head);
        let is_in_cut =
            |&edge: &EdgeId| network.arcs_of(edge.into()).any(|arc| crosses(network.ends(arc)));
        network.closed.iter().map(EdgeId::new).filter(is_in_cut).collect()
    }

    /// Sends one unit between two vertices: a new one, or that of an arc which is `blocked`.
    fn send(
        &mut self,
        network: Network<'_>,
        ends: (Vertex, Vertex),
        blocked: Option<ArcId>,
    ) -> (Progress, usize) {
        match network.search(&self.flow, ends, |_| true) {
            (Ok(path), visits) => {
                for arc in path.into_iter().chain(blocked) {
                    self.flow.set(arc.index(), !self.flow.contains(arc.index()));
                    self.expose_around(arc);
                    self.exposed.push(arc);
                }
                self.missing -= usize::from(blocked.is_none());
                (Progress::Advanced, visits)
            }
            (Err((direction, side)), visits) => {
                // A conflict can outlast any number of steps, each of which adds to these.
                for list in [&mut self.blocked, &mut self.exposed] {
                    list.sort_unstable();
                    list.dedup();
                }
                self.is_shuffled = false;
                (Progress::Stuck(closures_round(network, &side, direction)), visits)
            }
        }
    }

    /// Finds a bypass or a cut for an arc of the flow.
    fn prove(&mut self, network: Network<'_>, arc: ArcId) -> (Progress, usize) {
        let ((tail, head), mut visits) = (network.ends(arc), 0);
        let layer = self.layers.of(tail);
        if layer == self.layers.of(head) {
            let found;
            (found, visits) =
                network.search(&self.flow, (tail, head), |it| self.layers.of(it) == layer);
            match found {
                Ok(path) => {
                    self.bypasses.add(arc, path);
                    return (Progress::Advanced, visits);
                }
                Err((direction, side)) => self.layers.split(&side, direction),
            }
        }
        self.layers.report(arc, head);
        (Progress::Forced(arc.item()), visits)
    }

    /// Drops the bypasses that take an arc which has changed.
    fn expose_around(&mut self, arc: ArcId) {
        self.bypasses.drop_through(arc, &mut self.exposed);
        self.is_shuffled = false;
    }
}

/// The closed edges that lead out of `side` in `direction`.
fn closures_round(network: Network<'_>, side: &[Vertex], direction: Direction) -> Vec<EdgeId> {
    let (inside, mut closures) = (FxHashSet::from_iter(side), Vec::new());
    for &vertex in side {
        network.arcs_from(vertex, direction, |arc, far| match arc.item() {
            Item::Edge(edge) if network.is_closed(arc) && !inside.contains(&far) => {
                closures.push(edge);
            }
            _ => {}
        });
    }
    closures
}
