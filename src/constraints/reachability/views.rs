//! RN, CN and BE of any node, worked out when they are read.

use bitvec::vec::BitVec;

use super::separators::{BRIDGES, CUT_NODES, pair_key};
use super::{REACHED, VIA, key};
use crate::dominators::{DominatorTree, Work};
use crate::error::Error;
use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{Domains, Fact, PartKey, Presence, SetVar, Sides};
use crate::persistent::Bits;
use crate::store::Store;

/// What a set of nodes or edges holds in every solution, and what it can hold in any.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds<T> {
    /// The lower bound, in order of index.
    pub must: Vec<T>,
    /// The upper bound, in order of index. It includes the lower.
    pub may: Vec<T>,
}

/// Reading Reachability's sets. Any node can be asked about, and each call searches the graph.
/// A set that has been made a variable is read from that variable instead.
impl Store {
    /// RN: the nodes that `node` reaches in G. That includes `node`, unless it is out.
    pub fn reached(&self, node: NodeId) -> Result<Bounds<NodeId>, Error> {
        self.graph().check_node(node)?;
        let variable =
            self.variable(key(REACHED, node)).filter(|set| self.version().is_handed_out(set.0));
        if let Some(set) = variable {
            return self.bounds_of(set, NodeId);
        }
        let must = must_reach(self.domains()?, node);
        Ok(Bounds { must: members(&must), may: members(&self.may_reach(node)?) })
    }

    /// CN: the nodes on every path from `from` to `to` in G, both included; none if there is no path.
    pub fn cut_nodes(&self, from: NodeId, to: NodeId) -> Result<Bounds<NodeId>, Error> {
        if let Some(set) = self.variable(pair_key(CUT_NODES, from, to)) {
            return self.bounds_of(set, NodeId);
        }
        let corridor = self.corridor(from, to)?;
        let dominators = |tree: &DominatorTree| sorted(chain(tree, to));
        let mut must = corridor.widest.as_ref().map(dominators).unwrap_or_default();
        let vias =
            self.version().parts_of(VIA).map(|part| part.key.1.map(|node| NodeId(node as u32)));
        must.extend(vias.filter(|nodes| nodes[..2] == [from, to]).map(|nodes| nodes[2]));
        let may = corridor.narrowest.as_ref().map_or_else(|| members(&corridor.nodes), dominators);
        Ok(Bounds { must: sorted(must), may })
    }

    /// BE: the edges on every path from `from` to `to` in G; none if there is no path.
    pub fn bridges(&self, from: NodeId, to: NodeId) -> Result<Bounds<EdgeId>, Error> {
        if let Some(set) = self.variable(pair_key(BRIDGES, from, to)) {
            return self.bounds_of(set, EdgeId);
        }
        let (corridor, domains) = (self.corridor(from, to)?, self.domains()?);
        let bridges =
            |tree: &DominatorTree| sorted(chain(tree, to).filter_map(|node| tree.bridge(node)));
        let usable = || {
            let inside = |node: NodeId| corridor.nodes[node.index()];
            let edges = self.graph().edges().filter(|edge| domains.edge(edge.id) != Presence::Out);
            let is_useful = |(tail, head)| tail != head && tail != to && head != from;
            let edges = edges.filter(|edge| self.graph().arcs(edge.id).any(is_useful));
            edges
                .filter(|edge| inside(edge.tail) && inside(edge.head))
                .map(|edge| edge.id)
                .collect()
        };
        let must = corridor.widest.as_ref().map(bridges).unwrap_or_default();
        Ok(Bounds { must, may: corridor.narrowest.as_ref().map_or_else(usable, bridges) })
    }

    fn variable(&self, key: PartKey) -> Option<SetVar> {
        self.version().part(key)?.set().ok()
    }

    fn bounds_of<T>(&self, set: SetVar, id: fn(u32) -> T) -> Result<Bounds<T>, Error> {
        let set = self.domains()?.set(set)?;
        Ok(Bounds { must: set.must().map(id).collect(), may: set.may().map(id).collect() })
    }

    /// What `node` reaches in max(G), less what it or a node that reaches it is known not to.
    fn may_reach(&self, node: NodeId) -> Result<BitVec, Error> {
        let (domains, mut limits) = (self.domains()?, Vec::new());
        for part in self.version().parts_of(REACHED) {
            let set = part.set()?;
            if part.key == key(REACHED, node) || domains.holds(Fact::Contains(set, node.0)) {
                limits.push(domains.set(set)?);
            }
        }
        let allowed = |node: NodeId| limits.iter().all(|set| set.element(node.0) != Presence::Out);
        Ok(flood_open(domains, node, Direction::Forward, allowed))
    }

    fn corridor(&self, from: NodeId, to: NodeId) -> Result<Corridor, Error> {
        self.graph().check_node(from.max(to))?;
        let (domains, graph, ahead) = (self.domains()?, self.graph(), self.may_reach(from)?);
        let nodes = flood_open(domains, to, Direction::Backward, |node| ahead[node.index()]);
        let tree = |closed: &Bits| {
            DominatorTree::new(graph, from, Direction::Forward, closed, &mut Work::default())
        };
        let is_certain = must_reach(domains, from)[to.index()];
        let least = Sides::exactly(domains.bounds.edges.included.iter(), graph.edge_count());
        let narrowest = is_certain.then(|| tree(&least.excluded)).filter(|tree| tree.reaches(to));
        Ok(Corridor { nodes, widest: is_certain.then(|| tree(domains.closed())), narrowest })
    }
}

/// What is known of the paths between two nodes.
struct Corridor {
    /// The nodes that can be on one.
    nodes: BitVec,
    /// The dominators of max(G), if there has to be a path.
    widest: Option<DominatorTree>,
    /// The dominators of min(G), if that has a path.
    narrowest: Option<DominatorTree>,
}

fn chain(tree: &DominatorTree, node: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(node), |&node| tree.idom(node))
}

fn must_reach(domains: &Domains, start: NodeId) -> BitVec {
    let start = Some(start).filter(|&start| domains.node(start) == Presence::In);
    flood(domains, start, |node| {
        let edges =
            domains.graph().out_edges(node).filter(|&(edge, _)| domains.edge(edge) == Presence::In);
        edges.map(|(_, head)| head).chain(domains.linked(node, Direction::Forward))
    })
}

/// The nodes that `start` leads to in max(G), through `allowed` ones alone.
pub(crate) fn flood_open(
    domains: &Domains,
    start: NodeId,
    direction: Direction,
    allowed: impl Fn(NodeId) -> bool,
) -> BitVec {
    let start = Some(start).filter(|&start| domains.node(start) != Presence::Out && allowed(start));
    flood(domains, start, |node| {
        let edges = domains.graph().row(node, direction).iter();
        edges
            .filter(|&&(edge, next)| domains.edge(edge) != Presence::Out && allowed(next))
            .map(|&(_, next)| next)
    })
}

fn flood<I: Iterator<Item = NodeId>>(
    domains: &Domains,
    start: Option<NodeId>,
    next: impl Fn(NodeId) -> I,
) -> BitVec {
    let mut seen = BitVec::repeat(false, domains.graph().node_count());
    let mut frontier = Vec::from_iter(start);
    while let Some(node) = frontier.pop() {
        if !seen.replace(node.index(), true) {
            frontier.extend(next(node));
        }
    }
    seen
}

fn members(nodes: &BitVec) -> Vec<NodeId> {
    nodes.iter_ones().map(NodeId::new).collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
