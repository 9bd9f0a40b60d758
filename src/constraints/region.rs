//! A set of nodes that is connected by the graph's edges.
//!
//! Once the set has a member, a depth-first search from it goes through the nodes that the set may
//! hold. Those that it misses are out. By Hopcroft and Tarjan's low points, it also finds the nodes
//! that separate two members, which are in. It touches no other part of the graph, so a run costs
//! O(nodes of the region + their edges).
//!
//! A conclusion rests on the whole rim of one side, which is too much to record for each. When
//! something returns, the search is made again over the facts that are older than the conclusion.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Error;
use crate::graph::{Graph, NodeId};
use crate::kernel::{
    Blame, Conflict, Constraint, Context, Definition, Delta, Fact, Formulation, Installer, On,
    Priority, Propagator, SetVar, Stamp, Statement, Status, Subscriptions, Tracker, Universe,
    Withdrawal,
};

impl Constraint {
    /// The nodes in `set` are connected among themselves by edges of the graph, directions aside,
    /// or there are none. Every edge counts, whether G has it or not.
    ///
    /// Once the set has a member, it loses the nodes that are cut off from it, and gains those that
    /// separate two members. Posting it gives an error if the set may hold something that is no node.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("a", "b", 1), ("c", "b", 1)])?;
    /// let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    /// let mut store = Store::new(graph);
    /// let district = store.set_var([a, b, c].map(u32::from))?;
    /// store.post(Constraint::region(district))?;
    /// store.post(Constraint::contains(district, a.into()))?;
    /// store.post(Constraint::contains(district, c.into()))?;
    /// assert_eq!(store.domains()?.set(district)?.element(b.into()), Presence::In);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn region(set: SetVar) -> Self {
        Self::new(Region { set })
    }
}

#[derive(Clone)]
pub(crate) struct Region {
    pub(crate) set: SetVar,
}

impl Definition for Region {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        let (set, domains) = (self.set, installer.domains());
        let cause = match &domains.set(set)?.universe {
            Universe::Fixed(elements) => {
                let stray = elements.iter().find(|&it| it >= domains.graph().node_count());
                stray.map(|element| format!("{set} may hold {element}, which is no node"))
            }
            Universe::Edges => Some(format!("{set} is a set of edges, not of nodes")),
            Universe::Nodes | Universe::Neighbours(..) => None,
        };
        match cause {
            Some(cause) => Err(Error::InvalidConstraint { constraint: "region", cause }),
            None => installer.add_tracker(self.clone()),
        }
    }

    fn describe(&self, _: &Graph) -> String {
        format!("{} is a connected region", self.set)
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let elements = formulation.universe(self.set).into_iter();
        let members = elements.map(|element| (NodeId(element), Fact::Contains(self.set, element)));
        formulation.state(Statement::Region(members.collect())).complete();
    }
}

/// What a search from one member finds.
struct Component {
    /// Its nodes, each with its number in the order of their discovery.
    numbers: FxHashMap<NodeId, usize>,
    /// The nodes that separate two members.
    cut_nodes: Vec<NodeId>,
}

/// A node on the path of the search.
struct Visit<Edges> {
    node: NodeId,
    number: usize,
    /// The least number that an edge from its subtree leads to.
    low_point: usize,
    subtree_has_member: bool,
    unread: Edges,
}

impl Component {
    fn of(
        graph: &Graph,
        root: NodeId,
        is_member: impl Fn(NodeId) -> bool,
        mut is_possible: impl FnMut(NodeId) -> bool,
    ) -> Self {
        let visit = |node, number| Visit {
            node,
            number,
            low_point: number,
            subtree_has_member: is_member(node),
            unread: graph.incident(node),
        };
        let (mut numbers, mut cut_nodes) = (FxHashMap::from_iter([(root, 0)]), Vec::new());
        let mut path = vec![visit(root, 0)];
        while let Some(last) = path.last_mut() {
            if let Some((_, next)) = last.unread.next() {
                if let Some(&number) = numbers.get(&next) {
                    last.low_point = last.low_point.min(number);
                } else if is_possible(next) {
                    path.push(visit(next, numbers.len()));
                    numbers.insert(next, numbers.len());
                }
            } else if let (Some(child), Some(parent)) = (path.pop(), path.last_mut()) {
                if child.subtree_has_member && child.low_point >= parent.number {
                    cut_nodes.push(parent.node);
                }
                parent.low_point = parent.low_point.min(child.low_point);
                parent.subtree_has_member |= child.subtree_has_member;
            }
        }
        Self { numbers, cut_nodes }
    }

    fn holds(&self, element: u32) -> bool {
        self.numbers.contains_key(&NodeId(element))
    }
}

impl Propagator for Region {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let set = cx.set(self.set).clone();
        let Some(root) = set.must().next() else { return Ok(Status::Sleep) };
        let component = Component::of(
            cx.graph(),
            NodeId(root),
            |node| set.must.contains(node.index()),
            |node| set.may.contains(node.index()),
        );
        cx.stats().nodes_visited += component.numbers.len() as u64;
        if component.numbers.len() < set.may_len() {
            // The members come first, so that nothing is inferred on the way to a conflict.
            for stranded in set.must().chain(set.may()).filter(|&it| !component.holds(it)) {
                cx.tell_tracked(Fact::Lacks(self.set, stranded), &[])?;
            }
        }
        for node in component.cut_nodes {
            cx.tell_tracked(Fact::Contains(self.set, node.0), &[])?;
        }
        Ok(if cx.set(self.set).is_determined() { Status::Entailed } else { Status::Sleep })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.set(self.set, On::Decided).additions().withdrawals().idempotent();
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}

impl Region {
    /// What follows from the facts of others that are older than `stamp`: whether a conclusion
    /// does, and the stamp of the next fact that could change that. Also the nodes visited.
    fn recall(
        &self,
        withdrawal: &Withdrawal<'_>,
        stamp: Stamp,
    ) -> (impl Fn(Fact) -> bool + use<>, Stamp, usize) {
        let mut next_change = Stamp::NEVER;
        let mut was_known = |fact: Fact| match withdrawal.stamp(fact) {
            None => withdrawal.holds(fact),
            Some(_) if withdrawal.tracked(fact).is_some() => false,
            Some(told) => {
                next_change = if told < stamp { next_change } else { next_change.min(told) };
                told < stamp
            }
        };
        let must = withdrawal.set(self.set).into_iter().flat_map(|set| set.must());
        let members: Vec<_> = must.filter(|&it| was_known(Fact::Contains(self.set, it))).collect();
        let component = members.first().map(|&root| {
            Component::of(
                withdrawal.graph(),
                NodeId(root),
                |node| members.binary_search(&node.0).is_ok(),
                |node| !was_known(Fact::Lacks(self.set, node.0)),
            )
        });
        let visited = members.len() + component.as_ref().map_or(0, |it| it.numbers.len());
        let cut_nodes: FxHashSet<_> =
            component.iter().flat_map(|it| &it.cut_nodes).map(|node| node.0).collect();
        let follows = move |fact| match fact {
            Fact::Lacks(_, element) => component.as_ref().is_some_and(|it| !it.holds(element)),
            Fact::Contains(_, element) => cut_nodes.contains(&element),
            _ => false,
        };
        (follows, next_change, visited)
    }
}

/// Searches that one withdrawal may always make, and the visits after which it makes no more. The
/// conclusions that are left are withdrawn unchecked, and told again if they still follow.
const SEARCHES: usize = 2;
const VISITS: usize = 10_000;

impl Tracker for Region {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let may_matter = |&&(delta, _): &&(Delta, Stamp)| match (delta, withdrawal.set(self.set)) {
            (Delta::Withdrawn(Fact::EdgeOut(edge)), Ok(set)) => match &set.universe {
                Universe::Fixed(nodes) => {
                    let (tail, head) = withdrawal.graph().ends(edge);
                    nodes.contains(tail.index()) && nodes.contains(head.index())
                }
                _ => true,
            },
            _ => true,
        };
        let gone = withdrawal.gone().iter().filter(may_matter);
        let Some(oldest) = gone.map(|&(_, stamp)| stamp).min() else { return };
        let stamped = withdrawal.own_facts().filter_map(|it| Some((withdrawal.stamp(it)?, it)));
        let mut suspects: VecDeque<_> = stamped.filter(|&(stamp, _)| stamp > oldest).collect();
        let (mut searches, mut visits) = (0, 0);
        while let Some(&(first, _)) = suspects.front()
            && (searches < SEARCHES || visits < VISITS)
        {
            let (follows, next_change, visited) = self.recall(withdrawal, first);
            (searches, visits) = (searches + 1, visits + visited);
            suspects.retain(|&(stamp, fact)| {
                let is_broken = !follows(fact);
                if is_broken && stamp < next_change {
                    withdrawal.doom(fact);
                }
                is_broken && stamp >= next_change
            });
        }
        withdrawal.stats().nodes_visited += visits as u64;
        suspects.into_iter().for_each(|(_, fact)| withdrawal.doom(fact));
    }

    fn blame(&self) -> Blame {
        Blame::Older
    }
}
