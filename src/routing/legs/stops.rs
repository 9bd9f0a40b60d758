//! The places that a route has to join up, and which of them may follow which.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::graph::{EdgeId, NodeId};
use crate::routing::problem::RouteProblem;

/// Memory grows with the square of the number of stops.
pub(super) const MAX_STOPS: usize = 1200;

/// The index of a [`Stop`].
pub(super) type StopId = usize;

pub(super) type StopSet = FixedBitSet;

/// A stop, and the one that comes straight after it.
pub(super) type Hop = (StopId, StopId);

/// The stop that is entered as the goal and left as the start, which makes a path a tour.
pub(super) const DEPOT: StopId = 0;

/// A waypoint, or a chain of required edges.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Stop {
    pub(super) entry: NodeId,
    pub(super) exit: NodeId,
    pub(super) edges: Vec<EdgeId>,
}

/// Why a problem takes no search.
pub(super) enum Degenerate {
    /// Its demands contradict one another.
    Impossible,
    /// Required edges join the ends, so no other route can be a solution.
    Forced(Vec<EdgeId>),
    TooManyStops,
}

/// The stops of a problem.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Stops {
    pub(super) list: Vec<Stop>,
    /// Every node of every stop, in order.
    pub(super) nodes: Vec<NodeId>,
    /// How many of the depot's edges, its last, lead on from the start.
    pub(super) opening: usize,
    /// For each stop, all that have to be entered before it. The depot is entered last.
    pub(super) earlier: Vec<StopSet>,
    /// For each stop, all but the depot that have to be entered after it.
    pub(super) later: Vec<StopSet>,
    /// The pairs of the order that follow from no others.
    pub(super) precedences: Vec<(StopId, StopId)>,
}

impl Stops {
    pub(super) fn of(problem: &RouteProblem) -> Result<Self, Degenerate> {
        let mut list = chains(problem).ok_or(Degenerate::Impossible)?;
        if list[0].exit == problem.goal && !list[0].edges.is_empty() {
            return Err(Degenerate::Forced(list.swap_remove(0).edges));
        }
        let (count, mut places) = (list.len() - 1, FxHashMap::default());
        if count > MAX_STOPS {
            return Err(Degenerate::TooManyStops);
        }
        for (chain, stop) in list.iter().enumerate() {
            let heads = stop.edges.iter().map(|&edge| problem.network.graph.ends(edge).1);
            let nodes = std::iter::once(stop.entry).chain(heads);
            places.extend(nodes.enumerate().map(|(place, node)| (node, (chain, place))));
        }
        let mut later = vec![StopSet::with_capacity(count); count];
        for (first, second) in problem.order {
            let (first, second) = (places[first], places[second]);
            if first.0 != second.0 && [first.0, second.0].iter().all(|it| (1..count).contains(it)) {
                later[first.0].insert(second.0);
            } else if first >= second {
                return Err(Degenerate::Impossible);
            }
        }
        let mut earlier = close_order(&mut later).ok_or(Degenerate::Impossible)?;
        let pairs = (0..count).flat_map(|first| later[first].ones().map(move |it| (first, it)));
        let precedences = pairs.filter(|&(a, b)| later[a].is_disjoint(&earlier[b])).collect();
        earlier[DEPOT].insert_range(1..);
        let mut nodes: Vec<_> = places.into_keys().collect();
        nodes.sort_unstable();
        let (ending, opening) = (list.swap_remove(count), list[DEPOT].edges.len());
        list[DEPOT].entry = ending.entry;
        list[DEPOT].edges.splice(..0, ending.edges);
        Ok(Self { list, nodes, opening, earlier, later, precedences })
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn set(&self, members: impl IntoIterator<Item = StopId>) -> StopSet {
        let mut set = StopSet::with_capacity(self.len());
        set.extend(members);
        set
    }

    /// The place of a hop in a table of them all, by source and then target.
    pub(super) fn index(&self, (from, to): Hop) -> usize {
        from * self.len() + to
    }

    /// Whether the order allows this hop.
    #[inline]
    pub(super) fn allows(&self, (from, to): Hop) -> bool {
        match (from, to) {
            _ if from == to => self.len() == 1,
            _ if self.precedences.is_empty() => true,
            (DEPOT, _) => self.earlier[to].is_clear(),
            (_, DEPOT) => self.later[from].is_clear(),
            _ => !self.later[to].contains(from) && self.later[from].is_disjoint(&self.earlier[to]),
        }
    }

    /// Goes from stop to stop as `next` says, given the last one and a test for those that may come
    /// now. Returns every hop, unless `next` gave none.
    pub(super) fn tour(
        &self,
        mut next: impl FnMut(StopId, &dyn Fn(&StopId) -> bool) -> Option<StopId>,
    ) -> Option<Vec<Hop>> {
        let (mut at, mut entered) = (DEPOT, self.set([]));
        let hop = |_| {
            let to = next(at, &|&to| !entered[to] && self.earlier[to].is_subset(&entered))?;
            entered.insert(to);
            Some((std::mem::replace(&mut at, to), to))
        };
        (0..self.len()).map(hop).collect()
    }
}

/// Strings the required edges together, unless they fork or cannot all be on one route. The chain
/// from the start comes first, and the one to the goal last.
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
    let mut list = vec![chain_from(start)];
    let mut ending = Stop { entry: goal, exit: goal, edges: Vec::new() };
    let mut entries: Vec<_> = problem.visit.to_vec();
    entries.retain(|node| !entering.contains_key(node));
    entries.sort_unstable();
    for stop in entries.into_iter().map(chain_from) {
        if stop.exit == goal { ending = stop } else { list.push(stop) }
    }
    list.push(ending);
    // Edges that no chain took form a cycle of their own.
    leaving.is_empty().then_some(list)
}

/// Makes `later` transitive and returns its converse, unless it has a cycle.
fn close_order(later: &mut [StopSet]) -> Option<Vec<StopSet>> {
    let mut earlier = vec![StopSet::with_capacity(later.len()); later.len()];
    for middle in 0..later.len() {
        let beyond = later[middle].clone();
        later.iter_mut().filter(|set| set[middle]).for_each(|set| set.union_with(&beyond));
    }
    for (stop, set) in later.iter().enumerate() {
        set.ones().for_each(|other| earlier[other].insert(stop));
    }
    (0..later.len()).all(|stop| !later[stop][stop]).then_some(earlier)
}
