//! The places that a route has to join up, and which of them may follow which.

use rustc_hash::FxHashMap;

use crate::graph::{EdgeId, NodeId};
use crate::routing::problem::RouteProblem;

/// The most stops there can be, the two ends included.
pub(super) const MAX_STOPS: usize = StopSet::BITS as usize;

/// The index of a [`Stop`].
pub(super) type StopId = usize;

/// The stop where the route begins.
pub(super) const START: StopId = 0;

/// The stop where it ends, which is another one even in a cycle.
pub(super) const GOAL: StopId = 1;

/// A set of stops, one bit each.
pub(super) type StopSet = u64;

pub(super) fn only(stop: StopId) -> StopSet {
    1 << stop
}

pub(super) fn holds(set: StopSet, stop: StopId) -> bool {
    set & only(stop) != 0
}

pub(super) fn members(mut set: StopSet) -> impl Iterator<Item = StopId> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as StopId)?;
        set &= !only(first);
        Some(first)
    })
}

/// A mandatory node, or a chain of required edges.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Stop {
    pub(super) entry: NodeId,
    pub(super) exit: NodeId,
    pub(super) edges: Vec<EdgeId>,
}

/// What the demands of a problem come to.
pub(super) enum Layout {
    /// They contradict one another.
    Impossible,
    /// Required edges join the ends, so no other route can be a solution.
    Forced(Vec<EdgeId>),
    TooManyStops,
    Open(Stops),
}

/// The stops of a problem.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Stops {
    pub(super) list: Vec<Stop>,
    /// Every node of every stop, in order.
    pub(super) nodes: Vec<NodeId>,
    /// For each stop, all that have to come before it.
    pub(super) earlier: Vec<StopSet>,
    /// For each stop, all that have to come after it.
    pub(super) later: Vec<StopSet>,
}

impl Layout {
    pub(super) fn of(problem: &RouteProblem) -> Self {
        Self::unless_impossible(problem).unwrap_or(Self::Impossible)
    }

    fn unless_impossible(problem: &RouteProblem) -> Option<Self> {
        let list = chains(problem)?;
        if list[START].exit == problem.goal && !list[START].edges.is_empty() {
            return Some(Self::Forced(list[START].edges.clone()));
        }
        let mut places = FxHashMap::default();
        for (id, stop) in list.iter().enumerate() {
            let heads = stop.edges.iter().map(|&edge| problem.network.graph.ends(edge).1);
            let nodes = std::iter::once(stop.entry).chain(heads);
            places.extend(nodes.enumerate().map(|(place, node)| (node, (id, place))));
        }
        if list.len() > MAX_STOPS {
            return Some(Self::TooManyStops);
        }
        let mut later = vec![only(GOAL); list.len()];
        (later[START], later[GOAL]) = (everyone(list.len()) & !only(START), 0);
        for (first, second) in problem.order {
            let (first, second) = (places.get(first)?, places.get(second)?);
            // A pair that is the wrong way round within a stop puts that stop after itself.
            if first.0 != second.0 || first.1 >= second.1 {
                later[first.0] |= only(second.0);
            }
        }
        let earlier = close_order(&mut later)?;
        let mut nodes: Vec<_> = places.into_keys().collect();
        nodes.sort_unstable();
        Some(Self::Open(Stops { list, nodes, earlier, later }))
    }
}

fn everyone(count: usize) -> StopSet {
    StopSet::MAX >> (MAX_STOPS - count)
}

/// Strings the required edges together, unless they fork or cannot all be on one route.
fn chains(problem: &RouteProblem) -> Option<Vec<Stop>> {
    let &RouteProblem { network, start, goal, .. } = problem;
    let (mut leaving, mut entering) = (FxHashMap::default(), FxHashMap::default());
    for &edge in network.required {
        let (tail, head) = network.graph.ends(edge);
        let forks = *leaving.entry(tail).or_insert(edge) != edge
            || *entering.entry(head).or_insert(edge) != edge;
        if forks || (start != goal && (head == start || tail == goal)) {
            return None;
        }
    }
    let mut chain_from = |entry| {
        let mut stop = Stop { entry, exit: entry, edges: Vec::new() };
        while let Some(edge) = leaving.remove(&stop.exit) {
            stop.edges.push(edge);
            stop.exit = network.graph.ends(edge).1;
            if stop.exit == goal {
                break;
            }
        }
        stop
    };
    let mut list = vec![chain_from(start), Stop { entry: goal, exit: goal, edges: Vec::new() }];
    let mut entries: Vec<_> = problem.visit.to_vec();
    entries.retain(|node| !entering.contains_key(node));
    entries.sort_unstable();
    for stop in entries.into_iter().map(chain_from) {
        if stop.exit == goal { list[GOAL] = stop } else { list.push(stop) }
    }
    // Edges that no chain took form a cycle of their own.
    leaving.is_empty().then_some(list)
}

/// Makes `later` transitive and returns its converse, unless it has a cycle.
fn close_order(later: &mut [StopSet]) -> Option<Vec<StopSet>> {
    for middle in 0..later.len() {
        let beyond = later[middle];
        later.iter_mut().filter(|set| holds(**set, middle)).for_each(|set| *set |= beyond);
    }
    let mut earlier = vec![0; later.len()];
    for (stop, &set) in later.iter().enumerate() {
        members(set).for_each(|other| earlier[other] |= only(stop));
    }
    (0..later.len()).all(|stop| !holds(later[stop], stop)).then_some(earlier)
}

impl Stops {
    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn all(&self) -> StopSet {
        everyone(self.len())
    }

    /// The stops that a leg leaves.
    pub(super) fn sources(&self) -> impl Iterator<Item = StopId> + use<> {
        members(self.all() & !only(GOAL))
    }

    /// The stops that a leg enters.
    pub(super) fn targets(&self) -> impl Iterator<Item = StopId> + use<> {
        members(self.all() & !only(START))
    }

    /// The stops that the order allows straight after `from`.
    pub(super) fn followers(&self, from: StopId) -> StopSet {
        let skipping = members(self.later[from]).fold(0, |set, next| set | self.later[next]);
        self.all() & !(only(from) | self.earlier[from] | skipping)
    }

    /// Goes from stop to stop as `next` says, given the last one and those that may come now.
    /// Returns every hop, unless `next` gave none or one that was not among those.
    pub(super) fn tour(
        &self,
        mut next: impl FnMut(StopId, StopSet) -> Option<StopId>,
    ) -> Option<Vec<(StopId, StopId)>> {
        let (mut hops, mut at, mut left) = (Vec::new(), START, self.all() & !only(START));
        while left != 0 {
            let ready = members(left).filter(|&stop| self.earlier[stop] & left == 0);
            let ready = ready.map(only).sum();
            let to = next(at, ready).filter(|&to| holds(ready, to))?;
            hops.push((at, to));
            (at, left) = (to, left & !only(to));
        }
        Some(hops)
    }
}
